"""`tas check`."""

import argparse
from collections.abc import Sequence

from tas.cli import exits
from tas.cli.inputs import add_plan, add_problem, file_settings, read_problem
from tas.io.reading import read_plan
from tas.model.check import Report, check
from tas.model.text import counted
from tas.model.timed import TruckDay
from tas.model.times import clock
from tas.model.violation import Violation
from tas.report.summary import fact_lines, totals
from tas.report.text_table import table

_MINUTES = ("loading", "yard", "outside", "queue", "operation")
_HEADER = ("truck", "trips", "km", *_MINUTES, "kg CO2", "start", "back")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_plan(parser)


def run(args: argparse.Namespace) -> int:
    problem = read_problem(args)
    report = check(problem, read_plan(args.plan, problem, **file_settings(args)))
    if report.trucks:
        print(truck_table(report), end="\n\n")
    lines = [*totals(problem, report), *fact_lines(report), *verdict_lines(report.violations)]
    print(*lines, sep="\n")
    return exits.DONE if report.ok else exits.NO_PLAN


def verdict_lines(violations: Sequence[Violation]) -> list[str]:
    if not violations:
        return ["The plan is valid."]
    head = f"The plan is not valid: {counted(len(violations), 'broken rule')}"
    return [head, *(f"  {violation}" for violation in violations)]


def truck_table(report: Report) -> str:
    return table([_HEADER, *map(_row, report.trucks)])


def _row(day: TruckDay) -> list[str]:
    return [
        str(day.number),
        str(len(day.trips)),
        f"{day.km:,.1f}",
        *(f"{getattr(day, f'{name}_min'):,.1f}" for name in _MINUTES),
        f"{day.co2_kg:,.2f}",
        clock(day.first_start),
        clock(day.last_return),
    ]
