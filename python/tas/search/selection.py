"""The paper's rank selection, and who survives a brood."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from tas.search import tuning
from tas.search.individual import Individual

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


def survivors(ranked: Sequence[Individual], size: int) -> list[Individual]:
    """The best, except that one with nearly the same days as a better one comes last."""
    days = [_days(one) for one in ranked]
    is_copy = [
        any(len(own - better) <= tuning.COPY * len(own) for better in days[:rank])
        for rank, own in enumerate(days)
    ]
    return [ranked[rank] for rank in sorted(range(len(ranked)), key=is_copy.__getitem__)[:size]]


def _days(one: Individual) -> set[float]:
    """A number for each day, which tells its boxes and their bookings, whatever its truck."""
    marks = np.zeros(len(one.loads), np.int64)
    for column in one.loads.T[1:]:
        marks = (marks * 48_271 + column) ** 2 % 65_521
    return set(np.bincount(one.loads[:, 0], marks).tolist())
