from lgdec.engine.state cimport State, i32, i64


cdef list decisions_behind(State* e, i32 side, i64 value)
