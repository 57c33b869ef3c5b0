"""The statistics of the model that `simulate` draws from.

A stay lasts (its hour's turn time + the minutes for its further boxes) times two lognormal factors
with mean 1: its own, and one that all share who enter that terminal in that hour of that day.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

FEWEST_VISITS = 5  # behind any figure of a terminal
FULL_HOUR = 10  # visits; an hour with fewer borrows
FEWEST_COMPARISONS = 40  # behind a spread, which is then good to about a tenth of itself


class Stays(NamedTuple):
    """One terminal's visits. `hour` counts on over the days, and an unknown `queue` is NaN."""

    row: Floats
    hour: Floats
    minutes: Floats
    queue: Floats
    further: Floats  # boxes past the first
    waited: Floats  # for the gate to open; no part of `minutes`

    @property
    def hour_of_day(self) -> NDArray[np.int_]:
        return (self.hour % 24).astype(int)

    def where(self, kept: NDArray[np.bool_]) -> "Stays":
        return Stays(*(column[kept] for column in self))


def borrowing(hours: NDArray[np.int_]) -> Floats:
    """The weight in each hour's mean of one visit of each other hour.

    The nearest hours make up what an hour lacks of FULL_HOUR, and no more than that.
    """
    counts = np.bincount(hours, minlength=24)
    steps = np.abs(np.subtract.outer(np.arange(24), np.arange(24)))
    apart, weights = np.minimum(steps, 24 - steps), np.eye(24)
    for distance in range(1, 13):
        ring = apart == distance
        lacking = np.maximum(FULL_HOUR - weights @ counts, 0)
        weights += ring * np.minimum(1, lacking / np.maximum(ring @ counts, 1))[:, None]
    shares: Floats = weights / (weights @ counts)[:, None]
    return shares


def hourly_means(stays: Stays, values: Floats) -> Floats:
    """For each of the 24 hours."""
    return borrowing(stays.hour_of_day) @ np.bincount(stays.hour_of_day, values, 24)


def extra_box_min(stays: Stays) -> float | None:
    """The slope of the minutes over the boxes, within hours: dual moves may favour busy ones."""
    boxes, minutes = (
        values - hourly_means(stays, values)[stays.hour_of_day]
        for values in (stays.further, stays.minutes)
    )
    unlike = len(boxes) - np.bincount(stays.further.astype(int)).max()
    if unlike < FEWEST_VISITS or boxes @ boxes < FEWEST_VISITS / 2:
        return None
    return max(0.0, float(boxes @ minutes / (boxes @ boxes)))


class Scatter(NamedTuple):
    """An analysis of variance of the logarithms, nested by hour of the day and then by day.

    Each sum of squares comes with its degrees of freedom. `weight` is how many times the hours'
    variance is expected in the sum `between` days.
    """

    within: float = 0.0
    within_count: float = 0.0
    between: float = 0.0
    between_count: float = 0.0
    weight: float = 0.0

    @classmethod
    def of(cls, stays: Stays, expected: Floats) -> "Scatter":
        logs = np.log(stays.minutes / expected)
        hours, cell, sizes = np.unique(stays.hour, return_inverse=True, return_counts=True)
        _, group = np.unique(hours % 24, return_inverse=True)
        sums, totals = np.bincount(cell, logs), np.bincount(group, sizes)
        means = sums / sizes
        return cls(
            float(((logs - means[cell]) ** 2).sum()),
            len(logs) - len(hours),
            float(sizes @ (means - (np.bincount(group, sums) / totals)[group]) ** 2),
            len(hours) - len(totals),
            float((totals - np.bincount(group, sizes**2) / totals).sum()),
        )


def spreads(
    parts: Iterable[Scatter], known_hour_spread: float
) -> tuple[float | None, float | None]:
    """The spreads of a stop and of an hour, or None where the visits are too few to tell.

    If visits seldom share an hour, only the two together show. The stop's is then what the
    `known_hour_spread` leaves.
    """
    all_ = Scatter(*map(sum, zip(Scatter(), *parts, strict=True)))
    if all_.within_count >= FEWEST_COMPARISONS:
        own = all_.within / all_.within_count
        if all_.between_count < FEWEST_COMPARISONS:
            return _spread(own), None
        return _spread(own), _spread((all_.between - all_.between_count * own) / all_.weight)
    if (count := all_.within_count + all_.between_count) < FEWEST_COMPARISONS:
        return None, None
    shared = all_.weight * math.log1p(known_hour_spread**2)
    return _spread((all_.within + all_.between - shared) / count), None


def _spread(log_variance: float) -> float:
    return math.sqrt(math.expm1(max(0.0, log_variance)))
