# The trucks' days that one piece of work changes: linked lists of loads in one array.
#
# Outside the core, routes are an int32 array with one row per load, in truck and time order:
# the truck's id, and then the load's decisions as `Load` has them.

cimport cython
from libc.stdint cimport uint64_t

from tas_core.day cimport COLLECT, DROP, EITHER, NONE, Box, Day, Kind, Outset
from tas_core.load cimport Load, box_count, linked, reassigning_cost
from tas_core.span cimport Run, earliest_end
from tas_core.walk cimport Walk

cdef enum:
    ROW = 9

cdef struct Node:
    int truck   # NONE while the node is free
    int prev
    int next
    int count   # the loads up to and including this one
    Run upto    # the truck's day up to and including this load
    Run onward  # from the end of the load before it to the end of the day
    Load load

# Truck t's list runs from the marker node 2t to the marker node 2t + 1.
cdef struct Truck:
    int id
    int loads
    int late_at    # its position in `late`, or NONE
    int kind
    double cost
    double excess  # minutes late, or past its limits
    Outset outset


@cython.final
cdef class Routes:
    cdef Day day
    cdef Node[::1] nodes
    cdef Truck[::1] trucks
    cdef int[:, ::1] room      # the slots left, shaped like `Day.quotas`
    cdef int[::1] late         # the trucks with excess
    cdef int[::1] unplaced     # the boxes on no load
    cdef Walk walk
    cdef Load[::1] refitted    # room for loads that are tried on another kind of truck
    cdef int first_load_node
    cdef int node_limit        # nodes from here on were never used
    cdef int free_node
    cdef int own_outsets       # so many trucks, the first ones, are not all alike
    cdef int first_empty       # of the others, none before this one is empty
    cdef int callable          # how many more fresh trucks the fleet's cap allows
    cdef readonly int late_count
    cdef readonly int unplaced_count
    cdef readonly int load_count
    cdef readonly int trucks_used
    cdef readonly long long missing  # the sum of the unplaced boxes' ranks
    cdef uint64_t rng
    cdef object memory

    # These three leave the truck's runs stale until `refresh`, and do not touch `room`.
    cdef int link(self, const Load* load, int before) noexcept nogil
    cdef void unlink(self, int node) noexcept nogil
    cdef void cross(self, int a, int b) noexcept nogil
    # Bring a truck up to date, of which only the part between these two nodes has changed.
    cdef void refresh(self, int before, int after) noexcept nogil

    cdef bint book(self, const Load* load) noexcept nogil
    cdef void unplace(self, int box) noexcept nogil
    cdef void take_unplaced(self, int position) noexcept nogil
    cdef int empty_truck(self) noexcept nogil
    cdef double total_cost(self) noexcept nogil
    cdef int write(self, int[:, ::1] rows) noexcept nogil


cdef inline int head_of(int truck) noexcept nogil:
    return 2 * truck


cdef inline int tail_of(int truck) noexcept nogil:
    return 2 * truck + 1


cdef inline void refresh_truck(Routes routes, int truck) noexcept nogil:
    routes.refresh(head_of(truck), tail_of(truck))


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


cdef inline bint is_load(Routes routes, int node) noexcept nogil:
    return node >= routes.first_load_node


cdef inline const Kind* kind_at(Routes routes, int node) noexcept nogil:
    if not routes.day.mixed:
        return &routes.day.kinds[0]
    return &routes.day.kinds[routes.trucks[routes.nodes[node].truck].kind]


cdef inline double start_of(const Node* node) noexcept nogil:
    """About the earliest that this load can start, where it stands."""
    return earliest_end(&node.upto.span) - node.load.run.span.minutes


cdef inline Run run_on(
    Day day, const Truck* truck, const Load* before, const Load* load
) noexcept nogil:
    """What a load adds to this truck's day, after another load or a marker."""
    cdef Run run = linked(day, &day.kinds[truck.kind], before, load)
    if day.reassigning_price > 0:
        run.cost += reassigning_cost(day, load, truck.id)
    return run


cdef inline void hand_to_walk(Routes routes, int truck) noexcept nogil:
    cdef int node = routes.nodes[head_of(truck)].next
    routes.walk.load_count = 0
    while is_load(routes, node):
        routes.walk.add(&routes.nodes[node].load)
        node = routes.nodes[node].next


cdef inline void unplace_all(Routes routes, const Load* load) noexcept nogil:
    cdef int side
    for side in range(box_count(load)):
        routes.unplace(load.box[side])


cdef inline void write_load(int* row, int truck, const Load* load) noexcept nogil:
    row[0], row[1], row[2] = truck, load.box[0], load.box[1]
    row[3], row[4] = load.stretch[0][0], load.stretch[0][1]
    row[5], row[6] = load.stretch[1][0], load.stretch[1][1]
    row[7], row[8] = load.shape, load.link


cdef inline void write_row(int[:, ::1] rows, int row, int truck, const Load* load) noexcept nogil:
    write_load(&rows[row, 0], truck, load)


cdef inline void read_load(const int* row, Load* load) noexcept nogil:
    load.box[0], load.box[1] = row[1], row[2]
    load.stretch[0][0], load.stretch[0][1] = row[3], row[4]
    load.stretch[1][0], load.stretch[1][1] = row[5], row[6]
    load.shape, load.link = row[7], row[8]


cdef inline void read_row(const int[:, ::1] rows, int row, Load* load) noexcept nogil:
    read_load(&rows[row, 0], load)


cdef inline int count_slots(Day day, int[:, ::1] room, const Load* load, int sign) noexcept nogil:
    """Use the load's slots, or with a sign of -1 give them back. Returns the least room left."""
    cdef int end, side, period, column, least = 0
    cdef const Box* box
    for end in range(day.plain, 2):
        for side in range(box_count(load)):
            box = &day.boxes[load.box[side]]
            column = box.column[DROP if end else COLLECT]
            if column == NONE:
                continue
            period = day.stretches[load.stretch[end][side]].period
            room[period, box.size] -= sign
            room[period, EITHER] -= sign
            if column != EITHER:
                room[period, column] -= sign
            least = min(least, room[period, box.size], room[period, EITHER], room[period, column])
    return least


cdef inline void take_slots(Routes routes, const Load* load, int sign) noexcept nogil:
    count_slots(routes.day, routes.room, load, sign)
