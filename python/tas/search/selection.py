"""The paper's rank selection."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

Member = TypeVar("Member")


def draw_rank(size: int, rng: np.random.Generator) -> int:
    """rank = |e| / 3 * (size - 1), with e drawn from N(0, 1) until |e| <= 3."""
    while (distance := abs(rng.standard_normal())) > 3:
        pass
    return round(distance / 3 * (size - 1))


def select(
    ranked: Sequence[Member], size: int, pressure: float, rng: np.random.Generator
) -> list[Member]:
    """The parents of the next generation, from members ranked best first.

    The best keeps its place. Each other place goes to a drawn rank with probability `pressure`.
    """
    return [
        ranked[draw_rank(len(ranked), rng)]
        if place >= len(ranked) or (place and rng.random() < pressure)
        else ranked[place]
        for place in range(size)
    ]
