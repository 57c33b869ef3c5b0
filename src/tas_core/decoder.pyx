"""Turn a chromosome, an order of the boxes, into the trips and trucks' days of a plain day."""

cimport cython

import numpy as np

from tas_core.day cimport (
    COLLECT, DROP, EITHER, FORTY, NEVER, NOISE, NONE, Box, Day, has_gate, stretch_at
)
from tas_core.delivery cimport driving_cost, hop_min, time_delivery
from tas_core.load cimport Load, can_carry, fill, in_order
from tas_core.matching cimport Matching, seat_in_pairs
from tas_core.rng cimport below, uniform
from tas_core.routes cimport Routes, refresh_truck, tail_of, take_slots, unplace_all
from tas_core.span cimport Run, chain, earliest_end
from tas_core.tuning cimport CANDIDATES, LEVELLING_PASSES, PARTNERS, PROFILE, PROFILE_CELL_MIN
from tas_core.walk cimport least_toll


def decode(Routes routes not None, bint level=True):
    """Book the unplaced boxes of empty routes in turn, then deal the trips to trucks in time order.

    With `level`, a trip is booked where the fleet is least busy, and lone 20 ft boxes then pair
    across terminals. Without, it takes the first free slot, which places the most boxes if they
    are in order of cut-off.
    """
    cdef const int[::1] genes = routes.unplaced_boxes()
    cdef _Decoder decoder = _Decoder(routes, level)
    with nogil:
        decoder.book_all(genes)
        if level:
            decoder.pair_lones()
            decoder.level_out()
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
        cdef int index
        self.routes.unplaced_count = self.routes.missing = 0
        for index in range(genes.shape[0]):
            if not self.join_lone(genes[index]):
                self.open_trip(genes[index])

    cdef void level_out(self) noexcept nogil:
        """Early bookings were made on an empty day, so each gets to choose again."""
        cdef int _, index
        cdef double crowding
        for _ in range(LEVELLING_PASSES):
            for index in range(self.count):
                self.hold(index, -1)
                crowding = self.crowding(&self.trips[index], self.starts[index])
                self.choose(index, crowding, CANDIDATES)
                self.hold(index, 1)

    cdef void pair_lones(self) noexcept nogil:
        cdef int lones[PARTNERS]
        cdef int index, count = 0, trips = self.count
        for index in range(trips):
            lones[count] = index
            count += self.is_lone(index)
            if count == PARTNERS or index == trips - 1:
                self.match(lones, count)
                count = 0
        self.count = 0
        for index in range(trips):
            self.trips[self.count], self.starts[self.count] = self.trips[index], self.starts[index]
            self.count += self.trips[index].box[0] != NONE

    cdef void match(self, const int* lones, int count) noexcept nogil:
        cdef Matching matching
        cdef int a, b, seat
        for a in range(count):
            for b in range(count):
                matching.gains[a][b] = 0 if a == b else self.merge(lones[a], lones[b], False)
        seat_in_pairs(&matching, count)
        for seat in range(0, count, 2):
            a, b = matching.seats[seat], matching.seats[seat + 1]
            if a != NONE and b != NONE:
                in_order(&a, &b, matching.gains[b][a] > matching.gains[a][b])
                self.merge(lones[a], lones[b], True)

    cdef double merge(self, int first, int second, bint for_good) noexcept nogil:
        """What one trip for two lone boxes saves, or 0. If it is made, the second is left empty."""
        cdef Load alone = self.trips[first]
        cdef int a = alone.box[0], b = self.trips[second].box[0]
        cdef double start = self.starts[first], gain = alone.driving + self.trips[second].driving
        if not can_carry(self.day, a, b) or gain < driving_cost(self.day, a, b):
            return 0
        self.hold(first, -1)
        self.hold(second, -1)
        fill(self.day, &self.trips[first], a, b, False)
        self.trips[first].run.cost = NEVER
        self.choose(first, 2 * NEVER, CANDIDATES if for_good else 1)
        gain = max(alone.run.cost + self.trips[second].run.cost - self.trips[first].run.cost, 0)
        if for_good and gain > 0:
            self.trips[second].box[0] = NONE
        else:
            self.trips[first], self.starts[first] = alone, start
            self.hold(second, 1)
        self.hold(first, 1)
        return gain

    cdef inline bint is_lone(self, int index) noexcept nogil:
        cdef const Load* trip = &self.trips[index]
        return trip.box[1] == NONE and self.day.boxes[trip.box[0]].size != FORTY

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
                self.hold(index, -1)
                self.trips[index] = both
                self.starts[index] = self.random_start(&both)
                self.hold(index, 1)
                self.lone[place, seat] = NONE
                return True
        return False

    cdef void open_trip(self, int box) noexcept nogil:
        cdef Load* trip = &self.trips[self.count]
        cdef int seat, place = self.day.boxes[box].place[DROP]
        if fill(self.day, trip, box, NONE, False) and has_gate(self.day, place):
            self.choose(self.count, 2 * NEVER, CANDIDATES if self.level else 1)
        if trip.stretch[1][0] == NONE:
            unplace_all(self.routes, trip)
            return
        self.hold(self.count, 1)
        if self.day.boxes[box].size != FORTY and self.room(trip.stretch[1][0], box) > 0:
            for seat in range(PARTNERS):
                if self.lone[place, seat] == NONE:
                    break
            else:
                seat = below(&self.routes.rng, PARTNERS)
            self.lone[place, seat] = self.count
        self.count += 1

    cdef void choose(self, int index, double to_beat, int most) noexcept nogil:
        """Book a trip into the best of so many stretches with room, if it is below `to_beat`."""
        cdef Load trial = self.trips[index]
        cdef const Box* box = &self.day.boxes[trial.box[0]]
        cdef int onward = NONE if trial.box[1] == NONE else self.day.boxes[trial.box[1]].place[DROP]
        cdef int boxes = 1 + (onward == box.place[DROP])  # at the first gate
        cdef int first = stretch_at(self.day, box.place[DROP], box.first[COLLECT])
        cdef int count = stretch_at(self.day, box.place[DROP], box.last[DROP]) - first + 1
        cdef int _, stretch, room, compared = 0
        cdef int stride = _coprime_stride(count) if self.level and count > CANDIDATES else 1
        cdef int offset = below(&self.routes.rng, count) if stride > 1 else 0
        cdef bint is_lone = self.is_lone(index)
        cdef double score, start
        for _ in range(count):
            stretch = first + offset
            offset = offset + stride - count if offset + stride >= count else offset + stride
            room = self.room(stretch, trial.box[0])
            if room < boxes:
                continue
            trial.stretch[1][0], trial.stretch[1][1] = stretch, stretch if boxes == 2 else NONE
            if boxes == 1 and onward != NONE:
                trial.stretch[1][1] = self.second_stop(stretch, trial.box[1])
                if trial.stretch[1][1] == NONE:
                    continue
            if not self.can_run(&trial):
                continue
            start = self.random_start(&trial)
            score = self.crowding(&trial, start)
            if is_lone and room == 1 and self.trips[index].stretch[1][0] != stretch:
                score += NEVER  # no partner could join it here
            if score < to_beat:
                to_beat, self.trips[index], self.starts[index] = score, trial, start
            compared += 1
            if compared == most:
                break

    cdef int second_stop(self, int first, int box) noexcept nogil:
        """A stretch with room for this box that a truck reaches from another, without a wait."""
        cdef int stretch, place = self.day.boxes[box].place[DROP]
        cdef double hop = hop_min(self.day, first, place)
        for stretch in range(
            stretch_at(self.day, place, self.day.stretches[first].first + hop),
            self.day.gate[place + 1],
        ):
            if self.day.stretches[stretch].first > self.day.stretches[first].last + hop:
                break
            if self.room(stretch, box) > 0:
                return stretch
        return NONE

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

    cdef void hold(self, int index, int sign) noexcept nogil:
        """Take a trip's slots and its share of the fleet's day, or give them back."""
        take_slots(self.routes, &self.trips[index], sign)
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
