# The moves that rearrange whole trips. Each describes one random change, or returns False.

from tas_core.booking cimport Gap, book_into, carry, gap_after, gap_around
from tas_core.change cimport INSERT, REMOVE, REPLACE, Change, add_edit, claim, has_room
from tas_core.day cimport NONE
from tas_core.picker cimport BY_TIME, Picker, any_of, near, partner, urgent_trip
from tas_core.rng cimport below
from tas_core.routes cimport Node, Routes, head_of, start_of
from tas_core.span cimport earliest_end
from tas_core.trip cimport Trip, box_count, is_same, is_split, time_trip


cdef inline int spot_for(Routes routes, Picker picker, int moved) noexcept nogil:
    """A node after which a trip could go: usually at about its own time, if it has one."""
    cdef int draw = below(&routes.rng, 64)
    cdef int truck, node
    if draw == 0:
        truck = routes.empty_truck()
        return NONE if truck == NONE else head_of(truck)
    if draw < 24 or moved == NONE:
        node = any_of(picker, BY_TIME)
    else:
        node = partner(picker, moved, start_of(&routes.nodes[moved]))
    return node if node == NONE or draw & 1 else routes.nodes[node].prev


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
    cdef bint anew = below(&routes.rng, 8) == 0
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
    cdef int draw = below(&routes.rng, 32)
    if draw < 8:
        b = any_of(picker, BY_TIME)
    else:
        b = partner(picker, a, start_of(&routes.nodes[a]))
    if b == NONE or is_same(&routes.nodes[a].trip, &routes.nodes[b].trip):
        return False
    cdef Trip* at_a = add_edit(change, REPLACE, a)
    cdef Trip* at_b = add_edit(change, REPLACE, b)
    cdef Gap gap_a = gap_around(routes, a), gap_b = gap_around(routes, b)
    # Both free their slots before either books, so that they can take each other's.
    cdef bint book_a = carry(routes, change, at_a, &routes.nodes[b].trip, gap_a, draw == 0)
    cdef bint book_b = carry(routes, change, at_b, &routes.nodes[a].trip, gap_b, draw == 0)
    return (not book_a or book_into(routes, change, at_a, gap_a)) and (
        not book_b or book_into(routes, change, at_b, gap_b)
    )


cdef inline bint two_opt(Routes routes, Picker picker, Change* change) noexcept nogil:
    """2-opt: two trucks exchange the rest of their days."""
    cdef int a = urgent_trip(picker), b, truck
    cdef int drawn = a
    cdef int draw = below(&routes.rng, 128)
    cdef double time, minutes
    if a == NONE:
        return False
    minutes = routes.nodes[a].trip.span.minutes
    if draw & 1:
        time = earliest_end(&routes.nodes[a].upto)
    else:
        time = start_of(&routes.nodes[a])
        a = routes.nodes[a].prev
    if draw < 2:
        truck = routes.empty_truck()
        b = NONE if truck == NONE else head_of(truck)
    elif draw < 32:  # the only way to cut a truck after its last trip
        b = near(picker, BY_TIME, time - minutes)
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
    cdef int side, draw = below(&routes.rng, 8)
    cdef int step = 1 if draw & 1 else -1
    trip[0] = routes.nodes[node].trip
    claim(routes.day, change, trip, -1)
    if draw >= 6:
        return book_into(routes, change, trip, gap_around(routes, node))
    if is_split(trip):
        for side in range(2):
            if draw >> 1 != side and not _slide(routes, change, trip, side, 1, step):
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
    for _ in range(3):
        stretch += step
        if not routes.day.gate[place] <= stretch < routes.day.gate[place + 1]:
            break
        if has_room(routes, change, stretch, size, boxes):
            trip.stretch[side] = stretch
            return True
    return False
