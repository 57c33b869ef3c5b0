"""The errors for a day without a full plan."""

from collections.abc import Sequence

from tas.causes.impossible_day import counting_causes, impossible_message
from tas.exact.background_bound import with_trucks_proved
from tas.model.errors import NoPlanError
from tas.model.left_over import LeftOver, rules_out_a_full_plan
from tas.model.problem import Problem
from tas.model.progress import StopReason
from tas.report.left_over import left_over_lines

USE_PARTIAL = "Use --partial (partial=True) to deliver as many boxes as possible."
_WHEN = {"time_limit": " within the time limit", "callback": " before the search was stopped"}


def refuse_by_counting(problem: Problem, margin_min: float, deadline: float | None) -> None:
    if causes := counting_causes(problem, margin_min):
        raise impossible(problem, with_trucks_proved(problem, causes, deadline, margin_min))


def impossible(
    problem: Problem,
    causes: Sequence[str],
    left_over: Sequence[LeftOver] = (),
    advice: Sequence[str] = (),
) -> NoPlanError:
    """The causes prove that the day has no full plan."""
    return _error(problem, impossible_message(causes), True, left_over, advice)


def not_found(
    problem: Problem,
    left_over: Sequence[LeftOver],
    stop_reason: StopReason = "converged",
    advice: Sequence[str] = (),
) -> NoPlanError:
    """`advice` comes from further searches, which run only where counting has no proof."""
    proved = not advice and any(map(rules_out_a_full_plan, left_over))
    head = f"no plan was found for all the boxes{_WHEN.get(stop_reason, '')}"
    return _error(problem, head, proved, left_over, advice)


def _error(
    problem: Problem, head: str, proved: bool, left_over: Sequence[LeftOver], advice: Sequence[str]
) -> NoPlanError:
    lines = [head, *left_over_lines(problem, left_over), *advice, USE_PARTIAL]
    return NoPlanError("\n".join(lines), proved, left_over)
