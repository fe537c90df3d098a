cimport cython

from lgdec.flatzinc.lexer cimport Lexer
from lgdec.flatzinc.symbols cimport Symbols
from lgdec.model.intset cimport IntSet


@cython.final
cdef class ExpressionReader:
    cdef Lexer lexer
    cdef Symbols symbols
    cdef dict sets
    cdef int depth
    cdef int max_depth

    cdef object read(self, bint in_annotation)
    cdef list read_list(self, int closer, bint in_annotation)
    cdef object read_name(self, bint in_annotation)
    cdef object read_bound(self)
    cdef object read_float(self)
    cdef list read_float_set(self)
    cdef object read_float_bound(self)
    cdef IntSet read_range(self, object low)
    cdef IntSet read_braces(self)
    cdef IntSet read_union(self, IntSet first)
    cdef IntSet shared_set(self, tuple ranges)
    cdef int skip(self) except -1
    cdef int skip_group(self) except -1
    cdef int enter(self) except -1
