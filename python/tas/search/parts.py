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
    loads: Ints
    unplaced: Ints
    quotas: Ints
    most_fresh: int


def _trucks(
    arrays: Arrays, one: Individual, count: int, most_trucks: int | None
) -> tuple[Ints, Ints, int]:
    """Those in use, spare ones for so many parts, and how many fresh ones may work."""
    ids, most_fresh = arrays.fleet.ids, arrays.fleet.most_fresh
    is_used = np.zeros(ids[-1] + 1, bool)
    is_used[one.loads[:, 0]] = True
    is_used = is_used[ids]
    wanted = len(arrays.terms.outsets) + len(one.unplaced) + count * tuning.SPARE_TRUCKS_PER_PART
    used, spare = ids[is_used], _spares(arrays, ids[~is_used], wanted)
    if most_trucks is not None:
        called = int(arrays.outsets_of(used)["is_fresh"].sum())
        most_fresh = min(most_fresh, called + max(most_trucks - len(used), 0))
    return used, spare, most_fresh


def whole(arrays: Arrays, one: Individual, most_trucks: int | None = None) -> Part:
    used, spare, most_fresh = _trucks(arrays, one, 1, most_trucks)
    trucks = np.concatenate([used, spare])
    trucks.sort()
    return Part(trucks, one.loads, one.unplaced, arrays.quotas, most_fresh)


def split(
    arrays: Arrays,
    one: Individual,
    count: int,
    rng: np.random.Generator,
    most_trucks: int | None = None,
) -> list[Part]:
    if count == 1:
        return [whole(arrays, one, most_trucks)]
    loads, (used, spare, most_fresh) = one.loads, _trucks(arrays, one, count, most_trucks)
    used = rng.permutation(used)
    if len(arrays.outsets) > 1:
        spare = rng.permutation(spare)
    part_of = np.zeros(arrays.fleet.ids[-1] + 1, np.int16)
    part_of[used] = np.arange(len(used)) % count
    of_load = part_of[loads[:, 0]]
    ends = np.cumsum(np.bincount(of_load, minlength=count))
    free = arrays.quotas - slots_used(arrays.day, loads)
    turn = rng.integers(count, size=(len(free), 1), dtype=np.intc)
    unplaced = rng.permutation(one.unplaced)
    is_fresh = arrays.outsets_of(used)["is_fresh"]
    callable_trucks = most_fresh - int(is_fresh.sum())
    return [
        Part(
            np.sort(np.concatenate([used[index::count], spare[index::count]])),
            own,
            unplaced[index::count].copy(),
            slots_used(arrays.day, own) + _share(free, (turn + index) % count, count),
            int(is_fresh[index::count].sum()) + (callable_trucks + count - 1 - index) // count,
        )
        for index, own in enumerate(np.split(loads[of_load.argsort(kind="stable")], ends[:-1]))
    ]


def _spares(arrays: Arrays, unused: Ints, wanted: int) -> Ints:
    """The first `wanted` of each kind, the cheapest first."""
    if len(arrays.problem.specs) == 1:
        return unused[:wanted]
    outsets = arrays.outsets_of(unused)
    order = np.lexsort((outsets["fixed_cost"], outsets["kind"]))
    kinds = outsets["kind"][order]
    return unused[order][np.arange(len(kinds)) - kinds.searchsorted(kinds) < wanted]


def _share(free: Ints, turn: Ints, count: int) -> Ints:
    """Slots are dealt in twos, because a pair of 20 ft boxes needs two."""
    share: Ints = (free // 2 + turn) // count * 2 + free % 2 * (turn == count - 1)
    return share


def join(parts: Sequence[Individual]) -> Individual:
    if len(parts) == 1:
        return parts[0]
    loads = np.concatenate([part.loads for part in parts])
    return Individual(
        loads[loads[:, 0].argsort(kind="stable")],
        np.concatenate([part.unplaced for part in parts]),
        sum(part.missing for part in parts),
        sum(part.cost for part in parts),
        sum(part.trucks for part in parts),
        sum(part.excess for part in parts),
    )
