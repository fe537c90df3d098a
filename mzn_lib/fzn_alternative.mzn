% The standard version goes through optional ends. Their domains have a hole, so FlatZinc lists every time.
predicate fzn_alternative(
  var opt int: span_start, var int: span_duration,
  array[int] of var opt int: start, array[int] of var int: duration
) =
  let {
    array[int] of var opt int: starts = array1d(start);
    int: none = length(start) + 1;
    var 1..none: chosen;
  } in
  forall(i in 1..length(start))(occurs(starts[i]) <-> chosen = i) /\
  (occurs(span_start) <-> chosen != none) /\
  array_var_int_element(chosen, [deopt(s) | s in starts] ++ [deopt(span_start)], deopt(span_start)) /\
  array_var_int_element(chosen, array1d(duration) ++ [0], span_duration);
