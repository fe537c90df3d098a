"""Products, quotients, remainders and powers, as FlatZinc defines them."""

from collections.abc import Callable

from lgdec.engine.engine import VALUE_LIMIT, Engine, IntView, constant, literal_view
from lgdec.posting.domains import span
from lgdec.posting.extensional import post_pairs, post_table
from lgdec.posting.selection import array_var_int_element, int_abs, int_max, int_min
from lgdec.posting.sums import post_at_most, post_equal
from lgdec.propagators.power import Power
from lgdec.propagators.product import Product

# With no more pairs of operands than this, a quotient, remainder or power is listed as a table.
LARGEST_TABLE = 128
# Only -1, 0 and 1 have a higher power within the value limit.
LARGEST_EXPONENT = 61

Operation = Callable[[int, int], int | None]


def _quotient(x: int, y: int) -> int | None:
    if y == 0:
        return None
    return x // y if (x < 0) == (y < 0) else -(-x // y)


def _remainder(x: int, y: int) -> int | None:
    quotient = _quotient(x, y)
    return None if quotient is None else x - y * quotient


def _power(x: int, y: int) -> int | None:
    """None where it is undefined, or too large to be worth computing."""
    if abs(x) == 1:
        return x if y % 2 else 1
    if y < 0:
        return None if x == 0 else 0
    return None if x != 0 and y > LARGEST_EXPONENT else x**y


def _tabulate(engine: Engine, operation: Operation, x: IntView, y: IntView, z: IntView) -> None:
    xs, ys = engine.values(x), engine.values(y)
    rows = [(a, b, c) for a in xs for b in ys if (c := operation(a, b)) is not None and abs(c) <= VALUE_LIMIT]
    if len(ys) == 1:
        post_pairs(engine, x, z, [(a, c) for a, _, c in rows])
    elif len(xs) == 1:
        post_pairs(engine, y, z, [(b, c) for _, b, c in rows])
    else:
        post_table(engine, [x, y, z], [value for row in rows for value in row])


def _new_integer(engine: Engine, low: int, high: int) -> IntView:
    return engine.new_integer(((max(low, -VALUE_LIMIT), min(high, VALUE_LIMIT)),))


def _largest_magnitude(engine: Engine, x: IntView) -> int:
    return max(-engine.lower(x), engine.upper(x))


def _magnitude(engine: Engine, x: IntView) -> IntView:
    if engine.lower(x) >= 0:
        return x
    if engine.upper(x) <= 0:
        return -x
    magnitude = _new_integer(engine, 0, _largest_magnitude(engine, x))
    int_abs(engine, x, magnitude)
    return magnitude


def _is_zero_or_one(engine: Engine, x: IntView) -> bool:
    return engine.lower(x) >= 0 and engine.upper(x) <= 1


def _is_known(engine: Engine, key: tuple, result: IntView) -> bool:
    """Equate the result with an earlier one of the same operation, if there is one. Else it is the first.

    Bounds alone cannot tell that two copies of a product are equal, and would creep through them.
    """
    if key not in engine.cache:
        engine.cache[key] = result
        return False
    post_equal(engine, [(1, engine.cache[key]), (-1, result)], 0)
    return True


def int_times(engine: Engine, x: IntView, y: IntView, z: IntView) -> None:
    if span(engine, x) < span(engine, y):
        x, y = y, x
    if span(engine, y) == 1:
        post_equal(engine, [(engine.lower(y), x), (-1, z)], 0)
    elif _is_zero_or_one(engine, x) and _is_zero_or_one(engine, y):
        engine.require_at_least(z, 0)
        engine.require_at_most(z, 1)
        first, second, both = (engine.at_least(view, 1) for view in (x, y, z))
        engine.add_clause([both ^ 1, first])
        engine.add_clause([both ^ 1, second])
        engine.add_clause([both, first ^ 1, second ^ 1])
    elif x.key == y.key:
        _post_power(engine, x, 2, z)
    elif not _is_known(engine, ("product", *sorted([x.key, y.key])), z):
        engine.post(Product, x, y, z)


def _post_division(engine: Engine, x: IntView, y: IntView, quotient: IntView, remainder: IntView) -> None:
    """x = y * quotient + remainder, where both terms have the sign of x, and |remainder| < |y|."""
    engine.cache["quotient", x.key, y.key] = quotient
    engine.cache["remainder", x.key, y.key] = remainder
    engine.add_clause([engine.equals(y, 0) ^ 1])
    divisor = _magnitude(engine, y)
    engine.require_at_least(divisor, 1)
    if span(engine, y) == 1:
        factor, multiple = engine.upper(divisor), quotient if engine.lower(y) > 0 else -quotient
    else:
        factor, multiple = 1, _new_integer(engine, min(engine.lower(x), 0), max(engine.upper(x), 0))
        int_times(engine, y, quotient, multiple)
    post_equal(engine, [(factor, multiple), (1, remainder), (-1, x)], 0)
    for sign in 1, -1:
        post_at_most(engine, [(sign, remainder), (-1, divisor)], -1)
        has_other_sign = engine.at_least(x.transformed(sign, 0), 0) ^ 1
        for term in multiple, remainder:
            engine.add_clause([has_other_sign, engine.at_least(term.transformed(sign, 0), 0)])


def int_div(engine: Engine, x: IntView, y: IntView, z: IntView) -> None:
    if _is_known(engine, ("quotient", x.key, y.key), z):
        return
    if span(engine, y) == 1 and engine.lower(y) != 0:
        _divide_by_constant(engine, x, abs(engine.lower(y)), z if engine.lower(y) > 0 else -z)
    elif span(engine, x) * span(engine, y) <= LARGEST_TABLE:
        _tabulate(engine, _quotient, x, y, z)
    else:
        largest = _largest_magnitude(engine, x)
        engine.require_at_least(z, -largest)
        engine.require_at_most(z, largest)
        remainder = _new_integer(engine, min(engine.lower(x), 0), max(engine.upper(x), 0))
        _post_division(engine, x, y, z, remainder)


def _divide_by_constant(engine: Engine, x: IntView, divisor: int, z: IntView) -> None:
    for sign in 1, -1:
        excess = [(sign, x), (-sign * divisor, z)]
        rounds_up = engine.at_most(x.transformed(sign, 0), 0)
        post_at_most(engine, excess, 0, rounds_up)
        if engine.truth(rounds_up) <= 0:
            post_at_most(engine, excess, divisor - 1)


def int_mod(engine: Engine, x: IntView, y: IntView, z: IntView) -> None:
    if span(engine, x) * span(engine, y) <= LARGEST_TABLE:
        _tabulate(engine, _remainder, x, y, z)
    elif not _is_known(engine, ("remainder", x.key, y.key), z):
        largest = _largest_magnitude(engine, x) // max(engine.lower(y), -engine.upper(y), 1)
        quotient = engine.cache.get(("quotient", x.key, y.key)) or _new_integer(engine, -largest, largest)
        _post_division(engine, x, y, quotient, z)


def _post_power(engine: Engine, x: IntView, exponent: int, z: IntView) -> None:
    """For an exponent from 2 to the largest."""
    if span(engine, x) <= 2:
        _tabulate(engine, _power, x, constant(exponent), z)
    else:
        engine.post(Power, x if exponent % 2 else _magnitude(engine, x), exponent, z)


def int_pow_fixed(engine: Engine, x: IntView, exponent: int, z: IntView) -> None:
    if abs(exponent) > LARGEST_EXPONENT:
        exponent = (LARGEST_EXPONENT + 1 + exponent % 2) * (1 if exponent > 0 else -1)
    int_pow(engine, x, constant(exponent), z)


def int_pow(engine: Engine, x: IntView, y: IntView, z: IntView) -> None:
    if span(engine, y) == 1 and 2 <= engine.lower(y) <= LARGEST_EXPONENT:
        _post_power(engine, x, engine.lower(y), z)
        return
    if span(engine, x) * span(engine, y) <= LARGEST_TABLE:
        _tabulate(engine, _power, x, y, z)
        return
    # The result is an element of the list of powers, whose two ends stand for all the exponents beyond.
    exponent = _clamped(engine, y, -1, LARGEST_EXPONENT + 1)
    low, high = engine.lower(exponent), engine.upper(exponent)
    extreme = _extreme_power(engine, x, y) if low < 0 or high > LARGEST_EXPONENT else x
    powers = [
        _chosen_power(engine, x, value, engine.equals(exponent, value))
        if 0 <= value <= LARGEST_EXPONENT
        else extreme
        for value in range(low, high + 1)
    ]
    array_var_int_element(engine, exponent.transformed(1, 1 - low), powers, z)


def _clamped(engine: Engine, x: IntView, low: int, high: int) -> IntView:
    if low <= engine.lower(x) and engine.upper(x) <= high:
        return x
    raised, clamped = _new_integer(engine, low, VALUE_LIMIT), _new_integer(engine, low, high)
    int_max(engine, x, constant(low), raised)
    int_min(engine, raised, constant(high), clamped)
    return clamped


def _chosen_power(engine: Engine, x: IntView, exponent: int, is_chosen: int) -> IntView:
    """x ^ exponent if it is chosen. Otherwise the base is 0, so that an unused power cannot overflow."""
    if exponent < 2 or engine.truth(is_chosen) < 0:
        return x if exponent else constant(1)
    base = _new_integer(engine, min(engine.lower(x), 0), max(engine.upper(x), 0))
    power = _new_integer(engine, -VALUE_LIMIT, VALUE_LIMIT)
    int_times(engine, x, literal_view(is_chosen), base)
    _post_power(engine, base, exponent, power)
    return power


def _extreme_power(engine: Engine, x: IntView, y: IntView) -> IntView:
    """x ^ y where y is negative or past the largest exponent."""
    is_odd = engine.new_boolean()
    half = _new_integer(engine, engine.lower(y) // 2, engine.upper(y) // 2)
    post_equal(engine, [(2, half), (1, literal_view(is_odd)), (-1, y)], 0)
    power = _new_integer(engine, -1, 1)
    for is_small in engine.at_least(x, -1), engine.at_most(x, 1):
        engine.add_clause([is_small, engine.at_most(y, LARGEST_EXPONENT)])
        engine.add_clause([is_small, engine.equals(power, 0)])
    engine.add_clause([engine.equals(x, 0) ^ 1, engine.at_least(y, 0)])
    for value in 0, 1:
        engine.add_clause([engine.equals(x, value) ^ 1, engine.equals(power, value)])
    engine.add_clause([engine.equals(x, -1) ^ 1, is_odd, engine.equals(power, 1)])
    engine.add_clause([engine.equals(x, -1) ^ 1, is_odd ^ 1, engine.equals(power, -1)])
    return power
