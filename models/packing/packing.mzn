% Bin packing: carry the crates in the fewest lorries.

int: crates;
int: lorries;
int: payload;
set of int: Crate = 1..crates;
set of int: Lorry = 1..lorries;
array[Crate] of int: weight;

array[Crate] of var Lorry: lorry;
array[Lorry] of var bool: drives;
constraint forall(l in Lorry)(sum(c in Crate)(weight[c] * (lorry[c] = l)) <= payload * drives[l]);

var int: fleet = sum(drives);
solve minimize fleet;

output ["lorry: \(lorry)\n", "fleet: \(fleet)\n"];
