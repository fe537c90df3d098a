include "lgdec_weighted.mzn";

predicate fzn_cost_regular(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F,
  array[int, int] of int: cost, var int: total_cost
) =
  let {
    array[int] of var int: x = array1d(xs);
    int: n = length(x);
    array[1..S] of set of int: prices = [{cost[q, s] | q in 1..Q where d[q, s] > 0} | s in 1..S];
    array[int] of int: values = [s | s in 1..S, price in prices[s]];
    array[int] of int: costs = [price | s in 1..S, price in prices[s]];
  } in
  if n = 0 then q0 in F /\ total_cost = 0
  elseif length(values) = 0 then false
  elseif lgdec_is_small_automaton(Q, length(values)) then
    lgdec_read_moves(
      x, values, costs, Q,
      [if cost[q, values[m]] = costs[m] then d[q, values[m]] else 0 endif | q in 1..Q, m in index_set(values)],
      q0, F, total_cost
    )
  else
    let {
      array[int] of int: arcs = [cell | q in 1..Q, s in 1..S where d[q, s] > 0, cell in [q, s, cost[q, s], d[q, s]]];
      array[0..n] of var 1..Q: state :: var_is_introduced;
      array[1..n] of var min(costs)..max(costs): paid :: var_is_introduced;
    } in
    state[0] = q0 /\ state[n] in F /\ total_cost = sum(paid)
    /\ forall(i in 1..n)(lgdec_take_arc(state[i - 1], x[i], paid[i], state[i], arcs))
  endif;
