# What a trip is, how long it takes and what it costs. No other part of the core knows.

from tas_core.day cimport NOISE, NONE, TWENTY, Box, Day, Leg, Stretch
from tas_core.span cimport Span, larger, smaller

# One or two boxes in the order of delivery, each booked into a stretch. A lone box has NONE in
# the second place. Given its bookings, a trip takes the same time whenever it starts.
cdef struct Trip:
    int box[2]
    int stretch[2]
    double cost
    Span span


cdef inline int box_count(const Trip* trip) noexcept nogil:
    return 1 + (trip.box[1] != NONE)


cdef inline bint is_split(const Trip* trip) noexcept nogil:
    return trip.box[1] != NONE and trip.stretch[0] != trip.stretch[1]


cdef inline bint is_same(const Trip* a, const Trip* b) noexcept nogil:
    return (
        (a.box[0] == b.box[0]) & (a.stretch[0] == b.stretch[0])
        & (a.box[1] == b.box[1]) & (a.stretch[1] == b.stretch[1])
    )


cdef inline bint can_carry(Day day, int first, int second) noexcept nogil:
    if second == NONE:
        return day.boxes[first].share <= 1 + 9 * NOISE
    return (
        day.boxes[first].size == TWENTY
        and day.boxes[second].size == TWENTY
        and day.boxes[first].share + day.boxes[second].share <= 1 + 9 * NOISE
    )


cdef inline double ready_at(Day day, const Trip* trip) noexcept nogil:
    return larger(day.boxes[trip.box[0]].ready, day.boxes[trip.box[box_count(trip) - 1]].ready)


cdef inline double lead_min(Day day, int first, int second) noexcept nogil:
    """From the start of loading to the first gate."""
    return day.loading_min * (1 + (second != NONE)) + day.legs[0, day.boxes[first].place].minutes


cdef inline double hop_min(Day day, int stretch, int place) noexcept nogil:
    """From entering in this stretch to reaching another place."""
    return day.stretches[stretch].turn + day.legs[day.stretches[stretch].place, place].minutes


cdef inline double driving_cost(Day day, int first, int second) noexcept nogil:
    cdef const Box* a = &day.boxes[first]
    cdef const Leg* out = &day.legs[0, a.place]
    cdef double cost = out.empty_cost + out.load_cost * a.share
    if second == NONE:
        return cost + day.legs[a.place, 0].empty_cost
    cdef const Box* b = &day.boxes[second]
    cdef const Leg* across = &day.legs[a.place, b.place]
    cost += out.load_cost * b.share + day.legs[b.place, 0].empty_cost
    if a.place != b.place:
        cost += across.empty_cost + across.load_cost * b.share
    return cost


cdef inline double rebooking_cost(Day day, const Box* box, const Stretch* at) noexcept nogil:
    return day.rebooking_price if box.kept_period != NONE and box.kept_period != at.period else 0


cdef inline double reassigning_cost(Day day, const Trip* trip, int truck) noexcept nogil:
    cdef int side, kept, moved = 0
    for side in range(box_count(trip)):
        kept = day.boxes[trip.box[side]].kept_truck
        moved += kept != NONE and kept != truck
    return day.reassigning_price * moved


cdef inline bint time_trip(Day day, Trip* trip) noexcept nogil:
    """Fill in the span and the cost of a legal load. False if it cannot keep its bookings."""
    cdef const Box* a = &day.boxes[trip.box[0]]
    cdef const Stretch* at_a = &day.stretches[trip.stretch[0]]
    cdef const Box* b
    cdef const Stretch* at_b
    cdef double lead = lead_min(day, trip.box[0], trip.box[1])
    cdef double earliest = larger(a.ready, at_a.first - lead)
    cdef double latest = smaller(at_a.last, a.due) - lead
    cdef double idle = day.loading_min + at_a.turn
    cdef double cost = driving_cost(day, trip.box[0], trip.box[1])
    cdef double wait = 0
    cdef int final = trip.stretch[0]

    if day.rebooking_price > 0:
        cost += rebooking_cost(day, a, at_a)
    if trip.box[1] != NONE:
        b = &day.boxes[trip.box[1]]
        final = trip.stretch[1]
        at_b = &day.stretches[final]
        earliest = larger(earliest, b.ready)
        idle += day.loading_min
        if a.place != b.place:
            if at_b.first > b.due + NOISE:
                return False
            lead += hop_min(day, trip.stretch[0], b.place)
            idle += at_b.turn
            # Only a second gate that opens too late makes a truck wait outside.
            wait = larger(at_b.first - lead - latest, 0)
            lead += wait
            earliest = larger(earliest, at_b.first - lead)
        elif final != trip.stretch[0]:
            return False
        latest = smaller(latest, smaller(at_b.last, b.due) - lead)
        if day.rebooking_price > 0:
            cost += rebooking_cost(day, b, at_b)

    trip.span.minutes = lead + hop_min(day, final, 0)
    trip.span.warp = 0
    trip.span.earliest = earliest
    trip.span.latest = larger(latest, earliest)
    # A truck's whole day is charged at the standing price, so its trips are refunded here.
    trip.cost = (
        cost
        + idle * day.idle_price
        + wait * day.waiting_price
        - trip.span.minutes * day.standing_price
    )
    return earliest <= latest + NOISE


cdef inline void time_entries(
    Day day, const Trip* trip, double start, double* entries
) noexcept nogil:
    """When each box enters its gate, if loading begins at `start`."""
    entries[0] = entries[1] = larger(
        start + lead_min(day, trip.box[0], trip.box[1]), day.stretches[trip.stretch[0]].first
    )
    if is_split(trip):
        entries[1] = larger(
            entries[0] + hop_min(day, trip.stretch[0], day.stretches[trip.stretch[1]].place),
            day.stretches[trip.stretch[1]].first,
        )
