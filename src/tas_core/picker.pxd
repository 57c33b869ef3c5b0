# Draw trips for the moves: any, a late one, one near a time, one for the same gate.
#
# The lists are sorted now and then, not after every change, so a draw may miss and give NONE.

cimport cython

from tas_core cimport tuning
from tas_core.day cimport NONE, cell_of
from tas_core.rng cimport below
from tas_core.routes cimport Routes, head_of, index_of, is_trip
from tas_core.span cimport earliest_end

cdef enum:
    # The lists. ODD holds the lone and the split 20 ft loads.
    BY_TIME = 0
    TWENTIES = 1
    ODD = 2
    BY_GATE = 3
    LISTS = 4


@cython.final
cdef class Picker:
    cdef Routes routes
    cdef int[:, ::1] nodes   # each list's trips, sorted by its key
    cdef int[:, ::1] begins  # where each key begins in each list
    cdef int[:, ::1] keys
    cdef int size[LISTS]
    cdef int reach           # how many places apart in time order two trips of a move may be
    cdef int focus           # of FOCUS_SIDES draws, how many go to a late truck

    cdef void sort(self) noexcept nogil


cdef inline int _living(Picker picker, int node) noexcept nogil:
    return NONE if picker.routes.nodes[node].truck == NONE else node


cdef inline int any_of(Picker picker, int which) noexcept nogil:
    if picker.size[which] == 0:
        return NONE
    return _living(picker, picker.nodes[which, below(&picker.routes.rng, picker.size[which])])


cdef inline int urgent_trip(Picker picker) noexcept nogil:
    """Any trip, but more often one of a late truck."""
    if picker.routes.late_count == 0 or (
        below(&picker.routes.rng, tuning.FOCUS_SIDES) >= picker.focus
    ):
        return any_of(picker, BY_TIME)
    cdef int truck = picker.routes.late[below(&picker.routes.rng, picker.routes.late_count)]
    cdef int _, node = head_of(truck)
    for _ in range(1 + below(&picker.routes.rng, picker.routes.trucks[truck].trips)):
        node = picker.routes.nodes[node].next
    return node


cdef inline int near(Picker picker, int which, double start) noexcept nogil:
    """A trip that starts at about this time."""
    cdef int centre = picker.begins[which, cell_of(picker.routes.day, start)]
    cdef int first = max(centre - picker.reach, 0)
    cdef int end = min(centre + picker.reach, picker.size[which])
    if end == first:
        return NONE
    return _living(picker, picker.nodes[which, first + below(&picker.routes.rng, end - first)])


cdef inline int partner(Picker picker, int node, double start) noexcept nogil:
    """As `near`, but in a replan often a trip of the truck that the node's box has left."""
    cdef int kept, truck, found
    if picker.routes.day.reassigning_price > 0 and below(&picker.routes.rng, 2):
        kept = picker.routes.day.boxes[picker.routes.nodes[node].trip.box[0]].kept_truck
        truck = index_of(picker.routes, kept)
        if truck != NONE and truck != picker.routes.nodes[node].truck:
            found = picker.routes.nodes[head_of(truck)].next
            while is_trip(picker.routes, picker.routes.nodes[found].next) and (
                earliest_end(&picker.routes.nodes[found].upto) <= start
            ):
                found = picker.routes.nodes[found].next
            if is_trip(picker.routes, found):
                return found
    return near(picker, BY_TIME, start)


cdef inline int gate_key(Picker picker, int box) noexcept nogil:
    return 2 * picker.routes.day.boxes[box].place + picker.routes.day.boxes[box].size


cdef inline int same_gate(Picker picker, int box) noexcept nogil:
    """A trip whose first box has this one's terminal and size."""
    cdef int key = gate_key(picker, box)
    cdef int first = picker.begins[BY_GATE, key], end = picker.begins[BY_GATE, key + 1]
    if end == first:
        return NONE
    return _living(picker, picker.nodes[BY_GATE, first + below(&picker.routes.rng, end - first)])
