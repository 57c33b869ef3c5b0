# A place in a truck's day that a load might fill.

from tas_core.day cimport NONE, Day, Kind
from tas_core.load cimport Load, direct_min
from tas_core.routes cimport Node, Routes, is_load, kind_at
from tas_core.span cimport Span, earliest_end, join, larger, smaller

cdef enum:
    # When in its gap a load is to start. Either end suits a load with nothing beyond it.
    ANY_TIME, EARLY, LATE, AT_ONCE, AT_LAST

# Were it a trip of its own, a load fits if it starts at `free` or later and is back by `needed`.
cdef struct Gap:
    double free
    double needed
    double room  # the minutes that the rest of the day leaves of the longest shift
    const Kind* kind
    const Load* before
    const Load* after
    int aim


cdef inline Gap gap_between(Routes routes, int before, int after) noexcept nogil:
    cdef const Node* following = &routes.nodes[after]
    cdef const Span* upto = &routes.nodes[before].upto.span
    cdef const Kind* kind = kind_at(routes, before)
    cdef Span onward = following.onward.span
    cdef int aim = ANY_TIME
    if following.load.first_place != NONE:
        onward = join(&following.load.run.span, &routes.nodes[following.next].onward.span)
    if not routes.day.plain and is_load(routes, before) != is_load(routes, after):
        aim = EARLY if is_load(routes, before) else LATE
    cdef double needed = smaller(onward.latest, kind.back_by - onward.minutes)
    return Gap(
        larger(earliest_end(upto), earliest_end(&onward) - kind.max_shift),
        smaller(needed, upto.latest + kind.max_shift),
        kind.max_shift - routes.nodes[before].upto.busy - following.onward.busy,
        kind,
        &routes.nodes[before].load,
        &following.load,
        aim,
    )


cdef inline Gap gap_around(Routes routes, int node) noexcept nogil:
    return gap_between(routes, routes.nodes[node].prev, routes.nodes[node].next)


cdef inline Gap gap_after(Routes routes, int node) noexcept nogil:
    return gap_between(routes, node, routes.nodes[node].next)


cdef inline double link_min(Day day, int base, int here, int there) noexcept nogil:
    return 0 if here == NONE or there == NONE else direct_min(day, base, here, there)


cdef inline bint reaches(Day day, const Load* load, const Gap* gap) noexcept nogil:
    """Whether the load's bookings are as near to the gap as any could be, and miss no dual."""
    cdef double free = gap.free, latest = gap.needed - load.run.span.minutes
    if not day.plain:
        if _misses_dual(gap.before, load) or _misses_dual(load, gap.after):
            return False
        free += link_min(day, gap.kind.base, gap.before.last_place, load.first_place)
        latest -= link_min(day, gap.kind.base, load.last_place, gap.after.first_place)
    return (
        load.run.span.earliest <= larger(free, latest)
        and load.run.span.latest >= smaller(free, latest)
    )


cdef inline bint _misses_dual(const Load* before, const Load* load) noexcept nogil:
    return (
        load.first_place != NONE
        and load.first_place == before.last_place
        and load.ends.first_stretch != before.ends.last_stretch
    )
