% Set variables become Booleans, so the solver only meets constant sets.
include "nosets.mzn";

% MiniZinc checks a compiled .fzn against this file alone, so it has to declare the annotations.
include "lgdec.mzn";

% Without these, the versions for set variables in nosets.mzn capture constant sets too. MiniZinc calls them
% with a fresh b, and sometimes where the full reification is needed; see lgdec_half_reification.mzn.
predicate set_in_imp(var int: x, set of int: s, var bool: b) = set_in_reif(x, s, b);
predicate set_in_imp(int: x, set of int: s, var bool: b) = b = (x in s);
