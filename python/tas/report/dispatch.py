"""The drivers' sheets: what each truck does, stop by stop."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from tas.io.tables.section import Cell, Section
from tas.model.checked_plan import CheckedPlan
from tas.model.places import Place
from tas.model.steps import Step, base_of, trip_steps
from tas.model.timed import TimedTrip, TruckDay
from tas.model.times import clock
from tas.report.box_cells import containers

# Where all boxes go from the yard to a terminal, the yard needs only columns, and no rows.
_DELIVERIES = {
    "Truck": 7,
    "Trip": 6,
    "Load": 9,
    "Leave": 9,
    "Containers": 29,
    "Size": 12,
    "Terminal": 20,
    "Period": 22,
    "Arrive": 9,
    "Gate": 9,
    "Back": 9,
}
_ANY_WORK = dict.fromkeys(
    ("Truck", "Trip", "Arrive", "Start", "End", "Place", "Action", "Containers", "Size"), 0
)
_AT_GATES = {"Type": 0, "Period": 0}

Line = dict[str, Cell]


class Dispatch(NamedTuple):
    """All the sheets as one table, and the rows of each truck in it."""

    table: Section
    trucks: list[range]


def dispatch(result: CheckedPlan) -> Dispatch:
    newer = bool(result.problem.newer_fields)
    columns = _ANY_WORK | _AT_GATES if newer else _DELIVERIES
    rows: list[Sequence[Cell]] = []
    trucks = []
    for day in result.report.trucks:
        first, base = len(rows), base_of(result.problem, day)
        for number, trip in enumerate(day.trips, 1):
            lines = _whole_trip(day, trip, base) if newer else _deliveries(trip, base)
            shared: Line = {"Truck": day.label, "Trip": number}
            rows += [list(map((shared | line).get, columns)) for line in lines]
        trucks.append(range(first, len(rows)))
    table = Section("Dispatch", columns, rows).without_empty(_AT_GATES if newer else ())
    return Dispatch(table.fitted(), trucks)


def _deliveries(trip: TimedTrip, base: Place) -> list[Line]:
    lines = list(_lines(step for step in trip_steps(trip, base) if step.visit)) or [{}]
    for line in lines:
        line |= {"Terminal": line.get("Place"), "Gate": line.get("Start")}
    lines[0] |= {"Load": clock(trip.start), "Leave": clock(trip.depart)}
    lines[-1]["Back"] = clock(trip.back)
    return lines


def _whole_trip(day: TruckDay, trip: TimedTrip, base: Place) -> Iterator[Line]:
    breaks = set(day.breaks)

    def rest(start: float, end: float, place: Place) -> Iterator[Line]:
        if (start, end) in breaks:
            yield {"Start": clock(start), "End": clock(end), "Place": place.name, "Action": "break"}

    for before in (found for found in day.breaks if found.end == trip.start):
        yield from rest(*before, base)
    if not trip.loaded:
        yield {"Start": clock(trip.start), "Place": base.name, "Action": "leave empty"}
    for _, same in groupby(trip_steps(trip, base), _stop_of):
        steps = list(same)
        yield from rest(steps[0].arrive, steps[0].enter, steps[0].place)
        yield from _lines(steps)
    if not trip.unloaded:
        yield {"Arrive": clock(trip.back), "Place": base.name, "Action": "back"}


def _stop_of(step: Step) -> object:
    return id(step.visit) if step.visit else step.action


def _lines(steps: Iterable[Step]) -> Iterator[Line]:
    """A stop's first line has its times. Its boxes share a line if all else in it is the same."""
    for _, stop in groupby(steps, _stop_of):
        for at, (cells, same) in enumerate(groupby(stop, _cells)):
            boxes = list(same)
            first = boxes[0]
            line = cells | {"Size": " + ".join(str(step.order.size) for step in boxes) + " ft"}
            line["Containers"] = containers(boxes) + (" (missed)" if first.missed else "")
            if at == 0:
                line["Arrive"] = None if first.action == "load" else clock(first.arrive)
                line |= {"Start": clock(first.enter), "End": clock(first.leave)}
            yield line


def _cells(step: Step) -> Line:
    return {
        "Place": step.place.name,
        "Action": f"missed {step.action}" if step.missed else step.action,
        "Type": step.type,
        "Period": step.slot_text,
    }
