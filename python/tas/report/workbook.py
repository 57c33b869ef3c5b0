"""A result as a workbook: the summary, what to book, and a page for each driver."""

from collections.abc import Sequence

from tas.io.tables.plan_table_writer import box_table
from tas.io.tables.section import PAGE_WIDTH, Cell, Section
from tas.io.tables.workbook_writer import Book
from tas.model.bulk import in_bulk
from tas.model.checked_plan import CheckedPlan
from tas.model.day_rules import delivered_boxes
from tas.model.times import clock
from tas.report import sections
from tas.report.bookings import booking_list
from tas.report.dispatch import dispatch
from tas.report.risks import risk_rows, riskiest_section
from tas.report.summary import cost_parts, day_in_words, gate_visits


@in_bulk()
def render(result: CheckedPlan) -> bytes:
    book = Book([("title", sections.title(result)), sections.verdict(result)])
    book.add(_summary(result), floats="money")
    for notice in sections.notices(result):
        book.add(notice, floats="money")
    book.add(booking_list(result))
    table, trucks = dispatch(result)
    book.add(table, page_starts=[rows.start for rows in trucks])
    boxes = box_table(result, typed=True)
    book.add(boxes.fitted(PAGE_WIDTH + boxes.columns["Exact"]), unprinted=1)
    if (riskiest := riskiest_section(result)).rows:
        book.add(riskiest)
    return book.to_bytes()


def _summary(result: CheckedPlan) -> Section:
    cost, days, currency = result.cost, result.report.trucks, result.problem.prices.currency
    rows: list[Sequence[Cell]] = [("Total cost", float(cost.total), currency)]
    for name, amount in cost_parts(result.problem, cost).items():
        rows.append(
            (f"Cost of {name.replace('skipped', 'boxes left out')}", float(amount), currency)
        )
    if gap := sections.gap(result):
        rows += [("Lower bound", result.bound, currency), ("Gap", None, gap)]
    rows += [
        ("Boxes delivered", delivered_boxes(days).total(), f"of {result.problem.boxes:,}"),
        ("Trucks", len(days), f"of {result.problem.fleet.size:,}"),
        ("Trips", sum(len(day.trips) for day in days), None),
        ("Distance", float(result.report.km), "km"),
        ("CO2", float(result.report.co2_kg), "kg"),
    ]
    if result.problem.newer_fields:
        report = result.report
        rows += [
            ("Loaded", float(report.loaded_km), "km with a box on board"),
            ("Empty", float(report.empty_km), "km"),
            ("Dual visits", round(report.dual_share * 100), f"% of {gate_visits(report):,} visits"),
        ]
    if days:
        rows += [
            ("First loading", clock(min(day.first_start for day in days)), None),
            ("Last return", clock(max(day.last_return for day in days)), "+1 marks the next day"),
        ]
    rows.append(("Day", None, day_in_words(result.problem)))
    rows += risk_rows(result)
    return Section("Summary", {"Item": 26, "Value": 18, "Note": 70}, rows)
