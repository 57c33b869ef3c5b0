"""When each step of each lot may be entered, as one table that is searched for all lots at once."""

import math
from dataclasses import replace
from itertools import accumulate, chain

import numpy as np
from numpy.typing import NDArray

from tas.causes.lots import LIVE, Floats, Ints, Lots
from tas.model.places import Period, Site
from tas.model.stretches import NO_PERIOD, Stretch, admitted, stretches
from tas.model.times import TOLERANCE

_ANY_TIME = Stretch(0.0, math.inf, NO_PERIOD, 0.0)


class Gates:
    """The stretches of each step, from `begin` up to `end`: all that are admitted or, if `direct`,
    those to plan with. A site has one, and a held slot needs no period.
    """

    def __init__(self, lots: Lots, margin_min: float, direct: bool) -> None:
        self._places, self._margin_min = lots.problem.places, margin_min
        self._cut = stretches if direct else admitted
        codes = 2 * lots.place + lots.held
        codes[LIVE] = np.where(lots.has_via, codes[LIVE] + 1, -1)
        used = np.unique(codes)
        gates = [self._stretches(code) for code in used.tolist()]
        self._gate: Ints = np.searchsorted(used, codes)
        sizes = np.array([len(gate) for gate in gates], int)
        self.end: Ints = np.cumsum(sizes)[self._gate]
        self.begin: Ints = self.end - sizes[self._gate]
        shortest = [min((stretch.turn_min for stretch in gate), default=0.0) for gate in gates]
        self.shortest_turn: Floats = np.array(shortest)[self._gate]

        # One more row gives every `end` something to index.
        self.first, self.last, periods, self.turn = np.array([*chain(*gates), _ANY_TIME]).T
        self.period: Ints = periods.astype(int)
        self.leave_if_later = np.array([*chain(*map(_leave_if_later, gates)), math.inf])
        owner = np.repeat(np.arange(len(gates)), sizes)
        self._firsts, self._lasts = _keys(owner, self.first[:-1]), _keys(owner, self.last[:-1])

    def _stretches(self, code: int) -> list[Stretch]:
        """An odd code is for a held slot at a terminal, and for live work at a site."""
        if code < 0:
            return [_ANY_TIME]
        place, margin = self._places[code // 2], self._margin_min
        if isinstance(place, Site):
            first = place.opens or 0.0
            last = math.inf if place.closes is None else place.closes - margin
            stretch = Stretch(
                first, max(first, last), NO_PERIOD, 0.0 if code % 2 else place.handling_min
            )
            return [stretch] if first <= last + 2 * TOLERANCE else []
        if code % 2:
            all_day = Period(start=place.opens, end=place.closes + margin + 1)
            place = replace(place, periods=(all_day,))
        return self._cut(place, margin)

    def ending_from(self, step: int, times: Floats) -> Ints:
        """Each lot's first stretch that ends no earlier than its time, or else `end`."""
        return np.searchsorted(self._lasts, _keys(self._gate[step], times))

    def beginning_after(self, step: int, times: Floats) -> Ints:
        return np.searchsorted(self._firsts, _keys(self._gate[step], times), side="right")

    def least_turn(self, starts: Ints, stops: Ints) -> Floats:
        """In each run of stretches. An empty run has the gate's shortest."""
        codes = starts * len(self.turn) + stops
        runs = np.unique(codes)
        ends = np.stack(np.divmod(runs, len(self.turn)), axis=1).ravel()
        least = np.minimum.reduceat(self.turn, ends)[::2]
        return np.where(starts < stops, least[np.searchsorted(runs, codes)], self.shortest_turn)


def _keys(gates: Ints, times: Floats) -> NDArray[np.complex128]:
    """Complex numbers sort by their real part, then by the other, and round neither."""
    keys = gates.astype(complex)
    keys.imag = times
    return keys


def _leave_if_later(gate: list[Stretch]) -> list[float]:
    """For each stretch, the first exit of a truck that waits for a later one."""
    exits = (stretch.first + stretch.turn_min for stretch in reversed(gate))
    return list(accumulate(exits, min, initial=math.inf))[-2::-1]
