"""How far a run has come, by generations or, when time is short, by the clock."""

import time


class Pace:
    """Steps `progress` from 0 to 1.

    A step is 1 / G. Only when G generations would overrun the deadline are the steps longer, so
    that the adaptive strategies still run their course; from then on the run is `hurried`.
    """

    def __init__(self, generations: int, deadline: float | None) -> None:
        self.progress, self.step = 0.0, 1 / generations
        self.hurried = False
        self._generations, self._deadline = generations, deadline
        self._done = 0
        self._last = time.monotonic()
        self._seconds_each = 0.0

    def advance(self) -> bool:
        """Count a finished generation. False if it was the last."""
        self._done += 1
        if self._deadline is not None:
            now = time.monotonic()
            self._seconds_each += (now - self._last - self._seconds_each) / min(self._done, 8)
            self._last = now
            affordable = (self._deadline - now) / max(self._seconds_each, 1e-6)
            self.hurried |= affordable < self._generations - self._done
            if self.hurried:
                self.progress += (1 - self.progress) / (1 + max(affordable, 0))
                self.step = (1 - self.progress) / max(int(affordable), 1)
                return affordable >= 1
        self.progress = self._done / self._generations
        return self._done < self._generations
