"""A plan as a table with one row per box, which a dispatcher may edit.

The table shows whole minutes, rounded down. Its last column keeps the exact times, as words so
that no spreadsheet rounds them. They count for as long as they agree with the times shown.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, cast, get_args

from tas.io.tables import cells
from tas.io.tables.grids import Grid
from tas.io.tables.plan_doubts import period_holds, warn_of_other_sheets
from tas.io.tables.table import Table, rows_in_words
from tas.io.tables.time_cells import Moment
from tas.io.tables.time_columns import read_times
from tas.model import limits
from tas.model.left_over import LeftOver, Reason
from tas.model.plan import Plan, Stop, Trip, Truck, assemble
from tas.model.problem import Problem
from tas.model.text import counted
from tas.model.timeline import Timeline
from tas.model.times import DAY, TOLERANCE

_NUMBER = r"(-?\d{1,9}(?:\.\d+)?(?:e-\d+)?)"
_EXACT = re.compile(f"load {_NUMBER} gate {_NUMBER}")
_LEFT = re.compile(f"left ({'|'.join(get_args(Reason))}) (impossible|not_found)(?: (.*))?", re.S)
_SAME_NIGHT = 6 * 60


def exact_times(start: float, enter: float) -> str:
    return f"load {float(start)!r} gate {float(enter)!r}"


def exact_reason(left: LeftOver) -> str:
    verdict = "impossible" if left.impossible else "not_found"
    return f"left {left.reason} {verdict} {left.message}".strip()[: limits.MAX_TEXT]


class Time(NamedTuple):
    """A time as the table shows it, and to the full if the dispatcher left it alone."""

    shown: float
    exact: float | None


class Box(NamedTuple):
    order: str
    terminal: str
    load: Time
    gate: Time


def read_plan_table(table: Table, problem: Problem | None, sheets: Sequence[Grid] = ()) -> Plan:
    """`sheets` are all those of the table's workbook."""
    orders = cells.Names("order", (order.id for order in problem.orders) if problem else ())
    places = cells.Names("terminal", (t.name for t in problem.terminals) if problem else ())
    ids = table.read("id", partial(_name, orders), required=True)
    terminals = table.read("terminal", partial(_name, places))
    trucks = table.read("truck", _truck_number)
    trip_numbers = table.read("trip", cells.whole)
    notes = [note or "" for note in table.read("exact", cells.label)]
    times = read_times(table, ("load", "gate"))
    filled = {name: table.cells(name) for name in ("truck", "terminal", "load", "gate")}
    gates = {terminal.name: terminal for terminal in problem.terminals} if problem else {}
    periods, disagreeing = table.cells("period"), []

    days: dict[int, dict[object, list[Box]]] = defaultdict(lambda: defaultdict(list))
    left: Counter[tuple[str, str, str, str]] = Counter()
    for index, (order, terminal, truck) in enumerate(zip(ids, terminals, trucks, strict=True)):
        if filled["truck"][index] is None:
            if order and (reason := _LEFT.fullmatch(notes[index])):
                left[order, reason[1], reason[2], reason[3] or ""] += 1
            continue
        for name, column in filled.items():
            if column[index] is None:
                table.fault(index, name, "is empty, but a box on a truck needs it")
        load, gate = times["load"][index], times["gate"][index]
        if order and terminal and truck and load and gate:
            box = Box(order, terminal, *_times(table, load, gate, notes[index]))
            days[truck][trip_numbers[index], box.load.shown].append(box)
            # A Period that fits the gate time as it was saved has not been edited.
            saved = _EXACT.fullmatch(notes[index])
            entries = (_agreed([box.gate]), *([float(saved[2])] if saved else ()))
            if periods[index] is not None and not any(
                period_holds(periods[index], time, gates.get(terminal)) for time in entries
            ):
                disagreeing.append(table.number(index))

    if disagreeing:
        table.warn(
            f"{rows_in_words(disagreeing)} whose Period disagrees with Gate; "
            "only Gate is read, so change Gate and Load to move a box"
        )
    warn_of_other_sheets(table, sheets)
    boxes = [box for day in days.values() for trip in day.values() for box in trip]
    if edited := sum(box.load.exact is None or box.gate.exact is None for box in boxes):
        table.remark(f"{counted(edited, 'row')} with a time that was typed in or changed")
    table.finish("a plan")
    table.reading.raise_faults()
    timeline = Timeline(problem) if problem else None
    return assemble(
        (
            _truck(list(days[number].values()) if number in days else [], timeline)
            for number in range(1, max(days, default=0) + 1)
        ),
        (
            LeftOver(order, count, cast(Reason, reason), verdict == "impossible", message)
            for (order, reason, verdict, message), count in left.items()
        ),
    )


def _name(known: cells.Names, cell: object) -> str:
    """The problem's spelling. A name that it lacks is for `check` to report."""
    text = cells.label(cell)
    found = known.near(text)
    return found[0] if len(found) == 1 else text


def _truck_number(cell: object) -> int:
    number = cells.whole(cell, most=limits.MAX_BOXES)
    if number == 0:
        raise ValueError("is 0, but trucks count from 1")
    return number


def _times(table: Table, load: Moment, gate: Moment, note: str) -> tuple[Time, Time]:
    found = _EXACT.fullmatch(note)
    start = _time(table, load, float(found[1]) if found else None)
    enter = _time(table, gate, float(found[2]) if found else None)
    if enter.exact is None and not gate.names_day and enter.shown < start.shown - DAY / 2:
        table.remark("a time typed after midnight is read as the next day's")
        enter = Time(enter.shown + DAY, None)
    return start, enter


def _time(table: Table, typed: Moment, was: float | None) -> Time:
    shown = typed.minutes
    if was is None:
        return Time(shown, None)
    if not typed.names_day and abs(shown + DAY - was) < _SAME_NIGHT:
        table.remark("a time typed after midnight is read as the next day's")
        shown += DAY
    return Time(shown, was if shown == math.floor(was + TOLERANCE) else None)


def _agreed(times: list[Time]) -> float:
    return next((time.exact for time in times if time.exact is not None), times[0].shown)


def _truck(trips: list[list[Box]], timeline: Timeline | None) -> Truck:
    built, free_at, edited = [], 0.0, False
    for boxes in sorted(trips, key=lambda boxes: _agreed([box.load for box in boxes])):
        by_stop: dict[tuple[str, float], list[Box]] = defaultdict(list)
        for box in boxes:
            by_stop[box.terminal, box.gate.shown].append(box)
            edited = edited or box.load.exact is None or box.gate.exact is None
        stops = [
            Stop(terminal, _agreed([box.gate for box in here]), tuple(box.order for box in here))
            for (terminal, _), here in by_stop.items()
        ]
        stops.sort(key=lambda stop: stop.enter)
        trip = Trip(_agreed([box.load for box in boxes]), tuple(stops))
        if timeline:
            trip = _within_the_minute(trip, free_at, timeline) if edited else trip
            free_at = timeline.trip(trip).back
        built.append(trip)
    return Truck(tuple(built))


def _within_the_minute(trip: Trip, free_at: float, timeline: Timeline) -> Trip:
    """A typed 08:20 holds for a truck that arrives at 08:20:40, since that shows as 08:20."""

    def nudged(time: float, earliest: float) -> float:
        return earliest if time < earliest < math.floor(time + TOLERANCE) + 1 else time

    visits = timeline.trip(trip).visits
    if len(visits) < len(trip.stops):
        return trip
    ready = [order.ready or 0.0 for visit in visits for order in visit.orders]
    start, stops = nudged(trip.start, max([free_at, *ready])), list(trip.stops)
    for at, stop in enumerate(trip.stops):
        arrive = timeline.trip(Trip(start, tuple(stops))).visits[at].arrive if at < 2 else 0.0
        stops[at] = Stop(stop.terminal, nudged(stop.enter, arrive), stop.orders)
    return Trip(start, tuple(stops))
