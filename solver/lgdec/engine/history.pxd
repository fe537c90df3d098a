from lgdec.engine.state cimport State, i32, i64


cdef i32 first_event_reaching(State* e, i32 side, i64 value) noexcept
cdef i32 first_event_from(State* e, i32 side, i32 position) noexcept
