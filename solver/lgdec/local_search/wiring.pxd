from lgdec.local_search.reading cimport Reader


cdef void wire(Reader reader) except *
