"""A plan as one dict per box, for data frames."""

from typing import Any

from tas.model.checked_plan import CheckedPlan
from tas.model.deliveries import Delivery, deliveries, ends, left_behind, left_out
from tas.model.errors import InputError
from tas.model.order import Order
from tas.model.problem import Problem

_AT_A_PLACE = ("arrive", "enter", "leave")
_BOOKING = ("period_start", "period_end")
_PREFIXES = {"collect": "collect_", "via": "via_", "drop": ""}
_TIMES = (*_BOOKING, "start", "depart", *_AT_A_PLACE, "back")
_NEWER_TIMES = (
    *(f"collect_{name}" for name in (*_BOOKING, *_AT_A_PLACE)),
    *(f"via_{name}" for name in _AT_A_PLACE),
)
_KEYS = ("id", "terminal", "size", "weight_t", "truck", "trip", *_TIMES, "left_over")
_NEWER_KEYS = (
    *("truck_name", "origin", "destination", "via", *_NEWER_TIMES),
    *("collect_type", "collect_held", "drop_type", "drop_held", "skipped", "skip_cost"),
)


def box_rows(result: CheckedPlan, datetimes: bool = False) -> list[dict[str, Any]]:
    problem = result.problem
    boxes = [_order(problem, box.order) | _journey(box) for box in deliveries(result)]
    for order, left in left_behind(result):
        boxes += [_order(problem, order) | {"left_over": left.reason}] * left.count
    boxes += [{"id": row.id or None, "left_over": "not_read"} for row in problem.origin.unread]
    for order, count in left_out(result):
        boxes += [_order(problem, order) | {"skipped": True}] * count
    keys = _KEYS + (_NEWER_KEYS if problem.newer_fields else ())
    rows = [{key: box.get(key) for key in keys} for box in boxes]
    if any(order.notes for order in problem.orders):
        for row, box in zip(rows, boxes, strict=True):
            row["notes"] = dict(box.get("notes", {}))
    if datetimes:
        if problem.date is None:
            raise InputError("datetimes needs a problem with a date")
        for row in rows:
            for name in _TIMES + _NEWER_TIMES:
                if (minutes := row.get(name)) is not None:
                    row[name] = problem.calendar.moment(minutes)
    return rows


def _order(problem: Problem, order: Order) -> dict[str, Any]:
    origin, destination = ends(problem, order)
    return {
        **{name: getattr(order, name) for name in ("id", "size", "weight_t", "skip_cost", "notes")},
        "origin": origin,
        "destination": destination,
        "terminal": destination,
        "via": order.via.site if order.via else None,
        "collect_type": order.collect_type,
        "collect_held": order.collect_slot is not None,
        "drop_type": order.drop_type,
        "drop_held": order.drop_slot is not None,
        "skipped": False,
    }


def _journey(box: Delivery) -> dict[str, Any]:
    values = {name: getattr(box.trip, name) for name in ("start", "depart", "back")}
    values |= {"truck": box.day.number, "truck_name": box.day.name, "trip": box.trip_number}
    values["terminal"] = box.steps[-1].place.name
    for step in box.steps:
        times = {name: getattr(step, name) for name in _AT_A_PLACE}
        if slot := step.slot:
            times |= {"period_start": slot.start, "period_end": slot.end}
        values |= {_PREFIXES[step.task.action] + name: time for name, time in times.items()}
    return values
