% Automata and decision diagrams whose arcs have costs.
%
% A *move* is a value at one of its costs. The automaton reads moves, so each step's cost is a lookup, and the
% total is a sum that the relaxation, cores and blocks can see.
include "lgdec_regular.mzn";
include "fzn_table_int.mzn";

% A larger matrix of states and moves takes longer to flatten than a table for each step takes to propagate.
test lgdec_is_small_automaton(int: states, int: moves) = states * moves <= 500000;

% `next` has a row for each state and a column for each move.
predicate lgdec_read_moves(
  array[int] of var int: xs, array[int] of int: values, array[int] of int: costs,
  int: states, array[int] of int: next, int: start, set of int: accepting, var int: total
) =
  let { array[index_set(xs)] of var index_set(values): move :: var_is_introduced; } in
  forall(i in index_set(xs))(xs[i] = values[move[i]])
  /\ total = sum(each in move)(costs[each])
  /\ lgdec_regular(move, states, 1, length(values), next, start, accepting);

% `arcs` has four numbers for each: the state that it leaves, its value, its cost, and the state that it enters.
predicate lgdec_take_arc(var int: here, var int: x, var int: cost, var int: there, array[int] of int: arcs) =
  if length(arcs) = 0 then false
  else fzn_table_int([here, x, cost, there], array2d(1..length(arcs) div 4, 1..4, arcs)) endif;
