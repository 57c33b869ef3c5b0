"""The drivers' sheets: what each truck does, stop by stop."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from tas.io.tables.section import Cell, Section
from tas.model.checked_plan import CheckedPlan
from tas.model.places import Place
from tas.model.steps import DONE, Step, base_of, stage, trip_steps, visit_steps
from tas.model.timed import TimedTrip, TruckDay
from tas.model.times import clock
from tas.replay.simulation import chances_in_words
from tas.report.box_cells import Details, containers, per_box
from tas.report.risks import riskiest

# Where all boxes go from the yard to a terminal, the yard needs only columns, and no rows.
_DELIVERIES = dict.fromkeys(("Truck", "Trip", "Load", "Leave", "Containers", "Size"), 0)
_DELIVERIES |= dict.fromkeys(("Terminal", "Period", "Arrive", "Gate", "Back"), 0)
_ANY_WORK = dict.fromkeys(
    ("Truck", "Trip", "Arrive", "Start", "End", "Place", "Action", "Containers", "Size"), 0
)
_AT_GATES = {"Type": 0, "Period": 0}

Line = dict[str, Cell]
_Stop = tuple[float, float, list[Line]]  # with the span that decides its status


class Dispatch(NamedTuple):
    """All the sheets as one table, and the rows of each truck in it."""

    table: Section
    trucks: list[range]


def dispatch(result: CheckedPlan) -> Dispatch:
    newer, now = bool(result.problem.newer_fields), result.plan.now
    details = Details(result.problem)
    optional = (_AT_GATES if newer else {}) | details.columns | {"Status": 0, "Risk": 0}
    columns = (_ANY_WORK if newer else _DELIVERIES) | optional
    rows: list[Sequence[Cell]] = []
    marks, trucks = [], []
    risks: dict[tuple[Cell, ...], str] = {
        (stop.truck, stop.trip, stop.terminal, clock(stop.enter)): chances_in_words(stop)
        for stop in riskiest(result)
    }
    for day in result.report.trucks:
        first, base, label = len(rows), base_of(result.problem, day), day.label
        for number, trip in enumerate(day.trips, 1):
            stops = _whole_trip(day, trip, base, details) if newer else _deliveries(trip, details)
            for start, end, lines in stops:
                shared: Line = {"Truck": label, "Trip": number, "Status": stage(start, end, now)}
                head = lines[0]
                head["Risk"] = risks.get((day.number, number, head.get("Place"), head.get("Start")))
                rows += [list(map((shared | line).get, columns)) for line in lines]
                tint = " done" if shared["Status"] == DONE else " risky" if head["Risk"] else ""
                rest = " rest" if head.get("Action") == "break" else ""
                marks += ["stop" + rest + tint, *[tint.strip()] * (len(lines) - 1)]
        trucks.append(range(first, len(rows)))
    table = Section("Dispatch", columns, rows, marks).without_empty(optional)
    return Dispatch(table.fitted(), trucks)


def _deliveries(trip: TimedTrip, details: Details) -> list[_Stop]:
    """Each stop has the span of its trip, since its lines show the loading and the return too."""
    stops = [_lines(visit_steps(visit), details) or [{}] for visit in trip.visits] or [[{}]]
    for lines in stops:
        for line in lines:
            line["Terminal"], line["Gate"] = line.get("Place"), line.get("Start")
    stops[0][0] |= {"Load": clock(trip.start), "Leave": clock(trip.depart)}
    stops[-1][-1]["Back"] = clock(trip.back)
    return [(trip.start, trip.end, lines) for lines in stops]


def _whole_trip(day: TruckDay, trip: TimedTrip, base: Place, details: Details) -> Iterator[_Stop]:
    def rest(start: float, end: float, place: Place) -> Iterator[_Stop]:
        if (start, end) in day.breaks:
            times: Line = {"Start": clock(start), "End": clock(end)}
            yield start, end, [times | {"Place": place.name, "Action": "break"}]

    def at_base(column: str, time: float, action: str) -> _Stop:
        return time, time, [{column: clock(time), "Place": base.name, "Action": action}]

    for before in (found for found in day.breaks if found.end == trip.start):
        yield from rest(*before, base)
    if not trip.loaded:
        yield at_base("Start", trip.start, "leave empty")
    for _, same in groupby(trip_steps(trip, base), _stop_of):
        first, *others = same
        yield from rest(first.arrive, first.enter, first.place)
        yield first.enter, first.leave, _lines((first, *others), details)
    if not trip.unloaded:
        yield at_base("Arrive", trip.back, "back")


def _stop_of(step: Step) -> object:
    return id(step.visit) if step.visit else step.action


def _lines(stop: Iterable[Step], details: Details) -> list[Line]:
    """A stop's first line has its times. Its boxes share a line if all else in it is the same."""
    lines: list[Line] = []
    for cells, same in groupby(stop, lambda step: _cells(step) | details.at(step)):
        boxes = list(same)
        first = boxes[0]
        line = cells | {"Size": " + ".join([str(step.order.size) for step in boxes]) + " ft"}
        line["Containers"] = containers(boxes) + (" (missed)" if first.missed else "")
        line["Weight"] = per_box(line.get("Weight"), len(boxes))
        if not lines:
            line["Arrive"] = None if first.action == "load" else clock(first.arrive)
            line["Start"], line["End"] = clock(first.enter), clock(first.leave)
        lines.append(line)
    return lines


def _cells(step: Step) -> Line:
    return {
        "Place": step.place.name,
        "Action": f"missed {step.action}" if step.missed else step.action,
        "Type": step.type,
        "Period": step.slot_text,
    }
