# The moves that change which boxes ride together. Each describes one random change, or
# returns False.

from libc.stdint cimport uint64_t

from tas_core cimport tuning
from tas_core.booking cimport book_into
from tas_core.change cimport Change, changes_bookings, claim, insert_after, relief_of, replace
from tas_core.day cimport DROP, NEVER, NONE, Box
from tas_core.delivery cimport driving_cost
from tas_core.gap cimport gap_after, gap_around
from tas_core.load cimport Load, box_count, can_carry, copy_load, fill, in_order
from tas_core.moves cimport spot_for
from tas_core.picker cimport ODD, TWENTIES, Picker, any_of, near, same_gate, urgent_load, variant
from tas_core.rng cimport below, bits, falls_in, roll
from tas_core.routes cimport Routes, kind_at, start_of
from tas_core.stops cimport time_load


cdef inline bint pair(Routes routes, Picker picker, Change* change) noexcept nogil:
    """Merge, split or re-pair 20 ft loads. Gives up early if the driving alone is over budget."""
    cdef uint64_t dice = bits(&routes.rng)
    cdef bint odd = variant(picker, 1, tuning.PAIRED_SIDES) >= tuning.PAIRED_ANY
    cdef int b, a = any_of(picker, ODD if odd and picker.size[ODD] else TWENTIES)
    cdef int side = variant(picker, 0, tuning.PAIR_SIDES)
    if a == NONE:
        return False
    cdef const Load* old = &routes.nodes[a].load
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
        b = same_gate(picker, old.box[roll(&dice, 2) & (old.box[1] != NONE)])
    return b != NONE and b != a and _mix(routes, change, a, b, dice)


cdef inline bint _mix(Routes routes, Change* change, int a, int b, uint64_t dice) noexcept nogil:
    """Two loads exchange a box, or a free place. One that is left empty goes."""
    cdef const Load* old = &routes.nodes[a].load
    cdef const Load* other = &routes.nodes[b].load
    cdef int side = roll(&dice, 2), other_side = roll(&dice, 2)
    cdef int kept = old.box[side], given = old.box[1 - side]
    cdef int taken = other.box[other_side], left = other.box[1 - other_side]
    cdef bint merged = (given == NONE) & (left == NONE)
    if (kept == NONE) & (taken == NONE):
        return False
    in_order(&kept, &taken, roll(&dice, 2))
    in_order(&left, &given, roll(&dice, 2))
    if routes.day.plain and (merged or routes.day.risky):
        change.budget = NEVER
    elif routes.day.plain:
        change.budget += old.driving + other.driving - driving_cost(routes.day, kept, taken)
        change.budget -= driving_cost(routes.day, left, given)
        if change.budget + relief_of(routes, change, a, b) < 0:
            return False

    cdef Load* first = replace(routes, change, a)
    cdef Load* second = replace(routes, change, b)
    change.edit[1].count = not merged
    if not fill(routes.day, first, kept, taken, False):
        return False
    if not merged and not fill(routes.day, second, left, given, False):
        return False
    claim(routes.day, change, old, -1)
    claim(routes.day, change, other, -1)
    return book_into(routes, change, first, gap_around(routes, a)) and (
        merged or book_into(routes, change, second, gap_around(routes, b))
    )


cdef inline bint _unpair(
    Routes routes, Picker picker, Change* change, int node, int side
) noexcept nogil:
    cdef const Load* old = &routes.nodes[node].load
    cdef int spot = spot_for(routes, picker, node)
    if old.box[1] == NONE or spot == NONE:
        return False
    cdef Load* stays = replace(routes, change, node)
    cdef Load* leaves = insert_after(routes, change, spot)
    fill(routes.day, stays, old.box[side], NONE, False)
    fill(routes.day, leaves, old.box[1 - side], NONE, False)
    claim(routes.day, change, old, -1)
    return book_into(routes, change, stays, gap_around(routes, node)) and book_into(
        routes, change, leaves, gap_after(routes, spot)
    )


cdef inline bint _reverse(Routes routes, Change* change, int node) noexcept nogil:
    cdef const Load* old = &routes.nodes[node].load
    cdef Load* load = replace(routes, change, node)
    fill(routes.day, load, old.box[0], old.box[1], True)
    if routes.day.plain:
        change.budget += old.driving - driving_cost(routes.day, load.box[0], load.box[1])
    claim(routes.day, change, old, -1)
    return book_into(routes, change, load, gap_around(routes, node)) and changes_bookings(
        routes, &change.edit[0]
    )


cdef inline bint trade(Routes routes, Picker picker, Change* change) noexcept nogil:
    """Two boxes of one journey and size exchange their loads, and so their slots."""
    cdef int a = urgent_load(picker)
    if a == NONE:
        return False
    cdef int side = below(&routes.rng, box_count(&routes.nodes[a].load))
    cdef int given = routes.nodes[a].load.box[side]
    cdef int b = same_gate(picker, given)
    if b == NONE or b == a:
        return False
    cdef int other_side = below(&routes.rng, box_count(&routes.nodes[b].load))
    cdef int taken = routes.nodes[b].load.box[other_side]
    if given == taken or not _books_alike(&routes.day.boxes[given], &routes.day.boxes[taken]):
        return False
    return _substitute(routes, change, a, side, taken) and _substitute(
        routes, change, b, other_side, given
    )


cdef inline bint _books_alike(const Box* a, const Box* b) noexcept nogil:
    cdef int task
    for task in range(DROP + 1):
        if a.place[task] != b.place[task] or a.column[task] != b.column[task]:
            return False
    return a.size == b.size


cdef inline bint _substitute(
    Routes routes, Change* change, int node, int side, int box
) noexcept nogil:
    cdef Load* load = replace(routes, change, node)
    copy_load(routes.day, load, &routes.nodes[node].load)
    load.box[side] = box
    return can_carry(routes.day, load.box[0], load.box[1]) and time_load(
        routes.day, kind_at(routes, node), load
    )
