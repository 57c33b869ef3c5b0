# The moves that change which boxes a trip carries. Each describes one random change, or
# returns False.

from tas_core.booking cimport book_into, gap_after, gap_around
from tas_core.change cimport INSERT, REMOVE, REPLACE, Change, add_edit, claim
from tas_core.day cimport NONE, Box
from tas_core.moves cimport spot_for
from tas_core.picker cimport ODD, TWENTIES, Picker, any_of, near, same_gate, urgent_trip
from tas_core.rng cimport below, bits
from tas_core.routes cimport Routes, head_of, is_on_time, start_of
from tas_core.trip cimport Trip, box_count, can_carry, driving_cost, time_trip


cdef inline bint _load(Routes routes, Trip* trip, int first, int second, bint flip) noexcept nogil:
    if first == NONE or (flip and second != NONE):
        first, second = second, first
    trip.box[0], trip.box[1] = first, second
    return can_carry(routes.day, first, second)


cdef inline double _driving(Routes routes, const Trip* trip) noexcept nogil:
    return driving_cost(routes.day, trip.box[0], trip.box[1])


cdef inline bint pair(Routes routes, Picker picker, Change* change, double budget) noexcept nogil:
    """Merge, split or re-pair 20 ft loads. Gives up early if the driving alone is over budget."""
    cdef unsigned long long draw = bits(&routes.rng)
    cdef int a = any_of(picker, ODD if draw & 3 and picker.size[ODD] else TWENTIES), b
    cdef int partner = (draw >> 2) & 15
    if a == NONE:
        return False
    cdef const Trip* old = &routes.nodes[a].trip
    if partner == 0:
        return _unpair(routes, picker, change, a, draw & 64)
    if partner == 1:
        return _reverse(routes, change, a)
    if partner < 5:
        b = any_of(picker, ODD)
    elif partner < 8:
        b = near(picker, ODD, start_of(&routes.nodes[a]))
    elif partner < 12:
        b = near(picker, TWENTIES, start_of(&routes.nodes[a]))
    else:
        b = same_gate(picker, old.box[partner & (box_count(old) - 1)])
    if b == NONE or b == a:
        return False

    cdef const Trip* other = &routes.nodes[b].trip
    cdef int side = (draw >> 6) & 1, other_side = (draw >> 7) & 1
    cdef int kept = old.box[side], given = old.box[1 - side]
    cdef int taken = other.box[other_side], left = other.box[1 - other_side]
    if kept == NONE and taken == NONE:
        return False
    cdef Trip* first = add_edit(change, REPLACE, a)
    cdef Trip* second = add_edit(change, REMOVE if given == left == NONE else REPLACE, b)
    cdef bint merged = change.edit[1].action == REMOVE
    if not _load(routes, first, kept, taken, draw & 256):
        return False
    if not merged and not _load(routes, second, left, given, draw & 512):
        return False
    budget += _driving(routes, old) + _driving(routes, other) - _driving(routes, first)
    if not merged and _driving(routes, second) > budget:
        if is_on_time(routes, a) and is_on_time(routes, b):
            return False

    claim(routes.day, change, old, -1)
    claim(routes.day, change, other, -1)
    return book_into(routes, change, first, gap_around(routes, a)) and (
        merged or book_into(routes, change, second, gap_around(routes, b))
    )


cdef inline bint _unpair(
    Routes routes, Picker picker, Change* change, int node, bint side
) noexcept nogil:
    cdef const Trip* old = &routes.nodes[node].trip
    cdef int spot = spot_for(routes, picker, node)
    if old.box[1] == NONE or spot == NONE:
        return False
    cdef Trip* stays = add_edit(change, REPLACE, node)
    cdef Trip* leaves = add_edit(change, INSERT, spot)
    _load(routes, stays, old.box[side != 0], NONE, False)
    _load(routes, leaves, old.box[side == 0], NONE, False)
    claim(routes.day, change, old, -1)
    return book_into(routes, change, stays, gap_around(routes, node)) and book_into(
        routes, change, leaves, gap_after(routes, spot)
    )


cdef inline bint _reverse(Routes routes, Change* change, int node) noexcept nogil:
    cdef const Trip* old = &routes.nodes[node].trip
    cdef Trip* trip = add_edit(change, REPLACE, node)
    _load(routes, trip, old.box[0], old.box[1], True)
    claim(routes.day, change, old, -1)
    return book_into(routes, change, trip, gap_around(routes, node))


cdef inline bint trade(Routes routes, Picker picker, Change* change) noexcept nogil:
    """Two boxes of one terminal and size exchange their trips, and so their slots."""
    cdef int a = urgent_trip(picker)
    if a == NONE:
        return False
    cdef int side = below(&routes.rng, box_count(&routes.nodes[a].trip))
    cdef int given = routes.nodes[a].trip.box[side]
    cdef int b = same_gate(picker, given)
    if b == NONE or b == a:
        return False
    cdef int other_side = below(&routes.rng, box_count(&routes.nodes[b].trip))
    cdef int taken = routes.nodes[b].trip.box[other_side]
    cdef const Box* mine = &routes.day.boxes[given]
    cdef const Box* theirs = &routes.day.boxes[taken]
    if given == taken or mine.place != theirs.place or mine.size != theirs.size:
        return False
    return _substitute(routes, change, a, side, taken) and _substitute(
        routes, change, b, other_side, given
    )


cdef inline bint _substitute(
    Routes routes, Change* change, int node, int side, int box
) noexcept nogil:
    cdef Trip* trip = add_edit(change, REPLACE, node)
    trip[0] = routes.nodes[node].trip
    trip.box[side] = box
    return can_carry(routes.day, trip.box[0], trip.box[1]) and time_trip(routes.day, trip)


cdef inline int _take(Routes routes, Change* change, int position) noexcept nogil:
    change.taken_at[change.taken] = position
    change.taken += 1
    if change.taken == 2 and change.taken_at[0] < position:
        change.taken_at[0], change.taken_at[1] = position, change.taken_at[0]
    return routes.unplaced[position]


cdef inline void _eject(Change* change, int box) noexcept nogil:
    if box != NONE:
        change.ejected_box[change.ejected] = box
        change.ejected += 1


cdef inline bint place(Routes routes, Picker picker, Change* change) noexcept nogil:
    """Put unplaced boxes on a new trip, on a 20 ft trip, or in the stead of a trip's load."""
    cdef unsigned long long draw = bits(&routes.rng)
    cdef int position = below(&routes.rng, routes.unplaced_count)
    cdef int other = below(&routes.rng, routes.unplaced_count)
    cdef int box = _take(routes, change, position), mate = NONE
    cdef int node, truck, way = draw & 3
    cdef const Trip* old
    cdef Trip* trip
    if way != 1 and draw & 12 and other != position:
        if can_carry(routes.day, box, routes.unplaced[other]):
            mate = _take(routes, change, other)

    if way == 0:
        truck = routes.empty_truck()
        if truck != NONE and (draw & 0xF00 == 0 or routes.trip_count == 0):
            node = head_of(truck)
        else:
            node = spot_for(routes, picker, NONE)
        trip = add_edit(change, INSERT, node)
        return (
            node != NONE
            and _load(routes, trip, box, mate, False)
            and book_into(routes, change, trip, gap_after(routes, node))
        )

    if draw & 16:
        node = same_gate(picker, box)
    else:
        node = any_of(picker, ODD if draw & 32 else TWENTIES) if way == 1 else urgent_trip(picker)
    if node == NONE:
        return False
    old = &routes.nodes[node].trip
    if way == 1:
        mate = old.box[(draw >> 6) & (box_count(old) - 1)]
        _eject(change, old.box[1 - ((draw >> 6) & (box_count(old) - 1))])
    else:
        _eject(change, old.box[0])
        _eject(change, old.box[1])
    trip = add_edit(change, REPLACE, node)
    claim(routes.day, change, old, -1)
    return (
        change.ejected <= change.taken
        and _load(routes, trip, box, mate, draw & 128)
        and book_into(routes, change, trip, gap_around(routes, node))
    )
