"""A problem as read-only arrays, shared by all threads."""

cimport cython

import numpy as np


def _record(doubles, ints=""):
    return np.dtype(
        [(name, "f8") for name in doubles.split()] + [(name, "i4") for name in ints.split()]
    )


BOX = _record("share ready due", "place size kept_period kept_truck")
STRETCH = _record("first last turn", "period place")
LEG = _record("minutes empty_cost load_cost")
OUTSET = _record("minutes warp earliest latest fixed_cost")
UNLIMITED = NEVER
UNLIMITED_QUOTA = NO_QUOTA


@cython.final
cdef class Day:
    def __init__(
        self,
        *,
        boxes,
        stretches,
        quotas,
        legs,
        outsets,
        double loading_min,
        double max_shift,
        double idle_price,
        double waiting_price,
        bint leaves_at_once,
        double rebooking_price,
        double reassigning_price,
    ):
        cdef int place, cell, stretch
        cdef double time
        self.boxes = boxes
        self.stretches = stretches
        self.quotas = quotas
        self.legs = legs
        self.outsets = outsets
        self.loading_min = loading_min
        self.max_shift = max_shift
        self.idle_price = idle_price
        self.waiting_price = waiting_price
        self.leaves_at_once = leaves_at_once
        self.standing_price = waiting_price if leaves_at_once else 0
        self.rebooking_price = rebooking_price
        self.reassigning_price = reassigning_price

        self.gate = np.searchsorted(stretches["place"], np.arange(len(legs) + 1)).astype(np.intc)
        self.opens = stretches["first"].min() if len(stretches) else 0
        self.closes = stretches["last"].max(initial=0)
        self.cells_per_min = CELLS / (self.closes - self.opens + 1)
        self.stretch_in_cell = np.zeros((len(legs), CELLS), np.intc)
        for place in range(len(legs)):
            stretch = self.gate[place]
            for cell in range(CELLS):
                time = self.opens + cell / self.cells_per_min - 2 * NOISE
                while stretch < self.gate[place + 1] - 1 and self.stretches[stretch].last < time:
                    stretch += 1
                self.stretch_in_cell[place, cell] = stretch
