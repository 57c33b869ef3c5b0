"""What a solve hands back."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from tas.model.check import Report, check
from tas.model.cost import Cost
from tas.model.notebook import notebook_html
from tas.model.plan import Changes, LeftOver, Plan, require_plan
from tas.model.problem import Problem
from tas.model.rows import box_rows
from tas.model.summary import summary

StopReason = Literal[
    "converged", "generations", "time_limit", "callback", "interrupted", "optimal", "given"
]


class Progress(NamedTuple):
    """The best plan so far. `left_over` counts the boxes that it does not deliver yet."""

    generation: int
    seconds: float
    cost: float
    trucks: int
    left_over: int = 0


@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """A checked plan, with how it was found and, where asked for, how good it is."""

    problem: Problem
    plan: Plan
    report: Report
    stop_reason: StopReason = "given"
    seconds: float = 0.0
    history: tuple[Progress, ...] = ()
    bound: float | None = None
    min_trucks: int | None = None

    @property
    def cost(self) -> Cost:
        return self.report.cost

    @property
    def trucks(self) -> int:
        return len(self.report.trucks)

    @property
    def left_over(self) -> tuple[LeftOver, ...]:
        return self.plan.left_over

    @property
    def changes(self) -> Changes | None:
        """After a replan: the slots to cancel and to book, and the drivers to tell."""
        return self.plan.changes

    @property
    def gap(self) -> float | None:
        """At most how far the cost is above the optimum, as a fraction of the bound."""
        if self.bound is None:
            return None
        if self.cost.total <= self.bound:
            return 0.0
        return self.cost.total / self.bound - 1 if self.bound > 0 else float("inf")

    def rows(self) -> list[dict[str, Any]]:
        """One dict per box, ready for `pandas.DataFrame`. Times are minutes from midnight."""
        return box_rows(self)

    def __repr__(self) -> str:
        return summary(self)

    def _repr_html_(self) -> str:
        return notebook_html(self)


def plan_of(plan: Plan | Result) -> Plan:
    """Callers may pass a result wherever a plan will do."""
    if isinstance(plan, Result):
        return plan.plan
    require_plan(plan)
    return plan


def checked(problem: Problem, plan: Plan) -> Result:
    """The result for a plan that tas made. A broken rule here is a bug in tas."""
    report = check(problem, plan)
    declared = {(left.order, left.count) for left in plan.left_over}
    for violation in report.violations:
        if violation.rule != "missing" or (violation.order, violation.amount) not in declared:
            raise AssertionError(f"tas made an invalid plan, please report it: {violation}")
    return Result(problem=problem, plan=plan, report=report)
