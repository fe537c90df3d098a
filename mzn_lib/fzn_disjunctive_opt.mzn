include "fzn_cumulative.mzn";

% A resource of one unit, which the present tasks demand. The solver finds the disjunctive in it.
predicate fzn_disjunctive_opt(array[int] of var opt int: start, array[int] of var int: duration) =
  fzn_cumulative([deopt(s) | s in start], array1d(duration), [bool2int(occurs(s)) | s in start], 1);
