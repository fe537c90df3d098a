% Nodes count from 1. A selected arc has both its ends selected, and so is each root.
predicate lgdec_reachable(
  array[int] of int: tails, array[int] of int: heads, array[int] of var bool: arcs,
  array[int] of var bool: nodes, array[int] of var bool: roots
);
predicate lgdec_connected(
  array[int] of int: tails, array[int] of int: heads, array[int] of var bool: edges,
  array[int] of var bool: nodes
);

function array[int] of int: lgdec_from_one(array[int] of int: ends, array[int] of var bool: ns) =
  [node - min(index_set(ns)) + 1 | node in ends];

predicate lgdec_spans(
  array[int] of int: from, array[int] of int: to,
  array[int] of var bool: roots, array[int] of var bool: ns, array[int] of var bool: es
) =
  lgdec_reachable(lgdec_from_one(from, ns), lgdec_from_one(to, ns), array1d(es), array1d(ns), array1d(roots));

% Each selected node is a root or has one arc into it, and is reached from a root.
predicate lgdec_forest(
  array[int] of int: from, array[int] of int: to,
  array[int] of var bool: roots, array[int] of var bool: ns, array[int] of var bool: es
) =
  forall(n in index_set(ns))(
    sum(e in index_set(to) where to[e] = n)(es[e]) + roots[n - min(index_set(ns)) + 1] = ns[n]
  ) /\
  lgdec_spans(from, to, roots, ns, es);
