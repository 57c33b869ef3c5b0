"""The paper's three adaptive strategies. `progress` is g / G, from 0 to 1."""

import math
from typing import NamedTuple

from tas.search.parameters import Settings


class Adaptation(NamedTuple):
    progress: float
    pressure: float
    tries: int
    reach: float


def adapt(settings: Settings, progress: float) -> Adaptation:
    """pressure = 0.8 exp(g / G - 1); tries and range grow as a + b sqrt(g / G)."""
    root = math.sqrt(progress)
    return Adaptation(
        progress,
        settings.pressure * math.exp(progress - 1),
        settings.tries + math.floor(settings.tries_growth * root),
        settings.range + settings.range_growth * root,
    )
