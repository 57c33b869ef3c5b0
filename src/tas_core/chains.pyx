"""Moves on strings of loads. Each describes one random change, or returns False."""

from tas_core cimport tuning
from tas_core.booking cimport book_into
from tas_core.change cimport Edit, add_edit, changes_bookings, claim, claim_one, has_room, replace
from tas_core.day cimport COLLECT, DROP, NONE, Box
from tas_core.gap cimport AT_ONCE, Gap, gap_around, gap_between, reaches
from tas_core.load cimport BY_BASE, SHARED, Load, box_count, fill, link_between, linked
from tas_core.moves cimport spot_between
from tas_core.outlook cimport is_promising
from tas_core.picker cimport BY_TIME, any_of, goes_by_place, partner, urgent_load
from tas_core.rng cimport below, falls_in, uniform
from tas_core.routes cimport is_load, kind_at, start_of, tail_of
from tas_core.span cimport Span, larger
from tas_core.stops cimport time_stops


cdef String string_at(Routes routes, int node, int most) noexcept nogil:
    """Up to `most` loads around a node: as many as chance has it, or all that share its stops."""
    cdef String string = String(node, node, 1)
    cdef bint whole_visits = below(&routes.rng, 2)
    cdef int wanted = most if whole_visits else 1 + below(&routes.rng, most)
    cdef int ahead = wanted if whole_visits else below(&routes.rng, wanted)
    while ahead and string.count < wanted and _goes_on(routes, string.last, whole_visits):
        string.last, string.count = routes.nodes[string.last].next, string.count + 1
        ahead -= 1
    while string.count < wanted and _goes_on(routes, routes.nodes[string.first].prev, whole_visits):
        string.first, string.count = routes.nodes[string.first].prev, string.count + 1
    return string


cdef inline bint _goes_on(Routes routes, int node, bint only_shared) noexcept nogil:
    cdef int following = routes.nodes[node].next
    return is_load(routes, node) and is_load(routes, following) and (
        not only_shared
        or link_between(&routes.nodes[node].load, &routes.nodes[following].load) == SHARED
    )


cdef bint draw_strings(Routes routes, Picker picker, String* given, String* taken) noexcept nogil:
    """Strings on two trucks that could take each other's places. The second may be empty."""
    cdef int _, spot, node = urgent_load(picker)
    if node == NONE:
        return False
    given[0] = string_at(routes, node, tuning.LONGEST_EXCHANGE)
    if goes_by_place(picker):
        spot = spot_between(routes, picker, given.first, given.last)
    else:
        spot = any_of(picker, BY_TIME) if below(&routes.rng, 2) else partner(
            picker, given.first, start_of(&routes.nodes[given.first])
        )
        spot = NONE if spot == NONE else routes.nodes[spot].prev
    if spot == NONE or routes.nodes[spot].truck == routes.nodes[node].truck:
        return False
    taken[0] = String(routes.nodes[spot].next, spot, 0)
    for _ in range(below(&routes.rng, tuning.LONGEST_EXCHANGE + 1)):
        if is_load(routes, routes.nodes[taken.last].next):
            taken.last, taken.count = routes.nodes[taken.last].next, taken.count + 1
    if taken.count and _goes_on(routes, taken.last, True):
        taken.last, taken.count = routes.nodes[taken.last].next, taken.count + 1
    return True


cdef bint exchange(Routes routes, Picker picker, Change* change) noexcept nogil:
    """Two trucks exchange strings of loads."""
    cdef String given, taken
    if not draw_strings(routes, picker, &given, &taken):
        return False
    cdef Edit* here = _clear(routes, change, given)
    cdef Edit* there = _clear(routes, change, taken)
    cdef Gap gap_here = gap_between(routes, here.before, here.after)
    cdef Gap gap_there = gap_between(routes, there.before, there.after)
    cdef bint book_here = _copy(routes, change, here, taken, gap_here, False)
    cdef bint book_there = _copy(routes, change, there, given, gap_there, False)
    if (book_here or book_there) and not is_promising(routes, change):
        return False
    return (not book_here or _book(routes, change, here, gap_here)) and (
        not book_there or _book(routes, change, there, gap_there)
    )


cdef bint rebook_string(Routes routes, Picker picker, Change* change) noexcept nogil:
    """Book a string anew, in its gap or shifted in time; or change how one load is run."""
    cdef int node = urgent_load(picker), side = below(&routes.rng, tuning.RETIME_SIDES)
    if node == NONE:
        return False
    if falls_in(&side, tuning.RELINK):
        return _relink(routes, change, node)
    if falls_in(&side, tuning.RESHAPE):
        return _reshape(routes, change, node)
    if falls_in(&side, tuning.SLIDE_VISIT):
        return _slide_visit(routes, change, node)
    cdef String string = string_at(routes, node, tuning.LONGEST_REBOOKING)
    cdef Edit* edit = _clear(routes, change, string)
    cdef Gap gap = gap_between(routes, edit.before, edit.after)
    if falls_in(&side, tuning.SHIFT_STRING):
        gap.free = start_of(&routes.nodes[string.first])
        gap.free += (2 * uniform(&routes.rng) - 1) * tuning.LONGEST_SHIFT_MIN
        gap.aim = AT_ONCE
    return (
        _copy(routes, change, edit, string, gap, True)
        and _book(routes, change, edit, gap)
        and changes_bookings(routes, edit)
    )


cdef bint _slide_visit(Routes routes, Change* change, int node) noexcept nogil:
    """One of a load's stops goes to the next stretch or the one before, with all who share it."""
    cdef const Load* drawn = &routes.nodes[node].load
    cdef int end = below(&routes.rng, 2), side = below(&routes.rng, box_count(drawn))
    cdef int old = drawn.stretch[end if drawn.stretch[end][side] != NONE else 1 - end][side]
    if old == NONE:
        return False
    cdef int place = routes.day.stretches[old].place, new = old + 2 * below(&routes.rng, 2) - 1
    if not routes.day.gate[place] <= new < routes.day.gate[place + 1]:
        return False
    cdef String string = String(node, node, 1)
    if drawn.ends.first_stretch == old and _goes_on(routes, routes.nodes[node].prev, True):
        string.first, string.count = routes.nodes[node].prev, 2
    elif drawn.ends.last_stretch == old and _goes_on(routes, node, True):
        string.last, string.count = routes.nodes[node].next, 2
    cdef Edit* edit = _clear(routes, change, string)
    cdef Load* load
    cdef const Box* box
    cdef int index
    edit.count, node = string.count, string.first
    for index in range(string.count):
        load = &edit.loads[index]
        load[0], node = routes.nodes[node].load, routes.nodes[node].next
        for end in range(2):
            for side in range(box_count(load)):
                if load.stretch[end][side] == old:
                    box, load.stretch[end][side] = &routes.day.boxes[load.box[side]], new
                    claim_one(routes.day, change, box, DROP if end else COLLECT, old, -1)
                    if not has_room(routes, change, new, box, DROP if end else COLLECT, 1):
                        return False
                    claim_one(routes.day, change, box, DROP if end else COLLECT, new, 1)
        if not time_stops(routes.day, kind_at(routes, string.first), load):
            return False
    return True


cdef inline bint _relink(Routes routes, Change* change, int node) noexcept nogil:
    cdef const Load* before = &routes.nodes[routes.nodes[node].prev].load
    cdef Load* load = replace(routes, change, node)
    load[0] = routes.nodes[node].load
    cdef int was = link_between(before, load)
    load.link = below(&routes.rng, BY_BASE + 1)
    return link_between(before, load) != was


cdef inline bint _reshape(Routes routes, Change* change, int node) noexcept nogil:
    cdef const Load* old = &routes.nodes[node].load
    cdef Load* load = replace(routes, change, node)
    fill(routes.day, load, old.box[0], old.box[1], below(&routes.rng, 2))
    load.link = old.link
    claim(routes.day, change, old, -1)
    return book_into(routes, change, load, gap_around(routes, node)) and changes_bookings(
        routes, &change.edit[0]
    )


cdef inline Edit* _clear(Routes routes, Change* change, String string) noexcept nogil:
    return add_edit(
        change, routes.nodes[string.first].prev, routes.nodes[string.last].next, string.count
    )


cdef bint _copy(
    Routes routes, Change* change, Edit* edit, String string, Gap gap, bint anew
) noexcept nogil:
    """Copy a string into an edit. If it must be booked anew, free its slots and return True."""
    cdef int index, node = string.first
    cdef bint has_choice = False
    edit.count = string.count
    for index in range(string.count):
        edit.loads[index], node = routes.nodes[node].load, routes.nodes[node].next
        has_choice |= edit.loads[index].has_choice
    edit.loads[0].link = SHARED
    if not has_choice:
        return False
    if not anew and reaches(routes.day, &edit.loads[0], _first_gap(routes, edit, &gap)):
        return False
    for index in range(string.count):
        claim(routes.day, change, &edit.loads[index], -1)
    return True


cdef inline const Gap* _first_gap(Routes routes, const Edit* edit, Gap* gap) noexcept nogil:
    """Narrow the gap of a string to that of its first load."""
    cdef int index
    for index in range(1, edit.count):
        gap.needed -= linked(
            routes.day, gap.kind, &edit.loads[index - 1], &edit.loads[index]
        ).span.minutes
        gap.after = _marker(routes)
    return gap


cdef inline const Load* _marker(Routes routes) noexcept nogil:
    """It stands for a neighbour that shares nothing."""
    return &routes.nodes[tail_of(0)].load


cdef bint _book(Routes routes, Change* change, Edit* edit, Gap whole) noexcept nogil:
    """Book the first load into the gap, and each other one as soon as it can follow."""
    cdef Gap gap = whole
    cdef Span span
    cdef int index
    _first_gap(routes, edit, &gap)
    for index in range(edit.count):
        if not book_into(routes, change, &edit.loads[index], gap):
            return False
        span = linked(routes.day, gap.kind, gap.before, &edit.loads[index]).span
        gap.free = larger(gap.free, span.earliest) + span.minutes
        gap.before, gap.aim, gap.needed = &edit.loads[index], AT_ONCE, whole.needed
        gap.after = whole.after if index + 2 == edit.count else _marker(routes)
    return True
