from lgdec.engine.state cimport State, i32


cdef void keep_nogood(State* e, i32 ref) noexcept
cdef void forget_nogoods(State* e) noexcept
cdef void favour_reasons(State* e) noexcept
cdef void drop_all_nogoods(State* e) noexcept
cdef void retire_integers(State* e) noexcept
