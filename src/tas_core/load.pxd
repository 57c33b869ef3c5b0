# A load: one box, or two 20 ft boxes, from an empty truck to an empty truck.
#
# Each is timed as a whole trip from its truck's base. Where one ends away from the base and the
# next begins away from it, their link saves the way home and out again.

from libc.string cimport memcpy

from tas_core.day cimport NOISE, NONE, TWENTY, Box, Day, Kind, Stretch
from tas_core.span cimport Run, Span, join

cdef enum:
    # The links, from the most direct. One that is out of reach gives way to the next.
    SHARED = 0   # one stop drops the last load and collects this one
    DIRECT = 1
    BY_BASE = 2

    # Bit k of a shape says which box the load's k-th task is for.
    IN_TURN = 0b1010  # collect both, then drop both
    APART = 64        # tasks at one place get stops of their own, where they may
    MOST_TASKS = 6

# Where a load begins and ends, for its links. The rest is stale where the place is NONE.
cdef struct Ends:
    int first_stretch
    int last_stretch
    int first_boxes
    int last_boxes
    double first_opens
    double first_closes
    double last_closes
    Span rest                 # from leaving the first stop
    double unbooked_earliest  # about when the load could start, if every slot were free
    double unbooked_latest

# The first four fields are its decisions. Given those, it takes the same time whenever it starts.
cdef struct Load:
    int box[2]         # a lone box has NONE in the second place
    int stretch[2][2]  # [collect or drop][box]; NONE where that is at no terminal
    int shape
    int link           # how it would follow the load before it
    int first_place    # these two are NONE at the base
    int last_place
    int rates          # those of the kind that it was timed for
    bint has_choice    # of stretches
    double driving     # on a plain day, the part of its cost that no booking changes
    Run run
    Ends ends


cdef inline int box_count(const Load* load) noexcept nogil:
    return 1 + (load.box[1] != NONE)


cdef inline void copy_load(Day day, Load* load, const Load* other) noexcept nogil:
    if day.plain:
        memcpy(load, other, sizeof(Load) - sizeof(Ends))
    else:
        load[0] = other[0]


cdef inline int feet_of(Day day, const Load* load) noexcept nogil:
    return day.boxes[load.box[0]].feet * box_count(load)


cdef inline int either(bint condition, int if_true, int if_false) noexcept nogil:
    """A choice without a branch."""
    return if_false ^ ((if_true ^ if_false) & -<int>condition)


cdef inline int end_of(int task) noexcept nogil:
    """The row of `stretch` for COLLECT or DROP."""
    return task >> 1


cdef inline bint is_same(const Load* a, const Load* b) noexcept nogil:
    return (
        (a.box[0] == b.box[0]) & (a.stretch[1][0] == b.stretch[1][0])
        & (a.box[1] == b.box[1]) & (a.stretch[1][1] == b.stretch[1][1])
        & (a.stretch[0][0] == b.stretch[0][0])
    )


cdef inline bint can_carry(Day day, int first, int second) noexcept nogil:
    """False if no truck could. On a plain day that settles it."""
    cdef bint alone = second == NONE
    cdef const Box* a = &day.boxes[first]
    cdef const Box* b = &day.boxes[either(alone, first, second)]
    return (alone | ((a.size == TWENTY) & (b.size == TWENTY))) & (
        (day.plain == 0) | is_within_payload(a.share + b.share * (1 - alone))
    )


cdef inline bint is_within_payload(double share) noexcept nogil:
    return share <= 1 + 9 * NOISE  # just inside the checker's tolerance


cdef inline void in_order(int* first, int* second, bint flip) noexcept nogil:
    """Put a lone box first, and turn a pair round if asked."""
    cdef bint turn = (first[0] == NONE) | ((flip != 0) & (second[0] != NONE))
    first[0], second[0] = either(turn, second[0], first[0]), either(turn, first[0], second[0])


cdef inline bint fill(Day day, Load* load, int first, int second, bint flip) noexcept nogil:
    """Begin a new load, for `book_into` to finish."""
    in_order(&first, &second, flip)
    load.box[0], load.box[1] = first, second
    load.stretch[0][0] = load.stretch[0][1] = load.stretch[1][0] = load.stretch[1][1] = NONE
    load.shape = NONE
    load.link = SHARED
    return can_carry(day, first, second)


cdef inline double rebooking_cost(Day day, int box, int task, int stretch) noexcept nogil:
    cdef int kept = day.boxes[box].kept_period[task]
    return day.rebooking_price if kept != NONE and kept != day.stretches[stretch].period else 0


cdef inline double reassigning_cost(Day day, const Load* load, int truck) noexcept nogil:
    cdef int side, kept, moved = 0
    for side in range(box_count(load)):
        kept = day.boxes[load.box[side]].kept_truck
        moved += kept != NONE and kept != truck
    return day.reassigning_price * moved


cdef inline int link_between(const Load* before, const Load* load) noexcept nogil:
    if load.first_place == NONE or before.last_place == NONE:
        return BY_BASE
    if load.link == SHARED and not (
        before.ends.last_stretch == load.ends.first_stretch
        and load.ends.first_opens <= before.ends.last_closes + NOISE
    ):
        return DIRECT
    return load.link


cdef inline double direct_min(Day day, int base, int here, int there) noexcept nogil:
    """What the direct way takes more than the way by the base. It is seldom positive."""
    return (
        day.legs[here, there].minutes - day.legs[here, base].minutes - day.legs[base, there].minutes
    )


cdef inline Run linked(
    Day day, const Kind* kind, const Load* before, const Load* load
) noexcept nogil:
    """The load's run, counted from when the load before it would have been back at the base."""
    cdef int link = link_between(before, load)
    cdef Run run = load.run
    if link == BY_BASE:
        return run
    cdef int base = kind.base, here = before.last_place, there = load.first_place
    cdef double minutes, km = -day.legs[here, base].km - day.legs[base, there].km
    cdef double home, behind
    cdef const Stretch* at
    cdef Span stop
    if link == DIRECT:
        minutes = direct_min(day, base, here, there)
        run.cost += (km + day.legs[here, there].km) * kind.empty_price
        run.busy += minutes
        run.span.minutes += minutes
        run.span.earliest -= minutes
        run.span.latest -= minutes
        return run
    # Spans would let this load enter later than the other. That comes to the same as entering
    # together and waiting afterwards, as long as their windows meet.
    at, home = &day.stretches[load.ends.first_stretch], day.legs[here, base].minutes
    behind = at.turn + at.extra * (before.ends.last_boxes - 1) + home
    stop.minutes, stop.warp = at.extra * load.ends.first_boxes - home, 0
    stop.earliest, stop.latest = load.ends.first_opens + behind, load.ends.first_closes + behind
    run.span = join(&stop, &load.ends.rest)
    run.cost += km * kind.empty_price + (at.extra - at.turn) * kind.idle_price
    run.busy += at.extra - at.turn - home - day.legs[base, there].minutes
    return run
