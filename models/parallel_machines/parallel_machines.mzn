% Unrelated parallel machines: earn the most from jobs that end by their deadlines. A job may be declined.

int: machines;
int: jobs;
set of int: Machine = 1..machines;
set of int: Job = 1..jobs;
array[Job] of int: deadline;  % rising, which is the best order on any machine
array[Job, Machine] of int: minutes;
array[Job, Machine] of int: margin;

array[Job] of var 0..machines: machine;  % 0 if it is declined
constraint forall(m in Machine, j in Job)(
  sum(i in 1..j where machine[i] = m)(minutes[i, m]) <= deadline[j]
);

var int: earnings = sum(j in Job, m in Machine where machine[j] = m)(margin[j, m]);
solve maximize earnings;

output ["machine: \(machine)\n", "earnings: \(earnings)\n"];
