include "lgdec_lex.mzn";

predicate fzn_lex_lesseq_int(array[int] of var int: xs, array[int] of var int: ys) =
  lgdec_lex_lesseq(array1d(xs), array1d(ys));
