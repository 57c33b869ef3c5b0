# The moves that rearrange single loads. Each describes one random change, or returns False.

from tas_core cimport tuning
from tas_core.booking cimport book_into, carry
from tas_core.change cimport Change, claim, has_room, insert_after, remove, replace
from tas_core.day cimport DROP, NONE, Box
from tas_core.delivery cimport is_split, time_delivery
from tas_core.gap cimport Gap, gap_after, gap_around
from tas_core.load cimport Load, box_count, copy_load, is_same
from tas_core.outlook cimport is_promising
from tas_core.picker cimport (
    BY_TIME, Picker, any_of, follower, goes_by_place, leader, near, partner, urgent_load, variant
)
from tas_core.rng cimport below, falls_in
from tas_core.routes cimport Node, Routes, head_of, is_load, start_of
from tas_core.span cimport earliest_end


cdef inline int empty_spot(Routes routes) noexcept nogil:
    cdef int truck = routes.empty_truck()
    return NONE if truck == NONE else head_of(truck)


cdef inline int spot_between(Routes routes, Picker picker, int first, int last) noexcept nogil:
    """A node after which the loads from `first` to `last` would have little way to go."""
    if below(&routes.rng, 2):
        return leader(picker, first)
    cdef int node = follower(picker, last)
    return NONE if node == NONE else routes.nodes[node].prev


cdef inline int spot_for(Routes routes, Picker picker, int moved) noexcept nogil:
    """A node after which a load could go: usually at about its own time, if it has one."""
    cdef int node, side = variant(picker, 2, tuning.SPOT_SIDES)
    cdef bint behind = side % 2
    if falls_in(&side, tuning.SPOT_ON_EMPTY_TRUCK):
        return empty_spot(routes)
    if moved != NONE and goes_by_place(picker):
        return spot_between(routes, picker, moved, moved)
    if falls_in(&side, tuning.SPOT_ANYWHERE) or moved == NONE:
        node = any_of(picker, BY_TIME)
    else:
        node = partner(picker, moved, start_of(&routes.nodes[moved]))
    return node if node == NONE or behind else routes.nodes[node].prev


cdef inline bint relocate_load(
    Routes routes, Picker picker, Change* change, int node
) noexcept nogil:
    cdef const Node* moved = &routes.nodes[node]
    cdef int spot = spot_for(routes, picker, node)
    if spot == NONE or spot == node or spot == moved.prev:
        return False
    remove(routes, change, node)
    cdef Load* load = insert_after(routes, change, spot)
    cdef Gap gap = gap_after(routes, spot)
    cdef bint anew = variant(picker, 0, tuning.RELOCATE_SIDES) < tuning.RELOCATE_BOOKS_ANEW
    return not carry(routes, change, load, &moved.load, &gap, anew) or (
        is_promising(routes, change) and book_into(routes, change, load, gap)
    )


cdef inline bint relocate(Routes routes, Picker picker, Change* change) noexcept nogil:
    """0-1 exchange: move a load to another place, on its own truck or another."""
    cdef int node = urgent_load(picker)
    return node != NONE and relocate_load(routes, picker, change, node)


cdef inline int _stand_in(Routes routes, Picker picker, int node) noexcept nogil:
    """A load in whose place this one would have little way to go."""
    cdef int other
    if below(&routes.rng, 2):
        other = leader(picker, node)
        other = NONE if other == NONE else routes.nodes[other].next
    else:
        other = follower(picker, node)
        other = NONE if other == NONE else routes.nodes[other].prev
    return other if is_load(routes, other) else NONE


cdef inline bint swap(Routes routes, Picker picker, Change* change) noexcept nogil:
    """1-1 exchange: two loads take each other's places."""
    cdef int a = urgent_load(picker), b
    if a == NONE:
        return False
    cdef int side = variant(picker, 0, tuning.SWAP_SIDES)
    cdef bint anew = side < tuning.SWAP_BOOKS_ANEW
    if goes_by_place(picker):
        b = _stand_in(routes, picker, a)
    elif side < tuning.SWAP_WITH_ANY:
        b = any_of(picker, BY_TIME)
    else:
        b = partner(picker, a, start_of(&routes.nodes[a]))
    if b == NONE or is_same(&routes.nodes[a].load, &routes.nodes[b].load):
        return False
    cdef Load* at_a = replace(routes, change, a)
    cdef Load* at_b = replace(routes, change, b)
    cdef Gap gap_a = gap_around(routes, a), gap_b = gap_around(routes, b)
    # Both free their slots before either books, so that they can take each other's.
    cdef bint book_a = carry(routes, change, at_a, &routes.nodes[b].load, &gap_a, anew)
    cdef bint book_b = carry(routes, change, at_b, &routes.nodes[a].load, &gap_b, anew)
    if (book_a or book_b) and not is_promising(routes, change):
        return False
    return (not book_a or book_into(routes, change, at_a, gap_a)) and (
        not book_b or book_into(routes, change, at_b, gap_b)
    )


cdef inline bint two_opt(Routes routes, Picker picker, Change* change) noexcept nogil:
    """2-opt: two trucks exchange the rest of their days."""
    cdef int b, drawn = urgent_load(picker)
    cdef int side = variant(picker, 0, tuning.CUT_SIDES)
    if drawn == NONE:
        return False
    cdef const Node* node = &routes.nodes[drawn]
    cdef bint behind = side % 2
    cdef int a = drawn if behind else node.prev
    cdef double time = earliest_end(&node.upto.span) if behind else start_of(node)
    if falls_in(&side, tuning.CUT_EMPTY_TRUCK):
        b = empty_spot(routes)
    elif goes_by_place(picker):
        b = follower(picker, drawn) if behind else leader(picker, drawn)
        b = routes.nodes[b].prev if behind and b != NONE else b
    elif falls_in(&side, tuning.CUT_AFTER_LOAD):  # the only way to cut after a truck's last load
        b = near(picker, BY_TIME, time - node.load.run.span.minutes)
    else:
        b = partner(picker, drawn, time)
        b = NONE if b == NONE else routes.nodes[b].prev
    change.cut[0], change.cut[1] = a, b
    return b != NONE and routes.nodes[a].truck != routes.nodes[b].truck


cdef inline bint regroup(Routes routes, Picker picker, Change* change) noexcept nogil:
    """A whole day's work goes to a truck of another kind, in exchange for any that it has."""
    cdef int a = urgent_load(picker)
    cdef int b = empty_spot(routes) if below(&routes.rng, 2) else any_of(picker, BY_TIME)
    if a == NONE or b == NONE:
        return False
    a, b = routes.nodes[a].truck, routes.nodes[b].truck
    change.cut[0], change.cut[1] = head_of(a), head_of(b)
    return routes.trucks[a].kind != routes.trucks[b].kind


cdef inline bint rebook_delivery(Routes routes, Picker picker, Change* change) noexcept nogil:
    """Slide a trip's stops, or one, to the next stretch with room; or book it anew in its gap."""
    cdef int node = urgent_load(picker)
    if node == NONE:
        return False
    cdef Load* load = replace(routes, change, node)
    cdef int side = variant(picker, 0, tuning.REBOOK_SIDES)
    cdef int step = 1 if side % 2 else -1
    copy_load(routes.day, load, &routes.nodes[node].load)
    claim(routes.day, change, load, -1)
    if falls_in(&side, tuning.SLIDE_SECOND_STOP):
        return _slide_stops(routes, change, load, False, True, step)
    if falls_in(&side, tuning.SLIDE_FIRST_STOP):
        return _slide_stops(routes, change, load, True, False, step)
    if falls_in(&side, tuning.SLIDE_BOTH_STOPS):
        return _slide_stops(routes, change, load, True, True, step)
    return book_into(routes, change, load, gap_around(routes, node))


cdef inline bint _slide_stops(
    Routes routes, const Change* change, Load* load, bint first, bint second, int step
) noexcept nogil:
    if is_split(load):
        if first and not _slide(routes, change, load, 0, 1, step):
            return False
        if second and not _slide(routes, change, load, 1, 1, step):
            return False
    elif not _slide(routes, change, load, 0, box_count(load), step):
        return False
    elif load.box[1] != NONE:
        load.stretch[1][1] = load.stretch[1][0]
    return time_delivery(routes.day, load)


cdef inline bint _slide(
    Routes routes, const Change* change, Load* load, int side, int boxes, int step
) noexcept nogil:
    cdef const Box* box = &routes.day.boxes[load.box[side]]
    cdef int _, place = box.place[DROP], stretch = load.stretch[1][side]
    for _ in range(tuning.SLIDE_STRETCHES):
        stretch += step
        if not routes.day.gate[place] <= stretch < routes.day.gate[place + 1]:
            break
        if has_room(routes, change, stretch, box, DROP, boxes):
            load.stretch[1][side] = stretch
            return True
    return False
