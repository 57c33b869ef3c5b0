"""Turn a chromosome, an order of the boxes, into the trips and trucks' days of a plain day."""

cimport cython

import numpy as np

from tas_core.day cimport (
    COLLECT, DROP, EITHER, FORTY, NEVER, NOISE, NONE, Box, Day, has_gate, stretch_at
)
from tas_core.delivery cimport time_delivery
from tas_core.load cimport Load, can_carry, fill
from tas_core.rng cimport below, uniform
from tas_core.routes cimport Routes, refresh_truck, tail_of, take_slots, unplace_all
from tas_core.span cimport Run, chain, earliest_end
from tas_core.tuning cimport CANDIDATES, LEVELLING_PASSES, PARTNERS, PROFILE, PROFILE_CELL_MIN
from tas_core.walk cimport least_toll


def decode(Routes routes not None, bint level=True):
    """Book the unplaced boxes of empty routes in turn, then deal the trips to trucks in time order.

    With `level`, a trip is booked where the fleet is least busy. Without, it takes the first
    free slot, which places the most boxes if they are in order of cut-off.
    """
    cdef const int[::1] genes = routes.unplaced_boxes()
    cdef _Decoder decoder = _Decoder(routes, level)
    with nogil:
        decoder.book_all(genes)
    cdef const Py_ssize_t[::1] order = np.argsort(decoder.starts[:decoder.count], kind="stable")
    with nogil:
        decoder.deal(order)


@cython.final
cdef class _Decoder:
    cdef Routes routes
    cdef Day day
    cdef bint level
    cdef Load[::1] trips
    cdef double[::1] starts
    cdef int count
    cdef int[:, ::1] lone
    cdef int[::1] busy
    cdef double cells_per_min
    cdef int[::1] heap           # trucks, the one that is free first on top
    cdef double[::1] free_at
    cdef int heap_size
    cdef object memory

    def __init__(self, Routes routes, bint level):
        cdef int boxes = routes.unplaced_count + 1, places = routes.day.legs.shape[0]
        cdef unsigned char[::1] trip_bytes = np.empty(boxes * sizeof(Load), np.uint8)
        self.memory = trip_bytes
        self.trips = <Load[:boxes]><Load*>&trip_bytes[0]
        self.routes, self.day, self.level = routes, routes.day, level
        self.starts = np.empty(boxes)
        self.lone = np.full((places, PARTNERS), NONE, np.intc)
        self.busy = np.zeros(PROFILE, np.intc)
        self.cells_per_min = min(1.0 / PROFILE_CELL_MIN, PROFILE / (2 * self.day.closes + 1))
        self.heap = np.empty(routes.trucks.shape[0], np.intc)
        self.free_at = np.empty(routes.trucks.shape[0])

    cdef void book_all(self, const int[::1] genes) noexcept nogil:
        cdef int _, index
        cdef Load* trip
        self.routes.unplaced_count = self.routes.missing = 0
        for index in range(genes.shape[0]):
            if not self.join_lone(genes[index]):
                self.open_trip(genes[index])
        # Early bookings were made on an empty day, so each gets to choose again.
        for _ in range(LEVELLING_PASSES if self.level else 0):
            for index in range(self.count):
                trip = &self.trips[index]
                self.occupy(index, -1)
                take_slots(self.routes, trip, -1)
                self.choose(index, self.crowding(trip, self.starts[index]))
                take_slots(self.routes, trip, 1)
                self.occupy(index, 1)

    cdef bint join_lone(self, int box) noexcept nogil:
        cdef int place = self.day.boxes[box].place[DROP]
        cdef int seat, index
        cdef Load both
        if self.day.boxes[box].size == FORTY:
            return False
        for seat in range(PARTNERS):
            index = self.lone[place, seat]
            if index == NONE or self.room(self.trips[index].stretch[1][0], box) < 1:
                continue
            both = self.trips[index]
            both.box[1], both.stretch[1][1] = box, both.stretch[1][0]
            if can_carry(self.day, both.box[0], box) and self.can_run(&both):
                self.occupy(index, -1)
                take_slots(self.routes, &self.trips[index], -1)
                self.trips[index] = both
                self.starts[index] = self.random_start(&both)
                take_slots(self.routes, &both, 1)
                self.occupy(index, 1)
                self.lone[place, seat] = NONE
                return True
        return False

    cdef void open_trip(self, int box) noexcept nogil:
        cdef Load* trip = &self.trips[self.count]
        cdef int seat, place = self.day.boxes[box].place[DROP]
        if fill(self.day, trip, box, NONE, False) and has_gate(self.day, place):
            self.choose(self.count, 2 * NEVER)
        if trip.stretch[1][0] == NONE:
            unplace_all(self.routes, trip)
            return
        take_slots(self.routes, trip, 1)
        self.occupy(self.count, 1)
        if self.day.boxes[box].size != FORTY and self.room(trip.stretch[1][0], box) > 0:
            for seat in range(PARTNERS):
                if self.lone[place, seat] == NONE:
                    break
            else:
                seat = below(&self.routes.rng, PARTNERS)
            self.lone[place, seat] = self.count
        self.count += 1

    cdef void choose(self, int index, double to_beat) noexcept nogil:
        """Book a trip into the best stretch with room, if one scores below `to_beat`."""
        cdef Load trial = self.trips[index]
        cdef const Box* box = &self.day.boxes[trial.box[0]]
        cdef int boxes = 1 + (trial.box[1] != NONE)
        cdef int first = stretch_at(self.day, box.place[DROP], box.first[COLLECT])
        cdef int count = stretch_at(self.day, box.place[DROP], box.last[DROP]) - first + 1
        cdef int _, stretch, room, compared = 0
        cdef int stride = _coprime_stride(count) if self.level and count > CANDIDATES else 1
        cdef int offset = below(&self.routes.rng, count) if stride > 1 else 0
        cdef double score, start
        for _ in range(count):
            stretch = first + offset
            offset = offset + stride - count if offset + stride >= count else offset + stride
            room = self.room(stretch, trial.box[0])
            if room < boxes:
                continue
            trial.stretch[1][0], trial.stretch[1][1] = stretch, stretch if boxes == 2 else NONE
            if not self.can_run(&trial):
                continue
            start = self.random_start(&trial)
            score = self.crowding(&trial, start)
            if box.size != FORTY and room == 1 and self.trips[index].stretch[1][0] != stretch:
                score += NEVER  # no partner could join it here
            if score < to_beat:
                to_beat, self.trips[index], self.starts[index] = score, trial, start
            compared += 1
            if compared == CANDIDATES or not self.level:
                break

    cdef inline int room(self, int stretch, int box) noexcept nogil:
        cdef int period = self.day.stretches[stretch].period
        return min(
            self.routes.room[period, self.day.boxes[box].size], self.routes.room[period, EITHER]
        )

    cdef inline bint can_run(self, Load* trip) noexcept nogil:
        return time_delivery(self.day, trip) and self.is_on_time(0, &trip.run)

    cdef inline bint is_on_time(self, int truck, const Run* whole) noexcept nogil:
        return least_toll(self.day, &self.routes.trucks[truck].outset, whole).excess <= NOISE

    cdef inline double random_start(self, const Load* trip) noexcept nogil:
        cdef double window = trip.run.span.latest - trip.run.span.earliest
        return trip.run.span.earliest + uniform(&self.routes.rng) * window

    cdef inline int cell(self, double time) noexcept nogil:
        return <int>min(time * self.cells_per_min, PROFILE - 1)

    cdef double crowding(self, const Load* trip, double start) noexcept nogil:
        """The trip's minutes, weighted by how busy the fleet is during them."""
        cdef int cell, first = self.cell(start), last = self.cell(start + trip.run.span.minutes)
        cdef double total = 0, load
        for cell in range(first, last + 1):
            load = self.busy[cell] + 1
            total += load * load
        return total / (last + 1 - first) * trip.run.span.minutes

    cdef void occupy(self, int index, int sign) noexcept nogil:
        cdef double start = self.starts[index]
        cdef int cell
        cdef double end = start + self.trips[index].run.span.minutes
        for cell in range(self.cell(start), self.cell(end) + 1):
            self.busy[cell] += sign

    cdef void deal(self, const Py_ssize_t[::1] order) noexcept nogil:
        """Give each trip to the truck that is free first, or to a new one if that is too late."""
        cdef int index, truck, opened = 0
        cdef const Load* trip
        for index in range(order.shape[0]):
            trip = &self.trips[order[index]]
            truck = NONE
            while self.heap_size and self.free_at[self.heap[0]] <= trip.run.span.latest + NOISE:
                truck = self.pop()
                if self.append(truck, trip):
                    break
                truck = NONE  # its shift is over
            if truck == NONE and opened < self.routes.trucks.shape[0] and self.append(opened, trip):
                truck = opened
                opened += 1
            if truck == NONE:
                take_slots(self.routes, trip, -1)
                unplace_all(self.routes, trip)
            else:
                self.push(truck)
        for truck in range(opened):
            refresh_truck(self.routes, truck)

    cdef bint append(self, int truck, const Load* trip) noexcept nogil:
        cdef int last = self.routes.nodes[tail_of(truck)].prev
        cdef Run whole = chain(&self.routes.nodes[last].upto, &trip.run)
        if not self.is_on_time(truck, &whole):
            return False
        self.routes.nodes[self.routes.link(trip, last)].upto = whole
        self.free_at[truck] = earliest_end(&whole.span)
        return True

    cdef void push(self, int truck) noexcept nogil:
        cdef int at = self.heap_size
        self.heap_size += 1
        while at and self.free_at[self.heap[(at - 1) // 2]] > self.free_at[truck]:
            self.heap[at] = self.heap[(at - 1) // 2]
            at = (at - 1) // 2
        self.heap[at] = truck

    cdef int pop(self) noexcept nogil:
        cdef int top = self.heap[0], at = 0, child = 1
        self.heap_size -= 1
        cdef int last = self.heap[self.heap_size]
        while child < self.heap_size:
            if child + 1 < self.heap_size:
                child += self.free_at[self.heap[child + 1]] < self.free_at[self.heap[child]]
            if self.free_at[self.heap[child]] >= self.free_at[last]:
                break
            self.heap[at] = self.heap[child]
            at, child = child, 2 * child + 1
        self.heap[at] = last
        return top


cdef int _coprime_stride(int count) noexcept nogil:
    """A step that visits every one of `count` items, spread evenly from the start."""
    cdef double golden_section = 0.618
    cdef int a, b, stride = <int>(count * golden_section)
    while True:
        a, b = count, stride
        while b:
            a, b = b, a % b
        if a == 1:
            return stride
        stride += 1
