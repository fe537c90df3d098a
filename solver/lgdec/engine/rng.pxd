# Seeded random numbers (SplitMix64; Steele, Lea and Flood 2014), the same on every platform.

from lgdec.engine.state cimport State, i64


cdef inline i64 random_below(State* e, i64 count) noexcept:
    cdef unsigned long long bits
    e.random += 0x9E3779B97F4A7C15ULL
    bits = (e.random ^ (e.random >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return <i64>((bits ^ (bits >> 31)) % <unsigned long long>count)

cdef inline double random_fraction(State* e) noexcept:
    return random_below(e, 1 << 30) / 1073741824.0
