# Draw loads for the moves: any, a late one, one near a time, or one near a place.
#
# The lists are sorted now and then, not after every change, so a draw may miss and give NONE.

cimport cython
from libc.stdint cimport uint64_t

from tas_core cimport tuning
from tas_core.day cimport COLLECT, DROP, NONE, cell_of
from tas_core.load cimport Load
from tas_core.rng cimport below, bits
from tas_core.routes cimport Routes, head_of, index_of, is_load, kind_at, start_of
from tas_core.span cimport earliest_end

cdef enum:
    # The lists. ODD holds the lone and the split 20 ft loads.
    BY_TIME = 0
    TWENTIES = 1
    ODD = 2
    BY_GATE = 3
    BY_FIRST_PLACE = 4  # these two are in time order within a place; a plain day has neither
    BY_LAST_PLACE = 5
    LISTS = 6


@cython.final
cdef class Picker:
    cdef Routes routes
    cdef int[:, ::1] nodes   # each list's loads, sorted by its key
    cdef int[:, ::1] begins  # where each key begins in each list
    cdef int[:, ::1] keys
    cdef int size[LISTS]
    cdef int reach           # how many places apart in time order two loads of a move may be
    cdef int focus           # of FOCUS_SIDES draws, how many go to a late truck
    cdef uint64_t dice       # for `variant`
    cdef unsigned int rolls

    cdef void sort(self) noexcept nogil


cdef inline int variant(Picker picker, int die, int sides) noexcept nogil:
    """A roll that lasts for several moves, so that the processor can foresee their branches.

    A move that makes two choices uses two dice. There are four.
    """
    if picker.rolls % tuning.LASTING_ROLLS == 0:
        picker.dice = bits(&picker.routes.rng)
    picker.rolls += 1
    return ((picker.dice >> 16 * die) & 0xFFFF) * sides >> 16


cdef inline int _drawn(Picker picker, int which, int first, int end) noexcept nogil:
    if end == first:
        return NONE
    cdef int node = picker.nodes[which, first + below(&picker.routes.rng, end - first)]
    return NONE if picker.routes.nodes[node].truck == NONE else node


cdef inline int any_of(Picker picker, int which) noexcept nogil:
    return _drawn(picker, which, 0, picker.size[which])


cdef inline int urgent_load(Picker picker) noexcept nogil:
    """Any load, but more often one of a late truck."""
    if picker.routes.late_count == 0 or (
        below(&picker.routes.rng, tuning.FOCUS_SIDES) >= picker.focus
    ):
        return any_of(picker, BY_TIME)
    cdef int truck = picker.routes.late[below(&picker.routes.rng, picker.routes.late_count)]
    cdef int _, node = head_of(truck)
    for _ in range(1 + below(&picker.routes.rng, picker.routes.trucks[truck].loads)):
        node = picker.routes.nodes[node].next
    return node


cdef inline int near(Picker picker, int which, double start) noexcept nogil:
    """A load that starts at about this time."""
    cdef int centre = picker.begins[which, cell_of(picker.routes.day, start)]
    return _drawn(
        picker, which, max(centre - picker.reach, 0), min(centre + picker.reach, picker.size[which])
    )


cdef inline int near_place(Picker picker, int which, int place, double start) noexcept nogil:
    """A load that begins, or ends, at this place or a near one; mostly at about this time."""
    cdef int count = picker.routes.day.neighbours.shape[1]
    count = 1 + below(&picker.routes.rng, 1 + below(&picker.routes.rng, count))
    place = picker.routes.day.neighbours[place, below(&picker.routes.rng, count)]
    cdef int first = picker.begins[which, place], end = picker.begins[which, place + 1]
    cdef int reach = tuning.LEAST_REACH + (end - first) // tuning.PLACE_REACH_DIVISOR
    if end - first <= 2 * reach or below(&picker.routes.rng, tuning.WHEN_SIDES) < tuning.WHENEVER:
        return _drawn(picker, which, first, end)
    cdef int middle, low = first, high = end, cell = cell_of(picker.routes.day, start)
    while low < high:
        middle = (low + high) // 2
        if picker.keys[picker.nodes[which, middle] - picker.routes.first_load_node, BY_TIME] < cell:
            low = middle + 1
        else:
            high = middle
    return _drawn(picker, which, max(low - reach, first), min(low + reach, end))


cdef inline int first_place_of(Routes routes, int node) noexcept nogil:
    cdef int place = routes.nodes[node].load.first_place
    return kind_at(routes, node).base if place == NONE else place


cdef inline int last_place_of(Routes routes, int node) noexcept nogil:
    cdef int place = routes.nodes[node].load.last_place
    return kind_at(routes, node).base if place == NONE else place


cdef inline int leader(Picker picker, int node) noexcept nogil:
    """A load that this one could follow."""
    cdef const Load* load = &picker.routes.nodes[node].load
    cdef double start = start_of(&picker.routes.nodes[node]) - load.run.span.minutes / 2
    return near_place(picker, BY_LAST_PLACE, first_place_of(picker.routes, node), start)


cdef inline int follower(Picker picker, int node) noexcept nogil:
    """A load that could follow this one."""
    cdef double start = earliest_end(&picker.routes.nodes[node].upto.span)
    start -= picker.routes.nodes[node].load.run.span.minutes / 2
    return near_place(picker, BY_FIRST_PLACE, last_place_of(picker.routes, node), start)


cdef inline int spot_near(Picker picker, const Load* load, double start) noexcept nogil:
    """A node after which a load that is on no truck would have little way to go."""
    cdef int node, box = load.box[0]
    if below(&picker.routes.rng, 2):
        node = picker.routes.day.boxes[box].place[COLLECT]
        return near_place(picker, BY_LAST_PLACE, node, start)
    node = near_place(picker, BY_FIRST_PLACE, picker.routes.day.boxes[box].place[DROP], start)
    return NONE if node == NONE else picker.routes.nodes[node].prev


cdef inline bint goes_by_place(Picker picker) noexcept nogil:
    return not picker.routes.day.plain and (
        below(&picker.routes.rng, tuning.PARTNER_SIDES) < tuning.PARTNER_BY_PLACE
    )


cdef inline int partner(Picker picker, int node, double start) noexcept nogil:
    """As `near`, but in a replan often a load of the truck that the node's box has left."""
    cdef int kept, truck, found
    if picker.routes.day.reassigning_price > 0 and below(&picker.routes.rng, 2):
        kept = picker.routes.day.boxes[picker.routes.nodes[node].load.box[0]].kept_truck
        truck = index_of(picker.routes, kept)
        if truck != NONE and truck != picker.routes.nodes[node].truck:
            found = picker.routes.nodes[head_of(truck)].next
            while is_load(picker.routes, picker.routes.nodes[found].next) and (
                earliest_end(&picker.routes.nodes[found].upto.span) <= start
            ):
                found = picker.routes.nodes[found].next
            if is_load(picker.routes, found):
                return found
    return near(picker, BY_TIME, start)


cdef inline int gate_key(Picker picker, int box) noexcept nogil:
    return 2 * picker.routes.day.boxes[box].gate + picker.routes.day.boxes[box].size


cdef inline int same_gate(Picker picker, int box) noexcept nogil:
    """A load whose first box has this one's terminal and size."""
    cdef int key = gate_key(picker, box)
    return _drawn(picker, BY_GATE, picker.begins[BY_GATE, key], picker.begins[BY_GATE, key + 1])
