predicate lgdec_acyclic(array[int] of int: tails, array[int] of int: heads, array[int] of var bool: arcs);

% As in the standard decomposition, an arc may leave a node that is not selected.
predicate fzn_dag(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es
) =
  forall(e in index_set(es))(es[e] -> ns[to[e]]) /\ lgdec_acyclic(array1d(from), array1d(to), array1d(es));
