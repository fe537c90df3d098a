% Capacitated location with single sourcing: build plants, and have each town draw all it needs from one.

int: plants;
int: towns;
set of int: Plant = 1..plants;
set of int: Town = 1..towns;
array[Plant] of int: building;
array[Plant] of int: output_of;
array[Town] of int: need;
array[Town, Plant] of int: piping;

array[Plant] of var bool: built;
array[Town] of var Plant: source;
constraint forall(p in Plant)(sum(t in Town)(need[t] * (source[t] = p)) <= output_of[p] * built[p]);

var int: outlay = sum(p in Plant)(building[p] * built[p]) + sum(t in Town)(piping[t, source[t]]);
solve minimize outlay;

output ["source: \(source)\n", "outlay: \(outlay)\n"];
