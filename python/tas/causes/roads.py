"""The least minutes and kilometres of each box's legs, in matrices that may hide shortcuts.

A truck stops only to handle a box. So a 40 or 45 ft box goes by the direct road, but a 20 ft box
may ride through any place where another is handled, and so may a truck on its way to or from it.
"""

import struct
from collections import Counter
from functools import cached_property
from itertools import starmap

import numpy as np

from tas.causes.lots import COLLECT, DROP, LIVE, Floats, Ints, Lots
from tas.model.places import Site
from tas.model.problem import Matrix

_FEWEST_HUBS = 8
_HUB_CELLS = 20_000_000  # each hub reads the whole matrix


class Shortcuts:
    """Least ways through `places`, at each of which a truck would spend `dwell`.

    They are exact from and to the hubs. Between two other places, the triangle inequality with
    each hub gives a lower bound.
    """

    def __init__(
        self, matrix: Floats, dwell: Floats, places: Ints, hubs: list[int], goals: Ints
    ) -> None:
        self._node = np.zeros(len(matrix), int)
        self._node[places] = np.arange(len(places))
        self._dwell = dwell[places]
        steps = matrix[np.ix_(places, places)] + self._dwell
        starts = np.full((len(hubs) + 1, len(places)), np.inf)
        starts[np.arange(len(hubs)), self._node[hubs]] = 0.0
        starts[-1, self._node[goals]] = -dwell[goals]
        self._from_hubs = _dijkstra(steps, starts[:-1])
        back = _dijkstra(np.ascontiguousarray(steps.T), starts)
        self._to_hubs = back[:-1]
        self.to_goal: Floats = np.maximum(back[-1], 0.0)[self._node]

    def between(self, origins: Ints, ends: Ints) -> Floats:
        one, other = self._node[origins], self._node[ends]
        least = np.zeros(np.broadcast(one, other).shape)
        shrink = 1 - 1e-12  # a difference of long sums keeps their rounding errors
        for out, back in zip(self._from_hubs, self._to_hubs, strict=True):
            least = np.maximum(least, out[other] * shrink - out[one])
            least = np.maximum(least, back[one] * shrink - back[other])
        return np.maximum(least - self._dwell[other], 0.0)


def _dijkstra(steps: Floats, starts: Floats) -> Floats:
    """One search for each row of first labels, all in step."""
    labels, settled, rows = starts.copy(), np.zeros_like(starts), np.arange(len(starts))
    for _ in range(len(steps) - 1):
        nearest = (labels + settled).argmin(axis=1)
        settled[rows, nearest] = np.inf
        np.minimum(labels, steps[nearest] + labels[rows, nearest, None], out=labels)
    return labels


class Roads:
    """One matrix's figures for each lot: for any valid plan or, if `direct`, for a box alone.

    `legs` lead from each step to the next, and `onward` from the drop to any base or next box.
    `unbroken` is the part of a leg that must be driven without a stop.
    """

    def __init__(self, lots: Lots, matrix: Floats, dwell: Floats, direct: bool) -> None:
        self._matrix, self._place = matrix, lots.place
        place, bases = lots.place, list(dict.fromkeys(kind.spec.base for kind in lots.kinds))
        goals = np.union1d(place[COLLECT], bases)
        twenty = lots.size == 20
        self.alone = ~twenty | (direct or lots.boxes[twenty].sum() < 2)
        # Where all boxes start at the one base, an empty truck has nowhere else to go.
        self.straight = self.alone & (direct or len(goals) == 1)
        self.legs: Floats = matrix[place[:-1], place[1:]]
        self.onward: Floats = _nearest(matrix, place[DROP], goals)
        self.unbroken = self.legs
        self._shortcuts = None
        self._by_base: dict[int, tuple[Floats, Floats]] = {}
        if self.straight.all():
            return
        places = np.union1d(place[:, ~self.straight], bases)
        hubs = _hubs(bases, place[:, ~self.alone], _HUB_CELLS // len(places) ** 2)
        self._shortcuts = ways = Shortcuts(matrix, dwell, places, hubs, goals)
        self.legs = np.where(self.alone, self.legs, ways.between(place[:-1], place[1:]))
        self.onward = np.where(self.alone, self.onward, ways.to_goal[place[DROP]])
        away = matrix[:, places]
        away[places, np.arange(len(places))] = np.inf
        hop = np.where(place[:-1] == place[1:], 0.0, away.min(axis=1)[place[:-1]])
        self.unbroken = np.where(self.alone, self.legs, hop)

    def from_and_to(self, base: int) -> tuple[Floats, Floats]:
        """From a base to each lot's origin, and from its destination back."""
        if base not in self._by_base:
            self._by_base[base] = self._from_and_to(base)
        return self._by_base[base]

    def _from_and_to(self, base: int) -> tuple[Floats, Floats]:
        origin, end = self._place[COLLECT], self._place[DROP]
        out, home = self._matrix[base, origin], self._matrix[end, base]
        if self._shortcuts is None:
            return out, home
        here, all_places = np.array(base), np.arange(len(self._matrix))
        return (
            np.where(self.straight, out, self._shortcuts.between(here, all_places)[origin]),
            np.where(self.straight, home, self._shortcuts.between(all_places, here)[end]),
        )


def _nearest(matrix: Floats, places: Ints, goals: Ints) -> Floats:
    """From each place to the nearest of the goals."""
    some, which = np.unique(places, return_inverse=True)
    least: Floats = matrix[np.ix_(some, goals)].min(axis=1)[which]
    return least


def _hubs(bases: list[int], place: Ints, most: int) -> list[int]:
    """The bases, then the busier end of each leg that touches no base."""
    legs = np.concatenate([place[:-1], place[1:]], axis=0).reshape(2, -1)
    legs = legs[:, (legs[0] != legs[1]) & ~np.isin(legs, bases).any(axis=0)]
    uses = np.bincount(legs.ravel())
    busier = Counter(np.where(uses[legs[0]] >= uses[legs[1]], *legs).tolist())
    return [*bases, *(hub for hub, _ in busier.most_common())][: max(most, _FEWEST_HUBS)]


class RoadMap:
    """The lots with their roads, each worked out when first wanted."""

    def __init__(self, lots: Lots) -> None:
        self.lots = lots
        self._roads: dict[tuple[str, bool], Roads] = {}

    def minutes(self, direct: bool) -> Roads:
        if (key := ("minutes", direct)) not in self._roads:
            self._roads[key] = Roads(self.lots, self._minutes, self._dwell(), direct)
        return self._roads[key]

    def km(self, direct: bool) -> Roads:
        if (key := ("km", direct)) not in self._roads:
            self._roads[key] = Roads(self.lots, self._km, np.zeros(len(self._km)), direct)
        return self._roads[key]

    @cached_property
    def _km(self) -> Floats:
        return _as_array(self.lots.problem.distance_km)

    @cached_property
    def _minutes(self) -> Floats:
        problem = self.lots.problem
        if problem.travel_min is None:
            return 60 * self._km / problem.fleet.speed_kmh
        return _as_array(problem.travel_min)

    def _dwell(self) -> Floats:
        """The shortest stop at each place. One for live work alone takes no handling."""
        lots = self.lots
        dwell = np.array(
            [
                place.handling_min
                if isinstance(place, Site)
                else min(turn.queue_min + turn.operation_min for turn in place.turn_times)
                for place in lots.problem.places
            ],
            float,
        )
        np.minimum.at(dwell, lots.place[LIVE, lots.has_via], lots.live_min[LIVE, lots.has_via])
        return dwell


def _as_array(matrix: Matrix) -> Floats:
    row = struct.Struct(f"{len(matrix)}d")  # three times as fast as numpy at reading tuples
    array = np.frombuffer(bytearray().join(starmap(row.pack, matrix))).reshape(len(matrix), -1)
    np.fill_diagonal(array, 0.0)
    return array
