"""The exact method: whole trips or, with shifts, whole trucks' days, and the bound beside them."""

import dataclasses
import math
import time

from tas.causes.floor import Bound, floor_bound
from tas.causes.impossible_day import causes_within
from tas.causes.left_over import left_over
from tas.causes.reach import Reach
from tas.exact.background_bound import LONGEST_SECONDS, disproof, with_trucks_proved
from tas.exact.process import Workers
from tas.model.check import check
from tas.model.day_rules import delivered_boxes
from tas.model.errors import InputError, SolverError, TasError
from tas.model.plan import Truck, assemble
from tas.model.problem import Problem
from tas.model.progress import OnProgress, Progress, StopReason
from tas.model.stretches import stretches
from tas.planning.day_covers import DayCovers
from tas.planning.no_plan import impossible, not_found
from tas.planning.result import Result, checked
from tas.search.arrays import Arrays
from tas.search.rehearsal import records_seconds
from tas.search.terms import Terms


def solve_exact(
    problem: Problem,
    *,
    deadline: float | None = None,
    seed: int = 0,
    threads: int = 1,
    on_progress: OnProgress | None = None,
    margin_min: float = 0.0,
    partial: bool = False,
    plain_grid_min: float | None = None,
) -> Result:
    """The best plan found by the deadline, or within a minute if there is none.

    With two threads or more, the bound has a process of its own. `plain_grid_min` is for
    benchmarks: it hands HiGHS the whole model on that one grid, with no cuts and no bound.
    """
    refuse_unmodelled(problem)
    run = _Run(problem, margin_min, on_progress, partial)
    causes = causes_within(run.reach)
    if causes and not partial:
        raise impossible(problem, with_trucks_proved(problem, causes, deadline, margin_min))

    brief = deadline is None
    deadline = run.began + LONGEST_SECONDS if deadline is None else deadline
    stop_reason: StopReason = "converged"
    with Workers(deadline - records_seconds(Arrays(problem, Terms()))) as workers:
        if run.reach.lots and problem.fleet.size and _shift_binds(problem, margin_min):
            if not causes:
                workers.start("lower_bound.prove", problem, 0.0, brief, True)
            stop_reason = run.cover(workers, seed, brief, partial)
        elif run.reach.lots and problem.fleet.size:
            if plain_grid_min is not None:
                workers.start("best_plan.plan_on_one_grid", problem, plain_grid_min, seed)
            else:
                in_turns = threads == 1 and not causes
                workers.start("best_plan.plan", problem, margin_min, seed, brief, in_turns, partial)
                if threads > 1 and not causes:
                    workers.start("lower_bound.prove", problem, 0.0, brief, True)
            stop_reason = run.follow(workers, partial)

    # An empty plan is an answer only from a solver that had its chance.
    cut_short = stop_reason in ("interrupted", "solver_failed") and not run.has_plan
    if (partial and not cut_short) or not problem.boxes or run.has_full_plan:
        return run.result(stop_reason, workers.failure)
    if stop_reason == "interrupted":
        raise KeyboardInterrupt
    raise run.error(stop_reason, workers.failure)


def refuse_unmodelled(problem: Problem) -> None:
    if fields := problem.newer_fields:
        raise InputError(
            f"method 'exact' cannot model {', '.join(fields)}; use the default method, "
            "with --bound (bound=True) to learn how good its plan is"
        )


def _shift_binds(problem: Problem, margin_min: float) -> bool:
    first, last = math.inf, 0.0
    for place in {problem.place_index[order.terminal] for order in problem.orders if order.count}:
        for stretch in stretches(problem.terminals[place - 1], margin_min):
            lead = 2 * problem.yard.loading_min + problem.drive_min(0, place)
            first = min(first, max(stretch.first - lead, 0.0))
            last = max(last, stretch.last + stretch.turn_min + problem.drive_min(place, 0))
    shift = problem.fleet.max_shift_min
    return shift is not None and shift < last - first


class _Run:
    """The best plan and bound that the workers have sent."""

    def __init__(
        self, problem: Problem, margin_min: float, on_progress: OnProgress | None, partial: bool
    ) -> None:
        self.began = time.monotonic()
        self.reach = Reach(problem, margin_min)
        self._problem, self._on_progress = problem, on_progress
        self._bound = floor_bound(self.reach.without_margin)
        self._urgent = {o.id for o in problem.orders if partial and problem.is_urgent(o)}
        self._best: Result | None = None
        self._history: list[Progress] = []

    @property
    def has_plan(self) -> bool:
        return self._best is not None

    @property
    def has_full_plan(self) -> bool:
        return self._best is not None and not self._best.left_over

    def cover(self, workers: Workers, seed: int, brief: bool, partial: bool) -> StopReason:
        covers = DayCovers(self._problem, self.reach.margin_min, seed, partial)
        trucks, reason = covers.start(workers, brief, self._on_progress)
        if self._take(trucks) and reason != "interrupted":
            return "callback"
        is_stopped = reason in ("callback", "interrupted")
        return reason if is_stopped else self.follow(workers, partial, covers)

    def follow(
        self, workers: Workers, partial: bool, covers: DayCovers | None = None
    ) -> StopReason:
        try:
            for message in workers.messages():
                if isinstance(message, Bound):
                    self._bound = message
                elif self._take(message if covers is None else covers.trucks(message)):
                    return "callback"
                if self._is_optimal() or (math.isinf(self._bound.cost) and not partial):
                    return "converged"
        except KeyboardInterrupt:
            return "interrupted"
        if workers.failure:
            return "solver_failed"
        return "time_limit" if workers.out_of_time else "converged"

    def result(self, stop_reason: StopReason, failure: str | None) -> Result:
        self._best = best = self._best or self._checked(())
        if self._is_optimal() and stop_reason != "interrupted":
            stop_reason, failure = "optimal", None
        return dataclasses.replace(
            best,
            stop_reason=stop_reason,
            failure=failure,
            seconds=time.monotonic() - self.began,
            history=tuple(self._history),
            # The bound is for full plans, and says nothing of a partial one.
            bound=None if best.left_over else self._bound.cost,
            min_trucks=None if best.left_over else self._bound.trucks,
        )

    def error(self, stop_reason: StopReason, failure: str | None) -> TasError:
        left = self._best.left_over if self._best else ()
        if math.isinf(self._bound.cost):
            return impossible(self._problem, [disproof(self._problem, self._bound)], left)
        if failure:
            advice = "There is no plan yet. The default method needs no such process."
            return SolverError(f"{failure}\n{advice}", self._bound.cost)
        return not_found(self._problem, left, stop_reason)

    def _is_optimal(self) -> bool:
        if self._best is None or self._best.left_over:
            return False
        cost = self._best.cost.total
        return cost - self._bound.cost <= min(1e-6 * cost, max(0.005, 1e-7 * cost))

    def _take(self, trucks: tuple[Truck, ...]) -> bool:
        """Keep a better plan. True if the caller asks to stop."""
        result = self._checked(trucks)
        if self._best is not None and self._rank(result) >= self._rank(self._best):
            return False
        left = sum(order.count for order in result.left_over)
        seconds = time.monotonic() - self.began
        progress = Progress(len(self._history), seconds, result.cost.total, result.trucks, left)
        self._best = result
        self._history.append(progress)
        return bool(self._on_progress and self._on_progress(progress))

    def _rank(self, result: Result) -> tuple[int, int, float]:
        urgent = sum(left.count for left in result.left_over if left.order in self._urgent)
        return urgent, sum(left.count for left in result.left_over), result.cost.total

    def _checked(self, trucks: tuple[Truck, ...]) -> Result:
        problem, plan = self._problem, assemble(trucks)
        report = check(problem, plan)
        if report.ok:
            return Result(problem=problem, plan=plan, report=report)
        done = delivered_boxes(report.trucks)
        missing = {order.id: order.count - done[order.id] for order in problem.orders}
        reasons = left_over(problem, missing, report.trucks, self.reach.margin_min)
        return checked(problem, assemble(trucks, reasons))
