% Set covering: hire the cheapest crews that between them can fly every leg.

int: legs;
int: crews;
set of int: Leg = 1..legs;
set of int: Crew = 1..crews;
array[Crew] of int: fee;
array[Crew] of set of Leg: flies;

array[Crew] of var bool: hired;
constraint forall(l in Leg)(exists(c in Crew where l in flies[c])(hired[c]));

var int: fees = sum(c in Crew where hired[c])(fee[c]);
solve minimize fees;

output ["hired: \({c | c in Crew where fix(hired[c])})\n", "fees: \(fees)\n"];
