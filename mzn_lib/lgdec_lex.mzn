% The lengths may differ. An array comes before any longer one that starts with it.
predicate lgdec_lex_less(array[int] of var int: xs, array[int] of var int: ys);
predicate lgdec_lex_lesseq(array[int] of var int: xs, array[int] of var int: ys);
