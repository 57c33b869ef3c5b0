"""Split an individual into parts that can be searched apart, and join them again.

A part is a random set of trucks, with a share of the spare trucks, free slots and unplaced boxes.
Whatever each does with its share, the parts join into a whole that keeps every quota.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tas.search import tuning
from tas.search.arrays import Arrays, Ints
from tas.search.individual import Individual
from tas_core.routes import slots_used


class Part(NamedTuple):
    """The arguments of the core's `Routes`."""

    truck_ids: Ints
    trips: Ints
    unplaced: Ints
    quotas: Ints


def split(arrays: Arrays, whole: Individual, count: int, rng: np.random.Generator) -> list[Part]:
    ids, trips = arrays.truck_ids, whole.trips
    wanted = (
        len(arrays.terms.outsets)
        + whole.trucks
        + len(whole.unplaced)
        + count * tuning.SPARE_TRUCKS_PER_PART
    )
    last_used = ids.searchsorted(trips[-1, 0]) if len(trips) else 0
    if count == 1:
        return [Part(ids[: max(wanted, last_used + 1)], trips, whole.unplaced, arrays.quotas)]

    is_used = np.zeros(ids[-1] + 1, bool)
    is_used[trips[:, 0]] = True
    used, spare = rng.permutation(ids[is_used[ids]]), ids[~is_used[ids]][: wanted - whole.trucks]
    part_of = np.zeros(len(is_used), np.int16)
    part_of[used] = np.arange(len(used)) % count
    of_trip = part_of[trips[:, 0]]
    ends = np.cumsum(np.bincount(of_trip, minlength=count))
    free = arrays.quotas - slots_used(arrays.day, trips)
    turn = rng.integers(count, size=(len(free), 1), dtype=np.intc)
    unplaced = rng.permutation(whole.unplaced)
    return [
        Part(
            np.sort(np.concatenate([used[index::count], spare[index::count]])),
            own,
            unplaced[index::count].copy(),
            slots_used(arrays.day, own) + _share(free, (turn + index) % count, count),
        )
        for index, own in enumerate(np.split(trips[of_trip.argsort(kind="stable")], ends[:-1]))
    ]


def _share(free: Ints, turn: Ints, count: int) -> Ints:
    """Slots are dealt in twos, because a pair of 20 ft boxes needs two."""
    share: Ints = (free // 2 + turn) // count * 2 + free % 2 * (turn == count - 1)
    return share


def join(parts: Sequence[Individual]) -> Individual:
    if len(parts) == 1:
        return parts[0]
    trips = np.concatenate([part.trips for part in parts])
    return Individual(
        trips[trips[:, 0].argsort(kind="stable")],
        np.concatenate([part.unplaced for part in parts]),
        sum(part.cost for part in parts),
        sum(part.trucks for part in parts),
        sum(part.excess for part in parts),
    )
