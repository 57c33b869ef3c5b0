"""The moves of one kind of truck laid on a grid of time, for the compiled pricing.

Times and durations are rounded down to cells, which keeps their order. A day is then delayed to
the next start that the grid has, and all that closes is extended by as much. So each valid day is
a path, and no shift is longer than it was.
"""

import math
from collections.abc import Sequence
from graphlib import TopologicalSorter
from itertools import pairwise, starmap
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tas.causes.lots import COLLECT, Ints
from tas.exact.days.hours import Hours
from tas.exact.days.tasks import Job
from tas.exact.trips import TooLargeError
from tas.model.times import NOISE
from tas_core.day_pricing import ARC, SPELL, TASK, VISIT, DayPricer

_ROUNDING = NOISE / 10  # minutes this near to a whole number of cells are that number
_MOST_LANES = 16  # shifts in one table
_MOST_VALUES = 16_000_000  # in one table
# The arcs that one search of all days may try, on the first grid and on the last.
_FIRST_WORK_PER_ROW, _LITTLE_WORK = 2_000, 100_000
_WORK_PER_BOX, _MOST_WORK = 300_000, 100_000_000
_STEPS = ((15, 4), (8, 8), (4, 8), (2, 8), (1, 16), (0.5, 16), (0.2, 16), (0.1, 16), (0.1, 4))


class Grid(NamedTuple):
    """Cells of `step` minutes. Shifts may start every `stride` cells."""

    step: float
    stride: int

    @property
    def hidden(self) -> float:
        """About the largest share of the work that its rounding and its stride hide."""
        return self.step * (1 / 70 + self.stride / 4_000)

    def lanes(self, hours: Hours) -> int:
        """How many shifts a table has room for."""
        cells = hours.shift / self.step + _MOST_LANES * self.stride
        return min(int(_MOST_VALUES / cells / hours.moves.states), _MOST_LANES)

    def work(self, hours: Sequence[Hours]) -> float:
        """About how many arcs a search of all days tries. Infinite if a table is too large."""
        arcs = 1.0
        for one in hours:
            if not (lanes := self.lanes(one)) or self.step < 10 * one.tasks.reach.slack:
                return math.inf
            starts = max(one.end - one.begin - one.shift, 0) / self.step / self.stride + 1
            cells = one.shift / self.step + (min(lanes, starts) - 1) * self.stride
            arcs += math.ceil(starts / lanes) * cells * len(one.moves.arcs)
        return arcs


def affordable_grids(hours: Sequence[Hours]) -> list[Grid]:
    """The finest grid that is quick, and then those that take some times as long each."""
    tasks, grids, before = hours[0].tasks, list[Grid](), 0.0
    quick = max(_FIRST_WORK_PER_ROW * len(tasks.needs), _LITTLE_WORK)
    slow = min(_WORK_PER_BOX * tasks.boxes, _MOST_WORK)
    for grid in starmap(Grid, _STEPS):
        if (work := grid.work(hours)) <= quick:
            grids.clear()
        if (1.8 * before <= work <= slow) if grids else work <= _MOST_WORK:
            grids.append(grid)
            before = work
    if not grids:
        raise TooLargeError
    return grids


def laid_on_grid(hours: Hours, grid: Grid) -> DayPricer:
    """Raises graphlib.CycleError if a truck could go round without leaving its cell."""
    tasks, moves, step = hours.tasks, hours.moves, grid.step
    cells = _Cells(hours, grid)
    numbers = {job: at for at, job in enumerate(tasks.jobs)}
    known: dict[tuple[Job, ...], int] = {}
    visits: list[tuple[list[int], int, bool, int, int, int]] = []
    arcs, prices = [], 0
    instant: dict[int, list[int]] = {state: [] for state in range(moves.states)}
    for tail, head, jobs, minutes, cost in moves.arcs:
        place, begin, end, shortest = cells.places[jobs[0].place if jobs else None]
        if (visit := known.setdefault(jobs, len(known))) == len(visits):
            paired = sum(job.step == COLLECT for job in jobs) == 2
            listed = [numbers[job] for job in jobs] + [0] * (4 - len(jobs))
            visits.append((listed, len(jobs), paired, begin, end, prices - begin))
            prices += end - begin
        length = min((minutes + _ROUNDING) / step, cells.count)
        arcs.append((length, cost, head, place, visit, visits[visit][-1]))
        if length + shortest < 1:
            instant[tail].append(head)

    share = tasks.share[moves.kind]
    order = np.lexsort((share, tasks.job))
    columns = share, cells.first, cells.last, tasks.booking, tasks.count, np.arange(len(order))
    return DayPricer(
        arcs=np.array(arcs, ARC),
        first_arc=np.searchsorted([arc.tail for arc in moves.arcs], range(moves.states + 1)),
        state_order=np.array([*TopologicalSorter(instant).static_order()]),
        visits=np.array(visits, VISIT),
        spells=np.array(cells.spells, SPELL),
        open_spells=cells.open_spells,
        tasks=np.array([*zip(*(column[order] for column in columns), strict=True)], TASK),
        first_task=np.searchsorted(tasks.job, range(len(tasks.jobs) + 1)),
        shift=cells.shift,
        stride=cells.stride,
        lanes=grid.lanes(hours),
        wage=moves.spec.cost_per_h / 60 * step,
    )


class _Cells:
    """The cells in which each task may be entered, and each place's spells."""

    def __init__(self, hours: Hours, grid: Grid) -> None:
        self._hours, self._step = hours, grid.step
        self.stride = grid.stride if hours.shift < hours.end - hours.begin else 1
        # A day may be late by the slack. As much again keeps a full shift out of one more cell.
        self._late = 3 * hours.tasks.reach.slack
        self.count = int(self._closing(hours.end)) + 1
        self.shift = max(
            math.ceil((hours.shift - _ROUNDING) / grid.step),
            math.floor((hours.shift + self._late) / grid.step),
        )
        self.first, self.last = self._cell(hours.tasks.first), self._closing(hours.tasks.last)
        # The road is a place that is always open. Each has a number, spells and a shortest turn.
        self.places: dict[int | None, tuple[int, int, int, float]] = {None: (0, 0, 1, 0.0)}
        self.spells = [(0.0, 0.0, 0, 0)]
        self.open_spells = np.zeros((self.count, len(hours.stretches) + 1, 2), np.int32)
        self.open_spells[:, 0, 1] = 1
        for place in hours.stretches:
            self._add_spells(place)

    def _cell(self, times: ArrayLike) -> Ints:
        hours, step = self._hours, self._step
        within = np.clip(times, hours.begin - 2 * step, hours.end + 2 * step)
        cells: Ints = np.floor((within + _ROUNDING) / step).astype(int)
        return cells - math.floor(hours.begin / step)

    def _closing(self, times: ArrayLike) -> Ints:
        return self._cell(np.add(times, self._late)) + self.stride - 1

    def _add_spells(self, place: int) -> None:
        stretches, tasks = self._hours.stretches[place], self._hours.tasks_at(place)
        number, spells, before = len(self.places), self.spells, len(self.spells)
        opens = self._cell([stretch.first for stretch in stretches])
        closes = self._closing([stretch.last for stretch in stretches])
        cuts = np.concatenate([opens, closes + 1, self.first[tasks], self.last[tasks] + 1])
        for begin, end in pairwise(np.unique(np.clip(cuts, 0, self.count)).tolist()):
            now = [stretches[at] for at in np.flatnonzero((opens <= begin) & (begin <= closes))]
            booked = {stretch.turn_min for stretch in now if stretch.period}
            self.open_spells[begin:end, number, 0] = len(spells)
            for *_, period, turn in now:
                if period or turn not in booked:
                    length = min(turn / self._step, self.count)
                    spells.append((length, turn * self._hours.moves.idle_per_min, begin, period))
            self.open_spells[begin:end, number, 1] = len(spells)
        shortest = min((spell[0] for spell in spells[before:]), default=1.0)
        self.places[place] = number, before, len(spells), shortest
