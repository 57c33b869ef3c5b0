"""The boxes that a partial plan leaves over, as lines of text and as a table."""

from collections import defaultdict
from collections.abc import Sequence

from tas.io.tables.section import Section
from tas.model.checked_plan import CheckedPlan
from tas.model.deliveries import left_behind
from tas.model.left_over import LeftOver, reason_text, verdict
from tas.model.order import Order
from tas.model.problem import Problem
from tas.model.text import counted, printable
from tas.model.times import clock

_ORDERS_SHOWN = 20


def left_over_lines(problem: Problem, left_over: Sequence[LeftOver]) -> list[str]:
    """One line per reason, naming its orders with their cut-offs."""
    by_id = {order.id: order for order in problem.orders} if left_over else {}
    groups: dict[str, list[str]] = defaultdict(list)
    for left in left_over:
        facts = [counted(left.count, "box")] if left.count > 1 else []
        if order := by_id.get(left.order):
            if problem.newer_fields:
                facts.append("from {} to {}".format(*_ends(problem, order)))
            if cut_off := _cut_off(order):
                facts.append(f"cut-off {cut_off}")
        groups[", ".join(verdict(left))].append(left.order + f" ({', '.join(facts)})" * bool(facts))
    lines = []
    for reason, orders in groups.items():
        more = f" and {len(orders) - _ORDERS_SHOWN:,} more" if len(orders) > _ORDERS_SHOWN else ""
        lines.append(printable(f"  {reason}: {', '.join(orders[:_ORDERS_SHOWN])}{more}"))
    return lines


def left_over_section(result: CheckedPlan) -> Section:
    problem = result.problem
    places = {"From": 20, "To": 20} if problem.newer_fields else {"Terminal": 20}
    rows = [
        (
            order.id,
            *_ends(problem, order)[-len(places) :],
            order.size,
            left.count,
            _cut_off(order),
            reason_text(left),
        )
        for order, left in left_behind(result)
    ]
    columns = {"Container": 18, **places, "Size": 7, "Boxes": 8, "Cut-off": 10, "Why": 70}
    return Section("Left over", columns, rows)


def _ends(problem: Problem, order: Order) -> list[str]:
    ends = (order.origin, order.destination)
    return [problem.places[problem.place_index[end]].name for end in ends]


def _cut_off(order: Order) -> str | None:
    """The first time that it can miss."""
    return None if order.deadline is None else clock(order.deadline)
