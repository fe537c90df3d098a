include "lgdec_graphs.mzn";

predicate fzn_reachable(
  array[int] of int: from, array[int] of int: to,
  var int: root, array[int] of var bool: ns, array[int] of var bool: es
) =
  ns[root] /\ lgdec_connected(lgdec_from_one(from, ns), lgdec_from_one(to, ns), array1d(es), array1d(ns));
