"""What a solve hands back."""

from typing import Any

from tas.causes.left_over import left_over
from tas.model.bulk import in_bulk
from tas.model.check import check
from tas.model.checked_plan import CheckedPlan
from tas.model.plan import Plan, Truck, assemble
from tas.model.problem import Problem
from tas.report.box_rows import box_rows
from tas.report.notebook import notebook_html
from tas.report.summary import summary
from tas.search.arrays import Arrays
from tas.search.individual import Individual
from tas.search.plans import to_trips


class Result(CheckedPlan):
    """A checked plan, with how it was found and, where asked for, how good it is."""

    def rows(self) -> list[dict[str, Any]]:
        """One dict per box, ready for `pandas.DataFrame`. Times are minutes from midnight."""
        return box_rows(self)

    def __repr__(self) -> str:
        return summary(self)

    def _repr_html_(self) -> str:
        return notebook_html(self)


def checked(problem: Problem, plan: Plan) -> Result:
    """The result for a plan that tas made. A broken rule here is a bug in tas."""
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
    plan = assemble(Truck(tuple(day)) for day in sorted(trips.values(), key=lambda d: d[0].start))
    if missing:
        days = check(problem, plan).trucks
        plan = assemble(plan.trucks, left_over(problem, missing, days, arrays.terms.margin_min))
    return checked(problem, plan)
