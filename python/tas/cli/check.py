"""`tas check`."""

import argparse
from collections.abc import Sequence

from tas.cli import exits
from tas.cli.inputs import add_plan, add_problem, file_settings, read_problem
from tas.io.reading import read_plan
from tas.model.check import Report, check
from tas.model.text import counted, printable
from tas.model.timed import TruckDay
from tas.model.times import clock
from tas.model.violation import Violation
from tas.report.summary import fact_lines, reading_in_words, totals
from tas.report.text_table import table

_MINUTES = ("loading", "yard", "outside", "queue", "operation", "live")
_HEADER = ("truck", "trips", "km", "empty km", *_MINUTES, "breaks", "kg CO2", "start", "back")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_plan(parser)


def run(args: argparse.Namespace) -> int:
    problem = read_problem(args)
    plan = read_plan(args.plan, problem, **file_settings(args))
    report = check(problem, plan)
    if report.trucks:
        print(truck_table(report), end="\n\n")
    lines = totals(problem, report)
    if plan.unlisted and plan.unlisted.is_lacking_in(problem):
        lines.append(f"Tables  {reading_in_words(plan)}")
    print(*lines, *fact_lines(report), *verdict_lines(report.violations), sep="\n")
    return exits.DONE if report.ok else exits.NO_PLAN


def verdict_lines(violations: Sequence[Violation]) -> list[str]:
    if not violations:
        return ["The plan is valid."]
    head = f"The plan is not valid: {counted(len(violations), 'broken rule')}"
    return [head, *(f"  {violation}" for violation in violations)]


def truck_table(report: Report) -> str:
    """Columns for what only some days have appear where a truck has it."""
    rows = [_row(day) for day in report.trucks]
    trips = [trip for day in report.trucks for trip in day.trips]
    used = {
        "empty km": any(visit.collected for trip in trips for visit in trip.visits),
        "live": any(day.live_min for day in report.trucks),
        "breaks": any(day.breaks for day in report.trucks),
    }
    header = [name for name in _HEADER if used.get(name, True)]
    named = any(day.group for day in report.trucks)
    return table([header, *([row[name] for name in header] for row in rows)], left=named)


def _row(day: TruckDay) -> dict[str, str]:
    cells = [
        printable(day.name),
        str(len(day.trips)),
        f"{day.km:,.1f}",
        f"{max(0.0, day.km - day.loaded_km):,.1f}",
        *(f"{getattr(day, f'{name}_min'):,.0f}" for name in _MINUTES),
        str(len(day.breaks)),
        f"{day.co2_kg:,.2f}",
        clock(day.first_start),
        clock(day.last_return),
    ]
    return dict(zip(_HEADER, cells, strict=True))
