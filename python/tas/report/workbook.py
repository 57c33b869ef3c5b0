"""A result as a workbook: the summary, what to book, and a page for each driver."""

from collections.abc import Sequence

from tas.io.tables.plan_table_writer import box_table
from tas.io.tables.section import Cell, Section
from tas.io.tables.workbook_writer import Book
from tas.model.checked_plan import CheckedPlan
from tas.model.deliveries import deliveries
from tas.model.times import clock
from tas.report import sections
from tas.report.summary import day_in_words


def render(result: CheckedPlan) -> bytes:
    book = Book([("title", sections.title(result)), sections.verdict(result)])
    book.add(_summary(result), floats="money")
    for notice in sections.notices(result):
        book.add(notice)
    book.add(sections.booking_list(result))
    rows: list[Sequence[Cell]] = []
    first_rows = []
    for day in result.report.trucks:
        first_rows.append(len(rows))
        rows += sections.dispatch_rows(day)
    book.add(Section("Dispatch", sections.DISPATCH_COLUMNS, rows), page_starts=first_rows)
    book.add(box_table(result, typed=True), unprinted=1)
    return book.to_bytes()


def _summary(result: CheckedPlan) -> Section:
    cost, days, currency = result.cost, result.report.trucks, result.problem.prices.currency
    rows: list[Sequence[Cell]] = [
        ("Total cost", float(cost.total), currency),
        ("Cost of trucks", float(cost.fixed), currency),
        ("Cost of fuel", float(cost.fuel), currency),
        ("Cost of carbon", float(cost.carbon), currency),
        ("Cost of waiting", float(cost.waiting), currency),
    ]
    if gap := sections.gap(result):
        rows += [("Lower bound", result.bound, currency), ("Gap", None, gap)]
    rows += [
        ("Boxes delivered", sum(1 for _ in deliveries(result)), f"of {result.problem.boxes:,}"),
        ("Trucks", len(days), f"of {result.problem.fleet.size:,}"),
        ("Trips", sum(len(day.trips) for day in days), None),
        ("Distance", float(result.report.km), "km"),
        ("CO2", float(result.report.co2_kg), "kg"),
    ]
    if days:
        rows += [
            ("First loading", clock(min(day.first_start for day in days)), None),
            ("Last return", clock(max(day.last_return for day in days)), "+1 marks the next day"),
        ]
    rows.append(("Day", None, day_in_words(result.problem)))
    return Section("Summary", {"Item": 22, "Value": 18, "Note": 70}, rows)
