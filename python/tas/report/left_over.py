"""The boxes that a partial plan leaves over, as lines of text and as a table."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from tas.io.tables.section import Cell, Section
from tas.model.checked_plan import CheckedPlan
from tas.model.deliveries import cut_off, ends, left_behind, unread_text
from tas.model.left_over import LeftOver, reason_text, verdict
from tas.model.order import Order
from tas.model.problem import Problem
from tas.model.text import counted, printable
from tas.report.box_cells import Details

_SHOWN = 20


def shortfall(problem: Problem, left_over: Iterable[LeftOver]) -> str:
    """'2 boxes left over, 1 row not read', or nothing if the plan is not partial."""
    boxes, rows = sum(left.count for left in left_over), len(problem.origin.unread)
    parts = [f"{counted(boxes, 'box')} left over"] * bool(boxes)
    return ", ".join(parts + [f"{counted(rows, 'row')} not read"] * bool(rows))


def left_over_lines(problem: Problem, left_over: Sequence[LeftOver]) -> list[str]:
    """One line per reason, naming its orders with their cut-offs, earliest first, or its rows."""
    by_id = {order.id: order for order in problem.orders} if left_over else {}
    groups: dict[str, list[str]] = defaultdict(list)
    for left in sorted(left_over, key=lambda left: _urgency(by_id.get(left.order))):
        facts = [counted(left.count, "box")] if left.count > 1 else []
        if order := by_id.get(left.order):
            if problem.newer_fields:
                facts.append("from {} to {}".format(*ends(problem, order)))
            if time := cut_off(order):
                facts.append(f"cut-off {time}")
        groups[", ".join(verdict(left))].append(left.order + f" ({', '.join(facts)})" * bool(facts))
    unread: dict[str, list[str]] = defaultdict(list)
    for row in problem.origin.unread:
        unread[f"not read, {row.cause}"].append(f"{row.id} ({row.place})" if row.id else row.place)
    lines = []
    for reason, orders in (*groups.items(), *list(unread.items())[:_SHOWN]):
        more = f" and {len(orders) - _SHOWN:,} more" if len(orders) > _SHOWN else ""
        lines.append(printable(f"  {reason}: {', '.join(orders[:_SHOWN])}{more}"))
    if rest := sum(map(len, list(unread.values())[_SHOWN:])):
        lines.append(f"  not read, for other causes: {counted(rest, 'more row')}")
    return lines


def _urgency(order: Order | None) -> float:
    return math.inf if order is None or order.deadline is None else order.deadline


def left_over_section(result: CheckedPlan) -> Section:
    problem, details = result.problem, Details(result.problem)
    places = ("From", "To") if problem.newer_fields else ("Terminal",)
    carried = [header for header in details.columns if header != "Deadline"]
    headers = ("Container", *places, "Size", "Boxes", "Cut-off", "Why", *carried)
    lines: list[dict[str, Cell]] = [
        dict(zip(places, ends(problem, order)[-len(places) :], strict=True))
        | {"Container": order.id, "Size": order.size, "Boxes": left.count}
        | {"Cut-off": cut_off(order), "Why": reason_text(left), **details.of(order)}
        for order, left in sorted(left_behind(result), key=lambda pair: _urgency(pair[0]))
    ]
    lines += [
        {"Container": row.id or None, "Why": unread_text(row)} for row in problem.origin.unread
    ]
    rows = [list(map(line.get, headers)) for line in lines]
    section = Section("Left over", dict.fromkeys(headers, 0) | {"Why": 60}, rows)
    return section.without_empty(carried).fitted()
