"""The plan with one row per box, as `plan_table` reads it back."""

from collections.abc import Sequence

from tas.io.tables.cells import guard
from tas.io.tables.csv_writer import to_csv
from tas.io.tables.plan_table import exact_reason, exact_times
from tas.io.tables.section import Cell, Section
from tas.model.checked_plan import CheckedPlan
from tas.model.deliveries import broken_rules, deliveries, left_behind, period_text
from tas.model.left_over import reason_text
from tas.model.times import clock

_COLUMNS = {
    "Truck": 7,
    "Trip": 6,
    "Container": 16,
    "Size": 6,
    "Terminal": 20,
    "Period": 22,
    "Load": 9,
    "Leave": 9,
    "Gate": 9,
    "Back": 9,
    "Status": 24,
    "Exact": 56,
}


def box_table(result: CheckedPlan, *, typed: bool) -> Section:
    """The table, with users' text guarded for `typed` cells or for a CSV file."""
    status = "PLAN NOT VALID" if broken_rules(result) else "planned"
    rows: list[Sequence[Cell]] = [
        (
            truck,
            number,
            guard(order.id, typed=typed),
            order.size,
            guard(visit.terminal.name, typed=typed),
            period_text(visit.period),
            *map(clock, (trip.start, trip.depart, visit.enter, trip.back)),
            status,
            exact_times(trip.start, visit.enter),
        )
        for truck, number, trip, visit, order in deliveries(result)
    ]
    for order, left in left_behind(result):
        texts = (
            order.id,
            order.terminal or "",
            f"left over, {reason_text(left)}",
            exact_reason(left),
        )
        name, terminal, why, exact = (guard(text, typed=typed) for text in texts)
        rows += [(None, None, name, order.size, terminal, *[None] * 5, why, exact)] * left.count
    return Section("Boxes", _COLUMNS, rows)


def render(result: CheckedPlan) -> bytes:
    table = box_table(result, typed=False)
    return to_csv([list(table.columns), *table.rows])
