from lgdec.engine.state cimport State, i32


cdef enum:  # what became of a trace
    CONFLICT = 0
    ENDED = 1
    GOES_ON = 2

cdef void trace_events(State* e, i32 first_event) noexcept
cdef i32 cut_creeping_short(State* e) except? -1
