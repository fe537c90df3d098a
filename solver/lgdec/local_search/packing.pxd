from lgdec.engine.state cimport State, i32
from lgdec.local_search.network cimport Journal, Rule


cdef struct Remedy:  # an argument, and a value for it
    double value
    i32 place

cdef void clear_packing(Rule* rule) noexcept
cdef void change_resource(State* e, Journal* journal, Rule* rule, i32 place, double value) noexcept
cdef void change_rectangle(State* e, Journal* journal, Rule* rule, i32 place, double value) noexcept
cdef Remedy remedy_overload(State* e, Rule* rule) noexcept
cdef Remedy remedy_overlap(State* e, Rule* rule) noexcept
