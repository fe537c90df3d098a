include "lgdec_graphs.mzn";

predicate fzn_dreachable(
  array[int] of int: from, array[int] of int: to,
  var int: root, array[int] of var bool: ns, array[int] of var bool: es
) =
  ns[root] /\ lgdec_spans(from, to, [root = n | n in index_set(ns)], ns, es);
