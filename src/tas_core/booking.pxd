# Choose the stretches for a load, so that it fits a gap in a truck's day.

from tas_core cimport tuning
from tas_core.change cimport Change, claim, has_room, relief_of
from tas_core.day cimport COLLECT, DROP, NOISE, NONE, Box, Stretch, has_gate, stretch_at
from tas_core.delivery cimport hop_min, lead_min, time_delivery
from tas_core.gap cimport Gap, reaches
from tas_core.load cimport SHARED, Load, copy_load
from tas_core.rng cimport uniform
from tas_core.routes cimport Routes
from tas_core.span cimport larger, smaller


cdef bint book_stops(Routes routes, Change* change, Load* load, const Gap* gap) noexcept nogil


cdef inline int stretch_with_room(
    Routes routes, const Change* change, const Box* box, int task, int boxes, double time
) noexcept nogil:
    """The stretch at this time or, if that is full, a near one. NONE if they all are."""
    cdef int place = box.place[task], stretch = stretch_at(routes.day, place, time)
    cdef int first = routes.day.gate[place], end = routes.day.gate[place + 1]
    cdef const Stretch* there = &routes.day.stretches[stretch]
    cdef int step = 1 if time - there.first > there.last - time else -1
    cdef int _
    for _ in range(tuning.NEAR_STRETCHES):
        if first <= stretch < end and has_room(routes, change, stretch, box, task, boxes):
            return stretch
        stretch += step
        step = -step - 1 if step > 0 else -step + 1
    return NONE


cdef inline int _second_stop(
    Routes routes, const Change* change, const Box* box, double time, double soonest
) noexcept nogil:
    """A stretch near this time or, if none is in reach, the first with room, however late."""
    cdef int stretch = stretch_with_room(routes, change, box, DROP, 1, time)
    if stretch != NONE and routes.day.stretches[stretch].last >= soonest - NOISE:
        return stretch
    cdef int place = box.place[DROP]
    for stretch in range(stretch_at(routes.day, place, time), routes.day.gate[place + 1]):
        if has_room(routes, change, stretch, box, DROP, 1):
            return stretch
    return NONE


cdef inline bint _book_delivery(
    Routes routes, Change* change, Load* load, const Gap* gap
) noexcept nogil:
    cdef const Box* first = &routes.day.boxes[load.box[0]]
    cdef const Box* last = first if load.box[1] == NONE else &routes.day.boxes[load.box[1]]
    cdef int here = first.place[DROP], there = last.place[DROP]
    cdef bint split = here != there
    if not (has_gate(routes.day, here) and has_gate(routes.day, there)):
        return False

    cdef double lead = lead_min(routes.day, load.box[0], load.box[1])
    cdef double ready = larger(first.first[COLLECT], last.first[COLLECT])
    cdef double earliest = larger(
        larger(gap.free, ready) + lead, routes.day.stretches[routes.day.gate[here]].first
    )
    cdef int stretch = stretch_at(routes.day, here, earliest)
    cdef double rest = hop_min(routes.day, stretch, there if split else 0)
    if split:
        rest += hop_min(routes.day, stretch_at(routes.day, there, earliest + rest), 0)
    cdef double latest = smaller(
        smaller(gap.needed - rest, smaller(first.last[DROP], last.last[DROP])),
        routes.day.stretches[routes.day.gate[here + 1] - 1].last,
    )
    cdef double late = larger(earliest - latest, lead + rest - gap.room)
    if routes.day.unlinked and late * change.weights.excess > change.budget + relief_of(
        routes, change, change.edit[0].before, change.edit[change.edits - 1].before
    ):
        return False
    cdef double enter = earliest + uniform(&routes.rng) * (latest - earliest)

    stretch = stretch_with_room(
        routes, change, first, DROP, 1 + (load.box[1] != NONE and not split), enter
    )
    if stretch == NONE:
        return False
    load.stretch[1][0] = stretch
    load.stretch[1][1] = NONE if load.box[1] == NONE else stretch
    if split:
        enter = smaller(
            larger(enter, routes.day.stretches[stretch].first), routes.day.stretches[stretch].last
        )
        rest = hop_min(routes.day, stretch, there)
        load.stretch[1][1] = _second_stop(
            routes, change, last, enter + rest,
            larger(routes.day.stretches[stretch].first, ready + lead) + rest,
        )
        if load.stretch[1][1] == NONE:
            return False
    if not time_delivery(routes.day, load):
        return False
    claim(routes.day, change, load, 1)
    return True


cdef inline bint book_into(Routes routes, Change* change, Load* load, Gap gap) noexcept nogil:
    """Book the load's boxes for a random start in the gap, time it, and claim the slots."""
    if routes.day.plain:
        return _book_delivery(routes, change, load, &gap)
    return book_stops(routes, change, load, &gap)


cdef inline bint carry(
    Routes routes, Change* change, Load* load, const Load* old, const Gap* gap, bint anew
) noexcept nogil:
    """Copy `old` for a gap. If it must be booked anew, free its slots and return True."""
    copy_load(routes.day, load, old)
    load.link = SHARED
    anew = old.has_choice and (anew or not reaches(routes.day, old, gap))
    if anew:
        claim(routes.day, change, old, -1)
    return anew
