"""A new plan from a pool: whole days are chosen one after another, while a scout finds more."""

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

import numpy as np

from tas_core cimport tuning
from tas_core.day cimport NONE
from tas_core.load cimport Load, box_count
from tas_core.pool cimport LONGEST_DAY, Column, Pool, fits
from tas_core.routes cimport ROW, Routes, head_of, is_load
from tas_core.scout cimport Scout


@cython.final
cdef class Cover:
    """Its work is counted in about nanoseconds, but never by the clock."""

    cdef Scout scout
    cdef Pool pool
    cdef const int[::1] crew_of  # each truck's
    cdef int[:, ::1] rows        # of the chosen days, which are numbered in place of their trucks
    cdef int[::1] crews
    cdef int row_count, days, rounds
    cdef int boxes, first_boxes  # that are left now, and that were left after inheriting
    cdef double done

    def __init__(self, Scout scout not None, crew_of, int boxes):
        self.scout, self.pool, self.crew_of = scout, scout.pool, crew_of
        self.rows, self.crews = np.empty((boxes, ROW), np.intc), np.empty(boxes, np.intc)

    def start(self, Pool shared not None, uint64_t seed):
        """Begin again, with a copy of this pool and no day chosen."""
        self.pool.blend([shared])
        self.pool.rng, self.row_count, self.days, self.done = seed, 0, 0, 0
        self.boxes = self.first_boxes = self.crews.shape[0]

    def gather(self, Routes routes not None):
        """Add the days that are on time. Returns their columns, and the reduced cost of each."""
        cdef int[::1] columns = np.empty(routes.trucks.shape[0], np.intc)
        cdef double[::1] reduced = np.empty(routes.trucks.shape[0])
        cdef int truck, count = 0
        with nogil:
            for truck in range(routes.trucks.shape[0]):
                columns[count] = _gather(self, routes, truck)
                if columns[count] != NONE:
                    self.pool.descend(columns[count])
                    reduced[count] = self.pool.columns[columns[count]].reduced
                    count += 1
        return columns.base[:count], reduced.base[:count]

    def inherit(self, const int[::1] columns not None):
        """Choose these days, in turn, passing over any that clash."""
        cdef int index
        with nogil:
            for index in range(columns.shape[0]):
                if fits(self.pool, &self.pool.columns[columns[index]]):
                    _choose(self, columns[index])
            self.pool.tidy()
        self.first_boxes = self.boxes

    def explore(self, long long work):
        """Look for days, and settle their shares and prices."""
        cdef long long until = self.pool.work + work
        with nogil:
            while self.pool.work < until:
                _round(self)

    def advance(self, long long work, double done):
        """Explore and choose in turns, until this share of the choosing is done."""
        cdef long long began = self.pool.work
        cdef double spent = 0, before = self.done, to_do, unhurried = 1
        if self.first_boxes < self.crews.shape[0]:
            unhurried -= tuning.SETTLING_PERCENT / 100.0
        with nogil:
            while spent < 1 and self.boxes:
                _round(self)
                spent = min(<double>(self.pool.work - began) / work, 1)
                self.done = done if spent == 1 else before + spent * (done - before)
                to_do = min((1 - self.done) / unhurried, 1)
                to_do **= tuning.CHOOSING_POWER_TENTHS / 10.0
                _keep_up(self, self.first_boxes * to_do, began + tuning.OVERRUN * work)

    def plan(self):
        """The chosen days as rows of routes, each one's crew, and the boxes left of each kind."""
        cdef int[::1] left = np.empty(self.pool.quota_rows, np.intc)
        cdef int box
        for box in range(left.shape[0]):
            left[box] = self.pool.rows[box].left
        return self.rows.base[:self.row_count].copy(), self.crews.base[:self.days].copy(), left.base


def guess_prices(Routes routes not None, double otherwise):
    """For each kind of box, its part of its load's cost and of its truck's, in fresh routes."""
    cdef double[::1] sums = np.zeros(routes.day.boxes.shape[0])
    cdef double[::1] counts = np.zeros(routes.day.boxes.shape[0])
    cdef double fuel = 0, busy = 1e-9, per_minute
    cdef const Load* load
    cdef int node, side
    for node in range(routes.first_load_node, routes.node_limit):
        load = &routes.nodes[node].load
        fuel, busy = fuel + load.run.cost, busy + load.run.busy
    per_minute = (routes.total_cost() - fuel) / busy
    for node in range(routes.first_load_node, routes.node_limit):
        load = &routes.nodes[node].load
        for side in range(box_count(load)):
            sums[load.box[side]] += (load.run.cost + per_minute * load.run.busy) / box_count(load)
            counts[load.box[side]] += 1
    return np.divide(sums, counts, out=np.full(len(sums), otherwise), where=counts.base > 0)


cdef int _gather(Cover cover, Routes routes, int truck) noexcept nogil:
    cdef Load loads[LONGEST_DAY]
    cdef int count = 0, node = routes.nodes[head_of(truck)].next
    if routes.trucks[truck].late_at != NONE or not 0 < routes.trucks[truck].loads <= LONGEST_DAY:
        return NONE
    while is_load(routes, node):
        loads[count], node = routes.nodes[node].load, routes.nodes[node].next
        if not cover.pool.mark(&loads[count]):
            cover.pool.discard()
            return NONE
        count += 1
    node = cover.pool.add(
        loads, count, cover.crew_of[routes.trucks[truck].id], routes.trucks[truck].cost
    )
    for count in range(count):
        cover.scout.offers.note(&loads[count])
    return node


cdef void _round(Cover cover) noexcept nogil:
    cdef long long began = cover.pool.work
    cover.scout.search()
    cdef long long until = cover.pool.work + (cover.pool.work - began) // tuning.SEARCH_PER_SWEEPS
    cdef int _
    for _ in range(tuning.MOST_SWEEPS):
        cover.pool.sweep()
        if cover.pool.work >= until:
            break
    cover.rounds += 1
    cover.pool.work += tuning.ROUND_NS
    if cover.rounds % tuning.ROUNDS_PER_TIDY == 0:
        cover.pool.tidy()


cdef inline bint _is_behind(Cover cover, double boxes) noexcept nogil:
    """Whether one more day would bring the boxes that are left nearer to this number."""
    cdef double per_day = cover.boxes / max(cover.pool.shares(), 1) if cover.days == 0 else (
        <double>(cover.crews.shape[0] - cover.boxes) / cover.days
    )
    return cover.boxes and (boxes == 0 or cover.boxes - per_day / 2 >= boxes)


cdef void _keep_up(Cover cover, double boxes, long long most_work) noexcept nogil:
    """Choose days until about so many boxes are left, but never too many on one set of prices."""
    cdef int _, patience = tuning.EMPTY_CHOICES if boxes == 0 else 1
    while patience and _is_behind(cover, boxes):
        if _choose_some(cover, max(boxes, cover.boxes * (1 - tuning.BITE_PERCENT / 100.0))):
            cover.pool.tidy()
        else:
            patience -= 1
        for _ in range(tuning.ROUNDS_PER_BITE if patience and _is_behind(cover, boxes) else 0):
            if cover.pool.work < most_work:
                _round(cover)
            else:
                cover.pool.sweep()


cdef bint _choose_some(Cover cover, double boxes) noexcept nogil:
    """Those with the largest shares, and at least one. False if none has a share."""
    cdef int _, index, best, before = cover.days
    cdef double most
    cdef const Column* column
    while cover.days == before or _is_behind(cover, boxes):
        best, most = NONE, 0 if cover.days == before else tuning.LEAST_SHARE_PERCENT / 100.0
        for index in range(cover.pool.count):
            column = &cover.pool.columns[index]
            if column.share > most and fits(cover.pool, column):
                best, most = index, column.share
        cover.pool.work += cover.pool.count
        if best == NONE:
            break
        for _ in range(1 + <int>(min(most, cover.boxes) / tuning.SHARES_PER_COPY)):
            if fits(cover.pool, &cover.pool.columns[best]):
                _choose(cover, best)
    return cover.days > before


cdef void _choose(Cover cover, int index) noexcept nogil:
    cdef const Column* column = &cover.pool.columns[index]
    cdef int load
    cover.pool.choose(index)
    for load in range(column.load, column.load + column.loads):
        memcpy(&cover.rows[cover.row_count, 0], &cover.pool.loads[load * ROW], ROW * sizeof(int))
        cover.rows[cover.row_count, 0] = cover.days
        cover.boxes -= 1 + (cover.rows[cover.row_count, 2] != NONE)
        cover.row_count += 1
    cover.crews[cover.days] = column.crew
    cover.days += 1
