"""The trucks' days as a chart."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby

from tas.model.order import Order
from tas.model.places import Place
from tas.model.problem import Problem
from tas.model.steps import base_of, trip_steps
from tas.model.timed import Break, TimedTrip, TruckDay, Visit
from tas.model.times import clock
from tas.replay.simulation import StopRisk, chances_in_words
from tas.report.markup import in_batches, text

_KINDS = ("loading", "driving", "waiting", "queue", "operation")
_RARER = ("handling", "live", "break", "late")
_MOST_TICKS = 14
_LONGEST_NAME = 14

_Phase = tuple[str, float, float]


def gantt(
    problem: Problem, days: Sequence[TruckDay], now: float | None, risky: Collection[StopRisk]
) -> str:
    if not days:
        return "<p>No truck is used.</p>"
    spans = [span for day in days for trip in day.trips for span in (trip.start, trip.end)]
    step = _step(max(spans) - min(spans))
    first = math.floor(min(spans) / step) * step
    ticks = max(1, math.ceil((max(spans) - first) / step))
    axis = "".join(f"<span>{clock(first + tick * step)}</span>" for tick in range(ticks))
    marks: dict[int, str] = defaultdict(str)
    for stop in risky:
        where = f"left:{(stop.enter - first) / (ticks * step):.3%}"
        what = text(f"{stop.terminal} at {clock(stop.enter)} may miss: {chances_in_words(stop)}")
        marks[stop.truck] += f'<s class="risk" style="{where}" title="{what}"></s>'
    lanes = [
        (_lane(problem, day, first, ticks * step, marks[day.number]), len(day.trips))
        for day in days
    ]
    rare = [kind for kind in _RARER if any(f'<i class="{kind}"' in lane for lane, _ in lanes)]
    legend = "".join(f'<span><i class="{kind}"></i>{kind}</span>' for kind in (*_KINDS, *rare))
    legend += '<span><s class="risk"></s>riskiest stops</span>' if risky else ""
    names = min(max(len(day.name) for day in days), _LONGEST_NAME)
    dense = " dense" if len(days) > 60 else ""
    style = f"--ticks:{ticks};--names:{names}ch"
    if now is not None and now > first:
        style += f";--past:{min(1, (now - first) / (ticks * step)):.3%}"
        legend += f"<span>faded: before {clock(now)}</span>"
    return (
        f'<p class="legend">{legend}</p><div class="gantt{dense}" style="{style}">'
        f'<div class="head"><div class="axis"><b></b><div>{axis}</div></div></div>'
        f"{in_batches(lanes)}</div>"
    )


def _step(minutes: float) -> int:
    steps = (15, 30, 60, 120, 180, 240, 360, 720)
    fits = (step for step in steps if minutes / step <= _MOST_TICKS)
    return next(fits, 1440 * math.ceil(minutes / 1440 / _MOST_TICKS))


def _lane(problem: Problem, day: TruckDay, first: float, span: float, marks: str) -> str:
    def bar(attributes: str, phases: Sequence[_Phase]) -> str:
        start, end = phases[0][1], phases[-1][2]
        parts = "".join(
            f'<i class="{kind}" style="flex:{to - since:.2f}" data-to="{clock(to)}"></i>'
            for kind, since, to in phases
            if to - since > 0.005
        )
        where = f"left:{(start - first) / span:.3%};width:{max(0.0, end - start) / span:.3%}"
        attributes += f'data-from="{clock(start)}" style="{where}"'
        return f'<div class="trip" {attributes}>{parts}</div>'

    base, starts = base_of(problem, day), {trip.start for trip in day.trips}
    bars = [bar("", [("break", *rest)]) for rest in day.breaks if rest.end in starts]
    for number, trip in enumerate(day.trips, 1):
        work = text(_work(trip, base, named=bool(problem.newer_fields)))
        attributes = f'id="trip-{day.number}-{number}" data-boxes="{work}" '
        bars.append(bar(attributes, list(_phases(trip, day.breaks))))
    link = f'<a href="#truck-{day.number}">{text(day.name)}</a>'
    return f'<div class="truck"><b>{link}</b><div>{"".join(bars)}{marks}</div></div>'


def _work(trip: TimedTrip, base: Place, named: bool) -> str:
    """A trip in words. A day of deliveries alone needs no actions `named`."""
    if not named:
        return "; ".join(f"{_boxes(visit.orders)} to {visit.place.name}" for visit in trip.visits)
    tasks = groupby(trip_steps(trip, base), lambda step: (step.action, step.place.name))
    return "; ".join(
        f"{action} {_boxes(step.order for step in same)} at {place}"
        for (action, place), same in tasks
    )


def _boxes(orders: Iterable[Order]) -> str:
    return ", ".join(f"{order.id} ({order.size} ft)" for order in orders)


def _phases(trip: TimedTrip, breaks: Collection[Break]) -> Iterator[_Phase]:
    def wait(start: float, end: float) -> _Phase:
        return "break" if (start, end) in breaks else "waiting", start, end

    yield "loading", trip.start, trip.depart
    now = trip.depart
    if trip.late_min:
        yield "late", now, (now := now + trip.late_min)
    for visit in trip.visits:
        yield "driving", now, min(visit.arrive, visit.enter)
        yield wait(visit.arrive, visit.enter)
        now = visit.enter
        for kind, minutes in _inside(visit):
            yield kind, now, (now := now + minutes)
        now = visit.leave
    yield "driving", now, trip.back
    yield wait(trip.back, trip.unload)
    yield "loading", trip.unload, trip.end


def _inside(visit: Visit) -> Iterator[tuple[str, float]]:
    if visit.at_terminal:
        yield from (("queue", visit.queue_min), ("operation", visit.operation_min))
    else:
        boxes = len(visit.orders + visit.collected + visit.not_collected)
        dropping = visit.operation_min * len(visit.orders) / max(boxes, 1)
        yield from (("handling", dropping), ("live", visit.live_min))
        yield "handling", visit.operation_min - dropping
    yield "late", visit.late_min
