"""The worker's side of the bound: whole days where trucks must be followed, and flows of trips."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress

from tas.causes.floor import Bound, floor_bound
from tas.causes.reach import Reach
from tas.exact.catalogue import Catalogue
from tas.exact.days.proof import DayProof
from tas.exact.network import Network, grid_steps, timeless
from tas.exact.program import Program, fewest_trucks_goal, least_cost_goal
from tas.exact.relaxation import Relaxation, Round
from tas.exact.trips import TooLargeError
from tas.exact.whole_flows import Branching, cheapest_arcs
from tas.model.problem import Problem

_WORTH_REFINING = 1e-4  # of the bound
_BRIEF_SECONDS = 6.0  # each grid takes about twice as long as all before it
_HEAD_START_SECONDS, _BRIEF_SECONDS_FOR_DAYS = 4.0, 20.0
_FEW_BOXES = 20  # up to here, a whole trip more or less matters to the bound
_BRANCHING_ARCS = 3_000
_BRANCHING_SECONDS = 3.0


def prove(
    emit: Callable[[Bound], object], problem: Problem, margin: float, brief: bool, thorough: bool
) -> None:
    """`brief` starts no work after some seconds; `thorough` works on to close a small gap."""
    for _ in Proof(emit, problem, margin).steps(brief, thorough):
        pass


class Proof:
    """Emits each better bound."""

    def __init__(self, emit: Callable[[Bound], object], problem: Problem, margin: float) -> None:
        self._emit, self._reach = emit, Reach(problem, margin)
        self._fleet = problem.fleet
        self.best = floor_bound(self._reach)
        self._for_trucks, self._for_cost = Relaxation(), Relaxation()

    def steps(self, brief: bool, thorough: bool) -> Iterator[None]:
        """Yields now and then, so that other work can take turns with it."""
        catalogue = None
        if self._reach.lots and not self._reach.problem.newer_fields:
            with suppress(TooLargeError):
                catalogue = Catalogue(self._reach, relaxed=True)
        if self._reach.able.any() and (catalogue is None or catalogue.shift is not None):
            with suppress(TooLargeError):
                yield from self._whole_days(catalogue, brief)
        if catalogue is not None and not self.best.orders:
            with suppress(TooLargeError):
                yield from self._refine(catalogue, brief)
                if thorough:
                    yield from self._branch_finely(catalogue)

    def _whole_days(self, catalogue: Catalogue | None, brief: bool) -> Iterator[None]:
        """Trips tell more windows apart than days do, so their first grid gets an early turn."""
        began = time.process_time()
        for _ in DayProof(self._reach, self._offer).steps():
            yield
            spent = time.process_time() - began
            if brief and spent > _BRIEF_SECONDS_FOR_DAYS:
                return
            if catalogue is not None and spent > _HEAD_START_SECONDS:
                with suppress(TooLargeError):
                    next(self._refine(catalogue, brief), None)
                catalogue = None

    def _refine(self, catalogue: Catalogue, brief: bool) -> Iterator[None]:
        few = catalogue.boxes <= _FEW_BOXES
        trucks = running = coarser = spent = 0.0
        more_trucks = True
        for level, step in enumerate(grid_steps(catalogue)):
            began, network = time.process_time(), Network(catalogue, step)
            branch = few and level == 0
            if more_trucks:
                before, trucks = trucks, self._count_trucks(network, branch)
                # Rounding hides work in proportion to the step, so the last gain tells the rest.
                hidden = 1.25 * (trucks - before) * step / (coarser - step) if level > 1 else 1
                more_trucks = level < 2 or trucks + hidden > self.best.trucks
            if self.best.orders:
                return
            before, running = running, self._price(network, branch)
            spent += time.process_time() - began
            yield
            settled = not more_trucks and running - before <= _WORTH_REFINING * abs(running)
            if settled or (brief and spent > _BRIEF_SECONDS):
                break
            coarser = step
        # Without times the model is small enough to pair the odd boxes in whole trips.
        self._price(timeless(catalogue), branch=True)

    def _branch_finely(self, catalogue: Catalogue) -> Iterator[None]:
        for step in grid_steps(catalogue)[1:]:
            if math.isfinite(self.best.cost) and catalogue.boxes <= _FEW_BOXES:
                network = Network(catalogue, step)
                self._count_trucks(network, branch=True)
                self._price(network, branch=True)
                yield

    def _offer(self, bound: Bound) -> Bound:
        if bound.orders:
            self.best = bound
            self._emit(bound)
        elif not self.best.orders:
            self._raise(bound.cost, bound.trucks)
        return self.best

    def _raise(self, cost: float = 0.0, trucks: int = 0) -> None:
        """Every plan has `trucks`, whatever the fleet; every plan within the fleet costs `cost`."""
        trucks = max(trucks, self.best.trucks)
        cost = math.inf if trucks > self._fleet.size else max(cost, self.best.cost)
        if (cost, trucks) != self.best[:2]:
            self.best = Bound(cost, trucks)
            self._emit(self.best)

    def _count_trucks(self, network: Network, branch: bool) -> float:
        program = self._for_trucks.program(network, fewest_trucks_goal(network))
        bound, solved = 0.0, None
        for solved in self._for_trucks.rounds(program):
            bound = max(bound, solved.bound)
            if not self._raise_trucks(bound, program, solved):
                return bound
            if solved.value - bound < 0.01 and solved.value <= self.best.trucks + 1e-6:
                break
        if branch and solved is not None:
            program.limit_trucks(self.best.trucks, program.goal.most)
            self._raise_trucks(_whole_bound(program, solved, gap=0.9), program, solved)
        return bound

    def _raise_trucks(self, bound: float, program: Program, solved: Round) -> bool:
        """False if no fleet would do."""
        if bound <= program.catalogue.boxes + 1e-4:
            self._raise(trucks=math.ceil(bound - 1e-4))
            return True
        orders = program.catalogue.demand.orders.values()
        left = solved.flow[program.left_over_columns]
        out = left >= min(left.max(), 1e-6)
        names = [order.id for some, lost in zip(orders, out, strict=True) if lost for order in some]
        self._offer(Bound(math.inf, 0, tuple(names)))
        return False

    def _price(self, network: Network, branch: bool) -> float:
        """Raise the bound, and return it less the fixed cost of the fewest trucks."""
        if math.isinf(self.best.cost):
            return 0.0
        catalogue, goal = network.catalogue, least_cost_goal(network, self.best.trucks)
        program = self._for_cost.program(network, goal)
        solved = None
        for solved in self._for_cost.rounds(program):
            self._raise(solved.bound * catalogue.unit)
        if solved is None:
            return 0.0
        if branch:
            cost = _whole_bound(program, solved, gap=0.0) * catalogue.unit
            # No plan has more trips or trucks than boxes.
            possible = cost <= 1.001 * catalogue.boxes * catalogue.dearest
            self._raise(cost if possible else math.inf)
        else:
            self._whole_trucks(program, float(solved.flow[program.shift_columns].sum()))
        return solved.bound - goal.fewest * goal.truck

    def _whole_trucks(self, program: Program, trucks: float) -> None:
        goal, whole = program.goal, math.floor(trucks)
        if not 1e-4 < trucks - whole < 1 - 1e-4 or not goal.truck:
            return
        bounds = []
        for limits in ((goal.fewest, whole), (whole + 1, goal.most)):
            program.limit_trucks(*limits)
            bounds.append(max((one.bound for one in self._for_cost.rounds(program)), default=0.0))
        self._raise(min(bounds) * program.catalogue.unit)


def _whole_bound(program: Program, solved: Round, gap: float) -> float:
    """A plan either keeps to the promising arcs, or pays for one of the others."""
    arcs, beyond = cheapest_arcs(solved, program, _BRANCHING_ARCS)
    if beyond <= solved.value + 1e-6:
        return solved.bound
    branching = Branching(program.network, program.goal, arcs)
    return max(solved.bound, min(beyond, branching.run(_BRANCHING_SECONDS, gap, lambda _: None)))
