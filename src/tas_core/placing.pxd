# The move that finds a place for a box that has none.

from libc.stdint cimport uint64_t

from tas_core cimport tuning
from tas_core.booking cimport book_into
from tas_core.change cimport Change, Price, claim, insert_after, price_unplaced, replace
from tas_core.day cimport NEVER, NONE
from tas_core.gap cimport gap_after, gap_around
from tas_core.load cimport Load, box_count, can_carry, fill
from tas_core.moves cimport spot_for
from tas_core.picker cimport ODD, TWENTIES, Picker, any_of, same_gate, urgent_load
from tas_core.rng cimport below, bits, falls_in, roll
from tas_core.routes cimport Routes, head_of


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


cdef inline long long _rank_change(Routes routes, const Change* change) noexcept nogil:
    cdef Price price = Price(0, 0, 0, 0, 0, 0, True)
    price_unplaced(routes, change, &price)
    return price.missing


cdef inline bint place(Routes routes, Picker picker, Change* change) noexcept nogil:
    """Put unplaced boxes on a new load, with a 20 ft box, or in the stead of a load."""
    change.budget = NEVER
    cdef uint64_t dice = bits(&routes.rng)
    cdef int position = below(&routes.rng, routes.unplaced_count)
    cdef int other = below(&routes.rng, routes.unplaced_count)
    cdef int box = _take(routes, change, position), mate = NONE
    cdef int side = roll(&dice, tuning.PLACE_SIDES)
    cdef bint on_new_load = falls_in(&side, tuning.PLACE_ON_NEW_LOAD)
    cdef bint with_partner = not on_new_load and falls_in(&side, tuning.PLACE_WITH_PARTNER)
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
    if on_new_load:
        return _place_on_new_load(routes, picker, change, box, mate, dice)
    node = same_gate(picker, box) if at_same_gate else urgent_load(picker)
    return node != NONE and _place_instead(routes, change, node, box, mate, flip)


cdef inline bint _place_on_new_load(
    Routes routes, Picker picker, Change* change, int box, int mate, uint64_t dice
) noexcept nogil:
    cdef int node, truck = routes.empty_truck()
    cdef bint opens = roll(&dice, tuning.NEW_LOAD_SIDES) < tuning.NEW_LOAD_ON_EMPTY_TRUCK
    if truck != NONE and (opens or routes.load_count == 0):
        node = head_of(truck)
    else:
        node = spot_for(routes, picker, NONE)
    if node == NONE:
        return False
    cdef Load* load = insert_after(routes, change, node)
    return fill(routes.day, load, box, mate, False) and book_into(
        routes, change, load, gap_after(routes, node)
    )


cdef inline bint _place_with_partner(
    Routes routes, Change* change, int node, int box, int seat, bint flip
) noexcept nogil:
    cdef const Load* old = &routes.nodes[node].load
    seat %= box_count(old)
    _eject(change, old.box[1 - seat])
    return _reload(routes, change, node, box, old.box[seat], flip)


cdef inline bint _place_instead(
    Routes routes, Change* change, int node, int box, int mate, bint flip
) noexcept nogil:
    _eject(change, routes.nodes[node].load.box[0])
    _eject(change, routes.nodes[node].load.box[1])
    return _rank_change(routes, change) <= 0 and _reload(routes, change, node, box, mate, flip)


cdef inline bint _reload(
    Routes routes, Change* change, int node, int box, int mate, bint flip
) noexcept nogil:
    cdef Load* load = replace(routes, change, node)
    claim(routes.day, change, &routes.nodes[node].load, -1)
    return fill(routes.day, load, box, mate, flip) and book_into(
        routes, change, load, gap_around(routes, node)
    )
