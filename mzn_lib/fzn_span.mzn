% The standard version goes through optional ends. Their domains have a hole, so FlatZinc lists every time.
% Here an absent task stands in with a start after all and an end before all, which change nothing.
predicate fzn_span(
  var opt int: span_start, var int: span_duration,
  array[int] of var opt int: start, array[int] of var int: duration
) =
  (occurs(span_start) <-> exists(s in start)(occurs(s))) /\
  (absent(span_start) -> span_duration = 0) /\
  if length(start) = 0 then
    true
  else
    let {
      array[int] of var bool: present = [occurs(s) | s in start];
      array[int] of var int: starts = [deopt(s) | s in start];
      array[int] of var int: ends = [deopt(start[i]) + duration[i] | i in index_set(start)];
      bool: is_bounded = forall(time in starts ++ ends)(has_bounds(time));
      var int: late = if is_bounded then ub_array(starts) else max(starts) endif;
      var int: early = if is_bounded then lb_array(ends) else min(ends) endif;
      var int: first = min(lgdec_where_present(present, starts, late));
      var int: last = max(lgdec_where_present(present, ends, early));
    } in
    % Implied. Without it, too short a span fails only once its bounds have crept across the horizon.
    forall(i in index_set(start))(occurs(start[i]) -> duration[i] <= span_duration) /\
    (occurs(span_start) -> deopt(span_start) = first) /\
    (occurs(span_start) -> deopt(span_start) + span_duration = last)
  endif;

function array[int] of var int: lgdec_where_present(
  array[int] of var bool: present, array[int] of var int: times, var int: otherwise_time
) :: promise_total =
  [
    if is_fixed(present[i]) then
      if fix(present[i]) then times[i] else otherwise_time endif
    else
      let {
        var min(lb(times[i]), lb(otherwise_time))..max(ub(times[i]), ub(otherwise_time)): time;
        constraint array_var_int_element(1 + present[i], [otherwise_time, times[i]], time);
      } in time
    endif
    | i in index_set(times)
  ];
