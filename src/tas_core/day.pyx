"""A problem as read-only arrays, shared by all threads."""

cimport cython

import numpy as np


def _fields(kind, names, *shape):
    return [(name, kind, *shape) for name in names.split()]


_SPAN = _fields("f8", "minutes warp earliest latest")
BOX = np.dtype(
    [*_fields("f8", "first last", 3), ("share", "f8"), ("place", "i4", 3), ("size", "i4")]
    + [("column", "i4", 3), ("feet", "i4"), ("kept_period", "i4", 3)]
    + [*_fields("i4", "kept_truck needs gate"), ("weight", "f8", 2)]
    + [*_fields("f8", "live_min skip_cost"), *_fields("f8", "slot_end cutoff", 3), ("rank", "i8")]
)
STRETCH = np.dtype(
    _fields("f8", "first last turn extra")
    + _fields("i4", "period place")
    + _fields("f8", "slot_end turn_ends")
)
LEG = np.dtype(_fields("f8", "minutes km"))
KIND = np.dtype(
    _fields("f8", "per_tonne empty_price load_price idle_price shift_price")
    + _fields("f8", "max_shift back_by max_km break_min break_after")
    + _fields("i4", "base feet rates walks")
)
OUTSET = np.dtype(
    _fields("f8", "fixed_cost km") + _fields(_SPAN, "span duty") + _fields("i4", "kind is_fresh")
)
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
        neighbours,
        kinds,
        allowed,
        outsets,
        int terminals,
        bint plain,
        double waiting_price,
        bint leaves_at_once,
        double rebooking_price,
        double reassigning_price,
        stakes,
    ):
        cdef int place, cell, stretch
        cdef double time
        self.boxes = boxes
        self.stretches = stretches
        self.quotas = quotas
        self.legs = legs
        self.neighbours = neighbours
        self.kinds = kinds
        self.allowed = allowed
        self.outsets = outsets
        self.terminals = terminals
        self.plain = plain
        self.unlinked = plain and reassigning_price == 0
        self.mixed = len(kinds) > 1 or not allowed.all()
        self.walks = kinds["walks"].any()
        self.risky = stakes is not None
        if self.risky:
            self.stakes = stakes
        self.loading_min = self.stretches[0].turn
        self.waiting_price = waiting_price
        self.leaves_at_once = leaves_at_once
        self.standing_price = waiting_price if leaves_at_once else 0
        self.rebooking_price = rebooking_price
        self.reassigning_price = reassigning_price

        self.gate = np.searchsorted(stretches["place"], np.arange(len(legs) + 1)).astype(np.intc)
        gates = stretches[self.gate[1]:self.gate[terminals + 1]]
        self.opens = gates["first"].min() if len(gates) else 0
        self.closes = gates["last"].max() if len(gates) else 24 * 60
        self.cells_per_min = CELLS / (self.closes - self.opens + 1)
        self.stretch_in_cell = np.zeros((len(legs), CELLS), np.intc)
        for place in range(len(legs)):
            stretch = self.gate[place]
            for cell in range(CELLS):
                time = self.opens + cell / self.cells_per_min - 2 * NOISE
                while stretch < self.gate[place + 1] - 1 and self.stretches[stretch].last < time:
                    stretch += 1
                self.stretch_in_cell[place, cell] = stretch
