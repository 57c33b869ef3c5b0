"""Plans for the tests of outputs, made without the search so that they never change."""

from collections import Counter

import tas
from cases import terminal, tiny
from tas.model.left_over import LeftOver
from tas.model.plan import Stop, Trip, Truck, assemble
from tas.model.timeline import Timeline

HOSTILE = [
    "=1+1",
    "+1",
    "-2",
    "@SUM(A1)",
    "007",
    "7",
    "1e5",
    "1-2",
    "MAR1",
    "TRUE",
    "N/A",
    "#N/A",
    "12345678901234567890",
    "<script>alert(1)</script>",
    "</script><img src=x onerror=alert(1)>",
    '" onmouseover="alert(1)',
    "<r><t>x</t></r>",
    "<!--",
    "[bold]",
    "{title}",
    "\x1b[31mred",
    "\\x1b[31mred",
    "two\nlines\r",
    "\t=2+2",
    " padded ",
    "'quoted",
    "'007",
    "a;=3+3",
    "a,b",
    "_x0041_",
    "_x005F_",
    "\u202eevil\uffff",
    "洋山港",
]


def result_of(problem, plan, **fields):
    return tas.Result(problem=problem, plan=plan, report=tas.check(problem, plan), **fields)


def last_moment_result(problem):
    """Each box alone, entering a hair before its period ends. Boxes with no slot are left over."""
    timeline, used, trips, left = Timeline(problem), Counter(), [], Counter()
    for order in sorted(problem.orders, key=lambda order: order.due or 1e9):
        for _ in range(order.count):
            if trip := _trip(timeline, order, used):
                trips.append(trip)
            else:
                left[order.id] += 1
    shift, days = problem.fleet.max_shift_min or 1e9, []
    for trip in sorted(trips, key=lambda trip: trip.start):
        back = timeline.trip(trip).back
        fits = (d for d in days if d[-1][1] <= trip.start and back - d[0][0].start <= shift)
        if (day := next(fits, None)) is None:
            days.append(day := [])
        day.append((trip, back))
    plan = assemble(
        (Truck(tuple(trip for trip, _ in day)) for day in days),
        (LeftOver(name, count, "no_slot", False, "no slot left") for name, count in left.items()),
    )
    return result_of(problem.replace(fleet={"trucks": max(len(days), 1)}), plan)


def _trip(timeline, order, used):
    problem, place = timeline.problem, timeline.places[order.terminal]
    gate = problem.terminals[place - 1]
    for period in gate.periods:
        enter = min(period.end - 1e-5, gate.closes, order.due or 1e9)
        start = enter - problem.drive_min(0, place) - problem.yard.loading_min
        keys = [(gate.name, period, key) for key in ("quota", f"quota_{order.size}")]
        room = all(getattr(period, k[2]) is None or used[k] < getattr(period, k[2]) for k in keys)
        if room and start >= (order.ready or 0) and enter >= max(period.start, gate.opens):
            used.update(keys)
            return Trip(start, (Stop(gate.name, enter, (order.id,)),))
    return None


def small_result(**fields):
    """Truck 1 splits two 20 ft boxes, then waits outside with a 40. Truck 3 passes midnight."""
    hours = [{"start": start, "end": start + 60, "quota": 2} for start in range(420, 1560, 60)]
    problem = tiny(
        name="Monday",
        date="2026-03-02",
        prices={"currency": "EUR"},
        terminals=[terminal(name, 420, 1560, periods=hours) for name in ("Quay", "Pier")],
        distance_km=[[0, 30.5, 30.5], [30.5, 0, 10], [30.5, 10, 0]],
        orders=[
            {"id": "A", "terminal": "Quay", "size": 20},
            {"id": "B", "terminal": "Pier", "size": 20},
            {"id": "007", "terminal": "Quay", "size": 40},
            {"id": "N", "terminal": "Pier", "size": 20, "count": 2},
        ],
    )
    split = Trip(400, (Stop("Quay", 440.5, ("A",)), Stop("Pier", 460.5, ("B",))))
    waiting = Trip(540, (Stop("Quay", 599.99999, ("007",)),))
    night = Trip(1420, (Stop("Pier", 1460.5, ("N", "N")),))
    return result_of(
        problem, assemble([Truck((split, waiting)), Truck(()), Truck((night,))]), **fields
    )


def hostile_result():
    """Every name is one that a spreadsheet, a browser or a terminal might act on."""
    gates = ["=2*3", "<b>\x07Quay"]
    orders = [{"id": name, "terminal": gates[n % 2], "size": 40} for n, name in enumerate(HOSTILE)]
    problem = tiny(
        name="=9*9</title><script>alert(1)</script>\x1b[2J",
        prices={"currency": "<i>=5*5"},
        terminals=[terminal(name) for name in gates],
        orders=[*orders, {"id": "=4+4<u>", "terminal": gates[0], "size": 20, "due": 1}],
    )
    return last_moment_result(problem)


def haulier_result():
    """A plan with all of version 2. Every drive takes 20 minutes, or 20.5 to or from the Pier.

    BX-12-KL swaps OUT for IMP while it carries ON, rests, and unloads IMP live. "day 1" takes a
    dual to the Pier with a slot that it holds. SUB is left out, and "day 2" is not used.
    """
    hours = [
        {"start": start, "end": start + 60, "quota": 4, "quota_by_type": {"import": 1}}
        for start in range(360, 900, 60)
    ]
    gates = [terminal(name, 360, 900, periods=hours) for name in ("Quay", "Pier")]
    live = {"site": "Bakery", "minutes": 45, "latest": 600, "weight_t": 2.2}
    problem = tiny(
        name="Synthetic haulier",
        date="2026-03-02",
        yard={"name": "Depot", "latitude": 53.5, "longitude": 10.0},
        fleet={
            "trucks": None,
            "cost_per_h": 30,
            "break_min": 30,
            "break_after_min": 300,
            "groups": [{"name": "day", "trucks": 3}, {"name": "BX-12-KL", "trucks": 1}],
        },
        terminals=[
            gates[0] | {"extra_box_min": 4, "latitude": 53.6, "longitude": 10.0},
            gates[1],
        ],
        sites=[{"name": "Bakery", "handling_min": 6, "latitude": 53.5, "longitude": 10.2}],
        distance_km=[[(a != b) * (20 + (2 in (a, b)) / 2) for b in range(4)] for a in range(4)],
        orders=[
            {"id": "OUT", "destination": "Quay", "size": 20, "drop_type": "export", "due": 450},
            {"id": "ON", "destination": "Bakery", "size": 20},
            {"id": "IMP", "origin": "Quay", "size": 20, "collect_type": "import", "via": live}
            | {"weight_t": 12.5, "notes": {"Vessel": "=Ever <b>", "Type": "007"}},
            {"id": "EXP", "origin": "Bakery", "destination": "Pier", "size": 40}
            | {"drop_slot": {"start": 510, "end": 555}},
            {"id": "MT", "origin": "Pier", "size": 40, "deliver_from": 600},
            {"id": "SUB", "destination": "Pier", "size": 40, "count": 2, "skip_cost": 75},
        ],
    )
    swap = (
        Stop("Quay", 420, ("OUT",), collect=("IMP",)),
        Stop("Bakery", 490, ("ON",), via=("IMP",)),
    )
    dual = (Stop("Bakery", 500, collect=("EXP",)), Stop("Pier", 526.5, ("EXP",), collect=("MT",)))
    trucks = [
        Truck((Trip(390, swap),), group="BX-12-KL"),
        Truck((Trip(480, dual),), group="day"),
        Truck((), group="day"),
    ]
    return result_of(problem, assemble(trucks))
