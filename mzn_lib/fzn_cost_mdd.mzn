include "lgdec_weighted.mzn";

% The nodes are an automaton's states, and N + 1 is the terminal.
predicate fzn_cost_mdd(
  array[int] of var int: xs, int: N, array[int] of int: level, int: E, array[int] of int: from,
  array[int] of set of int: label, array[int] of int: cost, array[int] of int: to, var int: total_cost
) =
  let {
    array[int] of var int: x = array1d(xs);
    int: n = length(x);
    array[1..E] of int: head = [if to[e] = 0 then N + 1 else to[e] endif | e in 1..E];
    array[1..E] of set of int: taken = [
      if level[from[e]] in 1..n then label[e] intersect dom(x[level[from[e]]]) else {} endif | e in 1..E
    ];
    array[int] of int: prices = [price | price in {cost[e] | e in 1..E}];
    array[int] of set of int: sold = [array_union(e in 1..E where cost[e] = price)(taken[e]) | price in prices];
    array[int] of int: values = [v | each in sold, v in each];
    array[int] of int: costs = [prices[p] | p in index_set(prices), v in sold[p]];
  } in
  if length(values) = 0 then false
  elseif lgdec_is_small_automaton(N, length(values)) then
    let { array[int] of set of int: leaving = [{e | e in 1..E where from[e] = q} | q in 1..N + 1]; } in
    lgdec_read_moves(
      x, values, costs, N + 1,
      [
        sum(e in leaving[q] where cost[e] = costs[m] /\ values[m] in taken[e])(head[e])
        | q in 1..N + 1, m in index_set(values)
      ],
      1, {N + 1}, total_cost
    )
  else
    let {
      array[0..n] of var 1..N + 1: node :: var_is_introduced;
      array[1..n] of var min(costs)..max(costs): paid :: var_is_introduced;
    } in
    node[0] = 1 /\ total_cost = sum(paid)
    /\ forall(i in 1..n)(
      lgdec_take_arc(
        node[i - 1], x[i], paid[i], node[i],
        [cell | e in 1..E where level[from[e]] = i, v in taken[e], cell in [from[e], v, cost[e], head[e]]]
      )
    )
  endif;
