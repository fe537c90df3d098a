include "lgdec_lex.mzn";

predicate fzn_lex_less_bool(array[int] of var bool: xs, array[int] of var bool: ys) =
  lgdec_lex_less([bool2int(b) | b in xs], [bool2int(b) | b in ys]);
