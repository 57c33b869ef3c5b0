"""A plan as one dict per box, for data frames."""

import datetime as dt
from typing import Any

from tas.model.checked_plan import CheckedPlan
from tas.model.deliveries import deliveries, left_behind
from tas.model.errors import InputError
from tas.model.order import Order

_TIMES = ("period_start", "period_end", "start", "depart", "arrive", "enter", "leave", "back")


def box_rows(result: CheckedPlan, datetimes: bool = False) -> list[dict[str, Any]]:
    rows = []
    for truck, number, trip, visit, order in deliveries(result):
        period = (visit.period.start, visit.period.end) if visit.period else (None, None)
        times = (trip.start, trip.depart, visit.arrive, visit.enter, visit.leave, trip.back)
        rows.append(_row(order, visit.terminal.name, truck, number, (*period, *times), None))
    for order, left in left_behind(result):
        rows += [
            _row(order, order.terminal or "", None, None, (None,) * len(_TIMES), left.reason)
            for _ in range(left.count)
        ]
    if datetimes:
        if result.problem.date is None:
            raise InputError("datetimes needs a problem with a date")
        midnight = dt.datetime.combine(result.problem.date, dt.time())
        for row in rows:
            timed = (name for name in _TIMES if row[name] is not None)
            row.update({name: midnight + dt.timedelta(minutes=row[name]) for name in timed})
    return rows


def _row(
    order: Order,
    terminal: str,
    truck: int | None,
    trip: int | None,
    times: tuple[float | None, ...],
    left_over: str | None,
) -> dict[str, Any]:
    return {
        "id": order.id,
        "terminal": terminal,
        "size": order.size,
        "weight_t": order.weight_t,
        "truck": truck,
        "trip": trip,
        **dict(zip(_TIMES, times, strict=True)),
        "left_over": left_over,
    }
