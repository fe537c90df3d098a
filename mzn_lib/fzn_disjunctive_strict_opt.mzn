include "fzn_disjunctive_opt.mzn";

predicate fzn_disjunctive_strict_opt(array[int] of var opt int: start, array[int] of var int: duration) =
  forall(d in duration)(d >= 0) /\
  fzn_disjunctive_opt(start, duration) /\
  % That lets a task that takes no time lie inside another.
  forall(i in index_set(start) where lb(duration[i]) <= 0, j in index_set(start) where j != i)(
    absent(start[i]) \/ absent(start[j]) \/ duration[i] > 0 \/
    deopt(start[i]) <= deopt(start[j]) \/ deopt(start[j]) + duration[j] <= deopt(start[i])
  );
