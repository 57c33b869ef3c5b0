"""A saved plan as a result."""

from typing import Any

from tas.io.files import FilePath
from tas.io.json.json_files import saved_bound
from tas.io.plan_files import read_saved
from tas.io.reading import as_path, new_reading
from tas.model.check import check
from tas.model.problem import Problem
from tas.model.unlisted import whole_day
from tas.planning.result import Result


def read_result(path: FilePath, problem: Problem, **settings: Any) -> Result:
    """A saved plan, checked anew. It may break rules. Takes the keywords of `read_plan`."""
    plan, values = read_saved(as_path(path), problem, new_reading(**settings))
    bound, min_trucks = saved_bound(values, problem)
    problem = whole_day(problem, plan.unlisted)
    report = check(problem, plan)
    if not report.ok:  # a bound says nothing about a plan that breaks rules or leaves boxes
        bound = min_trucks = None
    return Result(problem=problem, plan=plan, report=report, bound=bound, min_trucks=min_trucks)
