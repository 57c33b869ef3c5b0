"""A driver's time on duty in many replays at once, and the breaks that the rule then asks for."""

import numpy as np
from numpy.typing import NDArray

from tas.model.fleet import TruckSpec
from tas.model.timed import TruckDay
from tas.model.timeline import waits
from tas.model.times import TOLERANCE

Runs = NDArray[np.float64]  # one value per run


class Duty:
    """Goes through the day's waits in turn: before each start, each entry and each unloading.

    An `arrival` is how much later than planned a wait begins, and `going` how much later it ends.
    """

    def __init__(self, day: TruckDay, spec: TruckSpec, runs: int) -> None:
        self.spec, self._end, self._at = spec, day.last_return, 0
        self._waits, self._breaks = waits(day.trips), set(day.breaks)
        self._since = np.full(runs, day.first_start)

    def rested(self, arrival: Runs, going: Runs) -> Runs:
        """`going`, put off where the driver would otherwise pass the limit without a break."""
        rest_min, limit = self.spec.break_min, self.spec.break_after_min
        if rest_min is None or limit is None:
            return going
        wait, later = self._waits[self._at], self._waits[self._at + 1 :]
        # A planned break must last until the next one. Any other is put off as long as it can be.
        chances = (one for one in later if wait not in self._breaks or one in self._breaks)
        until = next((chance.start for chance in chances), self._end)
        needed = (until + going - self._since > limit + TOLERANCE) & (arrival > TOLERANCE)
        return np.where(
            needed, np.maximum(going, arrival + rest_min - (wait.end - wait.start)), going
        )

    def wait(self, arrival: Runs, going: Runs, may_rest: bool = True) -> Runs:
        """Pass the next wait, and give how late it ends."""
        if self.spec.break_min is not None:
            going, wait = self.rested(arrival, going) if may_rest else going, self._waits[self._at]
            rests = wait.end - wait.start + going - arrival >= self.spec.break_min - TOLERANCE
            self._since = np.where(rests, wait.end + going, self._since)
            self._at += 1
        return going
