% Capacitated lot sizing: meet each week's orders from one line, at the least cost of set-ups and of stock.

int: products;
int: weeks;
set of int: Product = 1..products;
set of int: Week = 1..weeks;
int: capacity;
array[Product, Week] of int: ordered;
array[Product] of int: setup_time;
array[Product] of int: setup_cost;
array[Product] of int: holding_cost;  % of a unit for a week

array[Product, Week] of var bool: is_set_up;
array[Product, Week] of var 0..capacity: made;
array[Product, 0..weeks] of var 0..sum(ordered): stock;

constraint forall(p in Product)(stock[p, 0] = 0 /\ stock[p, weeks] = 0);
constraint forall(p in Product, w in Week)(
  stock[p, w] = stock[p, w - 1] + made[p, w] - ordered[p, w] /\
  made[p, w] <= sum(ordered[p, w..]) * is_set_up[p, w]
);
constraint forall(w in Week)(sum(p in Product)(made[p, w] + setup_time[p] * is_set_up[p, w]) <= capacity);

var int: cost = sum(p in Product, w in Week)(setup_cost[p] * is_set_up[p, w] + holding_cost[p] * stock[p, w]);
solve minimize cost;

output ["\(made[p, ..])\n" | p in Product] ++ ["cost: \(cost)\n"];
