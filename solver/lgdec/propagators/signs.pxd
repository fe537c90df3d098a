# A rule is written for the lower bound. With the sign -1 it reads negated views, and so moves the upper one.

from lgdec.engine.bounds cimport negated
from lgdec.engine.state cimport View, i32


cdef inline View signed_view(View x, i32 sign) noexcept:
    return x if sign > 0 else negated(x)
