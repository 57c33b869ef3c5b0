# The loads of a plain day in closed form: from the yard to one terminal or two, and back.

from tas_core.day cimport COLLECT, DROP, NOISE, NONE, Box, Day, Stretch
from tas_core.load cimport IN_TURN, Load, either, rebooking_cost
from tas_core.span cimport larger, smaller


cdef inline bint is_split(const Load* load) noexcept nogil:
    return load.box[1] != NONE and load.stretch[1][0] != load.stretch[1][1]


cdef inline double lead_min(Day day, int first, int second) noexcept nogil:
    """From the start of loading to the first gate."""
    return (
        day.loading_min * (1 + (second != NONE)) + day.legs[0, day.boxes[first].place[DROP]].minutes
    )


cdef inline double hop_min(Day day, int stretch, int place) noexcept nogil:
    """From entering in this stretch to reaching another place."""
    return day.stretches[stretch].turn + day.legs[day.stretches[stretch].place, place].minutes


cdef inline double driving_cost(Day day, int first, int second) noexcept nogil:
    # Without branches, which random moves would defeat: a lone box pairs with a weightless twin.
    cdef const Box* a = &day.boxes[first]
    cdef const Box* b = &day.boxes[either(second == NONE, first, second)]
    cdef int here = a.place[DROP], there = b.place[DROP]
    cdef double out = day.legs[0, here].km, km = out + (here != there) * day.legs[here, there].km
    cdef double laden_km = out * a.share + km * b.share * (second != NONE)
    km += day.legs[there, 0].km
    return km * day.kinds[0].empty_price + laden_km * day.kinds[0].load_price


cdef inline bint time_delivery(Day day, Load* load) noexcept nogil:
    """Fill in the run of a legal load. False if it cannot keep its bookings."""
    cdef const Box* a = &day.boxes[load.box[0]]
    cdef const Stretch* at_a = &day.stretches[load.stretch[1][0]]
    cdef const Box* b
    cdef const Stretch* at_b
    cdef double lead = lead_min(day, load.box[0], load.box[1])
    cdef double earliest = larger(a.first[COLLECT], at_a.first - lead)
    cdef double latest = smaller(at_a.last, a.last[DROP]) - lead
    cdef double idle = day.loading_min + at_a.turn
    cdef double cost = driving_cost(day, load.box[0], load.box[1])
    cdef double wait = 0
    cdef int final = load.stretch[1][0]

    load.driving = cost
    if day.rebooking_price > 0:
        cost += rebooking_cost(day, load.box[0], DROP, final)
    load.shape = 0
    if load.box[1] != NONE:
        b = &day.boxes[load.box[1]]
        final = load.stretch[1][1]
        at_b = &day.stretches[final]
        earliest = larger(earliest, b.first[COLLECT])
        idle += day.loading_min
        if a.place[DROP] != b.place[DROP]:
            if at_b.first > b.last[DROP] + NOISE:
                return False
            lead += hop_min(day, load.stretch[1][0], b.place[DROP])
            idle += at_b.turn
            # Only a second gate that opens too late makes a truck wait outside.
            wait = larger(at_b.first - lead - latest, 0)
            lead += wait
            earliest = larger(earliest, at_b.first - lead)
        elif final != load.stretch[1][0]:
            return False
        latest = smaller(latest, smaller(at_b.last, b.last[DROP]) - lead)
        if day.rebooking_price > 0:
            cost += rebooking_cost(day, load.box[1], DROP, final)
        load.shape = IN_TURN

    load.first_place = load.last_place = NONE  # the next load begins at the yard in any case
    load.rates, load.has_choice = 0, True
    load.run.busy = load.run.span.minutes = lead + hop_min(day, final, 0)
    load.run.span.warp = 0
    load.run.span.earliest = earliest
    load.run.span.latest = larger(latest, earliest)
    load.run.cost = cost + idle * day.kinds[0].idle_price + wait * day.waiting_price
    return earliest <= latest + NOISE
