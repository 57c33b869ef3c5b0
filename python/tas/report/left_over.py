"""The boxes that a partial plan leaves over, as lines of text and as a table."""

from collections import defaultdict
from collections.abc import Sequence

from tas.io.tables.section import Section
from tas.model.checked_plan import CheckedPlan
from tas.model.deliveries import left_behind
from tas.model.left_over import LeftOver, reason_text
from tas.model.problem import Problem
from tas.model.text import counted, printable

_ORDERS_SHOWN = 20


def left_over_lines(problem: Problem, left_over: Sequence[LeftOver]) -> list[str]:
    """One line per reason, naming its orders."""
    groups: dict[str, list[str]] = defaultdict(list)
    for left in left_over:
        verdict = "impossible" if left.impossible else "not found"
        boxes = f" ({counted(left.count, 'box')})" if left.count > 1 else ""
        groups[f"{verdict}, {left.message or left.reason}"].append(left.order + boxes)
    lines = []
    for reason, orders in groups.items():
        more = f" and {len(orders) - _ORDERS_SHOWN:,} more" if len(orders) > _ORDERS_SHOWN else ""
        lines.append(printable(f"  {reason}: {', '.join(orders[:_ORDERS_SHOWN])}{more}"))
    return lines


def left_over_section(result: CheckedPlan) -> Section:
    rows = [
        (order.id, order.terminal, order.size, left.count, reason_text(left))
        for order, left in left_behind(result)
    ]
    columns = {"Container": 18, "Terminal": 20, "Size": 7, "Boxes": 8, "Why": 70}
    return Section("Left over", columns, rows)
