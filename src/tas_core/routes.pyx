"""Trucks' days as linked lists, with the cached spans that price a move in O(1)."""

cimport cython

import numpy as np

from tas_core cimport tuning
from tas_core.day cimport NEVER, NOISE, NONE, Outset, outset_of
from tas_core.rng cimport below
from tas_core.span cimport join, smaller
from tas_core.trip cimport can_carry, ready_at, reassigning_cost, time_entries, time_trip


def slots_used(Day day not None, const int[:, ::1] trips not None):
    """How many slots these trips take, shaped like the day's quotas."""
    counts = np.zeros((day.quotas.shape[0], 3), np.intc)
    cdef int[:, ::1] used = counts
    cdef int row, side, period
    for row in range(trips.shape[0]):
        for side in range(1 + (trips[row, 2] != NONE)):
            period = day.stretches[trips[row, 3 + side]].period
            used[period, day.boxes[trips[row, 1 + side]].size] += 1
            used[period, EITHER] += 1
    return counts


@cython.final
cdef class Routes:
    def __init__(
        self,
        Day day not None,
        const int[::1] truck_ids not None,
        const int[:, ::1] trips not None,
        const int[::1] unplaced not None,
        const int[:, ::1] quotas not None,
        uint64_t seed,
    ):
        """Take up these trips. One that breaks a quota or cannot be run has its boxes unplaced.

        `truck_ids` is ascending and holds every truck that may be used.
        """
        cdef int trucks = truck_ids.shape[0]
        cdef int boxes = 2 * trips.shape[0] + unplaced.shape[0]
        cdef int node_count = 2 * trucks + boxes + 2
        node_memory = np.empty(node_count * sizeof(Node), np.uint8)
        truck_memory = np.empty((trucks + 1) * sizeof(Truck), np.uint8)
        cdef unsigned char[::1] node_bytes = node_memory
        cdef unsigned char[::1] truck_bytes = truck_memory
        self.memory = node_memory, truck_memory
        self.nodes = <Node[:node_count]><Node*>&node_bytes[0]
        self.trucks = <Truck[:trucks + 1]><Truck*>&truck_bytes[0]
        self.trucks = self.trucks[:trucks]
        self.day = day
        self.rng = seed
        self.room = np.array(quotas)
        self.late = np.empty(trucks, np.intc)
        self.unplaced = np.empty(boxes + 2, np.intc)
        self.unplaced[:unplaced.shape[0]] = unplaced
        self.unplaced_count = unplaced.shape[0]
        self.first_trip_node = self.node_limit = 2 * trucks
        self.free_node = NONE
        with nogil:
            _clear(self, truck_ids)
            _load(self, trips)

    cdef int link(self, const Trip* trip, int before) noexcept nogil:
        cdef int node = self.free_node
        cdef int after = self.nodes[before].next
        if node == NONE:
            node = self.node_limit
            self.node_limit += 1
        else:
            self.free_node = self.nodes[node].next
        self.nodes[node].trip = trip[0]
        self.nodes[node].truck = self.nodes[before].truck
        self.nodes[node].prev = before
        self.nodes[node].next = after
        self.nodes[before].next = self.nodes[after].prev = node
        self.trip_count += 1
        return node

    cdef void unlink(self, int node) noexcept nogil:
        cdef Node* gone = &self.nodes[node]
        self.nodes[gone.prev].next = gone.next
        self.nodes[gone.next].prev = gone.prev
        gone.truck = NONE
        gone.next = self.free_node
        self.free_node = node
        self.trip_count -= 1

    cdef void cross(self, int a, int b) noexcept nogil:
        """Exchange all the trips that follow these two nodes."""
        cdef int tail_a = tail_of(self.nodes[a].truck), tail_b = tail_of(self.nodes[b].truck)
        _swap_successors(self, a, b)
        _swap_successors(self, self.nodes[tail_a].prev, self.nodes[tail_b].prev)

    cdef void refresh(self, int truck) noexcept nogil:
        cdef Truck* record = &self.trucks[truck]
        cdef Node* ahead = &self.nodes[head_of(truck)]
        cdef Node* behind = &self.nodes[tail_of(truck)]
        cdef Span upto = ahead.upto, onward = behind.onward
        cdef int trips = 0
        # Both directions in one loop, so that the processor overlaps the two chains.
        while is_trip(self, ahead.next):
            ahead, behind = &self.nodes[ahead.next], &self.nodes[behind.prev]
            upto = join(&upto, &ahead.trip.span)
            onward = join(&behind.trip.span, &onward)
            ahead.upto, behind.onward = upto, onward
            ahead.truck = truck
            trips += 1

        self.trucks_used += (trips > 0) - (record.trips > 0)
        record.trips = trips
        record.cost = cost_of(self.day, record, &upto) if trips else 0
        record.excess = excess_of(self.day, &upto) if trips else 0
        if trips == 0:
            self.first_empty = min(self.first_empty, truck)
        if record.excess > NOISE and record.late_at == NONE:
            record.late_at = self.late_count
            self.late[self.late_count] = truck
            self.late_count += 1
        elif record.excess <= NOISE and record.late_at != NONE:
            self.late_count -= 1
            self.late[record.late_at] = self.late[self.late_count]
            self.trucks[self.late[self.late_count]].late_at = record.late_at
            record.late_at = NONE

    cdef bint book(self, const Trip* trip) noexcept nogil:
        """Take the trip's slots, if they are free."""
        cdef int side, period
        take_slots(self, trip, 1)
        for side in range(box_count(trip)):
            period = self.day.stretches[trip.stretch[side]].period
            if (
                self.room[period, self.day.boxes[trip.box[side]].size] < 0
                or self.room[period, EITHER] < 0
            ):
                take_slots(self, trip, -1)
                return False
        return True

    cdef void unplace(self, const Trip* trip) noexcept nogil:
        cdef int side
        for side in range(box_count(trip)):
            self.unplaced[self.unplaced_count] = trip.box[side]
            self.unplaced_count += 1

    cdef int empty_truck(self) noexcept nogil:
        """A truck with no trips, or NONE. Of those that are alike, always the first."""
        cdef int truck
        if self.own_outsets and below(&self.rng, tuning.OWN_OUTSET_SIDES):
            truck = below(&self.rng, self.own_outsets)
            if self.trucks[truck].trips == 0:
                return truck
        self.first_empty = max(self.first_empty, self.own_outsets)
        while self.first_empty < self.trucks.shape[0] and self.trucks[self.first_empty].trips:
            self.first_empty += 1
        return self.first_empty if self.first_empty < self.trucks.shape[0] else NONE

    cdef double total_cost(self) noexcept nogil:
        cdef double cost = 0
        cdef int truck, node
        for truck in range(self.trucks.shape[0]):
            cost += self.trucks[truck].cost
        for node in range(self.first_trip_node, self.node_limit):
            truck = self.nodes[node].truck
            if truck != NONE:
                cost += self.nodes[node].trip.cost
                if self.day.reassigning_price > 0:
                    cost += reassigning_cost(
                        self.day, &self.nodes[node].trip, self.trucks[truck].id
                    )
        return cost

    cdef int write(self, int[:, ::1] rows) noexcept nogil:
        cdef int truck, node, row = 0
        for truck in range(self.trucks.shape[0]):
            node = self.nodes[head_of(truck)].next
            while is_trip(self, node):
                write_row(rows, row, self.trucks[truck].id, &self.nodes[node].trip)
                row += 1
                node = self.nodes[node].next
        return row

    def cost(self):
        return self.total_cost()

    def excess(self):
        """The minutes by which the trucks miss their bookings and overrun their shifts."""
        cdef double minutes = 0
        cdef int index
        for index in range(self.late_count):
            minutes += self.trucks[self.late[index]].excess
        return minutes

    def trips(self):
        rows = np.empty((self.trip_count, 5), np.intc)
        cdef int[:, ::1] view = rows
        with nogil:
            self.write(view)
        return rows

    def unplaced_boxes(self):
        return np.array(self.unplaced[:self.unplaced_count])

    def timetable(self):
        """For each row of `trips()`: its start, and when each of its boxes enters the gate."""
        rows = np.empty((self.trip_count, 3))
        cdef double[:, ::1] view = rows
        cdef int truck, row = 0
        with nogil:
            for truck in range(self.trucks.shape[0]):
                if self.trucks[truck].trips:
                    _time_truck(self, truck, view, row)
                    row += self.trucks[truck].trips
        return rows


cdef void _clear(Routes routes, const int[::1] truck_ids) noexcept nogil:
    cdef int truck
    cdef const Outset* outset
    cdef Node* head
    cdef Node* tail
    for truck in range(truck_ids.shape[0]):
        outset = outset_of(routes.day, truck_ids[truck])
        routes.own_outsets += truck_ids[truck] < routes.day.outsets.shape[0] - 1
        routes.trucks[truck] = Truck(truck_ids[truck], 0, NONE, outset.fixed_cost, 0, 0)
        head, tail = &routes.nodes[head_of(truck)], &routes.nodes[tail_of(truck)]
        head.truck = tail.truck = truck
        head.prev = tail.next = NONE
        head.next, tail.prev = tail_of(truck), head_of(truck)
        head.upto = outset.span
        tail.onward = Span(0, 0, 0, NEVER)


cdef void _load(Routes routes, const int[:, ::1] trips) noexcept nogil:
    cdef int row, truck
    cdef Trip trip
    for row in range(trips.shape[0]):
        truck = index_of(routes, trips[row, 0])
        trip.box[0], trip.box[1] = trips[row, 1], trips[row, 2]
        trip.stretch[0], trip.stretch[1] = trips[row, 3], trips[row, 4]
        if (
            truck != NONE
            and trip.stretch[0] != NONE
            and (trip.stretch[1] == NONE) == (trip.box[1] == NONE)
            and can_carry(routes.day, trip.box[0], trip.box[1])
            and time_trip(routes.day, &trip)
            and routes.book(&trip)
        ):
            routes.link(&trip, routes.nodes[tail_of(truck)].prev)
        else:
            routes.unplace(&trip)
    for truck in range(routes.trucks.shape[0]):
        routes.refresh(truck)


cdef inline void _swap_successors(Routes routes, int a, int b) noexcept nogil:
    cdef int after_a = routes.nodes[a].next, after_b = routes.nodes[b].next
    routes.nodes[a].next, routes.nodes[b].next = after_b, after_a
    routes.nodes[after_b].prev, routes.nodes[after_a].prev = a, b


cdef void _time_truck(Routes routes, int truck, double[:, ::1] rows, int row) noexcept nogil:
    """Start every trip as early as it can, which leaves it the most slack before its deadline."""
    cdef const Node* head = &routes.nodes[head_of(truck)]
    cdef const Span* whole = &routes.nodes[routes.nodes[tail_of(truck)].prev].upto
    cdef const Trip* trip
    cdef int node = head.next
    cdef double forced = earliest_end(whole) - routes.day.max_shift
    cdef double start, free = earliest_end(&head.upto)
    if routes.day.leaves_at_once:
        free = larger(free, whole.earliest)
    else:
        # A shift starts late enough to share the slack between its end and the bookings.
        free = larger(free, smaller(whole.earliest, (forced + whole.latest) / 2))
    while is_trip(routes, node):
        trip = &routes.nodes[node].trip
        start = larger(free, trip.span.earliest)
        time_entries(routes.day, trip, start, &rows[row, 1])
        rows[row, 0] = start
        if routes.day.leaves_at_once:
            rows[row, 0] = larger(free, ready_at(routes.day, trip))
        free = start + trip.span.minutes
        row += 1
        node = routes.nodes[node].next
