"""The drivers' time on duty in many replays at once, and the breaks that the rule then asks for."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tas.model.fleet import TruckSpec
from tas.model.timed import TruckDay
from tas.model.timeline import waits
from tas.model.times import TOLERANCE
from tas.replay.legs import Legs

Runs = NDArray[np.float64]  # a column for each run
Rows = NDArray[np.intp]


class Duty:
    """Goes through these days' `legs`, some `rows` at a time and each day's in their order.

    An `arrival` is how much later than planned a wait begins, and `going` how much later it ends.
    """

    def __init__(
        self, days: Sequence[TruckDay], specs: Sequence[TruckSpec], legs: Legs, runs: int
    ) -> None:
        self._applies = any(spec.break_min is not None for spec in specs)
        if self._applies:
            self._legs, self._day = legs[:, None], legs["day"] - legs["day"][0]
            rules = np.array([(spec.break_min, spec.break_after_min) for spec in specs], float)
            rules[np.isnan(rules).any(axis=1)] = 0.0, math.inf
            self._rest_min, self._limit = rules[self._day].T[:, :, None]
            self._until = np.concatenate([_next_chances(day) for day in days])[:, None]
            self._since = np.repeat([[day.first_start] for day in days], runs, 1).astype(float)

    def rested(self, rows: Rows, arrival: Runs, going: Runs) -> Runs:
        """`going`, put off where the driver would otherwise pass the limit without a break."""
        if not self._applies:
            return going
        wait = self._legs[rows]
        on_duty = self._until[rows] + going - self._since[self._day[rows]]
        needed = (on_duty > self._limit[rows] + TOLERANCE) & (arrival > TOLERANCE)
        rested = np.maximum(going, arrival + self._rest_min[rows] - (wait["end"] - wait["start"]))
        return np.where(needed & wait["may_rest"], rested, going)

    def note(self, rows: Rows, arrival: Runs, going: Runs) -> None:
        """A wait that turns out long enough is a break."""
        if self._applies:
            wait, days = self._legs[rows], self._day[rows]
            minutes = wait["end"] - wait["start"] + going - arrival
            rests = minutes >= self._rest_min[rows] - TOLERANCE
            self._since[days] = np.where(rests, wait["end"] + going, self._since[days])


def _next_chances(day: TruckDay) -> list[float]:
    """For each wait, until when a driver who takes no break in it must go on.

    A planned break must last until the next one. Any other is put off as long as it can be.
    """
    found, breaks = [], set(day.breaks)
    next_wait = next_break = day.last_return
    for wait in reversed(waits(day.trips)):
        found.append(next_break if wait in breaks else next_wait)
        next_wait, next_break = wait.start, wait.start if wait in breaks else next_break
    return found[::-1]
