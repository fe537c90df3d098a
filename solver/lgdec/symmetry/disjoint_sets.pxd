cdef Py_ssize_t head(list parents, Py_ssize_t member) except -1
cdef void unite(list parents, Py_ssize_t one, Py_ssize_t other) except *
