# The trucks' days that one piece of work changes: linked lists of trips in one array.
#
# Outside the core, routes are an int32 array with one row per trip, in truck and time order:
# (truck id, first box, second box, first stretch, second stretch).

cimport cython
from libc.stdint cimport uint64_t

from tas_core.day cimport EITHER, NONE, Day
from tas_core.span cimport Span, earliest_end, larger
from tas_core.trip cimport Trip, box_count

cdef struct Node:
    int truck    # NONE while the node is free
    int prev
    int next
    Span upto    # the truck's day up to and including this trip
    Span onward  # from this trip to the end of the day
    Trip trip

# Truck t's list runs from the marker node 2t to the marker node 2t + 1.
cdef struct Truck:
    int id
    int trips
    int late_at     # its position in `late`, or NONE
    double fixed_cost
    double cost     # of the truck itself, without its trips
    double excess   # minutes of warp and of overtime


@cython.final
cdef class Routes:
    cdef Day day
    cdef Node[::1] nodes
    cdef Truck[::1] trucks
    cdef int[:, ::1] room      # the slots left, shaped like `Day.quotas`
    cdef int[::1] late         # the trucks with excess
    cdef int[::1] unplaced     # the boxes on no trip
    cdef int first_trip_node
    cdef int node_limit        # nodes from here on were never used
    cdef int free_node
    cdef int own_outsets       # so many trucks, the first ones, are not all alike
    cdef int first_empty       # of the others, none before this one is empty
    cdef readonly int late_count
    cdef readonly int unplaced_count
    cdef readonly int trip_count
    cdef readonly int trucks_used
    cdef uint64_t rng
    cdef object memory

    # These three leave the truck's spans stale until `refresh`, and do not touch `room`.
    cdef int link(self, const Trip* trip, int before) noexcept nogil
    cdef void unlink(self, int node) noexcept nogil
    cdef void cross(self, int a, int b) noexcept nogil
    cdef void refresh(self, int truck) noexcept nogil

    cdef bint book(self, const Trip* trip) noexcept nogil
    cdef void unplace(self, const Trip* trip) noexcept nogil
    cdef int empty_truck(self) noexcept nogil
    cdef double total_cost(self) noexcept nogil
    cdef int write(self, int[:, ::1] rows) noexcept nogil


cdef inline int head_of(int truck) noexcept nogil:
    return 2 * truck


cdef inline int tail_of(int truck) noexcept nogil:
    return 2 * truck + 1


cdef inline int index_of(Routes routes, int truck_id) noexcept nogil:
    """Where the truck with this id is among the routes' trucks, or NONE."""
    cdef int middle, low = 0, high = routes.trucks.shape[0]
    while low < high:
        middle = (low + high) // 2
        if routes.trucks[middle].id < truck_id:
            low = middle + 1
        else:
            high = middle
    return low if low < routes.trucks.shape[0] and routes.trucks[low].id == truck_id else NONE


cdef inline bint is_trip(Routes routes, int node) noexcept nogil:
    return node >= routes.first_trip_node


cdef inline bint is_on_time(Routes routes, int node) noexcept nogil:
    return routes.trucks[routes.nodes[node].truck].late_at == NONE


cdef inline double start_of(const Node* node) noexcept nogil:
    """The earliest that this trip can start, where it stands."""
    return earliest_end(&node.upto) - node.trip.span.minutes


cdef inline double excess_of(Day day, const Span* whole) noexcept nogil:
    return whole.warp + (larger(whole.minutes, day.max_shift) - day.max_shift)


cdef inline double cost_of(Day day, const Truck* truck, const Span* whole) noexcept nogil:
    """What a truck that has trips costs, without the trips."""
    return truck.fixed_cost + whole.minutes * day.standing_price


cdef inline void write_row(int[:, ::1] rows, int row, int truck, const Trip* trip) noexcept nogil:
    rows[row, 0] = truck
    rows[row, 1], rows[row, 2] = trip.box[0], trip.box[1]
    rows[row, 3], rows[row, 4] = trip.stretch[0], trip.stretch[1]


cdef inline void take_slots(Routes routes, const Trip* trip, int sign) noexcept nogil:
    """Use the trip's slots, or with a sign of -1 give them back."""
    cdef int side, period
    for side in range(box_count(trip)):
        period = routes.day.stretches[trip.stretch[side]].period
        routes.room[period, routes.day.boxes[trip.box[side]].size] -= sign
        routes.room[period, EITHER] -= sign
