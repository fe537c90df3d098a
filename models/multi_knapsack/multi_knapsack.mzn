% Multidimensional knapsack: fund the projects with the greatest return, within each year's budget.

int: projects;
int: years;
set of int: Project = 1..projects;
set of int: Year = 1..years;
array[Project] of int: yield;
array[Project, Year] of int: spending;
array[Year] of int: budget;

array[Project] of var bool: funded;
constraint forall(y in Year)(sum(p in Project)(spending[p, y] * funded[p]) <= budget[y]);

var int: return = sum(p in Project)(yield[p] * funded[p]);
solve maximize return;

output ["funded: \({p | p in Project where fix(funded[p])})\n", "return: \(return)\n"];
