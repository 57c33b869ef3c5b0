"""All that one kind of truck may do, as a graph without times.

A state is a place, the cargo on board, and whether the truck arrives or leaves. An arc is a whole
stop, a drive, or a stop with the drive after it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain, combinations, combinations_with_replacement
from typing import NamedTuple

import numpy as np

from tas.causes.lots import COLLECT, DROP, LIVE
from tas.exact.days.tasks import NO_VIA, Cargo, Job, Tasks
from tas.exact.trips import TooLargeError
from tas.model.places import Site
from tas.model.times import TOLERANCE

# A stop that follows one at the same place may not drop. HOME is between trips.
_HOME, _ARRIVING, _AGAIN, _LEAVING = range(4)

Aboard = tuple[Cargo, ...]


class _State(NamedTuple):
    phase: int
    place: int
    aboard: Aboard


class Arc(NamedTuple):
    """`minutes` and `cost` leave out a terminal's turn time. A drive has no `jobs`."""

    tail: int
    head: int
    jobs: tuple[Job, ...]
    minutes: float
    cost: float


class Moves:
    """The `arcs`, by their tails. Each day begins and ends in state 0."""

    def __init__(self, tasks: Tasks, kind: int, most_arcs: int) -> None:
        self.tasks, self.kind, self._problem = tasks, kind, tasks.reach.problem
        self.spec = spec = tasks.reach.table.kinds[kind].spec
        self.idle_per_min = spec.litres(0, 0, 1) * spec.litre_price
        self._waiting: dict[int, list[Cargo]] = defaultdict(list)
        for at in np.unique(tasks.job[np.isfinite(tasks.fee[kind])]).tolist():
            if (job := tasks.jobs[at]).step == COLLECT:
                self._waiting[job.place].append(job.cargo)
        self._shortest = {
            place: min(cargo.feet for cargo in some) for place, some in self._waiting.items()
        }

        self._home = _State(_HOME, spec.base, ())
        states, numbers, arcs = [self._home], {self._home: 0}, []
        for tail, state in enumerate(states):
            for head, jobs, minutes, cost in self._from(state):
                if numbers.setdefault(head, len(states)) == len(states):
                    states.append(head)
                arcs.append(Arc(tail, numbers[head], jobs, minutes, cost))
                if len(arcs) > most_arcs:
                    raise TooLargeError
        self.arcs = _contracted(arcs, [state.phase == _LEAVING for state in states])
        self.states = 1 + max((max(arc[:2]) for arc in self.arcs), default=0)

    def _from(self, state: _State) -> Iterator[tuple[_State, tuple[Job, ...], float, float]]:
        phase, place, aboard = state
        if phase in (_HOME, _LEAVING):
            yield from self._drives(place, aboard)
        if phase == _LEAVING:
            return
        if phase == _ARRIVING and place == self.spec.base:
            yield self._home, *self._stop(place, aboard, (), ())
            return
        due = [box for box in aboard if box.next_place == place]
        if phase == _AGAIN:
            due = [box for box in due if box.via != NO_VIA]
        for done in dict.fromkeys(some for n in range(3) for some in combinations(due, n)):
            dropped = tuple(box for box in done if box.via == NO_VIA)
            worked = tuple(box for box in done if box.via != NO_VIA)
            kept = [*aboard, *(box.worked for box in worked)]
            for box in done:
                kept.remove(box)
            for new in self._loads(place, self._room(kept)):
                if done or new:
                    head = _State(_LEAVING, place, tuple(sorted([*kept, *new])))
                    yield head, *self._stop(place, dropped, worked, new)

    def _room(self, aboard: Aboard | list[Cargo]) -> int:
        return self.spec.length_ft - sum(box.feet for box in aboard)

    def _loads(self, place: int, room: int) -> Iterator[Aboard]:
        fitting = [cargo for cargo in self._waiting.get(place, ()) if cargo.feet <= room]
        halves = [cargo for cargo in fitting if cargo.feet == 20 and room >= 40]
        return chain([()], combinations(fitting, 1), combinations_with_replacement(halves, 2))

    def _stop(
        self, place: int, dropped: Aboard, worked: Aboard, collected: Aboard
    ) -> tuple[tuple[Job, ...], float, float]:
        where, boxes = self._problem.places[place], len(dropped) + len(collected)
        if isinstance(where, Site):
            handling = where.handling_min * boxes
        else:
            handling = where.extra_box_min * (boxes - 1)
        steps = (DROP, dropped), (LIVE, worked), (COLLECT, collected)
        jobs = tuple(Job(place, step, box) for step, some in steps for box in some)
        return jobs, handling + sum(box.live_min for box in worked), handling * self.idle_per_min

    def _drives(
        self, here: int, aboard: Aboard
    ) -> Iterator[tuple[_State, tuple[Job, ...], float, float]]:
        """To wherever a box could be handled next."""
        spec, room, wanted = self.spec, self._room(aboard), {box.next_place for box in aboard}
        # What weight burns is in the tasks' fees, unless a full truck burns less than an empty one.
        saved = min(spec.litres(0, 1 + TOLERANCE, 0), 0.0) if aboard else 0.0
        per_km = (spec.litres(1, 0, 0) + saved) * spec.litre_price + spec.cost_per_km
        places = wanted | {place for place, feet in self._shortest.items() if feet <= room}
        places.discard(spec.base)
        if here != spec.base and wanted <= {spec.base}:
            places.add(spec.base)
        for there in sorted(places):
            head = _State(_ARRIVING, there, aboard) if aboard or there != spec.base else self._home
            if there == here and any(b.via == NO_VIA and b.destination == here for b in aboard):
                head = head._replace(phase=_AGAIN)
                if not any(self._from(head)):
                    continue
            km, minutes = (
                self._problem.distance_km[here][there],
                self._problem.drive_min(here, there),
            )
            yield head, (), minutes, km * per_km


def _contracted(arcs: list[Arc], leaving: list[bool]) -> list[Arc]:
    """Join stops to the drives after them where that takes no more arcs. It saves a rounding."""
    ways_in, ways_out = Counter(arc.head for arc in arcs), defaultdict(list)
    for arc in arcs:
        ways_out[arc.tail].append(arc)
    kept: dict[int, int] = {}
    for state, may_go in enumerate(leaving):
        if not may_go or (ways_in[state] - 1) * (len(ways_out[state]) - 1) > 1:
            kept[state] = len(kept)
    joined = []
    for tail, head, jobs, minutes, cost in (arc for arc in arcs if arc.tail in kept):
        for on in [Arc(head, head, (), 0.0, 0.0)] if head in kept else ways_out[head]:
            joined.append(
                Arc(kept[tail], kept[on.head], jobs, minutes + on.minutes, cost + on.cost)
            )
    return joined
