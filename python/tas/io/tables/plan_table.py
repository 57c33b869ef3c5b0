"""A plan as a table that a dispatcher may edit, with a row for each box at each of its stops.

The table shows whole minutes, rounded down. What its last column adds to a row counts for as
long as it agrees with the times shown.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from tas.io.tables import cells, plan_exact
from tas.io.tables.grids import Grid, rows_in_words
from tas.io.tables.plan_doubts import period_holds, period_span, warn_of_other_sheets
from tas.io.tables.plan_exact import Piece, SavedStop
from tas.io.tables.plan_trucks import Roster
from tas.io.tables.table import Table
from tas.io.tables.time_cells import Moment
from tas.io.tables.time_columns import read_times
from tas.model.origin import Origin
from tas.model.plan import FORMATS, Plan, Trip, Truck
from tas.model.problem import Problem
from tas.model.steps import TO_COME, UNDER_WAY
from tas.model.text import counted, quote
from tas.model.timed import TimedTrip
from tas.model.timeline import Timeline
from tas.model.times import DAY, TOLERANCE, clock

# Each of a stop's lists of boxes, and its word in the column Action.
ACTIONS = {"drop": "drop", "missed": "missed", "via": "live", "collect": "collect"}
NO_BOX = "nothing"
_LISTS = {word: key for key, word in ACTIONS.items()} | {NO_BOX: NO_BOX}
_LISTS |= {"dropoff": "drop", "deliver": "drop", "pickup": "collect"}
_LISTS |= dict.fromkeys(("via", "liveload", "liveunload"), "via")
_SAME_NIGHT = 6 * 60
_STOPS_NUDGED = 40  # each takes a timing of the whole trip


class Time(NamedTuple):
    """A time as the table shows it, and to the full if the dispatcher left it alone."""

    shown: float
    exact: float | None


class Row(NamedTuple):
    """`place` is empty for a trip without stops. `saved` has only what still counts."""

    order: str
    action: str
    place: str
    trip: int
    load: Time
    gate: Time
    saved: SavedStop
    period: object

    @property
    def edited(self) -> bool:
        return self.load.exact is None or self.gate.exact is None


def read_plan_table(table: Table, problem: Problem | None, sheets: Sequence[Grid] = ()) -> Plan:
    """`sheets` are all those of the table's workbook."""
    orders = cells.Names("order", (order.id for order in problem.orders) if problem else ())
    ids = table.read("id", partial(_name, orders))
    exact = table.read("exact", plan_exact.read_cell)
    rest = _rest_of_the_plan(table, exact)
    roster = Roster(rest.pop("trucks", {}), problem)
    days: dict[int, list[Row]] = defaultdict(list)
    for truck, row in _rows(table, problem, ids, exact, roster):
        days[truck].append(row)
    left = plan_exact.left_over_in(
        (order, cell)
        for order, cell, truck in zip(ids, exact, table.cells("truck"), strict=True)
        if order and truck is None and isinstance(cell, str)
    )

    warn_of_other_sheets(table, sheets)
    if edited := sum(row.edited for rows in days.values() for row in rows):
        table.remark(f"{counted(edited, 'row')} with a time that was typed in or changed")
    table.finish("a plan")
    table.reading.raise_faults()
    values = {"partial": bool(left), "left_over": left, **rest}
    if cells.fold(table.columns["terminal"].header) == "place":
        values["format"] = FORMATS[1]
    trips = {truck: _in_trips(rows) for truck, rows in days.items()}
    values["trucks"] = [
        fields | {"trips": [_trip(rows, problem) for rows in trips.get(at, ())]}
        for at, fields in enumerate(roster.trucks)
    ]
    plan = Plan.from_dict(values)
    if problem and edited:
        timeline, trucks = Timeline(problem, plan.now), list(plan.trucks)
        for at, day in trips.items():
            typed = [any(row.edited for row in rows) for rows in day]
            trucks[at] = _nudged(trucks[at], typed, timeline)
        plan = Plan.from_dict({**values, "trucks": trucks})
    shown = {(row.place, row.period) for rows in days.values() for row in rows}
    spans = ((place, *span) for place, cell in shown if (span := period_span(cell)))
    plan.origin = Origin(booked=tuple(sorted(spans)))
    return plan


def _rest_of_the_plan(table: Table, exact: Sequence[object]) -> dict[str, Any]:
    pieces = {at: cell for at, cell in enumerate(exact) if isinstance(cell, Piece)}
    if not pieces and any(cell in (UNDER_WAY, TO_COME) for cell in table.cells("status")):
        table.warn(
            "was replanned, but the row that says when, and which trucks are late or out, is gone; "
            "keep that row and the column Exact"
        )
    try:
        return plan_exact.joined(pieces.values())
    except ValueError as error:
        table.fault(min(pieces), "exact", str(error))
        return {}


def _rows(
    table: Table,
    problem: Problem | None,
    ids: Sequence[str | None],
    exact: Sequence[object],
    roster: Roster,
) -> Iterator[tuple[int, Row]]:
    """The rows that have a truck, each with that truck's index."""
    known = cells.Names("place", (place.name for place in problem.places) if problem else ())
    places = table.read("terminal", partial(_name, known))
    trucks = table.read("truck", roster.position)
    trip_numbers = table.read("trip", cells.whole)
    actions = table.read("action", _action) if "action" in table.columns else ["drop"] * len(ids)
    needed = ("truck", "id", "action", "terminal", "load", "gate")
    filled = {name: table.cells(name) for name in needed if name in table.columns}
    times = _moments(table, exact)
    gates = {terminal.name: terminal for terminal in problem.terminals} if problem else {}
    periods, disagreeing = table.cells("period"), []

    for index, (truck, action, place) in enumerate(zip(trucks, actions, places, strict=True)):
        if filled["truck"][index] is None:
            continue
        spared = () if action != NO_BOX else ("id",) if place else ("id", "terminal")
        for name, column in filled.items():
            if column[index] is None and name not in spared:
                table.fault(index, name, "is empty, but a box on a truck needs it")
        load, gate = times["load"][index], times["gate"][index]
        if truck is None or not (action and load and gate):
            continue
        saved = cell if isinstance(cell := exact[index], SavedStop) else None
        start, enter = _times(table, load, gate, saved)
        kept = _still_true(saved, start, enter)
        trip = trip_numbers[index] or 0
        yield (
            truck,
            Row(ids[index] or "", action, place or "", trip, start, enter, kept, periods[index]),
        )
        # A Period that fits the gate time as it was saved has not been edited.
        entries = (_agreed([enter]), *([saved.enter] if saved else ()))
        if periods[index] not in (None, kept.slot) and not any(
            period_holds(periods[index], time, gates.get(place or "")) for time in entries
        ):
            disagreeing.append(table.number(index))
    if disagreeing:
        table.warn(
            f"{rows_in_words(disagreeing)} whose Period disagrees with Gate; "
            "only Gate is read, so change Gate and Load to move a box"
        )


def _name(known: cells.Names, cell: object) -> str:
    """The problem's spelling. A name that it lacks is for `check` to report."""
    text = cells.label(cell)
    found = known.near(text)
    return found[0] if len(found) == 1 else text


def _action(cell: object) -> str:
    word = cells.fold(str(cell)).replace("-", "")
    if word not in _LISTS:
        base = "; loading and unloading at the base need no row" if word.endswith("load") else ""
        raise ValueError(f"{quote(cell)} is not drop, live, collect or missed{base}")
    return _LISTS[word]


def _moments(table: Table, exact: Sequence[object]) -> dict[str, list[Moment | None]]:
    """Only the cells that differ from what tas wrote are read as typed times."""
    untouched = {}
    for name, field in (("load", "start"), ("gate", "enter")):
        saved = (getattr(cell, field) if isinstance(cell, SavedStop) else None for cell in exact)
        column = table.cells(name)
        untouched[name] = [
            Moment(math.floor(time + TOLERANCE), True, elapsed=True)
            if time is not None and cell == clock(time)
            else None
            for cell, time in zip(column, saved, strict=True)
        ]
        table.replace(
            name, [None if m else c for c, m in zip(column, untouched[name], strict=True)]
        )
    return {
        name: [typed or kept for typed, kept in zip(column, untouched[name], strict=True)]
        for name, column in read_times(table, ("load", "gate")).items()
    }


def _times(table: Table, load: Moment, gate: Moment, saved: SavedStop | None) -> tuple[Time, Time]:
    start = _time(table, load, saved.start if saved else None)
    enter = _time(table, gate, saved.enter if saved else None)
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


def _still_true(saved: SavedStop | None, load: Time, gate: Time) -> SavedStop:
    kept = saved or SavedStop(load.shown, gate.shown)
    if load.exact is None:
        kept = kept._replace(trip_at=0)
    return kept._replace(stop_at=0) if gate.exact is None else kept


def _agreed(times: list[Time]) -> float:
    return next((time.exact for time in times if time.exact is not None), times[0].shown)


def _in_trips(rows: Sequence[Row]) -> list[list[Row]]:
    """A row without a trip's number joins the trip that loads at its time."""
    numbers = {row.load.shown: row.trip for row in rows if row.trip}
    trips: dict[object, list[Row]] = defaultdict(list)
    for row in rows:
        trips[row.trip or numbers.get(row.load.shown), row.load.shown].append(row)
    return _in_order(list(trips.values()), "load", "trip_at")


def _in_order(groups: list[list[Row]], time: str, position: str) -> list[list[Row]]:
    """Trips or stops, by their saved positions if all have one, and else by time."""
    keys = [
        (_agreed([getattr(row, time) for row in rows]), getattr(rows[0].saved, position))
        for rows in groups
    ]
    if all(at for _, at in keys):
        keys = [(at, minute) for minute, at in keys]
    return [groups[index] for index in sorted(range(len(groups)), key=keys.__getitem__)]


def _trip(rows: Sequence[Row], problem: Problem | None) -> dict[str, Any]:
    stops: dict[object, list[Row]] = defaultdict(list)
    for row in rows:
        if row.place:
            stops[row.place, row.gate.shown, row.saved.stop_at].append(row)
    return {
        "start": _agreed([row.load for row in rows]),
        "stops": [_stop(here, problem) for here in _in_order([*stops.values()], "gate", "stop_at")],
    }


def _stop(rows: Sequence[Row], problem: Problem | None) -> dict[str, Any]:
    place = rows[0].place
    nameless = problem and place == problem.places[0].name and place not in problem.place_index
    return {
        "place": None if nameless or any(row.saved.yard == place for row in rows) else place,
        "enter": _agreed([row.gate for row in rows]),
        **{key: [row.order for row in rows if row.action == key] for key in ACTIONS},
    }


def _nudged(truck: Truck, edited: Sequence[bool], timeline: Timeline) -> Truck:
    """A typed 08:20 holds for a truck that arrives at 08:20:40, since that shows as 08:20."""
    trips, free_at, shifted = [], 0.0, False
    for at, (trip, typed) in enumerate(zip(truck.trips, edited, strict=True)):
        time_of = partial(_timed, timeline, replace(truck, delays=tuple(truck.delays_on(at))))
        if not trip.began_before(timeline.now):
            free_at = max(free_at, truck.free_at or 0.0)
        if shifted := shifted or typed:
            trip = _nudged_trip(trip, free_at, time_of)
        trips.append(trip)
        free_at = time_of(trip).end
    return replace(truck, trips=tuple(trips))


def _timed(timeline: Timeline, truck: Truck, trip: Trip) -> TimedTrip:
    return timeline.days([replace(truck, trips=(trip,))])[0].trips[0]


def _nudged_trip(trip: Trip, free_at: float, time_of: Callable[[Trip], TimedTrip]) -> Trip:
    def nudged(time: float, *others: float | None) -> float:
        earliest = max(other or 0.0 for other in others)
        return earliest if time < earliest < math.floor(time + TOLERANCE) + 1 else time

    timed = time_of(trip)
    if len(timed.visits) < len(trip.stops):
        return trip
    start = nudged(trip.start, free_at, *(order.ready for order in timed.loaded))
    trip, stops = replace(trip, start=start), list(trip.stops)
    for at, stop in enumerate(stops[:_STOPS_NUDGED]):
        visit = time_of(trip).visits[at]
        opens = (job.task.first for job in visit.jobs())
        stops[at] = replace(stop, enter=nudged(stop.enter, visit.arrive, *opens))
        trip = replace(trip, stops=tuple(stops))
    return trip
