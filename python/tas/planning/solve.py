"""The public solver."""

import dataclasses
import math
import time
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING

from tas.model.calendar import in_local_time
from tas.model.errors import InputError, InputWarning
from tas.model.problem import Problem, require_problem
from tas.model.progress import OnProgress
from tas.model.risk import PRICES, Stakes
from tas.planning.result import Result, revised, to_result
from tas.search.arrays import Arrays
from tas.search.options import Method, Options, checked_options
from tas.search.paper import refuse_unpublished
from tas.search.parameters import Parameters
from tas.search.run import search
from tas.search.terms import Terms

if TYPE_CHECKING:
    from tas.model.plan import Plan

_TRIAL_GENERATIONS, _TRIAL_SECONDS = 60, 1.0


@in_local_time
def solve(
    problem: Problem,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    generations: int | None = None,
    threads: int | None = None,
    method: Method = "hgavns",
    initial: "Plan | Result | None" = None,
    on_progress: OnProgress | None = None,
    partial: bool = False,
    bound: bool = False,
    margin_min: float = 0.0,
    miss_cost: float | None = None,
    cutoff_cost: float | None = None,
    overtime_per_h: float | None = None,
    parameters: Parameters | None = None,
) -> Result:
    """Plan the day at the least cost. The plan has passed `check`.

    - seed: the same seed gives the same plan at any thread count, unless the clock stops the run.
    - time_limit: seconds for the whole call. With no limit, the search stops by itself.
    - generations: the length of the search, in place of its own choice.
    - threads: all cores by default.
    - method: "hgavns", the published "paper", or "exact".
    - initial: a plan to start from. The result is never worse; an invalid plan is repaired.
    - on_progress: called with a `Progress` after each generation; return True to stop.
    - partial: deliver as many boxes as possible, and list the rest in `left_over`.
    - bound: also prove a lower bound, and give the `gap` to it.
    - margin_min: keep each entry this far clear of its period's end, closing time and cut-off.
    - miss_cost, cutoff_cost, overtime_per_h: prices of risk, in place of the site's. With one above
      0, the plan has the least expected cost. Its `cost`, bound and gap stay those on paper.
    - parameters: the knobs of the search.

    Ctrl-C returns the best plan so far, with the stop reason "interrupted". Raises NoPlanError
    if no valid plan is found, and InputError for a bad option.
    """
    options = checked_options(
        seed=seed,
        time_limit=time_limit,
        generations=generations,
        threads=threads,
        method=method,
        on_progress=on_progress,
        partial=partial,
        margin_min=margin_min,
        miss_cost=miss_cost,
        cutoff_cost=cutoff_cost,
        overtime_per_h=overtime_per_h,
        parameters=parameters,
    )
    require_problem(problem)
    start = None
    if initial is not None:
        from tas.model.plan import plan_of

        start = plan_of(initial)
    if method == "exact":
        result = _exactly(problem, options, start)
    elif bound:
        from tas.planning.bound import with_bound

        result = with_bound(problem, options, lambda: plan_day(problem, options, start))
    else:
        result = plan_day(problem, options, start)
    warn_of_unheeded(problem, options)
    if start is not None:
        result = revised(result, {"origin": start.origin})
    return finished(result, options)


def sooner(options: Options, seconds: float) -> Options:
    deadline = None if options.deadline is None else options.deadline - seconds
    return dataclasses.replace(options, deadline=deadline)


def warn_of_unheeded(problem: Problem, options: Options) -> None:
    if doubt := options.unheeded(problem):
        warnings.warn(doubt, InputWarning, stacklevel=4)


def finished(result: Result, options: Options) -> Result:
    """With its time, and with the terms that a replan is to keep."""
    terms = {"margin_min": options.margin_min, "risk_prices": options.noted_prices(result.problem)}
    return revised(result, terms, seconds=time.monotonic() - options.began)


def _exactly(problem: Problem, options: Options, initial: "Plan | None") -> Result:
    from tas.planning.exact_method import solve_exact

    unused = {
        "initial": initial is not None,
        "generations": options.generations is not None,
        "parameters": options.parameters != Parameters(),
    }
    if names := [name for name, given in unused.items() if given]:
        raise InputError(f"method 'exact' takes no {' or '.join(names)}")
    return solve_exact(
        problem,
        deadline=options.deadline,
        seed=options.seed,
        threads=options.threads,
        on_progress=options.on_progress,
        margin_min=options.margin_min,
        partial=options.partial,
    )


def plan_day(
    problem: Problem, options: Options, initial: "Plan | None" = None, appointments: bool = True
) -> Result:
    if options.method == "paper":
        refuse_unpublished(problem, partial=options.partial, initial=initial is not None)

    def refuse_if_impossible() -> None:
        if not options.partial:
            from tas.planning.no_plan import refuse_by_counting

            refuse_by_counting(problem, options.margin_min, options.deadline)

    result = _searched(problem, options, initial, appointments, refuse_if_impossible)
    if not result.left_over or options.partial:
        return result
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
    if result.stop_reason in ("callback", "time_limit") or not appointments:
        from tas.planning.no_plan import not_found

        raise not_found(problem, result.left_over, result.stop_reason)
    return _second_thoughts(result, options)


def _second_thoughts(failed: Result, options: Options) -> Result:
    """Raise with the cause and a change that mends it, unless a plan turns up on the way."""
    from tas.model.check import check
    from tas.planning.mend import explain_failure

    problem, found = failed.problem, []

    def try_solve(changed: Problem) -> Result:
        soon = time.monotonic() + _TRIAL_SECONDS
        quick = dataclasses.replace(
            options,
            deadline=min(soon, options.deadline or soon),
            generations=_TRIAL_GENERATIONS,
            method="hgavns",
            parameters=Parameters(),
            on_progress=None,
            risk_prices=dict.fromkeys(PRICES, 0.0),  # only whether there is a plan matters
        )
        result = _searched(changed, quick, failed.plan, appointments=True)
        if result.stop_reason == "interrupted":
            raise KeyboardInterrupt
        if options.method == "hgavns" and (report := check(problem, result.plan)).ok:
            found.append(dataclasses.replace(failed, plan=result.plan, report=report))
        return result

    error = explain_failure(
        problem, failed.left_over, try_solve, options.deadline, options.margin_min
    )
    if not found:
        raise error
    if options.stakes(problem) is None:
        return found[0]
    safer = _searched(problem, options, found[0].plan, appointments=True)
    return found[0] if safer.left_over else safer


def _nothing() -> None:
    pass


def _searched(
    problem: Problem,
    options: Options,
    initial: "Plan | None",
    appointments: bool,
    count: Callable[[], object] = _nothing,
) -> Result:
    """`count` raises if counting rules out a full plan. A full first plan makes it needless."""
    stakes = options.stakes(problem)
    terms = Terms(margin_min=options.margin_min, appointments=appointments, stakes=stakes)
    arrays = Arrays(problem, terms)
    if not arrays.plain:  # its first plan takes far longer than counting does
        count()
        count = _nothing
    start, given, given_cost = None, None, math.inf
    if initial is not None:
        from tas.planning.initial import as_individual, as_result

        start = as_individual(arrays, initial)
    # A plan may lean on the checker's tolerance in ways that the core does not.
    if initial is not None and initial.now is None and options.margin_min == 0:
        began = time.monotonic()
        if (given := as_result(problem, initial)) is not None:
            given_cost = _cost(given, stakes)
        if stakes:  # the new plan's replays will take as long
            options = sooner(options, time.monotonic() - began)
    best, stop_reason, history, _ = search(arrays, options, start, count)

    try:
        result = to_result(arrays, best)
    except KeyboardInterrupt:  # too late to stop the search, and no reason to lose its plan
        result, stop_reason = to_result(arrays, best), "interrupted"
    if given is not None and (result.left_over or given_cost < _cost(result, stakes)):
        result = given
    return revised(result, stop_reason=stop_reason, history=history)


def _cost(result: Result, stakes: Stakes | None) -> float:
    if stakes is None:
        return result.cost.total
    from tas.replay.outlook import appraisal

    return appraisal(result, stakes).expected_cost
