"""What the workbook and the page both say about a result, as plain text and tables."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple

from tas.io.tables.section import Cell, Section
from tas.model.checked_plan import CheckedPlan
from tas.model.deliveries import bookings, broken_rules, left_behind, period_text
from tas.model.plan import Changes
from tas.model.text import counted
from tas.model.timed import TruckDay
from tas.model.times import clock
from tas.report.left_over import left_over_section
from tas.report.summary import gap_in_words, slot_time

_BOXES_PER_ROW = 60  # more would make a row taller than a spreadsheet allows


class Verdict(NamedTuple):
    kind: Literal["valid", "partial", "invalid"]
    text: str


def title(result: CheckedPlan) -> str:
    problem = result.problem
    return (problem.name or "Truck plan") + (f", {problem.date}" if problem.date else "")


def verdict(result: CheckedPlan) -> Verdict:
    kind, text = _verdict_of_check(result)
    if count := len(warnings(result)):
        text += f" See Warnings: {counted(count, 'doubt')} about how the files were read."
    return Verdict("partial" if count and kind == "valid" else kind, text)


def _verdict_of_check(result: CheckedPlan) -> Verdict:
    if broken := broken_rules(result):
        text = (
            f"NOT VALID: {counted(len(broken), 'broken rule')}. Do not book or dispatch this plan."
        )
        return Verdict("invalid", text)
    if boxes := sum(left.count for _, left in left_behind(result)):
        return Verdict("partial", f"Partial plan: {counted(boxes, 'box')} left over.")
    if result.report.facts:
        return Verdict(
            "valid", "Checked: every box is delivered, and no trip to come breaks a rule."
        )
    return Verdict("valid", "Checked: every box is delivered and every rule is kept.")


def gap(result: CheckedPlan) -> str | None:
    """How far from the optimum the plan can be, where that is known."""
    known = result.bound is not None and not broken_rules(result)
    return gap_in_words(result) if known else None


def _broken(result: CheckedPlan) -> Section:
    rows = [(rule.truck, rule.trip, rule.message) for rule in broken_rules(result)]
    return Section("Broken rules", {"Truck": 8, "Trip": 7, "What is wrong": 100}, rows)


def _changes(result: CheckedPlan) -> Section:
    changes = result.changes or Changes()
    rows: list[Sequence[Cell]] = [
        (action, slot.terminal, slot_time(slot), slot.order)
        for action, slots in (("Cancel", changes.cancel), ("Book", changes.book))
        for slot in slots
    ]
    rows += [("Tell", f"truck {told.truck}", None, told.message) for told in changes.drivers]
    return Section("Changes", {"Action": 9, "Where": 20, "Period": 21, "What": 80}, rows)


def _facts(result: CheckedPlan) -> Section:
    rows = [(fact.truck, fact.trip, fact.message) for fact in result.report.facts]
    return Section("Facts", {"Truck": 8, "Trip": 7, "What had already happened": 100}, rows)


def warnings(result: CheckedPlan) -> tuple[str, ...]:
    return result.problem.origin.warnings + result.plan.origin.warnings


def _warnings(result: CheckedPlan) -> Section:
    rows = [(f"warning: {text}",) for text in warnings(result)]
    return Section("Warnings", {"What could make this plan wrong": 115}, rows)


# What needs the dispatcher's attention. Each that has rows gets a sheet and a part of the page.
NOTICES: tuple[Callable[[CheckedPlan], Section], ...] = (
    _broken,
    _warnings,
    left_over_section,
    _changes,
    _facts,
)


def notices(result: CheckedPlan) -> list[Section]:
    return [section for notice in NOTICES if (section := notice(result)).rows]


def _named(boxes: Counter[str]) -> list[str]:
    return [name + (f" ×{count}" if count > 1 else "") for name, count in boxes.items()]


def booking_list(result: CheckedPlan) -> Section:
    rows: list[Sequence[Cell]] = []
    for terminal, period, size, boxes in bookings(result):
        ids = list(boxes)
        step = max(1, min(_BOXES_PER_ROW, 20_000 // max(map(len, ids)) // 10))
        for at in range(0, len(ids), step):
            part = Counter({name: boxes[name] for name in ids[at : at + step]})
            rows.append(
                (terminal, period_text(period), size, part.total(), ", ".join(_named(part)))
            )
    columns = {"Terminal": 20, "Period": 22, "Size": 7, "Boxes": 8, "Containers": 72}
    return Section("Bookings", columns, rows)


DISPATCH_COLUMNS = {
    "Truck": 7,
    "Trip": 6,
    "Load": 9,
    "Leave": 9,
    "Containers": 29,
    "Size": 12,
    "Terminal": 20,
    "Period": 22,
    "Arrive": 9,
    "Gate": 9,
    "Back": 9,
}


def dispatch_rows(day: TruckDay) -> Iterator[Sequence[Cell]]:
    """One row per stop. A trip's first stop has its loading, and its last has its return."""
    for number, trip in enumerate(day.trips, 1):
        for at, visit in enumerate(trip.visits, 1):
            yield (
                day.number,
                number,
                *((clock(trip.start), clock(trip.depart)) if at == 1 else (None, None)),
                ", ".join(_named(Counter(order.id for order in visit.orders)))
                + (f" ({visit.missed} missed)" if visit.missed else ""),
                " + ".join(str(order.size) for order in visit.orders) + " ft",
                visit.terminal.name,
                period_text(visit.period),
                clock(visit.arrive),
                clock(visit.enter),
                clock(trip.back) if at == len(trip.visits) else None,
            )
