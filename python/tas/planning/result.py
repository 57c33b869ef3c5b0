"""What a solve hands back."""

import math
from typing import Any

from tas.causes.left_over import left_over
from tas.io.json.json_files import result_values
from tas.model.bulk import in_bulk
from tas.model.calendar import in_local_time
from tas.model.check import check
from tas.model.checked_plan import CheckedPlan
from tas.model.plan import Plan, Truck, as_version_2, assemble
from tas.model.problem import Problem
from tas.replay.outlook import outlook
from tas.replay.simulation import Simulation
from tas.report.box_rows import box_rows
from tas.report.notebook import notebook_html
from tas.report.summary import summary
from tas.search.arrays import Arrays
from tas.search.individual import Individual
from tas.search.plans import to_trips


class Result(CheckedPlan):
    """A checked plan, with how it was found and, where asked for, how good it is."""

    @property
    def risk(self) -> Simulation | None:
        """The replays that the reports quote, made on first use. None if it is not valid."""
        return outlook(self)

    def rows(self, *, datetimes: bool = False) -> list[dict[str, Any]]:
        """One dict per box, ready for `pandas.DataFrame`.

        Times are minutes from midnight or, with `datetimes`, date-times from the problem's `date`.
        """
        return box_rows(self, datetimes)

    def to_dict(self) -> dict[str, Any]:
        """What its JSON file holds, with the `report` and how it ended, ready for `json.dump`."""
        ending = {"stop_reason": self.stop_reason, "seconds": self.seconds, "gap": self.gap}
        if self.gap == math.inf:
            ending["gap"] = None
        return result_values(self) | ending | {"report": self.report.to_dict()}

    def __repr__(self) -> str:
        return summary(self)

    @in_local_time
    def _repr_html_(self) -> str:
        return notebook_html(self)


def checked(problem: Problem, plan: Plan) -> Result:
    """The result for a plan that tas made. A broken rule here is a bug in tas."""
    if problem.newer_fields:
        plan = as_version_2(plan)
    report = check(problem, plan)
    declared = {(left.order, left.count) for left in plan.left_over}
    for violation in report.violations:
        if violation.rule != "missing" or (violation.order, violation.amount) not in declared:
            raise AssertionError(f"tas made an invalid plan, please report it: {violation}")
    return Result(problem=problem, plan=plan, report=report)


@in_bulk()
def to_result(arrays: Arrays, individual: Individual) -> Result:
    """The checked plan of a whole day, with its trucks in the order of their starts."""
    problem = arrays.problem
    trips, missing = to_trips(arrays, individual)
    by_start = sorted(trips.items(), key=lambda truck: truck[1][0].start)
    trucks = [Truck(tuple(day), group=arrays.fleet.groups[truck]) for truck, day in by_start]
    plan = assemble(trucks)
    if missing:
        days = check(problem, plan).trucks
        plan = assemble(trucks, left_over(problem, missing, days, arrays.terms.margin_min))
    return checked(problem, plan)
