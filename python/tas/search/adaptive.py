"""The paper's three adaptive strategies, and one that follows the gains.

`progress` is g / G, from 0 to 1.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from tas.search import tuning
from tas.search.parameters import Settings


class Adaptation(NamedTuple):
    progress: float
    pressure: float
    tries: int
    reach: float
    step: float = 0.0  # about how far the next generation will take the progress
    hurried: bool = False  # by the clock


def adapt(settings: Settings, progress: float) -> Adaptation:
    """pressure = 0.8 exp(g / G - 1); tries and range grow as a + b sqrt(g / G)."""
    root = math.sqrt(progress)
    return Adaptation(
        progress,
        settings.pressure * math.exp(progress - 1),
        settings.tries + math.floor(settings.tries_growth * root),
        settings.range + settings.range_growth * root,
    )


class Roulette:
    """Draws one of some settings, the more often the more it has gained of late."""

    def __init__(self, settings: Iterable[float]) -> None:
        self._weights = dict.fromkeys(settings, 0.5)

    def draw(self, rng: np.random.Generator) -> float:
        ends = list(accumulate(tuning.LEAST_WEIGHT + weight for weight in self._weights.values()))
        return list(self._weights)[bisect_left(ends, rng.random() * ends[-1])]

    def reward(self, setting: float, has_gained: bool) -> None:
        self._weights[setting] += tuning.LEARNING * (has_gained - self._weights[setting])
