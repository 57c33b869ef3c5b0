"""The published method's chromosome: its decoder, its three moves and its VNS (Algorithm 1)."""

cimport cython
from libc.math cimport log
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

import numpy as np

from tas_core.day cimport (
    DROP, EITHER, NO_QUOTA, NOISE, NONE, Day, Outset, has_gate, outset_of, stretch_at
)
from tas_core.delivery cimport hop_min, lead_min, time_delivery
from tas_core.load cimport SHARED, Load, box_count
from tas_core.rng cimport below, uniform
from tas_core.routes cimport ROW, write_row
from tas_core.span cimport Span, earliest_end, join, larger

cdef enum:
    RELOCATE, SWAP, REVERSE, MOVES

cdef enum:
    # One VNS decodes at most so many genes. Only a very large day gets there.
    MOST_GENES = 20000000

# The totals of a decoded chromosome, or of its 40 ft part.
cdef struct Totals:
    double cost
    int trucks
    int unplaced


cdef void _move(int[::1] genes, int kind, int source, int target) noexcept nogil:
    cdef int gene = genes[source]
    cdef int low = min(source, target), high = max(source, target)
    cdef int step = 1 if source < target else -1
    if kind == RELOCATE:
        while source != target:
            genes[source] = genes[source + step]
            source += step
        genes[target] = gene
    elif kind == SWAP:
        genes[source], genes[target] = genes[target], gene
    else:
        while low < high:
            genes[low], genes[high] = genes[high], genes[low]
            low, high = low + 1, high - 1


def move(int[::1] genes not None, int kind, int source, int target):
    """Apply a move in place: 0 relocates a gene, 1 swaps two, 2 reverses a stretch."""
    _move(genes, kind, source, target)


@cython.final
cdef class Decoder:
    """Fills one truck after another, each trip in the earliest period with quota left.

    The first `forties` genes are the 40 ft boxes. One decoder serves one thread.
    """

    cdef Day day
    cdef int forties, fleet
    cdef readonly bint shares_quota  # whether the 40 ft part can take the 20 ft part's slots
    cdef int[:, ::1] room
    cdef int[:, ::1] room_after_forties
    cdef int[:, ::1] rows      # filled only by `decode`
    cdef int[::1] unplaced
    cdef int row_count
    cdef bint records
    cdef uint64_t rng
    cdef long long genes_decoded

    def __init__(self, Day day not None, int forties, int fleet):
        quotas = np.asarray(day.quotas)
        self.day, self.forties, self.fleet = day, forties, fleet
        self.shares_quota = ((0 < quotas[:, EITHER]) & (quotas[:, EITHER] < NO_QUOTA)).any()
        self.room = quotas.copy()
        self.room_after_forties = quotas.copy()

    def decode(self, const int[::1] genes not None):
        """Returns (trips, unplaced boxes, their number, cost, trucks), as the VNS does."""
        self.rows = np.empty((genes.shape[0], ROW), np.intc)
        self.unplaced = np.empty(genes.shape[0], np.intc)
        self.row_count, self.records = 0, True
        cdef Totals totals = self.twenties(genes, self.first_part(genes))
        self.records = False
        return (
            self.rows.base[:self.row_count],
            self.unplaced.base[:totals.unplaced],
            totals.unplaced,
            totals.cost,
            totals.trucks,
        )

    def improve(
        self,
        int[::1] genes not None,
        *,
        int rounds,
        tries,
        int reach,
        double temperature,
        uint64_t seed,
    ):
        """Run the VNS on the genes, in place. Returns (unplaced boxes, cost)."""
        cdef int[MOVES] failures_allowed = tries
        cdef Totals totals
        self.rng, self.genes_decoded = seed, 0
        with nogil:
            totals = self.search(genes, rounds, failures_allowed, reach, temperature)
        return totals.unplaced, totals.cost

    cdef Totals search(
        self, int[::1] genes, int rounds, const int* tries, int reach, double temperature
    ) noexcept nogil:
        cdef Totals front = self.first_part(genes), trial_front
        cdef Totals now = self.twenties(genes, front), trial
        cdef double least = now.cost
        cdef int _, kind, failures, source, target, low, high
        cdef bint gained
        for _ in range(rounds if genes.shape[0] else 0):
            gained = False
            for kind in range(MOVES):
                failures = 0
                while failures < tries[kind] and self.genes_decoded < MOST_GENES:
                    failures += 1
                    source = below(&self.rng, genes.shape[0])
                    low = max(0 if source < self.forties else self.forties, source - reach)
                    high = min(
                        self.forties if source < self.forties else genes.shape[0],
                        source + reach + 1,
                    )
                    target = low + below(&self.rng, high - low)
                    if source == target or (kind == SWAP and genes[source] == genes[target]):
                        continue
                    _move(genes, kind, source, target)
                    trial_front = front
                    trial = self.reprice(genes, source < self.forties, &trial_front, now)
                    if trial.unplaced > now.unplaced or (
                        trial.unplaced == now.unplaced
                        and trial.cost - now.cost
                        > NOISE - temperature * log(1 - uniform(&self.rng))
                    ):
                        _move(genes, kind, target, source)
                        continue
                    if source < self.forties and self.shares_quota:
                        self.first_part(genes)
                    if trial.unplaced < now.unplaced or trial.cost < least - 10 * NOISE:
                        failures, gained, least = 0, True, trial.cost
                    front, now = trial_front, trial
            if not gained:
                break
        return now

    cdef Totals reprice(
        self, const int[::1] genes, bint in_front, Totals* front, Totals now
    ) noexcept nogil:
        """The totals after a move, decoding only the parts that it can have changed."""
        if not in_front:
            return self.twenties(genes, front[0])
        cdef Totals old = front[0]
        _copy(self.day.quotas, self.room)
        front[0] = self.fill(genes, 0, self.forties, Totals(0, 0, 0))
        cdef int trucks = now.trucks + front.trucks - old.trucks
        if self.shares_quota or now.unplaced or trucks > self.fleet:
            return self.fill(genes, self.forties, genes.shape[0], front[0])
        return Totals(now.cost + front.cost - old.cost, trucks, front.unplaced)

    cdef Totals first_part(self, const int[::1] genes) noexcept nogil:
        _copy(self.day.quotas, self.room)
        cdef Totals totals = self.fill(genes, 0, self.forties, Totals(0, 0, 0))
        _copy(self.room, self.room_after_forties)
        return totals

    cdef Totals twenties(self, const int[::1] genes, Totals front) noexcept nogil:
        _copy(self.room_after_forties, self.room)
        return self.fill(genes, self.forties, genes.shape[0], front)

    cdef Totals fill(self, const int[::1] genes, int at, int end, Totals totals) noexcept nogil:
        """Decode one part onto trucks of its own."""
        cdef const Outset* outset = outset_of(self.day, 0)
        cdef Span whole = outset.span
        cdef Load trip
        cdef bint on_truck = False
        cdef int mate
        trip.stretch[0][0] = trip.stretch[0][1] = NONE
        trip.link = SHARED
        self.genes_decoded += end - at
        while at < end:
            mate = genes[at + 1] if self.forties <= at < end - 1 else NONE
            if not (on_truck and self.book(&trip, genes[at], mate, earliest_end(&whole))):
                if totals.trucks == self.fleet or not self.book(
                    &trip, genes[at], mate, earliest_end(&outset.span)
                ):
                    if self.records:
                        self.unplaced[totals.unplaced] = genes[at]
                    totals.unplaced += 1
                    at += 1
                    continue
                totals.cost += outset.fixed_cost + whole.minutes * self.day.standing_price
                totals.trucks += 1
                whole, on_truck = outset.span, True
            whole = join(&whole, &trip.run.span)
            totals.cost += trip.run.cost - trip.run.busy * self.day.standing_price
            self.take(&trip, totals.trucks - 1)
            at += box_count(&trip)
        totals.cost += whole.minutes * self.day.standing_price
        return totals

    cdef inline bint book(self, Load* trip, int box, int mate, double free) noexcept nogil:
        """The earliest trip for a box: with the next gene if they can go together, else alone."""
        return (mate != NONE and self.book_load(trip, box, mate, free)) or self.book_load(
            trip, box, NONE, free
        )

    cdef inline bint book_load(self, Load* trip, int box, int mate, double free) noexcept nogil:
        cdef int place = self.day.boxes[box].place[DROP]
        cdef bint split = mate != NONE and self.day.boxes[mate].place[DROP] != place
        cdef double arrival = free + lead_min(self.day, box, mate)
        cdef int stretch = self.first_with_room(box, 1 + (mate != NONE and not split), arrival)
        if stretch == NONE:
            return False
        trip.box[0], trip.box[1] = box, mate
        trip.stretch[1][0], trip.stretch[1][1] = stretch, NONE if mate == NONE else stretch
        if split:
            arrival = larger(arrival, self.day.stretches[stretch].first)
            arrival += hop_min(self.day, stretch, self.day.boxes[mate].place[DROP])
            trip.stretch[1][1] = self.first_with_room(mate, 1, arrival)
            if trip.stretch[1][1] == NONE:
                return False
        return time_delivery(self.day, trip)

    cdef inline int first_with_room(self, int box, int boxes, double arrival) noexcept nogil:
        cdef int period, place = self.day.boxes[box].place[DROP], size = self.day.boxes[box].size
        if not has_gate(self.day, place):
            return NONE
        cdef int stretch = stretch_at(self.day, place, arrival)
        if self.day.stretches[stretch].last < arrival - NOISE:
            return NONE
        while stretch < self.day.gate[place + 1]:
            period = self.day.stretches[stretch].period
            if min(self.room[period, size], self.room[period, EITHER]) >= boxes:
                return stretch
            stretch += 1
        return NONE

    cdef inline void take(self, const Load* trip, int truck) noexcept nogil:
        cdef int side, period
        for side in range(box_count(trip)):
            period = self.day.stretches[trip.stretch[1][side]].period
            self.room[period, self.day.boxes[trip.box[side]].size] -= 1
            self.room[period, EITHER] -= 1
        if self.records:
            write_row(self.rows, self.row_count, truck, trip)
            self.row_count += 1


cdef inline void _copy(const int[:, ::1] source, int[:, ::1] target) noexcept nogil:
    if source.shape[0]:
        memcpy(&target[0, 0], &source[0, 0], source.shape[0] * 3 * sizeof(int))
