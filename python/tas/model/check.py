"""Price a plan and judge it. The rules are stated plainly in `truck_rules` and `day_rules`."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tas.model.bulk import in_bulk
from tas.model.calendar import in_local_time
from tas.model.cost import Cost, price
from tas.model.day_rules import day_rules, skipped_boxes
from tas.model.plan import HasPlan, Plan, Truck, plan_of
from tas.model.problem import Problem, require_problem
from tas.model.text import counted
from tas.model.timed import TruckDay
from tas.model.timeline import Timeline
from tas.model.truck_rules import truck_rules
from tas.model.unlisted import whole_day
from tas.model.violation import Violation


@dataclass(frozen=True, repr=False)
class Report:
    """What `check` found: the broken rules, the cost, and the day of each truck used.

    `facts` are rules that a replanned day's past breaks, and that the plan owns up to. `skipped`
    has the orders that are left out at their `skip_cost`, each with its number of boxes.
    """

    violations: tuple[Violation, ...]
    cost: Cost
    trucks: tuple[TruckDay, ...]
    facts: tuple[Violation, ...] = ()
    skipped: tuple[tuple[str, int], ...] = ()

    @property
    def ok(self) -> bool:
        return not self.violations

    @property
    def km(self) -> float:
        return sum(day.km for day in self.trucks)

    @property
    def loaded_km(self) -> float:
        """With a box on board, full or empty."""
        return sum(day.loaded_km for day in self.trucks)

    @property
    def empty_km(self) -> float:
        return self.km - self.loaded_km

    @property
    def co2_kg(self) -> float:
        return sum(day.co2_kg for day in self.trucks)

    @property
    def dual_share(self) -> float:
        """The share of the visits to terminals that both drop and collect."""
        visits = (visit for day in self.trucks for trip in day.trips for visit in trip.visits)
        duals = [visit.is_dual for visit in visits if visit.at_terminal]
        return sum(duals) / len(duals) if duals else 0.0

    def to_dict(self) -> dict[str, Any]:
        """The verdict, the cost and each truck's totals, ready for `json.dump`."""
        figures = ("km", "loaded_km", "empty_km", "co2_kg", "dual_share")
        return {
            "ok": self.ok,
            "cost": dataclasses.asdict(self.cost),
            **{name: getattr(self, name) for name in figures},
            "violations": [broken.to_dict() for broken in self.violations],
            "facts": [fact.to_dict() for fact in self.facts],
            "skipped": dict(self.skipped),
            "trucks": [
                {name: getattr(day, name) for name in day.__dataclass_fields__}
                | {"trips": len(day.trips), "breaks": [rest._asdict() for rest in day.breaks]}
                for day in self.trucks
            ],
        }

    def __repr__(self) -> str:
        verdict = "ok" if self.ok else counted(len(self.violations), "violation")
        return f"<Report: {verdict}, cost {self.cost.total:,.2f}>"


@in_bulk()
@in_local_time
def check(problem: Problem, plan: Plan | HasPlan) -> Report:
    """Price any plan or result, and list every rule that it breaks."""
    require_problem(problem)
    plan = plan_of(plan)
    problem = whole_day(problem, plan.unlisted)
    timeline = Timeline(problem, plan.now)
    days, violations = _audit(timeline, plan.trucks)
    facts: list[Violation] = []
    if plan.facts:
        recorded = {(fact.rule, fact.order, fact.truck, fact.trip) for fact in plan.facts}
        excused = {
            broken
            for broken in past_violations(timeline, plan.trucks)
            if (broken.rule, broken.order, broken.truck, broken.trip) in recorded
        }
        facts = [broken for broken in violations if broken in excused]
        violations = [broken for broken in violations if broken not in excused]
    skipped = skipped_boxes(problem, days)
    cost = price(problem, days, sum(boxes * (order.skip_cost or 0) for order, boxes in skipped))
    left_out = tuple((order.id, boxes) for order, boxes in skipped)
    return Report(tuple(violations), cost, tuple(days), tuple(facts), left_out)


def past_violations(timeline: Timeline, trucks: Sequence[Truck]) -> list[Violation]:
    """The rules that are broken by the trips begun before the timeline's `now` alone."""
    past = [
        Truck(
            tuple(trip for trip in truck.trips if trip.began_before(timeline.now)),
            group=truck.group,
            delays=truck.delays,
        )
        for truck in trucks
    ]
    return [broken for broken in _audit(timeline, past)[1] if broken.rule != "missing"]


def _audit(timeline: Timeline, trucks: Sequence[Truck]) -> tuple[list[TruckDay], list[Violation]]:
    days = timeline.days(trucks)
    violations: list[Violation] = []
    for day in days:
        violations += truck_rules(timeline, trucks[day.number - 1], day)
    violations += day_rules(timeline.problem, days)
    return days, violations
