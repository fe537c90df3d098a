from lgdec.engine.state cimport State, i32


cdef bint holds(State* e, i32 literal) except -1
cdef bytearray saved_phases(State* e)
cdef void restore_phases(State* e, bytearray phases) except *
