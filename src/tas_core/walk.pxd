# A truck's day, stop by stop: its breaks, paid waits, kilometres, times and risk.
#
# Spans give a day's cost in constant time, but only a floor on these. So a day is walked only
# for a move that its spans would let through. A new rule for a whole day goes here.

cimport cython

from tas_core.day cimport NEVER, Day, Kind, Outset
from tas_core.load cimport Load
from tas_core.span cimport Run, earliest_end, larger
from tas_core.step cimport Step

ctypedef const Load* LoadRef

# What a truck's day costs, and the minutes by which it breaks the rules.
cdef struct Toll:
    double cost
    double excess


@cython.final
cdef class Walk:
    cdef Day day
    cdef LoadRef* loads       # the day to walk, which the caller fills in
    cdef int load_count
    cdef int[::1] first_step  # of each load's first stop
    cdef Step[::1] steps
    cdef int step_count
    cdef double km
    cdef object memory

    cdef void add(self, const Load* load) noexcept nogil
    # `whole` is the run of these loads, from the outset on.
    cdef Toll toll(self, const Outset* outset, const Run* whole) noexcept nogil
    # Fills in the steps' times, as a driver is to keep them.
    cdef void time(self, const Outset* outset) noexcept nogil


cdef inline Toll toll_of(
    Day day, const Outset* outset, const Run* whole, double minutes, double end
) noexcept nogil:
    cdef const Kind* kind = &day.kinds[outset.kind]
    return Toll(
        whole.cost + outset.fixed_cost + minutes * kind.shift_price
        + (minutes - whole.busy) * day.standing_price,
        whole.span.warp + larger(minutes - kind.max_shift, 0) + larger(end - kind.back_by, 0),
    )


cdef inline Toll least_toll(Day day, const Outset* outset, const Run* whole) noexcept nogil:
    """Exact for a kind that is never walked. Otherwise it counts the fewest breaks possible."""
    cdef const Kind* kind = &day.kinds[outset.kind]
    cdef double minutes = whole.span.minutes
    if kind.break_after < NEVER and whole.busy > kind.break_after:
        minutes = larger(
            minutes, whole.busy + kind.break_min * <long long>(whole.busy / kind.break_after - 1e-6)
        )
    return toll_of(day, outset, whole, minutes, earliest_end(&whole.span))
