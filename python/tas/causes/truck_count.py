"""The trucks that the work needs, in all and of the groups that alone can do some of it.

A truck is two places for a 20 ft box, and a longer box takes both. Each box holds its place from
its collection until the truck could be at a base or another box, and these times never overlap.
"""

import math
from typing import NamedTuple

import numpy as np

from tas.causes.lots import COLLECT, DROP, Bools, Floats, Lot
from tas.causes.reach import Reach
from tas.model.fleet import TruckSpec

_MOST_CREWS = 200  # sets of groups that are counted, the busiest first


class TruckShortage(NamedTuple):
    """These lots need more trucks than there are. No `groups` means the whole fleet."""

    groups: list[str | None]
    needs: int
    has: int
    lots: list[Lot]


def own_turns(reach: Reach) -> Floats:
    """The minutes of each stop that no box before it shares, as it would in a dual."""
    table, turns = reach.table, reach.schedule.turn.copy()
    origin = table.place[COLLECT]
    dual = table.at_gate[COLLECT] & np.isin(origin, table.place[DROP])
    extra = np.array([0.0, *(gate.extra_box_min for gate in reach.problem.terminals)])
    turns[COLLECT, dual] = np.minimum(turns[COLLECT, dual], extra[origin[dual]])
    return turns


class Work:
    """Each box of a lot holds its place for `minutes`, some time from `begin` to `end`."""

    def __init__(self, reach: Reach) -> None:
        self._reach, times = reach, reach.schedule
        roads, turns = reach.roads.minutes(reach.is_direct), own_turns(reach)
        before = (turns[:DROP] + reach.table.live_min[:DROP] + roads.legs).sum(axis=0)
        after = turns[DROP] + roads.onward
        self.minutes: Floats = before + after
        self._begin, self._end = times.enter[DROP] - before, times.latest[DROP] + after
        self._loads = reach.table.boxes * np.minimum(reach.table.size / 40, 1.0)

    def trucks(self, lots: Bools, kinds: Bools) -> int:
        """For these lots on these kinds of truck, in the busiest start or end of the day."""
        if not len(rows := np.flatnonzero(lots)):
            return 0
        reach, trucks = self._reach, 1.0
        shift = max(_longest_day(reach.table.kinds[at].spec) for at in np.flatnonzero(kinds))
        for key in (self._end, -self._begin):
            first = rows[np.argsort(key[rows], kind="stable")]
            minutes, loads = self.minutes[first], self._loads[first]
            span = np.maximum.accumulate(self._end[first])
            span -= np.minimum.accumulate(self._begin[first])
            shortest = np.minimum.accumulate(minutes)
            day = np.maximum(shortest, np.minimum(span, shift)) + reach.slack
            trips_each = np.floor(day / np.maximum(shortest, reach.slack))
            by_trips = np.where(shortest > reach.slack, np.cumsum(loads) / trips_each, 0.0)
            trucks = max(trucks, (np.cumsum(minutes * loads) / day).max(), by_trips.max())
        return math.ceil(trucks)


def _longest_day(spec: TruckSpec) -> float:
    hours = math.inf if spec.back_by is None else spec.back_by - (spec.starts_from or 0.0)
    return hours if spec.max_shift_min is None else min(hours, spec.max_shift_min)


def fewest_trucks(reach: Reach) -> int:
    return Work(reach).trucks(reach.counted, reach.able @ reach.counted)


def truck_shortages(reach: Reach) -> list[TruckShortage]:
    """Those of single groups come first. A wider one is left out where they account for it."""
    kinds, work, size = reach.table.kinds, Work(reach), reach.problem.fleet.size
    found: list[tuple[Bools, TruckShortage]] = []

    def is_new(crew: Bools, short: int) -> bool:
        inner = (one.needs - one.has for part, one in found if not (part & ~crew).any())
        return short > max(inner, default=0)

    for crew, lots in _crews(reach):
        members = [kinds[at] for at in np.flatnonzero(crew)]
        has, needs = sum(kind.trucks for kind in members), work.trucks(lots, crew)
        if has <= size and is_new(crew, needs - has):
            groups = [group for kind in members for group in kind.groups]
            own = [reach.table.each[at] for at in np.flatnonzero(lots).tolist()]
            found.append((crew, TruckShortage(groups, needs, has, own)))
    everyone = np.ones(len(kinds), bool)
    if is_new(everyone, (needs := fewest_trucks(reach)) - size):
        found.append((everyone, TruckShortage([], needs, size, reach.lots)))
    return [shortage for _, shortage in found]


def _crews(reach: Reach) -> list[tuple[Bools, Bools]]:
    """Sets of kinds short of the whole fleet, the smallest first, with the lots tied to each."""
    tied = np.flatnonzero(reach.counted & ~reach.able.all(axis=0))
    if not len(tied):
        return []
    bits, which = np.unique(np.packbits(reach.able[:, tied].T, axis=1), axis=0, return_inverse=True)
    which, trucks = which.ravel(), np.array([kind.trucks for kind in reach.table.kinds])
    crews = np.unpackbits(bits, axis=1, count=len(trucks)).astype(bool)
    pressure = np.bincount(which, reach.table.boxes[tied]) / (crews @ trucks + 1e-9)
    found = []
    for at in np.argsort(-pressure, kind="stable")[:_MOST_CREWS]:
        lots = np.zeros_like(reach.counted)
        lots[tied] = ~(bits & ~bits[at]).any(axis=1)[which]
        found.append((crews[at], lots))
    return sorted(found, key=lambda pair: pair[0].sum())
