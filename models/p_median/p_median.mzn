% p-median: put schools into some villages, so that the ways from all villages to their schools are shortest.

int: villages;
int: schools;
set of int: Village = 1..villages;
array[Village] of int: x;
array[Village] of int: y;
array[Village, Village] of int: way = array2d(Village, Village,
  [abs(x[a] - x[b]) + abs(y[a] - y[b]) | a, b in Village]);

array[Village] of var bool: has_school;
array[Village] of var Village: attends;
constraint sum(has_school) = schools;
constraint forall(v in Village)(has_school[attends[v]]);

var int: walking = sum(v in Village)(way[v, attends[v]]);
solve minimize walking;

output ["schools: \({v | v in Village where fix(has_school[v])})\n", "walking: \(walking)\n"];
