"""The records of a plan that tas made, checked. A broken rule here is a bug in tas."""

from collections.abc import Mapping

from tas.model.bulk import in_bulk
from tas.model.check import Report, check
from tas.model.left_over import LeftOver
from tas.model.plan import Plan, Truck, amended, as_version_2, assemble
from tas.model.problem import Problem
from tas.model.timeline import Timeline
from tas.model.timetable import Timetable
from tas.search.plans import trips_of


def checked_records(problem: Problem, plan: Plan) -> tuple[Plan, Report]:
    if problem.newer_fields:
        plan = as_version_2(plan)
    report = check(problem, plan)
    declared = {(left.order, left.count) for left in plan.left_over}
    for violation in report.violations:
        if violation.rule != "missing" or (violation.order, violation.amount) not in declared:
            raise AssertionError(f"tas made an invalid plan, please report it: {violation}")
    return plan, report


@in_bulk()
def records_of(
    problem: Problem,
    table: Timetable,
    groups: Mapping[int, str | None],
    missing: Mapping[str, int],
    margin_min: float = 0.0,
    notes: Mapping[str, object] | None = None,
) -> tuple[Plan, Report]:
    """With its trucks in the order of their starts. `notes` are further fields of the plan."""
    by_start = sorted(trips_of(problem, table).items(), key=lambda truck: truck[1][0].start)
    trucks = [Truck(tuple(day), group=groups.get(truck)) for truck, day in by_start]
    left: tuple[LeftOver, ...] = ()
    if missing:
        from tas.causes.left_over import left_over

        left = left_over(problem, missing, Timeline(problem).days(trucks), margin_min)
    return checked_records(problem, amended(assemble(trucks, left), **(notes or {})))
