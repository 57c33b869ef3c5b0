"""The plan with a row for each box at each of its stops, as `plan_table` reads it back.

It is made from what the plan's JSON file would hold, so no field of a plan can be lost.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

from tas.io.tables import plan_exact
from tas.io.tables.cells import guard
from tas.io.tables.csv_writer import to_csv
from tas.io.tables.plan_exact import SavedStop
from tas.io.tables.plan_notes import note_headers
from tas.io.tables.plan_table import ACTIONS, NO_BOX
from tas.io.tables.section import Cell, Section
from tas.model.bulk import in_bulk
from tas.model.checked_plan import CheckedPlan
from tas.model.deliveries import broken_rules, cut_off, ends, left_behind, left_out, unread_text
from tas.model.left_over import reason_text
from tas.model.order import Order
from tas.model.plan import FORMATS, Plan, as_version_2
from tas.model.problem import Problem
from tas.model.steps import Step, stage, visit_steps
from tas.model.timed import TimedTrip
from tas.model.timeline import truck_names
from tas.model.times import clock

_BOX = ("Truck", "Trip", "Container", "Size", "From", "To")
_STOP = ("Action", "Place", "Period", "Load", "Leave", "Gate", "Back", "Status")
_GUARDED = ("Truck", "Container", "From", "To", "Place", "Status")
_EXACT_WIDTH = 56

Values = dict[str, Any]


def box_table(result: CheckedPlan, *, typed: bool) -> Section:
    """The table, with users' text guarded for `typed` cells or for a CSV file."""
    problem, plan = result.problem, result.plan
    newer = bool(problem.newer_fields) or plan.format != FORMATS[0]
    values = as_version_2(plan).to_dict()
    trucks = dict(zip(truck_names(problem, plan.trucks), values["trucks"], strict=True))
    rows = list(_truck_rows(result, trucks))

    left = left_behind(result)
    for order, why in left:
        when = f" with cut-off {time}" if (time := cut_off(order)) else ""
        status = f"left over{when}, {reason_text(why)}"
        texts = {"Status": status, "Exact": plan_exact.reason_cell(why)}
        place = None if newer else order.destination
        rows += [_box(problem, order) | texts | {"Place": place}] * why.count
    rows += [
        {"Container": row.id or None, "Status": unread_text(row)} for row in problem.origin.unread
    ]
    for order, count in left_out(result):
        rows += [_box(problem, order) | {"Status": f"left out for {order.skip_cost:,.2f}"}] * count
    listed = [(order.id, plan_exact.reason_cell(w)) for order, w in left for _ in range(w.count)]
    rest = _rest(problem, values, trucks, plan_exact.left_over_in(listed))
    revised = "" if plan.now is None else f"revised {clock(plan.now)}: "
    rows += [
        {"Status": f"{revised}keep this row", "Exact": c} for c in plan_exact.piece_cells(rest)
    ]

    unused: tuple[str, ...] = () if newer else ("From", "To")
    if not newer and all(row.get("Action", "drop") == "drop" for row in rows):
        unused = (*unused, "Action")
    names = [name for name in (*_BOX, *_STOP) if name not in unused]
    notes = note_headers(problem)

    @cache
    def safe(cell: Cell) -> Cell:
        return guard(cell, typed=typed) if isinstance(cell, str) else cell

    def cells(row: Values) -> list[Cell]:
        if not typed:  # a CSV file would spell a semicolon out
            row["Status"] = row["Status"].replace(";", ",")
        own = [safe(row.get(name)) if name in _GUARDED else row.get(name) for name in names]
        carried = [safe(row.get("notes", {}).get(key) or None) for key in notes]
        return [*own, *carried, safe(row.get("Exact"))]

    titles = [name if newer or name != "Place" else "Terminal" for name in names]
    titles += [guard(header, typed=typed) for header in notes.values()]
    return Section("Boxes", dict.fromkeys(titles, 0) | {"Exact": _EXACT_WIDTH}, [*map(cells, rows)])


@in_bulk()
def render(result: CheckedPlan) -> bytes:
    table = box_table(result, typed=False)
    return to_csv([list(table.columns), *table.rows])


def _box(problem: Problem, order: Order) -> Values:
    origin, destination = ends(problem, order)
    way = {"From": origin, "To": destination}
    return {"Container": order.id, "Size": order.size, **way, "notes": order.notes}


def _truck_rows(result: CheckedPlan, trucks: Mapping[str, Values]) -> Iterator[Values]:
    invalid = "PLAN NOT VALID" if broken_rules(result) else None
    labels = list(trucks)
    for day in result.report.trucks:
        label = labels[day.number - 1]
        trips = trucks[label]["trips"]
        in_order = _in_order([trip["start"] for trip in trips])
        for number, (trip, timed) in enumerate(zip(trips, day.trips, strict=True), 1):
            shared = {
                "Truck": day.number if label == str(day.number) else label,
                "Trip": number,
                "Load": clock(timed.start),
                "Leave": clock(timed.depart),
                "Back": clock(timed.back),
                "Status": invalid or stage(timed.start, timed.end, result.plan.now) or "planned",
            }
            saved = SavedStop(trip["start"], trip["start"], trip_at=0 if in_order else number)
            for row in _stop_rows(result.problem, trip["stops"], timed, saved):
                yield shared | row


def _stop_rows(
    problem: Problem, stops: Sequence[Values], timed: TimedTrip, saved: SavedStop
) -> Iterator[Values]:
    if not stops:
        yield {"Action": NO_BOX, "Gate": clock(saved.enter), "Exact": saved.text()}
    visits, in_order = iter(timed.visits), _in_order([stop["enter"] for stop in stops])
    for number, stop in enumerate(stops, 1):
        place = stop["place"] or problem.places[0].name
        stop_at, yard = 0 if in_order else number, "" if stop["place"] else place
        exact = SavedStop(saved.start, stop["enter"], saved.trip_at, stop_at, yard)
        shared = {"Place": place, "Gate": clock(stop["enter"]), "Exact": exact.text()}
        steps = visit_steps(next(visits)) if stop["place"] in problem.place_index else ()
        known: dict[object, Values] = {
            (step.order.id, "missed" if step.missed else step.action): _box(problem, step.order)
            | {"Period": step.slot_text, "Exact": exact._replace(slot=_slot_lost(step)).text()}
            for step in steps
        }
        boxes = [(name, word) for key, word in ACTIONS.items() for name in stop.get(key, ())]
        for name, word in boxes or [(None, NO_BOX)]:
            yield {"Container": name, "Action": word, **shared, **known.get((name, word), {})}


def _slot_lost(step: Step) -> str:
    """A slot that the box holds, but that its truck does not keep."""
    if step.slot and step.visit and not step.slot.start <= step.visit.enter < step.slot.end:
        return step.slot_text or ""
    return ""


def _in_order(times: Sequence[float]) -> bool:
    """Whether the times, as shown, are enough to tell their records apart and to sort them."""
    return all(a < b and clock(a) != clock(b) for a, b in pairwise(times))


def _other(values: Values, *shown: str) -> Values:
    return {key: value for key, value in values.items() if key not in shown}


def _rest(
    problem: Problem, values: Values, trucks: Mapping[str, Values], left_over: list[Values]
) -> Values:
    """What the rows of boxes do not say of the plan."""
    implied = Plan(trucks=()).to_dict() | {"partial": bool(left_over), "left_over": left_over}
    whole = _other({"partial": False, "left_over": [], **values}, "format", "trucks")
    rest = {key: value for key, value in whole.items() if value != implied.get(key)}
    fields = {label: _other(truck, "trips") for label, truck in trucks.items()}
    ends_idle = trucks and not values["trucks"][-1]["trips"]
    if any(fields.values()) or ends_idle or (trucks and problem.fleet.groups):
        rest["trucks"] = fields
    return rest
