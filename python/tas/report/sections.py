"""What the workbook and the page both say about a result, as plain text and tables."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from tas.io.tables.section import Cell, Section
from tas.model.checked_plan import CheckedPlan
from tas.model.deliveries import broken_rules, ends, left_behind, left_out
from tas.model.plan import Changes
from tas.model.text import counted
from tas.model.times import clock
from tas.model.violation import Violation
from tas.report.box_cells import Details
from tas.report.left_over import left_over_section, shortfall
from tas.report.summary import gap_in_words, slot_box, slot_time


class Verdict(NamedTuple):
    kind: Literal["valid", "partial", "invalid"]
    text: str


def title(result: CheckedPlan) -> str:
    problem = result.problem
    revised = None if result.plan.now is None else f"revised {clock(result.plan.now)}"
    return ", ".join(map(str, filter(None, (problem.name or "Truck plan", problem.date, revised))))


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
    if short := shortfall(result.problem, (left for _, left in left_behind(result))):
        return Verdict("partial", f"Partial plan: {short}.")
    rules = "no trip to come breaks a rule" if result.report.facts else "every rule is kept"
    if boxes := sum(count for _, count in result.report.skipped):
        paid = f"{counted(boxes, 'box')} left out at {'their' if boxes > 1 else 'its'} price"
        return Verdict("valid", f"Checked: {paid}, every other is delivered, and {rules}.")
    comma = "," if result.report.facts else ""
    return Verdict("valid", f"Checked: every box is delivered{comma} and {rules}.")


def gap(result: CheckedPlan) -> str | None:
    """How far from the optimum the plan can be, where that is known."""
    known = result.bound is not None and not broken_rules(result)
    return gap_in_words(result) if known else None


def _rules(title: str, header: str, rules: Sequence[Violation]) -> Section:
    rows = [(rule.truck_name or rule.truck, rule.trip, rule.message) for rule in rules]
    return Section(title, {"Truck": 0, "Trip": 7, header: 100}, rows).fitted()


def _broken(result: CheckedPlan) -> Section:
    return _rules("Broken rules", "What is wrong", broken_rules(result))


def _left_out(result: CheckedPlan) -> Section:
    details, rows = Details(result.problem), []
    for box, count in left_out(result):
        way, price = ends(result.problem, box), count * (box.skip_cost or 0.0)
        rows.append((box.id, *way, box.size, count, price, *details.of(box).values()))
    columns = dict.fromkeys(("Container", "From", "To", "Size", "Boxes"), 0) | {"Price": 14}
    section = Section("Left out", columns | details.columns, rows)
    return section.without_empty(details.columns).fitted()


def _changes(result: CheckedPlan) -> Section:
    changes = result.changes or Changes()
    rows: list[Sequence[Cell]] = [
        (action, slot.terminal, slot_time(slot), slot_box(slot))
        for action, slots in (("Cancel", changes.cancel), ("Book", changes.book))
        for slot in slots
    ]
    rows += [
        ("Tell", f"truck {told.name or told.truck}", None, told.message) for told in changes.drivers
    ]
    return Section("Changes", {"Action": 9, "Where": 0, "Period": 0, "What": 90}, rows).fitted()


def _facts(result: CheckedPlan) -> Section:
    return _rules("Facts", "What had already happened", result.report.facts)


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
    _left_out,
    _changes,
    _facts,
)


def notices(result: CheckedPlan) -> list[Section]:
    return [section for notice in NOTICES if (section := notice(result)).rows]
