# The engine's data. Every hot function takes a `State*`, so none touches a Python object.
#
# Variable v has two *sides*: 2v is the variable and 2v + 1 its negation. Only lower bounds exist; the
# upper bound of a side is minus the lower bound of `side ^ 1`. A Boolean is a variable over 0..1, and a
# *literal* is one of its sides, true once that side has risen. An *atom* says `side >= value`.
#
# Invariants:
# - Each event's reason implies it from atoms that held before it, given the constraints. So a nogood, which is
#   made of reasons alone, holds under any decisions, and assumptions need no special care.
# - A bound literal is true exactly when its integer's bound has reached it, also between propagations.
# - An equality literal agrees with its integer's bounds only once `pending` is empty.
# - What holds at the root has position 0 and no reason.

ctypedef long long i64
ctypedef int i32
ctypedef signed char i8

cdef enum:
    # Variable 0 is fixed to 1, which gives constants a side too.
    TRUE = 0
    FALSE = 1
    NO_LITERAL = -1

cdef enum:  # roles of a side
    PLAIN = 0     # a Boolean of its own
    EQUALITY = 1  # [x = threshold] or its negation
    BOUND = 2      # [side of x >= threshold]; set with that bound, so it has no event of its own
    INTEGER = 3

cdef enum:  # kinds of reason; a kind >= 0 is the number of a propagator that explains lazily
    DECISION = -1
    BINARY = -2   # data: the one true literal
    CLAUSE = -3   # data: the clause, whose first literal is the consequence
    STATED = -4   # data: where its atoms start in `premises`
    EQUAL = -5    # a bound that follows from the true equality literal in data
    PASSED = -6   # a value that the bound on the side in data has passed
    SKIPPED = -7  # a bound that stepped over removed values
    FIXED = -8    # an equality literal whose variable's bounds met

cdef enum:  # in place of a propagator's number, behind a stated reason that `cycles.py` derived
    BY_SUMMING = -1

cdef enum:  # queues, most urgent first
    CHEAP = 0
    MEDIUM = 1
    COSTLY = 2
    PRIORITIES = 3

cdef enum:  # `Watch.clause` of a binary clause; GROUP - ref stands for the at-most-one group at ref
    INLINE = -1
    GROUP = -2

cdef struct View:  # scale * side + offset, with scale > 0
    i64 scale
    i64 offset
    i32 side

cdef struct Atom:
    i64 value
    i32 side
    i32 position  # the event that made it true, once analysis has looked it up

cdef struct Reason:
    i32 kind
    i32 data

cdef struct Event:  # a side rose from `old` to `value`
    i64 value
    i64 old
    i32 side
    i32 previous  # the side's event before this one; 0 stands for the root
    Reason reason

cdef struct Watch:
    i32 blocker  # a literal of the clause; while it is true, the clause need not be read
    i32 clause

cdef struct Clause:
    i32 size
    short glue  # the number of levels in a nogood (LBD; Audemard and Simon 2009); 0 in a clause that must stay
    i8 is_garbage
    i8 is_group
    float activity
    i32 cursor  # where the last search for a watch ended (Gent 2013)
    # The literals follow.

cdef struct Slot:  # what waking a propagator needs, kept apart from the object
    # A weighted subscription takes weight * rise off the slack, and wakes only below the threshold.
    # The propagator keeps the threshold so high that it has nothing to infer while the slack reaches it.
    i64 slack
    i64 threshold
    i64 stamp  # `State.stamp` when those two were last saved
    Slot* next
    void* propagator
    i32 number
    i8 priority
    i8 is_queued
    i8 is_retired

cdef struct Subscription:
    Slot* slot
    i64 weight  # 0: always wake

cdef struct Pair:  # wakes a propagator once `condition -> own side + other <= limit` has something to infer
    i64 limit
    i32 other
    i32 condition
    Slot* slot

cdef struct ValueLiteral:  # a literal of an integer variable, and its value
    i64 value
    i32 literal

cdef struct Saved:
    i64* cell
    i64 old

cdef struct Level:  # the sizes to go back to
    i32 events
    i32 saved
    i32 premises
    i32 earliest  # scratch for analysis: the level's first event in the nogood, or 0
    i32 counted  # scratch for analysis: the `glue_updates` that last counted the level

cdef struct IntList:
    i32* data
    i32 size
    i32 capacity

cdef struct AtomList:
    Atom* data
    i32 size
    i32 capacity

cdef struct EventList:
    Event* data
    i32 size
    i32 capacity

cdef struct WatchList:
    Watch* data
    i32 size
    i32 capacity

cdef struct SubscriptionList:
    Subscription* data
    i32 size
    i32 capacity

cdef struct PairList:
    Pair* data
    i32 size
    i32 capacity

cdef struct ValueLiteralList:  # sorted by value, between two sentinels
    ValueLiteral* data
    i32 size
    i32 capacity

cdef struct SavedList:
    Saved* data
    i32 size
    i32 capacity

cdef struct Integer:
    i32 side
    i32 first_open  # the lowest bound literal that is not true
    i32 last_open   # the highest bound literal that is not false
    i8 is_dense   # `values` has no gaps, so it can be indexed
    i8 is_listed  # a value that is not in `values` is ruled out, by a clause across its gap
    i8 has_history
    ValueLiteralList bound_literals  # the literals [x >= value]
    ValueLiteralList values  # the literals [x = value]; FALSE marks a hole
    SubscriptionList on_fix
    SubscriptionList on_branch  # see `wake_before_branching`
    # By `side & 1`.
    i32 scratch[2]  # zero between uses
    IntList history[2]  # see `history.py`
    PairList pairs[2]

cdef struct Side:  # one cache line
    i64 root_bound
    i64 threshold  # of a bound or equality literal: the integer's value that it speaks of
    Integer* integer
    i32 position  # its latest event
    i32 role
    WatchList watches  # to visit when the literal becomes true
    SubscriptionList subscriptions

cdef struct VariableState:
    double activity
    i32 heap_index  # -1 outside the heap
    i8 phase  # the side, 0 or 1, that was true last
    i8 is_transient  # a bound literal that only nogoods use, recycled when none does
    i8 is_retired
    i8 is_marked

cdef struct Hint:  # values for branching to try first; `no_hint()` where there is none
    i64 best    # in the best solution
    i64 recent  # in the latest solution of a part
    i64 tried   # the end of the domain that was last branched on
    i64 creeps  # how often in a row that end had moved by only a little

cdef struct State:
    # By side.
    i64* bounds
    i8* truth  # 1, -1 or 0 for a literal
    Side* sides
    # By variable.
    VariableState* variables
    i32* failure_counts
    Hint* hints
    i32 variable_count
    i32 variable_capacity
    IntList recycled
    # By position on the trail.
    Event* events
    i32* event_levels
    i8* marks  # all zero outside analysis
    i64* needs  # for a marked event: the bound that the nogood needs of it
    i32 event_count
    i32 event_capacity

    Level* levels
    i32 level
    i32 level_capacity
    # Levels up to this one count as the root: nogoods leave them out, and must be dropped with them.
    i32 base_level
    i32 first_searched  # during analysis: the first event above those levels
    i64 stamp  # changes whenever the level does
    SavedList saved
    AtomList premises
    i32 open_premises  # where the reason under construction starts

    # Literals that became true, and ~position for each event on an integer.
    IntList pending
    i32 clause_head
    Slot* queue_heads[PRIORITIES]
    Slot* queue_tails[PRIORITIES]
    Slot** slots
    i32 slot_count
    i32 slot_capacity
    i32 running
    i32 branching_variable  # the latest that `wake_before_branching` woke propagators for
    i64 branching_stamp

    # See `creeping.py`.
    EventList trace
    i64 runs_before_tracing
    i64 cycle_search_due  # an effort

    # The change that failed.
    Atom conflict
    Reason conflict_reason
    bint is_refuted

    IntList arena
    IntList nogoods
    i32 movable_from  # clauses before this place in the arena never move
    i32 nogood_limit
    i32 recycling_due  # see `drop_all_nogoods`
    float clause_bump

    IntList heap
    double bump
    i64 activity_until  # the conflict after which nobody has a use for activities

    # Scratch for analysis.
    IntList kept  # the nogood's events below the conflict's level
    IntList touched  # events that minimisation has marked
    IntList literals
    AtomList nogood
    i32 glue
    double recent_glue  # moving averages, for restarts
    double usual_glue
    i32 glue_updates
    i32 assumed_levels  # levels up to this one count as one in a nogood's glue

    # Nogoods for other engines, each closed by NO_LITERAL with its glue.
    AtomList exports
    i32 exported_glue
    i32 exported_levels

    # See `allocate`.
    char* block
    size_t block_left
    void* blocks

    void* engine
    bint is_checking
    bint is_refuting  # search aims at a cost near its bound, where dear propagators pay
    i64 work  # roughly, steps since the last poll
    i64 effort  # the same since the start, up to the last poll
    unsigned long long random

    i64 decisions
    i64 conflicts
    i64 propagations
    i64 backjumps
    i64 cycles
    i32 peak_level
