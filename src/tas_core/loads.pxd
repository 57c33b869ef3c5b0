# The moves that change which boxes a trip carries. Each describes one random change, or
# returns False.

from libc.stdint cimport uint64_t

from tas_core cimport tuning
from tas_core.booking cimport book_into, gap_after, gap_around
from tas_core.change cimport INSERT, REMOVE, REPLACE, Change, add_edit, claim
from tas_core.day cimport NONE, Box
from tas_core.moves cimport spot_for
from tas_core.picker cimport ODD, TWENTIES, Picker, any_of, near, same_gate, urgent_trip
from tas_core.rng cimport below, bits, falls_in, roll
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
    cdef uint64_t dice = bits(&routes.rng)
    cdef bint odd = roll(&dice, tuning.PAIRED_SIDES) >= tuning.PAIRED_ANY and picker.size[ODD]
    cdef int b, a = any_of(picker, ODD if odd else TWENTIES)
    cdef int side = roll(&dice, tuning.PAIR_SIDES)
    if a == NONE:
        return False
    cdef const Trip* old = &routes.nodes[a].trip
    if falls_in(&side, tuning.PAIR_UNDONE):
        return _unpair(routes, picker, change, a, roll(&dice, 2))
    if falls_in(&side, tuning.PAIR_REVERSED):
        return _reverse(routes, change, a)
    if falls_in(&side, tuning.PAIR_WITH_ANY_ODD):
        b = any_of(picker, ODD)
    elif falls_in(&side, tuning.PAIR_WITH_NEAR_ODD):
        b = near(picker, ODD, start_of(&routes.nodes[a]))
    elif falls_in(&side, tuning.PAIR_WITH_NEAR):
        b = near(picker, TWENTIES, start_of(&routes.nodes[a]))
    else:
        b = same_gate(picker, old.box[side % box_count(old)])
    return b != NONE and b != a and _mix(routes, change, a, b, dice, budget)


cdef inline bint _mix(
    Routes routes, Change* change, int a, int b, uint64_t dice, double budget
) noexcept nogil:
    """Two loads exchange a box, or a free place. One that is left empty goes."""
    cdef const Trip* old = &routes.nodes[a].trip
    cdef const Trip* other = &routes.nodes[b].trip
    cdef int side = roll(&dice, 2), other_side = roll(&dice, 2)
    cdef int kept = old.box[side], given = old.box[1 - side]
    cdef int taken = other.box[other_side], left = other.box[1 - other_side]
    if kept == NONE and taken == NONE:
        return False
    cdef Trip* first = add_edit(change, REPLACE, a)
    cdef Trip* second = add_edit(change, REMOVE if given == left == NONE else REPLACE, b)
    cdef bint merged = change.edit[1].action == REMOVE
    if not _load(routes, first, kept, taken, roll(&dice, 2)):
        return False
    if not merged and not _load(routes, second, left, given, roll(&dice, 2)):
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
    Routes routes, Picker picker, Change* change, int node, int side
) noexcept nogil:
    cdef const Trip* old = &routes.nodes[node].trip
    cdef int spot = spot_for(routes, picker, node)
    if old.box[1] == NONE or spot == NONE:
        return False
    cdef Trip* stays = add_edit(change, REPLACE, node)
    cdef Trip* leaves = add_edit(change, INSERT, spot)
    _load(routes, stays, old.box[side], NONE, False)
    _load(routes, leaves, old.box[1 - side], NONE, False)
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
    cdef uint64_t dice = bits(&routes.rng)
    cdef int position = below(&routes.rng, routes.unplaced_count)
    cdef int other = below(&routes.rng, routes.unplaced_count)
    cdef int box = _take(routes, change, position), mate = NONE
    cdef int side = roll(&dice, tuning.PLACE_SIDES)
    cdef bint on_new_trip = falls_in(&side, tuning.PLACE_ON_NEW_TRIP)
    cdef bint with_partner = not on_new_trip and falls_in(&side, tuning.PLACE_WITH_PARTNER)
    cdef bint alone = roll(&dice, tuning.MATE_SIDES) < tuning.MATE_NONE
    cdef bint at_same_gate = roll(&dice, 2), odd = roll(&dice, 2)
    cdef int seat = roll(&dice, 2)
    cdef bint flip = roll(&dice, 2)
    cdef int node
    if with_partner:
        node = same_gate(picker, box) if at_same_gate else any_of(picker, ODD if odd else TWENTIES)
        return node != NONE and _place_with_partner(routes, change, node, box, seat, flip)
    if not alone and other != position and can_carry(routes.day, box, routes.unplaced[other]):
        mate = _take(routes, change, other)
    if on_new_trip:
        return _place_on_new_trip(routes, picker, change, box, mate, dice)
    node = same_gate(picker, box) if at_same_gate else urgent_trip(picker)
    return node != NONE and _place_instead(routes, change, node, box, mate, flip)


cdef inline bint _place_on_new_trip(
    Routes routes, Picker picker, Change* change, int box, int mate, uint64_t dice
) noexcept nogil:
    cdef int node, truck = routes.empty_truck()
    cdef bint opens = roll(&dice, tuning.NEW_TRIP_SIDES) < tuning.NEW_TRIP_ON_EMPTY_TRUCK
    if truck != NONE and (opens or routes.trip_count == 0):
        node = head_of(truck)
    else:
        node = spot_for(routes, picker, NONE)
    cdef Trip* trip = add_edit(change, INSERT, node)
    return (
        node != NONE
        and _load(routes, trip, box, mate, False)
        and book_into(routes, change, trip, gap_after(routes, node))
    )


cdef inline bint _place_with_partner(
    Routes routes, Change* change, int node, int box, int seat, bint flip
) noexcept nogil:
    cdef const Trip* old = &routes.nodes[node].trip
    seat %= box_count(old)
    _eject(change, old.box[1 - seat])
    return _reload(routes, change, node, box, old.box[seat], flip)


cdef inline bint _place_instead(
    Routes routes, Change* change, int node, int box, int mate, bint flip
) noexcept nogil:
    _eject(change, routes.nodes[node].trip.box[0])
    _eject(change, routes.nodes[node].trip.box[1])
    return change.ejected <= change.taken and _reload(routes, change, node, box, mate, flip)


cdef inline bint _reload(
    Routes routes, Change* change, int node, int box, int mate, bint flip
) noexcept nogil:
    cdef Trip* trip = add_edit(change, REPLACE, node)
    claim(routes.day, change, &routes.nodes[node].trip, -1)
    return _load(routes, trip, box, mate, flip) and book_into(
        routes, change, trip, gap_around(routes, node)
    )
