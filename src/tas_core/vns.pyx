"""Variable neighbourhood search over trucks' days, with the acceptance rule of annealing."""

cimport cython
from libc.limits cimport LLONG_MAX
from libc.math cimport log

import numpy as np

from tas_core cimport tuning
from tas_core.change cimport (
    Change, Price, Weights, is_accepted, make, quick_price, true_price, weigh
)
from tas_core.day cimport NOISE
from tas_core.neighbourhoods cimport NEIGHBOURHOODS, PLACE, RUIN, propose
from tas_core.picker cimport Picker
from tas_core.repair cimport take_step
from tas_core.rng cimport below
from tas_core.routes cimport ROW, Routes
from tas_core.ruin cimport Ruin

NAMES = (
    "relocate", "swap", "two_opt", "rebook", "pair", "trade", "exchange", "reflow", "regroup",
    "place", "ruin",
)

cdef enum:
    QUANTILES = 1024

cdef float EXPONENTIAL[QUANTILES]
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
    bint sheds=False,
):
    """Search from `routes`, which is left where the search ends and may be late.

    Returns the best routes on the way that were on time, as (loads, unplaced boxes, their ranks,
    cost, trucks), or None. `tries` has a count for each of NAMES, and `reach` is in loads per
    truck. If it `sheds`, each new best plan takes one of the steps of `repair`.
    """
    cdef _Search search = _Search(routes)
    search.tries = tries
    search.temperature = temperature
    search.weights = Weights(excess_price, late_price)
    search.picker.focus = <int>(tuning.FOCUS_SIDES * focus)
    search.picker.reach = tuning.LEAST_REACH + <int>(reach * routes.trucks_used)
    with nogil:
        search.run(moves, sheds)
    if search.best_cost == np.inf:
        return None
    return (
        search.best_loads.base[:search.best_load_count].copy(),
        search.best_unplaced.base[:search.best_unplaced_count].copy(),
        search.best_missing,
        search.best_cost,
        search.best_trucks,
    )


@cython.final
cdef class _Search:
    cdef Routes routes
    cdef Picker picker
    cdef Ruin ruin
    cdef int tries[NEIGHBOURHOODS]
    cdef double temperature
    cdef Weights weights
    cdef long long moves, saved
    cdef double cost  # follows the routes' cost, so that a new best is seen at once
    cdef int[:, ::1] best_loads
    cdef int[::1] best_unplaced
    cdef int best_load_count, best_unplaced_count, best_trucks
    cdef long long best_missing
    cdef double best_cost

    def __init__(self, Routes routes):
        self.routes = routes
        self.picker = Picker(routes)
        self.ruin = Ruin(self.picker)
        self.best_loads = np.empty((routes.unplaced.shape[0], ROW), np.intc)
        self.best_unplaced = np.empty(routes.unplaced.shape[0], np.intc)
        self.best_missing = LLONG_MAX
        self.best_cost = np.inf

    cdef void run(self, long long moves, bint sheds) noexcept nogil:
        cdef long long sort_at = 0, keep_at = 0
        cdef int kind
        self.cost = self.routes.total_cost()
        while self.moves < moves:
            if self.moves >= sort_at:
                self.picker.sort()
                sort_at = self.moves + tuning.SORT_EVERY * self.routes.load_count
            if (sheds or self.moves >= keep_at) and self.keep_if_best():
                keep_at = self.moves + tuning.KEEP_EVERY * self.routes.load_count
                sheds = sheds and self.shed()
            self.moves += 1
            for kind in range(RUIN if self.routes.unplaced_count else PLACE):
                self.explore(kind)
            if self.routes.missing or not self.routes.day.plain:
                self.ruin_and_recreate()
        self.keep_if_best()

    cdef bint shed(self) noexcept nogil:
        cdef bint has_shed = take_step(self.routes, self.picker, &self.weights)
        self.moves += tuning.SPOTS_PER_LOAD * self.routes.load_count // max(self.best_trucks, 1)
        self.cost = self.routes.total_cost()
        return has_shed

    cdef void explore(self, int kind) noexcept nogil:
        """Stay in one neighbourhood until its tries in a row have gained nothing."""
        cdef Change change
        cdef Price price
        cdef double budget
        cdef int done = 0, until = self.tries[kind]
        while done < until:
            done += 1
            budget = self.draw_budget()
            if not propose(self.routes, self.picker, kind, &change, budget, self.weights):
                continue
            price = quick_price(self.routes, &change)
            if not is_accepted(&price, &self.weights, budget):
                continue
            if self.routes.day.walks:
                price = true_price(self.routes, &change)
                if not is_accepted(&price, &self.weights, budget):
                    continue
            make(self.routes, &change)
            self.cost += price.cost
            if weigh(&price, &self.weights) < -NOISE:
                until = min(done + self.tries[kind], tuning.STAY * self.tries[kind])
        self.moves += done

    cdef void ruin_and_recreate(self) noexcept nogil:
        """Its tries are counted in single moves, so a round may only save up for one."""
        cdef int times = tuning.RUINS_IF_MISSING if self.routes.missing else 1
        self.saved += times * self.tries[<int>RUIN]
        while self.saved >= tuning.MOVES_PER_RUIN:
            self.saved -= tuning.MOVES_PER_RUIN
            if self.ruin.attempt(&self.weights, self.draw_budget()):
                self.cost += self.ruin.price.cost
            self.moves += tuning.MOVES_PER_RUIN

    cdef inline double draw_budget(self) noexcept nogil:
        return self.temperature * EXPONENTIAL[below(&self.routes.rng, QUANTILES)]

    cdef bint keep_if_best(self) noexcept nogil:
        cdef int index
        if self.routes.late_count or self.routes.missing > self.best_missing:
            return False
        if self.routes.missing == self.best_missing and self.cost > self.best_cost - 10 * NOISE:
            return False
        self.best_cost = self.cost = self.routes.total_cost()
        self.best_trucks, self.best_missing = self.routes.trucks_used, self.routes.missing
        self.best_load_count = self.routes.write(self.best_loads)
        self.best_unplaced_count = self.routes.unplaced_count
        for index in range(self.best_unplaced_count):
            self.best_unplaced[index] = self.routes.unplaced[index]
        return True
