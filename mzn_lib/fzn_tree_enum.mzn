include "lgdec_graphs.mzn";

% The edges get directions, which makes for a tighter linear relaxation. Any node would do as their root, so
% it is one that is surely selected, or else the first selected one: each tree then has one set of directions.
predicate fzn_tree(
  array[int] of int: from, array[int] of int: to,
  var int: root, array[int] of var bool: ns, array[int] of var bool: es
) =
  let {
    array[int] of var bool: nodes = array1d(ns);
    array[int] of var bool: edges = array1d(es);
    array[1..2 * length(es)] of var bool: arcs;
    array[int] of int: sure = [n | n in index_set(nodes) where if is_fixed(nodes[n]) then fix(nodes[n]) else false endif];
    array[int] of var bool: roots =
      if length(sure) > 0 then [n = sure[1] | n in index_set(nodes)] else lgdec_first_true(nodes) endif;
  } in
  ns[root] /\
  forall(e in index_set(edges))(arcs[e] + arcs[e + length(es)] = edges[e]) /\
  lgdec_forest(from ++ to, to ++ from, roots, ns, arcs) /\
  if length(sure) > 0 then
    true
  else
    lgdec_connected(lgdec_from_one(from, ns), lgdec_from_one(to, ns), edges, nodes)
  endif;

function array[int] of var bool: lgdec_first_true(array[int] of var bool: xs) :: promise_total =
  let {
    array[0..length(xs)] of var bool: seen;
    constraint not seen[0] /\ forall(i in index_set(xs))(seen[i] <-> (seen[i - 1] \/ xs[i]));
  } in [seen[i] /\ not seen[i - 1] | i in index_set(xs)];
