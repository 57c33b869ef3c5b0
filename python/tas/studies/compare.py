"""The same day with appointments and without them."""

import dataclasses
import time
from dataclasses import dataclass
from typing import Any, Unpack

from tas.model.calendar import Calendar, in_local_time
from tas.model.errors import InputError
from tas.model.problem import Problem, require_problem
from tas.planning.result import Result
from tas.planning.solve import finished, plan_day, warn_of_unheeded
from tas.replay.outlook import stakes_of
from tas.report.text_table import table
from tas.search.options import SearchKeywords, checked_options

_MINUTES = ("loading_min", "yard_min", "outside_min", "queue_min", "operation_min")
_PER_TRUCK = ("km", *_MINUTES, "co2_kg", "first_start", "last_return")


@dataclass(frozen=True, repr=False)
class Comparison:
    """The results of one day with appointments and without."""

    with_appointments: Result
    without_appointments: Result

    @property
    def saving(self) -> float:
        """What the appointments save, in money and on paper."""
        return self.without_appointments.cost.total - self.with_appointments.cost.total

    @property
    def calendar(self) -> Calendar:
        return self.with_appointments.problem.calendar

    def sides(self) -> dict[str, Result]:
        return {"with": self.with_appointments, "without": self.without_appointments}

    def totals(self) -> dict[str, tuple[float, float]]:
        """Each measure of the whole day, with appointments and without."""
        booked, unbooked = map(_totals, self.sides().values())
        return {name: (booked[name], unbooked[name]) for name in booked}

    def rows(self) -> list[dict[str, Any]]:
        """One dict per truck of each side, ready for `pandas.DataFrame`."""
        return [
            {"appointments": side, "truck": day.number}
            | ({"name": day.name, "group": day.group} if result.problem.fleet.groups else {})
            | {"trips": len(day.trips)}
            | {name: getattr(day, name) for name in _PER_TRUCK}
            for side, result in self.sides().items()
            for day in result.report.trucks
        ]

    def __repr__(self) -> str:
        rows: list[tuple[str, ...]] = [("appointments", "with", "without", "saved", "")]
        for name, (booked, unbooked) in self.totals().items():
            digits = 0 if isinstance(booked, int) or name.endswith("_min") else 2
            figures = (f"{value:z,.{digits}f}" for value in (booked, unbooked, unbooked - booked))
            share = f"{1 - booked / unbooked:z.2%}" if unbooked > 1e-3 else ""
            rows.append((name.replace("_", " "), *figures, share))
        return table(rows, left=1)


def _totals(result: Result) -> dict[str, float]:
    report = result.report
    left_over = sum(left.count for left in result.left_over)
    totals = {
        "trucks": result.trucks,
        **{f"{part}_cost": float(value) for part, value in dataclasses.asdict(result.cost).items()},
        "km": float(report.km),
        "co2_kg": float(report.co2_kg),
        **{name: float(sum(getattr(day, name) for day in report.trucks)) for name in _MINUTES},
        "boxes_left_over": left_over,
    }
    if stakes_of(result).priced and (risk := result.risk):
        totals |= {"expected_cost": risk.expected_cost, "expected_misses": risk.expected_misses}
    if not result.problem.newer_fields:
        del totals["running_cost"], totals["skipped_cost"]
        return totals
    skipped = sum(boxes for _, boxes in report.skipped)
    return totals | {"boxes_skipped": skipped, "empty_km": float(report.empty_km)}


@in_local_time
def compare(problem: Problem, **options: Unpack[SearchKeywords]) -> Comparison:
    """Plan the day twice: with appointments, and with trucks that leave as soon as they are back.

    Without appointments the quotas still hold, so a truck that is early waits outside the gate.
    Takes the keywords of `solve`, without `initial` and `bound`. Both sides get the same search,
    and each gets half of a `time_limit`.
    """
    settings = checked_options(**options)
    require_problem(problem)
    if settings.method == "exact":
        raise InputError("method 'exact' cannot model a day without appointments")
    seconds = None if settings.deadline is None else (settings.deadline - settings.began) / 2
    results = []
    for appointments in (True, False):
        began = time.monotonic()
        deadline = None if seconds is None else began + seconds
        side = dataclasses.replace(settings, began=began, deadline=deadline)
        result = plan_day(problem, side, appointments=appointments)
        if result.stop_reason == "interrupted":
            raise KeyboardInterrupt  # half an effort would be no fair comparison
        results.append(finished(result, side))
    warn_of_unheeded(problem, settings)
    return Comparison(*results)
