# Choose the stretches for a load, so that it fits a gap in a truck's day.

from tas_core cimport tuning
from tas_core.change cimport Change, claim, has_room
from tas_core.day cimport NONE, Box, Stretch, has_gate, stretch_at
from tas_core.rng cimport uniform
from tas_core.routes cimport Routes
from tas_core.span cimport Span, earliest_end, larger, smaller
from tas_core.trip cimport Trip, hop_min, lead_min, time_trip

# A trip fits if it starts at `free` or later, and is back by `needed`.
cdef struct Gap:
    double free
    double needed


cdef inline Gap gap_between(Routes routes, int before, int after) noexcept nogil:
    cdef const Span* upto = &routes.nodes[before].upto
    cdef const Span* onward = &routes.nodes[after].onward
    return Gap(
        larger(earliest_end(upto), earliest_end(onward) - routes.day.max_shift),
        smaller(onward.latest, upto.latest + routes.day.max_shift),
    )


cdef inline Gap gap_around(Routes routes, int node) noexcept nogil:
    return gap_between(routes, routes.nodes[node].prev, routes.nodes[node].next)


cdef inline Gap gap_after(Routes routes, int node) noexcept nogil:
    return gap_between(routes, node, routes.nodes[node].next)


cdef inline bint reaches(const Trip* trip, Gap gap) noexcept nogil:
    """Whether the trip's bookings are as near to the gap as any could be."""
    cdef double latest = gap.needed - trip.span.minutes
    return (
        trip.span.earliest <= larger(gap.free, latest)
        and trip.span.latest >= smaller(gap.free, latest)
    )


cdef inline int stretch_with_room(
    Routes routes, const Change* change, const Box* box, int boxes, double time
) noexcept nogil:
    """The stretch at this time or, if that is full, a near one. NONE if they all are."""
    cdef int stretch = stretch_at(routes.day, box.place, time)
    cdef int first = routes.day.gate[box.place], end = routes.day.gate[box.place + 1]
    cdef const Stretch* there = &routes.day.stretches[stretch]
    cdef int step = 1 if time - there.first > there.last - time else -1
    cdef int _
    for _ in range(tuning.NEAR_STRETCHES):
        if first <= stretch < end and has_room(routes, change, stretch, box.size, boxes):
            return stretch
        stretch += step
        step = -step - 1 if step > 0 else -step + 1
    return NONE


cdef inline bint book_into(Routes routes, Change* change, Trip* trip, Gap gap) noexcept nogil:
    """Book the trip's boxes for a random start in the gap, and claim the slots."""
    cdef const Box* first = &routes.day.boxes[trip.box[0]]
    cdef const Box* last = first if trip.box[1] == NONE else &routes.day.boxes[trip.box[1]]
    cdef bint split = first.place != last.place
    if not (has_gate(routes.day, first.place) and has_gate(routes.day, last.place)):
        return False

    cdef double lead = lead_min(routes.day, trip.box[0], trip.box[1])
    cdef double earliest = larger(
        larger(gap.free, larger(first.ready, last.ready)) + lead,
        routes.day.stretches[routes.day.gate[first.place]].first,
    )
    cdef int stretch = stretch_at(routes.day, first.place, earliest)
    cdef double rest = hop_min(routes.day, stretch, last.place if split else 0)
    if split:
        rest += hop_min(routes.day, stretch_at(routes.day, last.place, earliest + rest), 0)
    cdef double latest = smaller(
        smaller(gap.needed - rest, smaller(first.due, last.due)),
        routes.day.stretches[routes.day.gate[first.place + 1] - 1].last,
    )
    cdef double enter = earliest + uniform(&routes.rng) * (latest - earliest)

    stretch = stretch_with_room(
        routes, change, first, 1 + (trip.box[1] != NONE and not split), enter
    )
    if stretch == NONE:
        return False
    trip.stretch[0] = stretch
    trip.stretch[1] = NONE if trip.box[1] == NONE else stretch
    if split:
        enter = smaller(
            larger(enter, routes.day.stretches[stretch].first), routes.day.stretches[stretch].last
        )
        trip.stretch[1] = stretch_with_room(
            routes, change, last, 1, enter + hop_min(routes.day, stretch, last.place)
        )
        if trip.stretch[1] == NONE:
            return False
    if not time_trip(routes.day, trip):
        return False
    claim(routes.day, change, trip, 1)
    return True


cdef inline bint carry(
    Routes routes, Change* change, Trip* trip, const Trip* old, Gap gap, bint anew
) noexcept nogil:
    """Copy `old` for a gap. If it must be booked anew, free its slots and return True."""
    trip[0] = old[0]
    anew = anew or not reaches(old, gap)
    if anew:
        claim(routes.day, change, old, -1)
    return anew
