# Lets a propagator that only adds strength run less often, the longer it has found nothing.

from lgdec.engine.state cimport State, i32, i64


cdef struct Throttle:
    i32 idle_runs
    i32 skips_left

cdef enum:
    IDLE_RUNS_PER_SKIP = 4  # slow to back off, since one useful run pays for many idle ones
    MOST_SKIPS = 100  # an idle propagator then costs 1% of what it would, and can still come back
    PAUSE_PER_STEP = 4  # `is_due` keeps a propagator to a fifth of the effort


cdef inline bint should_skip(State* e, Throttle* throttle) noexcept:
    if throttle.skips_left == 0 or e.level == 0:
        return False
    throttle.skips_left -= 1
    return True

cdef inline bint is_due(State* e, i64* next_run, i64 steps) noexcept:
    """For a pass over a very long array, which is too dear to make at every node. Counts it if it is due."""
    if e.effort + e.work < next_run[0]:
        return False
    e.work += steps
    next_run[0] = e.effort + e.work + PAUSE_PER_STEP * steps
    return True

cdef inline void record_run(Throttle* throttle, bint was_useful) noexcept:
    if was_useful:
        throttle.idle_runs >>= 1
    elif throttle.idle_runs < IDLE_RUNS_PER_SKIP * MOST_SKIPS:
        throttle.idle_runs += 1
    throttle.skips_left = 0 if was_useful else throttle.idle_runs // IDLE_RUNS_PER_SKIP
