predicate float_in(var float: x, float: l, float: u) = x >= l /\ x <= u;

% MiniZinc turns x != c into a gap of one double in the domain of x, which its 16 printed digits would close.
predicate float_dom(var float: x, array [int] of float: as) =
  let { int: count = length(as) div 2; } in
  (if as[1] > -infinity then float_le(as[1], x) else true endif) /\
  (if as[2 * count] < infinity then float_le(x, as[2 * count]) else true endif) /\
  forall (i in 1..count - 1) (
    let { float: below = as[2 * i]; float: above = as[2 * i + 1]; } in
    if above - below <= 1e-15 * abs(above) + 1e-300 then
      float_ne(x, (below + above) / 2)
    else
      x <= below \/ x >= above
    endif
  );
