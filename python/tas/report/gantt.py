"""The trucks' days as a chart."""

import math
from collections.abc import Iterator, Sequence

from tas.model.timed import TimedTrip, TruckDay
from tas.model.times import clock
from tas.report.markup import in_batches, text

_KINDS = ("loading", "driving", "waiting", "queue", "operation")
_MOST_TICKS = 14


def gantt(days: Sequence[TruckDay]) -> str:
    if not days:
        return "<p>No truck is used.</p>"
    spans = [span for day in days for trip in day.trips for span in (trip.start, trip.back)]
    step = _step(max(spans) - min(spans))
    first = math.floor(min(spans) / step) * step
    ticks = max(1, math.ceil((max(spans) - first) / step))
    axis = "".join(f"<span>{clock(first + tick * step)}</span>" for tick in range(ticks))
    legend = "".join(f'<span><i class="{kind}"></i>{kind}</span>' for kind in _KINDS)
    lanes = ((_lane(day, first, ticks * step), len(day.trips)) for day in days)
    dense = " dense" if len(days) > 60 else ""
    return (
        f'<p class="legend">{legend}</p><div class="gantt{dense}" style="--ticks:{ticks}">'
        f'<div class="head"><div class="axis"><b></b><div>{axis}</div></div></div>'
        f"{in_batches(lanes)}</div>"
    )


def _step(minutes: float) -> int:
    steps = (15, 30, 60, 120, 180, 240, 360, 720)
    fits = (step for step in steps if minutes / step <= _MOST_TICKS)
    return next(fits, 1440 * math.ceil(minutes / 1440 / _MOST_TICKS))


def _lane(day: TruckDay, first: float, span: float) -> str:
    trips = []
    for number, trip in enumerate(day.trips, 1):
        left, width = (trip.start - first) / span, max(0.0, trip.back - trip.start) / span
        boxes = "; ".join(
            ", ".join(f"{order.id} ({order.size} ft)" for order in visit.orders)
            + f" to {visit.terminal.name}"
            for visit in trip.visits
        )
        phases = "".join(
            f'<i class="{kind}" style="flex:{end - start:.2f}" '
            f'data-time="{clock(start)} to {clock(end)}"></i>'
            for kind, start, end in _phases(trip)
            if end - start > 0.005
        )
        trips.append(
            f'<div class="trip" id="trip-{day.number}-{number}" data-boxes="{text(boxes)}" '
            f'style="left:{left:.3%};width:{width:.3%}">{phases}</div>'
        )
    return f'<div class="truck"><b>{day.number}</b><div>{"".join(trips)}</div></div>'


def _phases(trip: TimedTrip) -> Iterator[tuple[str, float, float]]:
    yield "loading", trip.start, trip.depart
    now = trip.depart
    for visit in trip.visits:
        yield "driving", now, min(visit.arrive, visit.enter)
        yield "waiting", visit.arrive, visit.enter
        yield "queue", visit.enter, visit.enter + visit.queue_min
        yield "operation", visit.enter + visit.queue_min, visit.leave
        now = visit.leave
    yield "driving", now, trip.back
