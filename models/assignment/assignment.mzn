% Generalised assignment: run each order on one machine, within the machines' hours, at the least price.

int: machines;
int: orders;
set of int: Machine = 1..machines;
set of int: Order = 1..orders;
array[Machine] of int: available;
array[Order, Machine] of int: hours;
array[Order, Machine] of int: price;

array[Order] of var Machine: machine;
constraint forall(m in Machine)(
  sum(o in Order where machine[o] = m)(hours[o, m]) <= available[m]
);

var int: bill = sum(o in Order)(price[o, machine[o]]);
solve minimize bill;

output ["machine: \(machine)\n", "bill: \(bill)\n"];
