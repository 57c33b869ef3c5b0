"""What the page's search knows of each box."""

import json

from tas.model.checked_plan import CheckedPlan
from tas.model.deliveries import Delivery, deliveries, left_behind, left_out, unread_text
from tas.model.left_over import reason_text
from tas.model.order import Order
from tas.model.text import printable
from tas.model.times import clock
from tas.report.box_cells import Details


def search_index(result: CheckedPlan) -> str:
    """JSON with each box as [id, what happens to it, its trip in the chart, its notes]."""
    fates = [
        (box.order, _way(box), f"trip-{box.day.number}-{box.trip_number}")
        for box in deliveries(result)
    ]
    fates += [(order, f"left out for {order.skip_cost:,.2f}", "") for order, _ in left_out(result)]
    left = left_behind(result)
    fates += [(order, f"left over, {reason_text(why)}", "") for order, why in left]
    missing = {rule.order for rule in result.report.violations if rule.rule == "missing"}
    missing -= {order.id for order, _ in left}
    fates += [(o, "missing from the plan", "") for o in result.problem.orders if o.id in missing]
    details = Details(result.problem)
    boxes = dict.fromkeys(_entry(details, *fate) for fate in fates)
    for row in result.problem.origin.unread:
        boxes[printable(row.id), printable(unread_text(row)), ""] = None
    packed = json.dumps(list(boxes), separators=(",", ":"), ensure_ascii=False)
    return packed.replace("<", "\\u003c")


def _entry(details: Details, order: Order, fate: str, trip: str) -> tuple[str, ...]:
    for name, cell in details.of(order).items():
        fate += f" · {name}: {cell}" if cell else ""
    return printable(order.id), printable(fate), trip, *map(printable, order.notes.values())


def _way(box: Delivery) -> str:
    delivery = len(box.steps) == 2 and box.steps[0].action == "load"
    parts = []
    for step in box.steps:
        if step.visit is None and step.task.action == "collect":
            parts.append(f"loads {clock(step.enter)}")
            continue
        where = step.place.name if delivery else f"{step.action} at {step.place.name}"
        if step.at_terminal:
            parts.append(f"{where} gate {clock(step.enter)}, slot {step.slot_text}")
        else:
            parts.append(f"{where} {clock(step.enter)}")
    joint = ", " if delivery else "; "
    return f"truck {box.day.name}, trip {box.trip_number}: {joint.join(parts)}"
