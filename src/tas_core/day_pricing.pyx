"""The cheapest days of one kind of truck, at any prices on the tasks and the slots.

A table holds the least cost from each state and cell to the end of a shift, for several ends at
once. It is filled backwards. A day may do a task more often than there are boxes for it.
"""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy

import numpy as np

cdef enum:
    _MOST_JOBS = 4
    _MOST_TRIES = 6  # cells in which a day looks for a way on, once it has one
    _HOME = 0
    _NONE = -1

cdef struct Arc:
    double cells    # its length without a turn time
    double cost
    int head
    int place
    int visit
    int prices      # plus a spell, where its visit's price is kept

cdef struct Visit:  # what is done at one stop
    int jobs[_MOST_JOBS]
    int count
    int paired      # the last two jobs collect, and so share the payload
    int first_spell
    int end_spell
    int prices

cdef struct Spell:  # cells in which a place has one period, one turn time and the same tasks
    double cells
    double cost
    int cell        # the first
    int period

cdef struct Task:   # in order of job, then of share
    double share
    int first
    int last
    int booking
    int count
    Py_ssize_t number

ARC = np.dtype("f8, f8, i4, i4, i4, i4")
VISIT = np.dtype(f"{_MOST_JOBS}i4, i4, i4, i4, i4, i4")
SPELL = np.dtype("f8, f8, i4, i4")
TASK = np.dtype("f8, i4, i4, i4, i4, p")

cdef double _FULL_LOAD = 1 + 2e-6  # beyond what `check` lets pass


@cython.final
cdef class DayPricer:
    cdef const Arc[::1] arcs
    cdef const Py_ssize_t[::1] first_arc, state_order, first_task
    cdef const Visit[::1] visits
    cdef const Spell[::1] spells
    cdef const int[:, :, ::1] open_spells
    cdef const Task[::1] tasks
    cdef int shift, stride, lanes, cells, states
    cdef double wage
    cdef readonly int tables

    # At the prices in hand. `running` weighs the arcs' costs and the wage.
    cdef double running
    cdef double[::1] visit_prices, task_prices, task_extras
    cdef double[:, ::1] slot_prices, slot_extras
    # The table in hand covers the cells from `low` to `high`.
    cdef double[::1] values
    cdef int low, high

    def __init__(
        self, arcs, first_arc, state_order, visits, spells, open_spells, tasks, first_task,
        int shift, int stride, int lanes, double wage,
    ):
        """`open_spells[cell, place]` is a range. An arc within a cell leads to an earlier state of
        `state_order`. Shifts of `shift` cells end every `stride` cells, and a cell costs `wage`.
        """
        self.arcs, self.first_arc, self.state_order = arcs, first_arc, state_order
        self.visits, self.spells, self.open_spells = visits, spells, open_spells
        self.tasks, self.first_task = tasks, first_task
        self.cells, self.states = len(open_spells), len(state_order)
        self.shift, self.stride, self.wage = min(shift, self.cells - 1), stride, wage
        cdef int ends = (self.cells - 1 - self.shift) // stride + 1
        self.tables = (ends - 1) // lanes + 1
        self.lanes = (ends - 1) // self.tables + 1
        self.visit_prices = np.empty(
            sum([visit.end_spell - visit.first_spell for visit in self.visits])
        )

    def table_size(self):
        return (self.shift + self.lanes * self.stride + 2) * <Py_ssize_t>self.states * self.lanes

    def set_prices(self, double running, task_prices, slot_prices, double[::1] values not None):
        """What each task and each period's booking adds to a day. `values` is room for a table."""
        if values.shape[0] < self.table_size():
            raise ValueError("no room for a table")
        self.running, self.values = running, values
        self.task_prices, self.slot_prices = task_prices, slot_prices
        self.task_extras, self.slot_extras = np.zeros_like(task_prices), np.zeros_like(slot_prices)
        cdef int chosen[_MOST_JOBS]
        cdef int index, spell
        cdef const Visit* visit
        with nogil:
            for index in range(self.visits.shape[0]):
                visit = &self.visits[index]
                for spell in range(visit.first_spell, visit.end_spell):
                    self.visit_prices[visit.prices + spell] = self.choose(visit, spell, chosen)

    def fill(self, int table):
        """The least cost of a day that ends at each of this table's ends."""
        self.high = self.cells - 1 - table * self.lanes * self.stride
        self.low = self.earliest_start(self.lanes - 1)
        cdef int lane, start
        with nogil:
            self.fill_values()
        return [self.least(lane, &start) for lane in range(self.lanes)]

    def follow(
        self, int lane, double[::1] task_extras not None, double[:, ::1] slot_extras not None,
        const double[::1] task_rises not None, const double[:, ::1] slot_rises not None,
    ):
        """A day's running cost, and each task and period that it takes; or None if it is stuck.

        The table guides it, with `extras` on the prices. Those of all that it takes then rise.
        """
        self.task_extras, self.slot_extras = task_extras, slot_extras
        cdef int chosen[_MOST_JOBS]
        cdef int start, cell, at, spell, state = _HOME
        cdef double cost = 0
        cdef const Arc* arc
        cdef const Spell* when
        cdef const Task* task
        taken = []
        self.least(lane, &start)
        cell = start
        while (arc := self.next_arc(lane, state, &cell, &spell)) != NULL:
            when = &self.spells[spell]
            self.choose(&self.visits[arc.visit], spell, chosen)
            for at in range(self.visits[arc.visit].count):
                task = &self.tasks[chosen[at]]
                task_extras[task.number] += task_rises[task.number]
                slot_extras[when.period, task.booking] += slot_rises[when.period, task.booking]
                taken += task.number, when.period
            cost += arc.cost + when.cost
            state, cell = arc.head, cell + <int>(arc.cells + when.cells)
        if state != _HOME or cell > self.end(lane):
            return None
        return cost + self.wage * (cell - start - 1), taken

    cdef inline int end(self, int lane) noexcept nogil:
        return self.high - lane * self.stride

    cdef inline int earliest_start(self, int lane) noexcept nogil:
        return max(self.end(lane) - self.shift, 0)

    cdef inline double* at(self, int cell, int state) noexcept nogil:
        return &self.values[(<Py_ssize_t>(cell - self.low) * self.states + state) * self.lanes]

    cdef double least(self, int lane, int* start) noexcept nogil:
        """Rounding may have made the day a cell longer, so one cell is not paid."""
        cdef double value, best = INFINITY
        cdef int cell
        start[0] = self.high
        for cell in range(self.earliest_start(lane), self.end(lane) + 1):
            value = self.at(cell, _HOME)[lane] - self.running * self.wage * (cell + 1)
            if value <= best:
                best, start[0] = value, cell
        return best

    cdef void fill_values(self) noexcept nogil:
        cdef double cost, running = self.running
        cdef double* here
        cdef const Arc* arc
        cdef const int* spells
        cdef int cell, rank, state, index, spell, lane, arrival, lanes = self.lanes
        here = self.at(self.high + 1, 0)
        for index in range(self.states * lanes):
            here[index] = INFINITY
        for cell in range(self.high, self.low - 1, -1):
            # Waiting is free, so each state is at least as good as it is a cell later.
            memcpy(self.at(cell, 0), self.at(cell + 1, 0), self.states * lanes * sizeof(double))
            here = self.at(cell, _HOME)
            for lane in range(min(lanes, (self.high - cell) // self.stride + 1)):
                here[lane] = min(here[lane], running * self.wage * cell)
            spells = &self.open_spells[cell, 0, 0]
            for rank in range(self.states):
                state = self.state_order[rank]
                here = self.at(cell, state)
                for index in range(self.first_arc[state], self.first_arc[state + 1]):
                    arc = &self.arcs[index]
                    for spell in range(spells[2 * arc.place], spells[2 * arc.place + 1]):
                        cost = self.visit_prices[arc.prices + spell] + running * arc.cost
                        arrival = cell + <int>(arc.cells + self.spells[spell].cells)
                        if arrival <= self.high and cost < INFINITY:
                            _lower(here, self.at(arrival, arc.head), cost, lanes)

    cdef const Arc* next_arc(self, int lane, int state, int* now, int* when) noexcept nogil:
        """The best way on, with its cell and spell. NULL to end the day, or if there is none."""
        cdef int chosen[_MOST_JOBS]
        cdef const Arc* arc
        cdef const Arc* found = NULL
        cdef double best = self.running * self.wage * now[0] if state == _HOME else INFINITY
        cdef double onward, price
        cdef int cell, index, spell, arrival, tried = 0, first = now[0]
        for cell in range(first, self.end(lane) + 1):
            if self.at(cell, state)[lane] >= best or (found != NULL and tried >= _MOST_TRIES):
                break
            if cell > first and self.at(cell, state)[lane] == self.at(cell + 1, state)[lane]:
                continue  # waiting on is as good
            tried += 1
            for index in range(self.first_arc[state], self.first_arc[state + 1]):
                arc = &self.arcs[index]
                for spell in range(
                    self.open_spells[cell, arc.place, 0], self.open_spells[cell, arc.place, 1]
                ):
                    arrival = cell + <int>(arc.cells + self.spells[spell].cells)
                    if arrival > self.high:
                        continue
                    onward, price = self.at(arrival, arc.head)[lane], self.running * arc.cost
                    if onward + (self.visit_prices[arc.prices + spell] + price) < best:
                        price += self.choose(&self.visits[arc.visit], spell, chosen)
                        if onward + price < best:
                            best, found, now[0], when[0] = onward + price, arc, cell, spell
        return found

    cdef inline double price_of(self, int index, const Spell* spell) noexcept nogil:
        cdef const Task* task = &self.tasks[index]
        if not task.first <= spell.cell <= task.last:
            return INFINITY
        return (
            self.task_prices[task.number] + self.slot_prices[spell.period, task.booking]
            + (self.task_extras[task.number] + self.slot_extras[spell.period, task.booking])
        )

    cdef double choose(self, const Visit* visit, int index, int* chosen) noexcept nogil:
        """The least price of a visit in a spell, and the task for each of its jobs."""
        cdef const Spell* spell = &self.spells[index]
        cdef double price, best, total = self.running * spell.cost
        cdef int at, task, alone = visit.count - 2 * visit.paired
        for at in range(alone):
            best = INFINITY
            for task in range(self.first_task[visit.jobs[at]], self.first_task[visit.jobs[at] + 1]):
                if (price := self.price_of(task, spell)) < best:
                    best, chosen[at] = price, task
            total += best
        if visit.paired:
            total += self.choose_pair(&visit.jobs[alone], spell, &chosen[alone])
        return total

    cdef double choose_pair(self, const int* jobs, const Spell* spell, int* chosen) noexcept nogil:
        """As the first box gets lighter, more may join it. No box pairs with itself."""
        cdef double price, best = INFINITY, cheapest = INFINITY, next_cheapest = INFINITY
        cdef int one, partner = _NONE, next_partner = _NONE, other = self.first_task[jobs[1]]
        cdef bint itself
        for one in range(self.first_task[jobs[0] + 1] - 1, self.first_task[jobs[0]] - 1, -1):
            while (
                other < self.first_task[jobs[1] + 1]
                and self.tasks[one].share + self.tasks[other].share <= _FULL_LOAD
            ):
                price = self.price_of(other, spell)
                if price < cheapest:
                    next_cheapest, next_partner, cheapest, partner = cheapest, partner, price, other
                elif price < next_cheapest:
                    next_cheapest, next_partner = price, other
                other += 1
            itself = partner == one and self.tasks[one].count == 1
            price = self.price_of(one, spell) + (next_cheapest if itself else cheapest)
            if price < best:
                best, chosen[0], chosen[1] = price, one, next_partner if itself else partner
        return best


cdef inline void _lower(double* best, const double* onward, double cost, int lanes) noexcept nogil:
    cdef int lane
    cdef double value
    for lane in range(lanes):
        value = onward[lane] + cost
        best[lane] = value if value < best[lane] else best[lane]
