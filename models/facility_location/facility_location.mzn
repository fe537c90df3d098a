% Facility location without capacities: rent warehouses, and supply each shop from one that is rented.

int: warehouses;
int: shops;
set of int: Warehouse = 1..warehouses;
set of int: Shop = 1..shops;
array[Warehouse] of int: rent;
array[Shop, Warehouse] of int: freight;

array[Warehouse] of var bool: rented;
array[Shop] of var Warehouse: supplier;
constraint forall(s in Shop, w in Warehouse)(supplier[s] = w -> rented[w]);

var int: outlay = sum(w in Warehouse)(rent[w] * rented[w]) + sum(s in Shop)(freight[s, supplier[s]]);
solve minimize outlay;

output ["supplier: \(supplier)\n", "outlay: \(outlay)\n"];
