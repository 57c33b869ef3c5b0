"""A cost that no valid plan can beat, alone or beside a plan."""

import time
from collections.abc import Callable

from tas.causes.floor import Bound
from tas.exact.background_bound import Bounding
from tas.model.calendar import in_local_time
from tas.model.errors import SolverError
from tas.model.options import number
from tas.model.problem import Problem, require_problem
from tas.planning.result import Result, revised
from tas.search.options import Options


@in_local_time
def bound(problem: Problem, time_limit: float | None = None) -> float:
    """A cost that no valid plan can beat: the best one proved within `time_limit` seconds.

    With no limit it stops by itself, within a minute. Raises NoPlanError if it proves that the
    day has no valid plan, and SolverError, with the bound so far, if the solver's process fails.
    """
    deadline = None if time_limit is None else time.monotonic() + number("time_limit", time_limit)
    require_problem(problem)
    return lower_bound(problem, deadline).cost


def lower_bound(problem: Problem, deadline: float | None, margin_min: float = 0.0) -> Bound:
    """The bound at the deadline. With a margin, it holds for the plans that keep that margin."""
    with Bounding(problem, deadline, margin_min) as pending:
        best = pending.collect()
    if pending.interrupted:
        raise KeyboardInterrupt
    if pending.failure:
        raise SolverError(pending.failure, best.cost)
    return best


def with_bound(problem: Problem, options: Options, planner: Callable[[], Result]) -> Result:
    """Prove the bound while the planner works. It says nothing of a partial plan."""
    with Bounding(problem, options.deadline) as proof:
        result = planner()
        if result.left_over:
            return result
        bound = proof.poll(wait=result.stop_reason not in ("interrupted", "callback"))
    if bound.cost > result.cost.total * (1 + 1e-6) + 1e-4:
        raise AssertionError(f"a valid plan beats the bound of {bound.cost}, please report it")
    stop_reason = "interrupted" if proof.interrupted else result.stop_reason
    if proof.failure and stop_reason != "interrupted":
        stop_reason = "solver_failed"
    return revised(
        result,
        bound=min(bound.cost, result.cost.total),  # they may differ by rounding alone
        min_trucks=bound.trucks,
        stop_reason=stop_reason,
        failure=proof.failure,
    )
