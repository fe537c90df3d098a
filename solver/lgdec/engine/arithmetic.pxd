# Integer division that rounds as bounds need, and products that cannot wrap.

from lgdec.engine.state cimport i64


cdef inline i64 value_limit() noexcept:
    """No variable passes this in either sign, so the sum or difference of any two values fits."""
    return 4611686018427387903LL

cdef inline i64 no_hint() noexcept:
    return value_limit() + 1

cdef inline i64 floor_div(i64 a, i64 b) noexcept:
    cdef i64 quotient = a / b
    return quotient - 1 if a % b != 0 and (a < 0) != (b < 0) else quotient

cdef inline i64 ceil_div(i64 a, i64 b) noexcept:
    cdef i64 quotient = a / b
    return quotient + 1 if a % b != 0 and (a < 0) == (b < 0) else quotient

cdef inline i64 magnitude(i64 a) noexcept:
    return -a if a < 0 else a

cdef inline i64 capped_product(i64 a, i64 b) noexcept:
    """a * b, or one past the value limit, with the right sign, where it is larger."""
    if (magnitude(a) | magnitude(b)) >> 31 == 0 or a == 0 or magnitude(b) <= value_limit() / magnitude(a):
        return a * b
    return value_limit() + 1 if (a < 0) == (b < 0) else -value_limit() - 1
