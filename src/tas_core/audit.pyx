"""The rules of version 1 over a timetable. It shares no code with the search, which it judges.

Each sum is made in the order of `tas.model.drive.delivery`, so that both round alike. A number that
is not given is NaN, which is past no limit and is no limit.
"""

cimport cython
from libc.math cimport isfinite, isnan

import numpy as np

# The columns of the tables. An order's row begins with its terminal.
ORDER = ("size", "count", "ready", "due", "weight_t")
PERIOD = ("start", "end", "quota_40", "quota_20", "quota")
TURN = ("start", "queue_min", "operation_min")

cdef enum:
    TERMINAL, SIZE, COUNT, READY, DUE, WEIGHT

cdef enum:
    START, END, QUOTA_40, QUOTA_20, QUOTA

cdef enum:
    QUEUE = 1
    OPERATION = 2
    NEW_TRIP = 2
    DROP = 2

cdef enum:
    FIRST_START, LAST_RETURN, KM, OUTSIDE_MIN, LITRES, CO2_KG, TOTALS


def audit(table, **day):
    """The names of the broken rules, and a row of totals for each truck."""
    cdef _Audit auditor = _Audit(table, **day)
    if not auditor.is_readable():
        return ["unknown"], np.empty((0, TOTALS))
    totals = auditor.drive_all()
    auditor.count_all(len(totals))
    return list(auditor.broken), totals


@cython.final
cdef class _Audit:
    cdef const int[::1] order, truck, opens, place, task, first_period, first_turn
    cdef const double[::1] start, enter
    cdef const double[:, ::1] orders, gates, periods, turns, km, minutes
    cdef double payload, max_shift, empty_rate, full_rate, idle_rate, co2_rate
    cdef double loading_min, tolerance
    cdef int size, trucks, length_ft
    cdef int[::1] delivered
    cdef int[:, ::1] booked  # each period's boxes of 40 ft, and of 20 ft
    cdef set broken

    def __init__(
        self, table, *, orders, gates, periods, first_period, turns, first_turn, km, minutes, truck,
        loading_min, tolerance,
    ):
        self.order, self.truck, self.opens = table.order, table.truck, table.opens
        self.place, self.task = table.place, table.task
        self.start, self.enter, self.size = table.start, table.enter, len(table.order)
        self.orders, self.gates, self.km, self.minutes = orders, gates, km, minutes
        self.periods, self.first_period = periods, first_period
        self.turns, self.first_turn = turns, first_turn
        self.payload = np.nan if truck.payload_t is None else truck.payload_t
        self.max_shift = np.nan if truck.max_shift_min is None else truck.max_shift_min
        self.empty_rate, self.full_rate = truck.fuel_empty_l_per_km, truck.fuel_full_l_per_km
        self.idle_rate, self.co2_rate = truck.fuel_idle_l_per_h, truck.co2_kg_per_l
        self.trucks, self.length_ft = truck.trucks, truck.length_ft
        self.loading_min, self.tolerance = loading_min, tolerance
        self.delivered = np.zeros(len(orders), np.intc)
        self.booked = np.zeros((len(periods), 2), np.intc)
        self.broken = set()

    cdef bint is_readable(self):
        """Whether the entries are trips to terminals, in truck order, with all indexes in range."""
        cdef int at
        for at in range(self.size):
            if not (
                0 <= self.order[at] < self.orders.shape[0]
                and 0 < self.place[at] <= self.gates.shape[0]
                and 0 <= self.opens[at] <= NEW_TRIP
                and self.task[at] == DROP
                and isfinite(self.start[at] + self.enter[at])
                and (at == 0 or self.truck[at] >= self.truck[at - 1])
                and (self.opens[at] == NEW_TRIP or not self.begins_day(at))
            ):
                return False
        return True

    cdef inline bint begins_day(self, int at) noexcept:
        return at == 0 or self.truck[at] != self.truck[at - 1]

    cdef inline void limit(self, str rule, double value, double most):
        if value - most > self.tolerance:
            self.broken.add(rule)

    cdef object drive_all(self):
        cdef int at, trucks = 0
        for at in range(self.size):
            trucks += self.begins_day(at)
        totals = np.zeros((trucks, TOTALS))
        cdef double[:, ::1] days = totals
        cdef double* day
        at = trucks = 0
        while at < self.size:
            day = &days[trucks, 0]
            day[FIRST_START] = self.start[at]
            at = self.drive(at, day)
            while at < self.size and not self.begins_day(at):
                at = self.drive(at, day)
            self.limit("shift", day[LAST_RETURN] - day[FIRST_START], self.max_shift)
            day[CO2_KG] = day[LITRES] * self.co2_rate
            trucks += 1
        return totals

    cdef int drive(self, int first, double* day) except -1:
        """Add the trip that begins at this entry to its truck's day. Returns the next trip's."""
        cdef int at, stop, here = 0, there, end = self.next_opening(first, NEW_TRIP)
        cdef double feet = 0, on_board = 0, km = 0, laden_km = 0, leg, arrive
        cdef const double* turn
        self.limit("start", day[LAST_RETURN], self.start[first])
        for at in range(first, end):
            feet += self.orders[self.order[at], SIZE]
            self.limit("ready", self.orders[self.order[at], READY], self.start[first])
            if at == first or self.opens[at]:
                on_board += self.share_for(at)
        if feet > self.length_ft:
            self.broken.add("load")
        elif on_board > 1 + self.tolerance:
            self.broken.add("weight")

        cdef double idle_min = self.loading_min * (end - first)
        cdef double now = self.start[first] + idle_min
        stop = first
        while stop < end:
            there = self.place[stop]
            if there == here:
                self.broken.add("stop")
            leg, arrive = self.km[here, there], now + self.minutes[here, there]
            self.limit("arrival", arrive, self.enter[stop])
            self.admit(stop)
            day[OUTSIDE_MIN] += max(0.0, self.enter[stop] - arrive)
            at = self.step_at(self.turns, self.first_turn, there, self.enter[stop])
            turn = &self.turns[max(at, self.first_turn[there - 1]), 0]
            km, laden_km = km + leg, laden_km + leg * on_board
            idle_min += turn[QUEUE] + turn[OPERATION]
            here, now = there, self.enter[stop] + turn[QUEUE] + turn[OPERATION]
            on_board -= self.share_for(stop)
            stop = self.next_opening(stop, 1)
        km += self.km[here, 0]
        day[LAST_RETURN] = now + self.minutes[here, 0]
        day[KM] += km
        day[LITRES] += (
            km * self.empty_rate
            + laden_km * (self.full_rate - self.empty_rate)
            + idle_min / 60 * self.idle_rate
        )
        return end

    cdef inline int next_opening(self, int at, int least) noexcept:
        at += 1
        while at < self.size and self.opens[at] < least:
            at += 1
        return at

    cdef double share_for(self, int stop) noexcept:
        """How much of a full load the boxes for this stop are."""
        cdef double share = 0, own
        cdef int at
        for at in range(stop, self.next_opening(stop, 1)):
            own = self.orders[self.order[at], WEIGHT] / self.payload
            if isnan(own):
                own = 0.5 if self.orders[self.order[at], SIZE] == 20 else 1.0
            share += own
        return share

    cdef void admit(self, int stop):
        """The gate, the period and the boxes of the stop that begins at this entry."""
        cdef int at, order, place = self.place[stop]
        cdef double enter = self.enter[stop]
        cdef int period = self.step_at(self.periods, self.first_period, place, enter)
        cdef bint has_period = (
            period >= self.first_period[place - 1]
            and enter + self.tolerance < self.periods[period, END]
        )
        if max(self.gates[place - 1, START] - enter, enter - self.gates[place - 1, END]) > (
            self.tolerance
        ):
            self.broken.add("window")
        elif not has_period:
            self.broken.add("period")
        for at in range(stop, self.next_opening(stop, 1)):
            order = self.order[at]
            if self.orders[order, TERMINAL] != place:
                self.broken.add("terminal")
            self.limit("due", enter, self.orders[order, DUE])
            self.delivered[order] += 1
            if has_period:
                self.booked[period, <int>(self.orders[order, SIZE] == 20)] += 1

    cdef inline int step_at(
        self, const double[:, ::1] steps, const int[::1] first, int place, double time
    ) noexcept:
        """The place's last step that has begun, or else the row before its first."""
        cdef int middle, low = first[place - 1], high = first[place]
        while low < high:
            middle = (low + high) // 2
            if time + self.tolerance < steps[middle, START]:
                high = middle
            else:
                low = middle + 1
        return low - 1

    cdef void count_all(self, int trucks):
        cdef int at
        for at in range(self.periods.shape[0]):
            self.limit("quota_40", self.booked[at, 0], self.periods[at, QUOTA_40])
            self.limit("quota_20", self.booked[at, 1], self.periods[at, QUOTA_20])
            self.limit("quota", self.booked[at, 0] + self.booked[at, 1], self.periods[at, QUOTA])
        for at in range(self.orders.shape[0]):
            self.limit("missing", self.orders[at, COUNT], self.delivered[at])
            self.limit("surplus", self.delivered[at], self.orders[at, COUNT])
        self.limit("fleet", trucks, self.trucks)
