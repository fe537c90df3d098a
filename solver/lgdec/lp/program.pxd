from lgdec.engine.state cimport i32, i64
from lgdec.lp.factor cimport Factor
from lgdec.lp.vectors cimport Entries


cdef struct Unknown:  # a column, or the logical variable of a row; scaled
    double value
    double low
    double high
    double reduced
    double cost  # perturbed and shifted
    double weight  # if basic: the squared norm of its row of the inverse
    i32 position  # in the basis, or -1
    i32 move  # the way that it can leave its bound: 1 or -1; 0 if it is basic or fixed

cdef struct Given:  # what pivots do not change
    Entries entries  # of a column by row, or of a row by column; scaled
    double scale  # the caller's value is the scaled one times this
    double cost  # unscaled
    double low  # a column's widest bounds, or a logical's stated ones; scaled
    double high


cdef class Program:
    cdef readonly i32 column_count, row_count
    cdef i32 capacity, row_capacity
    cdef Unknown* unknowns
    cdef Given* given
    cdef i32* basis
    cdef double* shift
    cdef double* multipliers
    cdef double* scratch
    cdef Factor factor
    cdef object poll
    cdef double cost_scale, scaled_objective
    cdef bint is_factorised, has_costs, has_shift, has_row_bounds, is_perturbed, is_probing
    cdef i64 steps, next_poll, factorisation_steps

    cdef i32 append_column(self, double cost, double low, double high) noexcept
    cdef i32 append_row(self, Entries* entries, double low, double high) noexcept
    cdef void drop_rows(self, i32* places) noexcept
    cdef void move_bounds(self, i32 column, double low, double high) noexcept
    cdef void set_basic(self, i32 unknown, bint is_basic) noexcept
    cdef bint refresh(self) except -1
    cdef bint poll_if_due(self) except -1
    cdef void apply_shift(self) noexcept
    cdef void place(self, i32 index) noexcept
    cdef void add_multiple(self, double* dense, i32 index, double factor) noexcept
    cdef void reserve(self) noexcept
    cdef void box_row(self, i32 row) noexcept
    cdef void load_costs(self) noexcept
    cdef bint factorise(self) except -1
    cdef void compute_reduced_costs(self) noexcept
    cdef void compute_values(self) noexcept
