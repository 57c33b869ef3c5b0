"""The worker's side of the exact method: strict networks, from coarse to fine."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tas.causes.floor import Bound
from tas.causes.reach import Reach
from tas.exact.catalogue import Catalogue
from tas.exact.jobs.lower_bound import Proof
from tas.exact.network import Network, grid_steps, timeless
from tas.exact.program import Goal, Program, fewest_trucks_goal, least_cost_goal
from tas.exact.relaxation import Relaxation, Round, last_of
from tas.exact.roster import roster
from tas.exact.trips import Ints, TooLargeError, Trips
from tas.exact.whole_flows import Branching, Flow, cheapest_arcs, dive
from tas.model.errors import InputError
from tas.model.plan import Truck
from tas.model.problem import Problem

_MOST_KINDS = 3_000
_WORTHWHILE = 2e-7  # of the cost
_BRIEF_SECONDS = 15.0
_PAIRING_SECONDS = 3.0
_DIVE_SECONDS = 20.0
# Each pass has the most nodes of a grid to dive on, then the arcs and seconds to branch on each.
_PASSES = ((1_600, 1_500, 2.0), (3_200, 6_000, 10.0), (6_000, 30_000, 100.0))

Emit = Callable[[tuple[Truck, ...] | Bound], object]


def plan(
    emit: Emit, problem: Problem, margin: float, seed: int, brief: bool, prove: bool, partial: bool
) -> None:
    """Emit the trucks of better and better plans. With `prove`, take turns with the bound."""
    try:
        turns = [Planner(emit, problem, margin, seed, partial=partial).steps(brief)]
        if prove:
            turns.append(Proof(emit, problem, 0.0).steps(brief, thorough=True))
        while turns:
            turns = [turn for turn in turns if next(turn, True) is None]
    except TooLargeError:
        raise _too_large("terminals and periods") from None


def plan_on_one_grid(emit: Emit, problem: Problem, step: float, seed: int) -> None:
    """The plain model: every arc of one grid and no cuts, left to HiGHS."""
    planner = Planner(emit, problem, 0.0, seed, parity=False)
    network = Network(planner.catalogue, step)
    branching = Branching(network, least_cost_goal(network, 0), np.arange(len(network.trip)), seed)
    branching.run(math.inf, 0.0, planner.offer)


def _too_large(what: str) -> InputError:
    return InputError(f"this day has too many {what} for method 'exact'; use the default method")


class _Level(NamedTuple):
    """A grid, solved with fractions."""

    program: Program
    goal: Goal
    solved: Round


class Planner:
    def __init__(
        self,
        emit: Emit,
        problem: Problem,
        margin: float,
        seed: int,
        parity: bool = True,
        partial: bool = False,
    ) -> None:
        self._emit, self._seed, self._began = emit, seed, time.process_time()
        self._reach = Reach(problem, margin)
        self.catalogue = Catalogue(self._reach, relaxed=False, parity=parity, ranked=partial)
        if len(self.catalogue.demand.kinds) > _MOST_KINDS:
            raise _too_large("different ready times, cut-offs and weights")
        self._best = (math.inf, math.inf)  # boxes left over by their ranks, cost
        self._for_trucks, self._for_cost = Relaxation(), Relaxation()
        self._pairing: NDArray[np.bool_] | None = None

    def steps(self, brief: bool) -> Iterator[None]:
        """Yields between grids. `brief` starts no new work after some seconds."""
        for _ in self._passes(_PASSES[:2] if brief else _PASSES):
            if brief and time.process_time() > self._began + _BRIEF_SECONDS:
                return
            yield

    def _passes(self, passes: Sequence[tuple[int, int, float]]) -> Iterator[None]:
        """Dive first, which is quick, and then branch on each grid that may hold a better flow."""
        steps = grid_steps(self.catalogue)
        levels: list[_Level] = []
        for nodes, arcs, seconds in passes:
            while steps and self.catalogue.end - self.catalogue.begin <= nodes * steps[0]:
                try:
                    levels += self._dive(Network(self.catalogue, steps.pop(0)))
                except TooLargeError:
                    if not levels:
                        raise
                    steps = []
                yield
            for level in levels:
                if level.solved.bound < self._ceiling(level.goal):
                    self._branch(level, arcs, seconds)
                    yield

    def offer(self, flow: Flow) -> None:
        program = flow.program
        left = round(
            np.rint(flow.columns[program.left_over_columns]) @ np.array(self.catalogue.demand.ranks)
        )
        trucks = roster(flow)
        spare = flow.columns[program.shift_columns].sum() - len(trucks)
        cost = flow.value - left * program.goal.left_over - spare * program.goal.truck
        if (left, cost + 1e-6) < self._best:
            self._best = (left, cost)
            self._emit(trucks)

    def _ceiling(self, goal: Goal) -> float:
        """The value that a flow must beat to be worth finding."""
        left, cost = self._best
        return left * goal.left_over + cost * (1 - _WORTHWHILE)

    def _relax(self, network: Network) -> _Level | None:
        counting = self._for_trucks.program(network, fewest_trucks_goal(network))
        trucks = 0
        for solved in self._for_trucks.rounds(counting):
            trucks = math.ceil(solved.flow[counting.shift_columns].sum() - 1e-6)
            if trucks <= math.ceil(solved.bound - 1e-6) <= counting.goal.most:
                break
        return self._solve(self._for_cost, network, least_cost_goal(network, trucks))

    def _solve(self, relaxation: Relaxation, network: Network, goal: Goal) -> _Level | None:
        program = relaxation.program(network, goal)
        solved = last_of(relaxation.rounds(program))
        return None if solved is None else _Level(program, goal, solved)

    def _good_pairing(self, goal: Goal) -> NDArray[np.bool_]:
        """The trips on the routes that pair the odd boxes best if trucks never clash in time."""
        catalogue = Catalogue(self._reach, relaxed=True)
        network = timeless(catalogue)
        goal = goal._replace(fewest=0, most=catalogue.boxes, truck=0.0)
        level = self._solve(Relaxation(), network, goal)
        flows: list[Flow] = []
        if level is not None:
            arcs, _ = cheapest_arcs(level.solved, level.program, 3_000)
            branching = Branching(network, goal, arcs, self._seed)
            branching.run(_PAIRING_SECONDS, 1e-5 * level.solved.value, flows.append)
        trips = self.catalogue.trips
        wanted: NDArray[np.bool_] = (trips["size"] == 40) | (trips["first"] == trips["second"])
        if flows:
            used = network.trip[flows[-1].program.arc_flows(flows[-1].columns) > 0.5]
            wanted |= np.isin(_routes(trips), _routes(catalogue.trips)[used])
        return wanted

    def _dive(self, network: Network) -> list[_Level]:
        level = self._relax(network)
        if level is None or level.solved.bound >= self._ceiling(level.goal):
            return []
        if self._pairing is None:
            self._pairing = self._good_pairing(level.goal)
        paired = self._solve(Relaxation(), network.only(self._pairing), level.goal)
        levels = [level] if paired is None else [paired, level]
        for start in levels:
            if flow := dive(start.program, start.solved, self._ceiling(level.goal), _DIVE_SECONDS):
                self.offer(flow)
            if not self._best[0]:
                break
        return levels

    def _branch(self, level: _Level, arcs: int, seconds: float) -> None:
        pool, _ = cheapest_arcs(level.solved, level.program, arcs)
        branching = Branching(level.program.network, level.goal, pool, self._seed)
        branching.program.set(objective_bound=self._ceiling(level.goal))
        branching.run(seconds, _WORTHWHILE * level.solved.value, self.offer)


def _routes(trips: Trips) -> Ints:
    """One number for each set of terminals that a trip may visit."""
    ends = np.sort([trips["first"], trips["second"]], axis=0)
    routes: Ints = (ends[0] * 1_000 + ends[1]) * 100 + trips["size"]
    return routes
