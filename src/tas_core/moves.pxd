# The moves that rearrange whole trips. Each describes one random change, or returns False.

from tas_core cimport tuning
from tas_core.booking cimport Gap, book_into, carry, gap_after, gap_around
from tas_core.change cimport INSERT, REMOVE, REPLACE, Change, add_edit, claim, has_room
from tas_core.day cimport NONE
from tas_core.picker cimport BY_TIME, Picker, any_of, near, partner, urgent_trip
from tas_core.rng cimport below, falls_in
from tas_core.routes cimport Node, Routes, head_of, start_of
from tas_core.span cimport earliest_end
from tas_core.trip cimport Trip, box_count, is_same, is_split, time_trip


cdef inline int empty_spot(Routes routes) noexcept nogil:
    cdef int truck = routes.empty_truck()
    return NONE if truck == NONE else head_of(truck)


cdef inline int spot_for(Routes routes, Picker picker, int moved) noexcept nogil:
    """A node after which a trip could go: usually at about its own time, if it has one."""
    cdef int node, side = below(&routes.rng, tuning.SPOT_SIDES)
    cdef bint behind = side % 2
    if falls_in(&side, tuning.SPOT_ON_EMPTY_TRUCK):
        return empty_spot(routes)
    if falls_in(&side, tuning.SPOT_ANYWHERE) or moved == NONE:
        node = any_of(picker, BY_TIME)
    else:
        node = partner(picker, moved, start_of(&routes.nodes[moved]))
    return node if node == NONE or behind else routes.nodes[node].prev


cdef inline bint relocate_trip(
    Routes routes, Picker picker, Change* change, int node
) noexcept nogil:
    cdef const Node* moved = &routes.nodes[node]
    cdef int spot = spot_for(routes, picker, node)
    if spot == NONE or spot == node or spot == moved.prev:
        return False
    add_edit(change, REMOVE, node)
    cdef Trip* trip = add_edit(change, INSERT, spot)
    cdef Gap gap = gap_after(routes, spot)
    cdef bint anew = below(&routes.rng, tuning.RELOCATE_SIDES) < tuning.RELOCATE_BOOKS_ANEW
    return not carry(routes, change, trip, &moved.trip, gap, anew) or book_into(
        routes, change, trip, gap
    )


cdef inline bint relocate(Routes routes, Picker picker, Change* change) noexcept nogil:
    """0-1 exchange: move a trip to another place, on its own truck or another."""
    cdef int node = urgent_trip(picker)
    return node != NONE and relocate_trip(routes, picker, change, node)


cdef inline bint swap(Routes routes, Picker picker, Change* change) noexcept nogil:
    """1-1 exchange: two trips take each other's places."""
    cdef int a = urgent_trip(picker), b
    if a == NONE:
        return False
    cdef int side = below(&routes.rng, tuning.SWAP_SIDES)
    cdef bint anew = side < tuning.SWAP_BOOKS_ANEW
    if side < tuning.SWAP_WITH_ANY:
        b = any_of(picker, BY_TIME)
    else:
        b = partner(picker, a, start_of(&routes.nodes[a]))
    if b == NONE or is_same(&routes.nodes[a].trip, &routes.nodes[b].trip):
        return False
    cdef Trip* at_a = add_edit(change, REPLACE, a)
    cdef Trip* at_b = add_edit(change, REPLACE, b)
    cdef Gap gap_a = gap_around(routes, a), gap_b = gap_around(routes, b)
    # Both free their slots before either books, so that they can take each other's.
    cdef bint book_a = carry(routes, change, at_a, &routes.nodes[b].trip, gap_a, anew)
    cdef bint book_b = carry(routes, change, at_b, &routes.nodes[a].trip, gap_b, anew)
    return (not book_a or book_into(routes, change, at_a, gap_a)) and (
        not book_b or book_into(routes, change, at_b, gap_b)
    )


cdef inline bint two_opt(Routes routes, Picker picker, Change* change) noexcept nogil:
    """2-opt: two trucks exchange the rest of their days."""
    cdef int b, drawn = urgent_trip(picker)
    cdef int side = below(&routes.rng, tuning.CUT_SIDES)
    if drawn == NONE:
        return False
    cdef const Node* node = &routes.nodes[drawn]
    cdef bint behind = side % 2
    cdef int a = drawn if behind else node.prev
    cdef double time = earliest_end(&node.upto) if behind else start_of(node)
    if falls_in(&side, tuning.CUT_EMPTY_TRUCK):
        b = empty_spot(routes)
    elif falls_in(&side, tuning.CUT_AFTER_TRIP):  # the only way to cut after a truck's last trip
        b = near(picker, BY_TIME, time - node.trip.span.minutes)
    else:
        b = partner(picker, drawn, time)
        b = NONE if b == NONE else routes.nodes[b].prev
    change.cut[0], change.cut[1] = a, b
    return b != NONE and routes.nodes[a].truck != routes.nodes[b].truck


cdef inline bint rebook(Routes routes, Picker picker, Change* change) noexcept nogil:
    """Slide a trip's stops, or one, to the next stretch with room; or book it anew in its gap."""
    cdef int node = urgent_trip(picker)
    if node == NONE:
        return False
    cdef Trip* trip = add_edit(change, REPLACE, node)
    cdef int side = below(&routes.rng, tuning.REBOOK_SIDES)
    cdef int step = 1 if side % 2 else -1
    trip[0] = routes.nodes[node].trip
    claim(routes.day, change, trip, -1)
    if falls_in(&side, tuning.SLIDE_SECOND_STOP):
        return _slide_stops(routes, change, trip, False, True, step)
    if falls_in(&side, tuning.SLIDE_FIRST_STOP):
        return _slide_stops(routes, change, trip, True, False, step)
    if falls_in(&side, tuning.SLIDE_BOTH_STOPS):
        return _slide_stops(routes, change, trip, True, True, step)
    return book_into(routes, change, trip, gap_around(routes, node))


cdef inline bint _slide_stops(
    Routes routes, const Change* change, Trip* trip, bint first, bint second, int step
) noexcept nogil:
    if is_split(trip):
        if first and not _slide(routes, change, trip, 0, 1, step):
            return False
        if second and not _slide(routes, change, trip, 1, 1, step):
            return False
    elif not _slide(routes, change, trip, 0, box_count(trip), step):
        return False
    elif trip.box[1] != NONE:
        trip.stretch[1] = trip.stretch[0]
    return time_trip(routes.day, trip)


cdef inline bint _slide(
    Routes routes, const Change* change, Trip* trip, int side, int boxes, int step
) noexcept nogil:
    cdef int place = routes.day.boxes[trip.box[side]].place
    cdef int size = routes.day.boxes[trip.box[side]].size
    cdef int _, stretch = trip.stretch[side]
    for _ in range(tuning.SLIDE_STRETCHES):
        stretch += step
        if not routes.day.gate[place] <= stretch < routes.day.gate[place + 1]:
            break
        if has_room(routes, change, stretch, size, boxes):
            trip.stretch[side] = stretch
            return True
    return False
