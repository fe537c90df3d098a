include "lgdec_graphs.mzn";

predicate fzn_connected(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es
) =
  exists(ns) /\ lgdec_connected(lgdec_from_one(from, ns), lgdec_from_one(to, ns), array1d(es), array1d(ns));
