"""Variable neighbourhood search over trucks' days, with the acceptance rule of annealing."""

cimport cython
from libc.math cimport log

import numpy as np

from tas_core cimport tuning
from tas_core.change cimport Change, Price, Weights, make, price_of, weigh
from tas_core.day cimport NOISE
from tas_core.neighbourhoods cimport NEIGHBOURHOODS, PLACE, propose
from tas_core.picker cimport Picker
from tas_core.rng cimport below
from tas_core.routes cimport Routes

NAMES = ("relocate", "swap", "two_opt", "rebook", "pair", "trade", "place")

cdef enum:
    QUANTILES = 1024

cdef double EXPONENTIAL[QUANTILES]
for quantile in range(QUANTILES):
    EXPONENTIAL[quantile] = -log((quantile + 0.5) / QUANTILES)


def improve(
    Routes routes not None,
    *,
    long long moves,
    tries,
    double reach,
    double temperature,
    double excess_price,
    double late_price,
    double focus,
):
    """Search from `routes`, which is left where the search ends and may be late.

    Returns the best routes on the way that were on time, as (trips, unplaced boxes, cost,
    trucks), or None. `tries` has a count for each of NAMES, and `reach` is in trips per truck.
    """
    cdef _Search search = _Search(routes)
    search.tries = tries
    search.temperature = temperature
    search.weights = Weights(excess_price, late_price)
    search.picker.focus = <int>(tuning.FOCUS_SIDES * focus)
    search.picker.reach = tuning.LEAST_REACH + <int>(reach * routes.trucks_used)
    with nogil:
        search.run(moves)
    if search.best_cost == np.inf:
        return None
    return (
        search.best_trips.base[:search.best_trip_count].copy(),
        search.best_unplaced.base[:search.best_unplaced_count].copy(),
        search.best_cost,
        search.best_trucks,
    )


@cython.final
cdef class _Search:
    cdef Routes routes
    cdef Picker picker
    cdef int tries[NEIGHBOURHOODS]
    cdef double temperature
    cdef Weights weights
    cdef long long moves
    cdef double cost  # follows the routes' cost, so that a new best is seen at once
    cdef int[:, ::1] best_trips
    cdef int[::1] best_unplaced
    cdef int best_trip_count, best_unplaced_count, best_trucks
    cdef double best_cost

    def __init__(self, Routes routes):
        self.routes = routes
        self.picker = Picker(routes)
        self.best_unplaced_count = routes.unplaced.shape[0]
        self.best_trips = np.empty((self.best_unplaced_count, 5), np.intc)
        self.best_unplaced = np.empty(self.best_unplaced_count, np.intc)
        self.best_cost = np.inf

    cdef void run(self, long long moves) noexcept nogil:
        cdef long long sort_at = 0, keep_at = 0
        cdef int kind
        self.cost = self.routes.total_cost()
        while self.moves < moves:
            if self.moves >= sort_at:
                self.picker.sort()
                sort_at = self.moves + tuning.SORT_EVERY * self.routes.trip_count
            if self.moves >= keep_at and self.keep_if_best():
                keep_at = self.moves + tuning.KEEP_EVERY * self.routes.trip_count
            self.moves += 1
            for kind in range(NEIGHBOURHOODS if self.routes.unplaced_count else PLACE):
                self.explore(kind)
        self.keep_if_best()

    cdef void explore(self, int kind) noexcept nogil:
        """Stay in one neighbourhood until its tries in a row have gained nothing."""
        cdef Change change
        cdef Price price
        cdef double budget, delta
        cdef int done = 0, until = self.tries[kind]
        while done < until:
            done += 1
            budget = self.temperature * EXPONENTIAL[below(&self.routes.rng, QUANTILES)]
            if not propose(self.routes, self.picker, kind, &change, budget):
                continue
            price = price_of(self.routes, &change)
            delta = weigh(&price, &self.weights)
            if change.taken > change.ejected:
                if price.excess > NOISE:  # a box more is worth any cost, but not lateness
                    continue
            elif delta > budget:
                continue
            elif price.trucks and (price.cost > budget or price.excess > NOISE):
                continue  # lateness must not decide the number of trucks
            make(self.routes, &change)
            self.cost += price.cost
            if delta < -NOISE:
                until = min(done + self.tries[kind], tuning.STAY * self.tries[kind])
        self.moves += done

    cdef bint keep_if_best(self) noexcept nogil:
        cdef int index, unplaced = self.routes.unplaced_count
        if self.routes.late_count or unplaced > self.best_unplaced_count:
            return False
        if unplaced == self.best_unplaced_count and self.cost > self.best_cost - 10 * NOISE:
            return False
        self.best_cost = self.cost = self.routes.total_cost()
        self.best_trucks = self.routes.trucks_used
        self.best_trip_count = self.routes.write(self.best_trips)
        self.best_unplaced_count = unplaced
        for index in range(unplaced):
            self.best_unplaced[index] = self.routes.unplaced[index]
        return True
