"""What a solve hands back. Its records, and what presents them, are imported on first use."""

import dataclasses
import math
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from tas.model.audit import Audit, audit
from tas.model.bulk import in_bulk
from tas.model.calendar import in_local_time
from tas.model.checked_plan import CheckedPlan
from tas.model.cost import Cost
from tas.model.left_over import LeftOver
from tas.model.problem import Problem
from tas.model.timetable import Timetable
from tas.search.arrays import Arrays
from tas.search.individual import Individual
from tas.search.timetables import to_timetable

if TYPE_CHECKING:
    from tas.model.check import Report
    from tas.model.plan import Plan
    from tas.replay.simulation import Simulation


class _Audited(NamedTuple):
    """A full plan that has passed the audit. `notes` are its fields besides the trucks."""

    table: Timetable
    audit: Audit
    notes: Mapping[str, object]


class Result(CheckedPlan):
    """A checked plan, with how it was found and, where asked for, how good it is."""

    # With this, `plan` and `report` are built on first use. Without, the fields hide the methods.
    _audited: _Audited | None = None

    @cached_property
    def plan(self) -> "Plan":
        return self._records()[0]

    @cached_property
    def report(self) -> "Report":
        return self._records()[1]

    def _records(self) -> "tuple[Plan, Report]":
        from tas.planning.records import records_of

        kept: dict[str, tuple[Plan, Report]] = vars(self)
        if "_built" not in kept and (audited := self._audited):
            built = records_of(self.problem, audited.table, {}, {}, notes=audited.notes)
            kept.setdefault("_built", built)  # threads that race all get the first
        return kept["_built"]

    @property
    def cost(self) -> Cost:
        return self._audited.audit.cost if self._audited else super().cost

    @property
    def trucks(self) -> int:
        return self._audited.audit.trucks if self._audited else super().trucks

    @property
    def left_over(self) -> tuple[LeftOver, ...]:
        return () if self._audited else super().left_over

    @property
    def risk(self) -> "Simulation | None":
        """The replays that the reports quote, made on first use. None if it is not valid."""
        from tas.replay.outlook import outlook

        return outlook(self)

    def rows(self, *, datetimes: bool = False) -> list[dict[str, Any]]:
        """One dict per box, ready for `pandas.DataFrame`.

        Times are minutes from midnight or, with `datetimes`, date-times from the problem's `date`.
        """
        from tas.report.box_rows import box_rows

        return box_rows(self, datetimes)

    def to_dict(self) -> dict[str, Any]:
        """What its JSON file holds, with the `report` and how it ended, ready for `json.dump`."""
        from tas.io.json.json_files import result_values

        ending = {"stop_reason": self.stop_reason, "seconds": self.seconds, "gap": self.gap}
        if self.gap == math.inf:
            ending["gap"] = None
        return result_values(self) | ending | {"report": self.report.to_dict()}

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def __repr__(self) -> str:
        from tas.report.summary import summary

        return summary(self)

    @in_local_time
    def _repr_html_(self) -> str:
        from tas.report.notebook import notebook_html

        return notebook_html(self)


def revised(result: Result, notes: Mapping[str, object] | None = None, **fields: Any) -> Result:
    """As `dataclasses.replace`, but it builds no records. `notes` are for the plan's fields."""
    if (audited := result._audited) is None:
        from tas.model.plan import amended

        plan = amended(result.plan, **notes) if notes else result.plan
        return dataclasses.replace(result, plan=plan, **fields)
    names = (f.name for f in dataclasses.fields(result) if f.name not in ("plan", "report"))
    audited = audited._replace(notes={**audited.notes, **(notes or {})})
    return _without_records(audited, {name: getattr(result, name) for name in names} | fields)


def _without_records(audited: _Audited, fields: Mapping[str, object]) -> Result:
    result = Result.__new__(Result)
    vars(result).update(fields, _audited=audited)
    return result


def checked(problem: Problem, plan: "Plan") -> Result:
    """The result for a plan that tas made."""
    from tas.planning.records import checked_records

    plan, report = checked_records(problem, plan)
    return Result(problem=problem, plan=plan, report=report)


@in_bulk()
def to_result(arrays: Arrays, individual: Individual) -> Result:
    """The checked plan of a whole day."""
    problem, (table, missing) = arrays.problem, to_timetable(arrays, individual)
    if missing or problem.newer_fields:
        from tas.planning.records import records_of

        groups, margin_min = arrays.fleet.groups, arrays.terms.margin_min
        plan, report = records_of(problem, table, groups, missing, margin_min)
        return Result(problem=problem, plan=plan, report=report)
    if (found := audit(problem, table)).broken:
        rules = ", ".join(sorted(found.broken))
        raise AssertionError(f"tas made an invalid plan, please report it: it breaks {rules}")
    return _without_records(_Audited(table, found, {}), {"problem": problem})
