"""One neighbourhood at a time, for tests and benchmarks."""

import numpy as np

from tas_core.change cimport Change, Price, Weights, make, quick_price, true_price
from tas_core.day cimport NEVER
from tas_core.neighbourhoods cimport RUIN, propose
from tas_core.picker cimport Picker
from tas_core.routes cimport Routes
from tas_core.ruin cimport Ruin


def checks_bounds():
    """Whether this build turns an index past the end of an array into an error."""
    cdef int[::1] whole = np.zeros(2, np.intc)
    cdef int[::1] first = whole[:1]
    try:
        first[1] = 1
    except IndexError:
        return True
    return False


def make_any(Routes routes not None, int kind, int tries, double budget=NEVER):
    """Make the first move found, good or bad. Returns its predicted (cost, excess), or None.

    A ruin is made only within the budget.
    """
    cdef Picker picker = _picker(routes)
    cdef Change change
    cdef Price price
    cdef Ruin ruin = Ruin(picker)
    cdef Weights weights = Weights(1, 0)
    for _ in range(tries):
        if kind == RUIN:
            if ruin.attempt(&weights, budget):
                return ruin.price.cost, ruin.price.excess
        elif propose(routes, picker, kind, &change, NEVER, weights):
            price = quick_price(routes, &change)
            if price.fits and routes.day.walks:
                price = true_price(routes, &change)
            if price.fits:
                make(routes, &change)
                return price.cost, price.excess
    return None


def price_many(Routes routes not None, int kind, int tries):
    """Draw and price moves, but make none. Returns how many would not raise the cost."""
    cdef Picker picker = _picker(routes)
    cdef Change change
    cdef int _, harmless = 0
    with nogil:
        for _ in range(tries):
            if propose(routes, picker, kind, &change, NEVER, Weights(0, 0)):
                harmless += quick_price(routes, &change).cost <= 0
    return harmless


cdef Picker _picker(Routes routes):
    cdef Picker picker = Picker(routes)
    picker.sort()
    return picker
