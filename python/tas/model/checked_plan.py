"""A plan together with its problem and what `check` made of it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from tas.model.cost import Cost
from tas.model.left_over import LeftOver
from tas.model.origin import Span
from tas.model.problem import Problem
from tas.model.progress import Progress, StopReason

if TYPE_CHECKING:
    from tas.model.check import Report
    from tas.model.plan import Changes, Plan


@dataclass(frozen=True, repr=False, kw_only=True)
class CheckedPlan:
    """All that is known of a plan. The reports read this, and `Result` adds them as methods."""

    problem: Problem
    plan: "Plan"
    report: "Report"
    stop_reason: StopReason = "given"
    seconds: float = 0.0
    history: tuple[Progress, ...] = ()
    bound: float | None = None
    min_trucks: int | None = None
    failure: str | None = None  # why the solver's process ended before its work was done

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
    def changes(self) -> "Changes | None":
        """After a replan: the slots to cancel and to book, and the drivers to tell."""
        return self.plan.changes

    @property
    def booked_periods(self) -> tuple[Span, ...]:
        trips = (trip for day in self.report.trucks for trip in day.trips)
        visits = (visit for trip in trips for visit in trip.visits)
        spans = {(v.place.name, v.period.start, v.period.end) for v in visits if v.period}
        return tuple(sorted(spans))

    @property
    def gap(self) -> float | None:
        """At most how far the cost is above the optimum, as a fraction of the bound."""
        if self.bound is None:
            return None
        if self.cost.total <= self.bound:
            return 0.0
        return self.cost.total / self.bound - 1 if self.bound > 0 else float("inf")
