"""Trucks' days as linked lists, with the cached runs that price a move in O(1)."""

cimport cython

import numpy as np

from tas_core cimport load as _load
from tas_core cimport tuning
from tas_core.day cimport NEVER, NOISE, outset_of
from tas_core.load cimport can_carry
from tas_core.rng cimport below
from tas_core.span cimport Span, chain
from tas_core.stops cimport fit, is_allowed, time_load
from tas_core.walk cimport Toll, least_toll

cdef size_t _LINE = 64  # bytes in a line of the cache, at whose start each node begins

ROW_LENGTH = ROW
SHARED, DIRECT, BY_BASE, APART = _load.SHARED, _load.DIRECT, _load.BY_BASE, _load.APART


def slots_used(Day day not None, const int[:, ::1] loads not None):
    """How many slots these loads take, shaped like the day's quotas."""
    counts = np.zeros((day.quotas.shape[0], day.quotas.shape[1]), np.intc)
    cdef int[:, ::1] used = counts
    cdef Load load
    cdef int row
    for row in range(loads.shape[0]):
        read_row(loads, row, &load)
        count_slots(day, used, &load, -1)
    return counts


@cython.final
cdef class Routes:
    def __init__(
        self,
        Day day not None,
        const int[::1] truck_ids not None,
        const int[:, ::1] loads not None,
        const int[::1] unplaced not None,
        const int[:, ::1] quotas not None,
        int most_fresh,
        uint64_t seed,
    ):
        """Take up these loads. One that breaks a quota or cannot be run has its boxes unplaced.

        `truck_ids` is ascending and holds every truck that may be used. Of those that have not
        worked yet, `most_fresh` may be.
        """
        cdef int index, trucks = truck_ids.shape[0]
        cdef int boxes = 2 * loads.shape[0] + unplaced.shape[0]
        cdef int node_count = 2 * trucks + boxes + 2, refits = boxes * day.mixed + 1
        cdef unsigned char[::1] node_bytes = np.empty(node_count * sizeof(Node) + _LINE, np.uint8)
        cdef unsigned char[::1] truck_bytes = np.empty((trucks + 1) * sizeof(Truck), np.uint8)
        cdef unsigned char[::1] load_bytes = np.empty(refits * sizeof(Load), np.uint8)
        self.memory = node_bytes, truck_bytes, load_bytes
        self.nodes = <Node[:node_count]><Node*>&node_bytes[-<size_t>&node_bytes[0] % _LINE]
        self.trucks = <Truck[:trucks + 1]><Truck*>&truck_bytes[0]
        self.trucks = self.trucks[:trucks]
        self.refitted = <Load[:refits]><Load*>&load_bytes[0]
        self.day = day
        self.walk = Walk(day, boxes)
        self.rng = seed
        self.room = np.array(quotas)
        self.late = np.empty(trucks, np.intc)
        self.unplaced = np.empty(boxes + 2, np.intc)
        self.first_load_node = self.node_limit = 2 * trucks
        self.free_node = NONE
        self.callable = most_fresh
        with nogil:
            for index in range(unplaced.shape[0]):
                self.unplace(unplaced[index])
            _clear(self, truck_ids)
            _take_up(self, loads)

    cdef int link(self, const Load* load, int before) noexcept nogil:
        cdef int node = self.free_node
        cdef int after = self.nodes[before].next
        if node == NONE:
            node = self.node_limit
            self.node_limit += 1
        else:
            self.free_node = self.nodes[node].next
        self.nodes[node].load = load[0]
        self.nodes[node].truck = self.nodes[before].truck
        self.nodes[node].prev = before
        self.nodes[node].next = after
        self.nodes[before].next = self.nodes[after].prev = node
        self.load_count += 1
        return node

    cdef void unlink(self, int node) noexcept nogil:
        cdef Node* gone = &self.nodes[node]
        self.nodes[gone.prev].next = gone.next
        self.nodes[gone.next].prev = gone.prev
        gone.truck = NONE
        gone.next = self.free_node
        self.free_node = node
        self.load_count -= 1

    cdef void cross(self, int a, int b) noexcept nogil:
        """Exchange all the loads that follow these two nodes."""
        cdef int tail_a = tail_of(self.nodes[a].truck), tail_b = tail_of(self.nodes[b].truck)
        _swap_successors(self, a, b)
        _swap_successors(self, self.nodes[tail_a].prev, self.nodes[tail_b].prev)
        if self.day.mixed:
            _refit_after(self, a)
            _refit_after(self, b)

    cdef void refresh(self, int before, int after) noexcept nogil:
        cdef int truck = self.nodes[before].truck
        cdef Truck* record = &self.trucks[truck]
        if self.day.unlinked:
            _chain_trips(self, before, after)
        else:
            _chain_loads(self, before, after)
        cdef const Node* last = &self.nodes[self.nodes[tail_of(truck)].prev]
        cdef const Run* whole = &last.upto
        cdef int loads = last.count
        cdef Toll toll = Toll(0, 0)
        if loads and self.day.kinds[record.kind].walks:
            hand_to_walk(self, truck)
            toll = self.walk.toll(&record.outset, whole)
        elif loads:
            toll = least_toll(self.day, &record.outset, whole)
        else:
            self.first_empty = min(self.first_empty, truck)
        cdef int opened = (loads > 0) - (record.loads > 0)
        self.trucks_used += opened
        self.callable -= opened * record.outset.is_fresh
        record.loads, record.cost, record.excess = loads, toll.cost, toll.excess
        if record.excess > NOISE and record.late_at == NONE:
            record.late_at = self.late_count
            self.late[self.late_count] = truck
            self.late_count += 1
        elif record.excess <= NOISE and record.late_at != NONE:
            self.late_count -= 1
            self.late[record.late_at] = self.late[self.late_count]
            self.trucks[self.late[self.late_count]].late_at = record.late_at
            record.late_at = NONE

    cdef bint book(self, const Load* load) noexcept nogil:
        """Take the load's slots, if they are free."""
        if count_slots(self.day, self.room, load, 1) >= 0:
            return True
        take_slots(self, load, -1)
        return False

    cdef void unplace(self, int box) noexcept nogil:
        self.unplaced[self.unplaced_count] = box
        self.unplaced_count += 1
        self.missing += self.day.boxes[box].rank

    cdef void take_unplaced(self, int position) noexcept nogil:
        """Strike a box from the unplaced ones. The last of them takes its position."""
        self.missing -= self.day.boxes[self.unplaced[position]].rank
        self.unplaced_count -= 1
        self.unplaced[position] = self.unplaced[self.unplaced_count]

    cdef int empty_truck(self) noexcept nogil:
        """A truck with no loads, or NONE. Of those that are alike, always the first."""
        cdef int _, truck, count = self.trucks.shape[0]
        if self.trucks_used == count:
            return NONE
        self.first_empty = max(self.first_empty, self.own_outsets)
        while self.first_empty < count and self.trucks[self.first_empty].loads:
            self.first_empty += 1
        if self.own_outsets and (
            self.first_empty == count or below(&self.rng, tuning.OWN_OUTSET_SIDES)
        ):
            for _ in range(tuning.EMPTY_TRUCK_DRAWS):
                truck = below(&self.rng, self.own_outsets)
                if self.trucks[truck].loads == 0:
                    return truck
            for _ in range(self.own_outsets if self.first_empty == count else 0):
                truck = truck + 1 if truck + 1 < self.own_outsets else 0
                if self.trucks[truck].loads == 0:
                    return truck
        return self.first_empty if self.first_empty < count else NONE

    cdef double total_cost(self) noexcept nogil:
        cdef double cost = 0
        cdef int index
        for index in range(self.trucks.shape[0]):
            cost += self.trucks[index].cost
        for index in range(self.unplaced_count):
            cost += self.day.boxes[self.unplaced[index]].skip_cost
        return cost

    cdef int write(self, int[:, ::1] rows) noexcept nogil:
        cdef int truck, node, row = 0
        for truck in range(self.trucks.shape[0]):
            node = self.nodes[head_of(truck)].next
            while is_load(self, node):
                write_row(rows, row, self.trucks[truck].id, &self.nodes[node].load)
                row += 1
                node = self.nodes[node].next
        return row

    def cost(self):
        return self.total_cost()

    def excess(self):
        """The minutes by which the trucks miss their windows and overrun their limits."""
        cdef double minutes = 0
        cdef int index
        for index in range(self.late_count):
            minutes += self.trucks[self.late[index]].excess
        return minutes

    def loads(self):
        rows = np.empty((self.load_count, ROW), np.intc)
        cdef int[:, ::1] view = rows
        with nogil:
            self.write(view)
        return rows

    def unplaced_boxes(self):
        return np.array(self.unplaced[:self.unplaced_count])


cdef inline void _chain_trips(Routes routes, int before, int after) noexcept nogil:
    """As `_chain_loads`, where no load's run depends on its truck or on the load before it."""
    cdef Node* node = &routes.nodes[before]
    cdef Run run = node.upto
    cdef int truck = node.truck, count = node.count
    while is_load(routes, node.next):
        node, count = &routes.nodes[node.next], count + 1
        run = chain(&run, &node.load.run)
        node.upto, node.truck, node.count = run, truck, count
    node = &routes.nodes[after]
    run = node.onward
    while is_load(routes, node.prev):
        node = &routes.nodes[node.prev]
        run = chain(&node.load.run, &run)
        node.onward = run


cdef inline void _chain_loads(Routes routes, int before, int after) noexcept nogil:
    cdef Node* last = &routes.nodes[before]
    cdef const Truck* truck = &routes.trucks[last.truck]
    cdef Node* node
    cdef Run step
    while is_load(routes, last.next):
        node = &routes.nodes[last.next]
        step = run_on(routes.day, truck, &last.load, &node.load)
        node.upto, node.truck, node.count = chain(&last.upto, &step), last.truck, last.count + 1
        last = node
    if not is_load(routes, after):
        after = routes.nodes[after].prev
    while is_load(routes, after):
        node = &routes.nodes[after]
        step = run_on(routes.day, truck, &routes.nodes[node.prev].load, &node.load)
        node.onward, after = chain(&step, &routes.nodes[node.next].onward), node.prev


cdef void _clear(Routes routes, const int[::1] truck_ids) noexcept nogil:
    cdef int truck
    cdef const Outset* outset
    cdef Node* head
    cdef Node* tail
    for truck in range(truck_ids.shape[0]):
        outset = outset_of(routes.day, truck_ids[truck])
        routes.own_outsets += truck_ids[truck] < routes.day.outsets.shape[0] - 1
        routes.trucks[truck] = Truck(truck_ids[truck], 0, NONE, outset.kind, 0, 0, outset[0])
        head, tail = &routes.nodes[head_of(truck)], &routes.nodes[tail_of(truck)]
        head.truck = tail.truck = truck
        head.prev = tail.next = head.load.last_place = tail.load.first_place = NONE
        head.next, tail.prev = tail_of(truck), head_of(truck)
        head.count = 0
        head.upto = Run(0, 0, outset.span)
        tail.onward = Run(0, 0, Span(0, 0, 0, NEVER))


cdef void _take_up(Routes routes, const int[:, ::1] rows) noexcept nogil:
    cdef int row, truck, callable = routes.callable
    cdef bint calls
    cdef Load load
    for row in range(rows.shape[0]):
        truck = index_of(routes, rows[row, 0])
        read_row(rows, row, &load)
        if truck != NONE:
            calls = routes.trucks[truck].outset.is_fresh
            calls = calls and not is_load(routes, routes.nodes[head_of(truck)].next)
        if (
            truck != NONE
            and calls <= callable
            and can_carry(routes.day, load.box[0], load.box[1])
            and is_allowed(routes.day, routes.trucks[truck].kind, &load)
            and time_load(routes.day, kind_at(routes, head_of(truck)), &load)
            and routes.book(&load)
        ):
            routes.link(&load, routes.nodes[tail_of(truck)].prev)
            callable -= calls
        else:
            unplace_all(routes, &load)
    for truck in range(routes.trucks.shape[0]):
        refresh_truck(routes, truck)


cdef inline void _swap_successors(Routes routes, int a, int b) noexcept nogil:
    cdef int after_a = routes.nodes[a].next, after_b = routes.nodes[b].next
    routes.nodes[a].next, routes.nodes[b].next = after_b, after_a
    routes.nodes[after_b].prev, routes.nodes[after_a].prev = a, b


cdef void _refit_after(Routes routes, int node) noexcept nogil:
    cdef int kind = routes.trucks[routes.nodes[node].truck].kind
    while is_load(routes, routes.nodes[node].next):
        node = routes.nodes[node].next
        fit(routes.day, kind, &routes.nodes[node].load)
