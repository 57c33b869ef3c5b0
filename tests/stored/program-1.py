"""A program written against tas 0.1.0. It must run in every later release: never edit it.

It uses each public name, keyword, attribute and flag, on a synthetic day, and relies only on
what holds for any good plan. It needs the extras `plot` and `dask`, and writes files into the
current folder.
"""

import contextlib
import dataclasses
import datetime
import io
import json
import math
import pickle
import runpy
import shlex
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy

import tas
from tas import (
    Chromosome, Cost, InputError, NoPlanError, Parameters, Plan, Problem, Progress, Report, Result,
    TasError, bound, check, compare, example, read, read_plan, replan, simulate, slots, solve,
    sweep, write,
)

DATE = datetime.date(2026, 3, 2)
KNOBS = dict(
    population=4, pressure=0.5, tries=5, tries_growth=1, range=1.0, range_growth=1.0, stall=1.0,
    moves=("relocate", "swap", "two_opt", "rebook", "pair", "trade"),
)
SEARCH = dict(
    seed=1, time_limit=600, generations=2, threads=1, partial=False, margin_min=0,
    parameters=Parameters(**KNOBS),
)


def near(value, expected):
    return math.isclose(value, expected, rel_tol=1e-5, abs_tol=1e-5)


def record(item, **expected):
    """A frozen dataclass with these values, which can be copied, changed and pickled."""
    for name, value in expected.items():
        found = getattr(item, name)
        assert near(found, value) if type(value) is float else found == value, (name, found)
    assert expected.keys() <= dataclasses.asdict(item).keys()
    assert dataclasses.replace(item, **{name: getattr(item, name) for name in expected}) == item
    assert pickle.loads(pickle.dumps(item)) == item
    with raises(dataclasses.FrozenInstanceError):
        setattr(item, next(iter(expected)), None)


def unpacked(item, names):
    """A named tuple of just these fields, in this order."""
    values = tuple(getattr(item, name) for name in names.split())
    assert (*item,) == values and item[-1] == values[-1]
    assert list(item._asdict()) == names.split() and item._replace() == item
    return item


@contextlib.contextmanager
def raises(kind):
    caught = []
    try:
        yield caught
    except kind as error:
        caught.append(error)
    assert caught, f"no {kind.__name__}"


def gate(name, *periods):
    turn = {"start": 0, "queue_min": 4, "operation_min": 6}
    return {"name": name, "opens": "08:00", "closes": "16:00", "periods": periods, "turn_times": [turn]}


DAY = Problem(
    format="tas-problem/1",
    name="A synthetic day",
    date=DATE,
    yard={"name": "Yard", "loading_min": 5},
    fleet={
        "trucks": 3, "speed_kmh": 60, "fixed_cost": 100, "fuel_empty_l_per_km": 0.5,
        "fuel_full_l_per_km": 1.0, "fuel_idle_l_per_h": 6, "co2_kg_per_l": 2.5, "payload_t": 30,
        "max_shift_min": 900,
    },
    prices={"currency": "EUR", "fuel_per_l": 1.5, "carbon_per_kg": 0.2, "waiting_per_h": 30},
    terminals=[
        gate(
            "Quay",
            {"start": "08:00", "end": "09:00", "quota_40": 1, "quota_20": 2, "quota": 3},
            {"start": "12:00", "end": "16:00"},
        ),
        gate("Pier", {"start": 480, "end": 960}),
    ],
    distance_km=numpy.array([[0, 30, 30], [30, 0, 10], [30, 10, 0]]),
    travel_min=[[0, 30, 30], [30, 0, 10], [30, 10, 0]],
    orders=[
        {"id": "A", "terminal": "Quay", "size": 40, "ready": "06:00", "due": "15:00", "weight_t": 30},
        {"id": "B", "terminal": "Pier", "size": 20, "count": 2},
    ],
)
BEST = 287.0
PLAN = Plan(
    format="tas-plan/1", partial=False, left_over=[], now=None, facts=[], changes=None,
    trucks=[{"trips": [
        {"start": 445, "stops": [{"terminal": "Quay", "enter": "08:00", "orders": ["A"]}]},
        {"start": 600, "stops": [{"terminal": "Pier", "enter": 640, "orders": ["B", "B"]}]},
    ]}],
)
PLAIN = DAY.replace(  # only what the published method knows
    fleet={"payload_t": None, "max_shift_min": None},
    travel_min=None,
    terminals=[gate(name, {"start": 480, "end": 960}) for name in ("Quay", "Pier")],
    orders=[
        {"id": f"{name}{size}", "terminal": name, "size": size}
        for name in ("Quay", "Pier") for size in (40, 20)
    ],
)
# One more slot in the morning saves a truck, since no shift spans both periods.
SCARCE = DAY.replace(
    fleet={"max_shift_min": 200},
    terminals=[
        gate("Quay", {"start": 480, "end": 600, "quota_40": 1}, {"start": 900, "end": 960, "quota_40": 1}),
        DAY.terminals[1],
    ],
    orders=[{"id": "A", "terminal": "Quay", "size": 40, "count": 2}],
)


def problems():
    assert isinstance(tas.__version__, str) and all(hasattr(tas, name) for name in tas.__all__)
    assert (DAY.format[:12], DAY.name, DAY.date, DAY.boxes) == ("tas-problem/", "A synthetic day", DATE, 3)
    assert DAY.distance_km[1][2] == DAY.travel_min[1][2] == DAY.drive_min(origin=1, destination=2) == 10
    assert (DAY.litre_price, DAY.load_share(order=DAY.orders[1])) == (2, 0.5)
    record(DAY.yard, name="Yard", loading_min=5)
    record(
        DAY.fleet, trucks=3, speed_kmh=60, fixed_cost=100, fuel_empty_l_per_km=0.5,
        fuel_full_l_per_km=1, fuel_idle_l_per_h=6, co2_kg_per_l=2.5, payload_t=30, max_shift_min=900,
    )
    record(DAY.prices, currency="EUR", fuel_per_l=1.5, carbon_per_kg=0.2, waiting_per_h=30)
    quay, order = DAY.terminals[0], DAY.orders[0]
    record(quay, name="Quay", opens=480, closes=960, periods=quay.periods, turn_times=quay.turn_times)
    record(quay.periods[0], start=480, end=540, quota_40=1, quota_20=2, quota=3)
    record(quay.turn_time_at(time=500), start=0, queue_min=4, operation_min=6)
    assert (quay.period_at(time=720), quay.period_at(540)) == (1, None)
    record(order, id="A", terminal="Quay", size=40, count=1, ready=360, due=900, weight_t=30)

    values = json.loads(json.dumps(DAY.to_dict()))
    assert values["orders"][0]["terminal"] == "Quay" and values["fleet"]["trucks"] == 3
    assert Problem(**values) == Problem.from_dict(values=values) == pickle.loads(pickle.dumps(DAY)) == DAY
    assert hash(Problem(**values)) == hash(DAY) and dataclasses.replace(DAY, name="B").name == "B"
    moved = DAY.replace(
        orders=[dataclasses.replace(order, terminal="Pier")],
        fleet=dataclasses.replace(DAY.fleet, trucks=1),
        terminals=[dataclasses.replace(quay, periods=()), DAY.terminals[1]],
        prices={"fuel_per_l": 2},
    )
    assert [row["terminal"] for row in solve(moved, generations=0).rows()] == ["Pier"]
    assert example() == example(name="fan2019") and example("depot-small").boxes > 200


def plans_and_reports():
    assert PLAN.format.startswith("tas-plan/")
    assert (PLAN.partial, PLAN.left_over, PLAN.now, PLAN.facts, PLAN.changes) == (False, (), None, (), None)
    truck = PLAN.trucks[0]
    trip = truck.trips[0]
    record(truck, trips=truck.trips, free_at=None, out=False)
    record(trip, start=445, stops=trip.stops)
    record(trip.stops[0], terminal="Quay", enter=480, orders=("A",), missed=())
    assert trip.began_before(now=446) and not trip.began_before(None)
    values = json.loads(json.dumps(PLAN.to_dict()))
    stop = values["trucks"][0]["trips"][0]["stops"][0]
    assert (stop["terminal"], stop["enter"], stop["orders"]) == ("Quay", 480, ["A"])
    stop["enter"] = "2026-03-02T08:00"
    assert Plan.from_dict(values=values, date=DATE) == Plan(trucks=PLAN.trucks) == PLAN

    report = check(problem=DAY, plan=PLAN)
    assert report.ok and near(report.km, 120) and near(report.co2_kg, 233.75)
    record(report, violations=(), cost=report.cost, trucks=report.trucks, facts=())
    record(report.cost, total=BEST, fixed=100.0, waiting=0.0, carbon=46.75, fuel=140.25)
    assert Report((), report.cost, report.trucks, facts=()) == report
    assert Cost(5, 1, 2, 1.5, 0.5) == Cost(total=5, fixed=1, waiting=2, carbon=1.5, fuel=0.5)
    (day,) = report.trucks
    record(
        day, number=1, first_start=445.0, last_return=680.0, km=120.0, driving_min=120.0,
        loading_min=15.0, yard_min=80.0, outside_min=0.0, queue_min=8.0, operation_min=12.0,
        litres=93.5, co2_kg=233.75, trips=day.trips,
    )
    start, depart, (visit,), back, load, km, driving_min, litres = unpacked(
        day.trips[0], "start depart visits back load km driving_min litres"
    )
    assert (start, depart, back, load, km, driving_min) == (445, 450, 520, 1, 60, 60) and near(litres, 46.5)
    terminal, orders, period, *minutes = unpacked(
        visit, "terminal orders period arrive enter queue_min operation_min missed"
    )
    assert (terminal, period) == (DAY.terminals[0], DAY.terminals[0].periods[0])
    assert orders == visit.delivered == DAY.orders[:1] and minutes == [480, 480, 4, 6, 0]
    assert (visit.outside_min, visit.leave, visit.slack) == (0, 490, (60, 420))

    late = DAY.replace(orders=[dataclasses.replace(DAY.orders[0], due=470), DAY.orders[1]])
    (broken,) = check(late, PLAN).violations
    rule, message, *rest = unpacked(broken, "rule message amount order truck trip")
    assert (rule, rest) == ("due", [10, "A", 1, 1]) and message in str(broken)

    edited = dataclasses.replace(trip, stops=(dataclasses.replace(trip.stops[0], terminal="Pier"),))
    wrong = dataclasses.replace(PLAN, trucks=(dataclasses.replace(truck, trips=(edited,)),))
    assert "missing" in [broken.rule for broken in check(DAY, wrong).violations]


def solving():
    seen = []
    result = solve(problem=DAY, method="hgavns", initial=PLAN, on_progress=seen.append, bound=True, **SEARCH)
    assert isinstance(result, Result) and isinstance(result.plan, Plan) and isinstance(result.report, Report)
    assert result.problem == DAY and near(result.cost.total, BEST) and result.seconds > 0
    assert (result.trucks, result.min_trucks, result.left_over, result.changes) == (1, 1, (), None)
    assert result.stop_reason in ("converged", "generations", "optimal")
    assert 0 < result.bound <= result.cost.total and 0 <= result.gap < 1
    for progress in (seen[-1], result.history[-1]):
        _, _, cost, trucks, left_over = unpacked(progress, "generation seconds cost trucks left_over")
        assert near(cost, BEST) and (trucks, left_over) == (1, 0)
    assert Progress(0, 1.0, 2.0, 1) == Progress(generation=0, seconds=1.0, cost=2.0, trucks=1, left_over=0)
    assert "287.00" in repr(result) and "287" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)) == result
    assert solve(DAY, initial=result, generations=10**6, on_progress=lambda _: True).stop_reason == "callback"
    record(Parameters(**KNOBS), **KNOBS)

    given = Result(
        problem=DAY, plan=PLAN, report=check(DAY, PLAN), stop_reason="given", seconds=0.0,
        history=(), bound=None, min_trucks=None,
    )
    assert given.gap is None and dataclasses.replace(given, bound=BEST / 2).gap > 0.99
    assert given.rows()[0].items() >= dict(
        id="A", terminal="Quay", size=40, weight_t=30, truck=1, trip=1, period_start=480,
        period_end=540, start=445, depart=450, arrive=480, enter=480, leave=490, back=520,
        left_over=None,
    ).items()

    assert near(solve(DAY, method="exact", threads=1).cost.total, BEST)
    assert solve(PLAIN, method="paper", generations=1, parameters=Parameters(population=4)).report.ok
    assert 0 < bound(problem=DAY, time_limit=0) <= BEST and bound(DAY, 0) > 0

    parent = Chromosome.random(problem=PLAIN, seed=1)
    assert (parent.problem, parent.forties, sorted(parent.genes[:2])) == (PLAIN, 2, ["Pier", "Quay"])
    mine = Chromosome(problem=PLAIN, genes=["Quay", 2, 1, "Pier"])
    for child in (mine.relocate(source=0, target=1), mine.swap(first=0, second=1), mine.reverse(first=0, last=1)):
        assert child.genes == ("Pier", "Quay", "Quay", "Pier") and child.decode().report.ok


def errors():
    heavy = DAY.replace(fleet={"payload_t": 20})
    with raises(NoPlanError) as caught:
        solve(heavy)
    assert isinstance(caught[0], TasError) and caught[0].impossible and isinstance(caught[0].left_over, tuple)
    result = solve(heavy, partial=True, generations=1)
    (left,) = result.left_over
    record(left, order="A", count=1, reason="too_heavy", impossible=True, message=left.message)
    assert result.plan.partial and result.plan.left_over == (left,) and left.message
    error = pickle.loads(pickle.dumps(NoPlanError(message="none", impossible=False, left_over=[left])))
    assert (str(error), error.impossible, error.left_over) == ("none", False, (left,))

    Path("bad.json").write_text(json.dumps(DAY.to_dict() | {"yard": {"loading_min": -1}}))
    with raises(InputError) as caught:
        read("bad.json")
    assert isinstance(caught[0], TasError) and isinstance(caught[0], ValueError)
    place, cause = unpacked(caught[0].faults[0], "place cause")
    assert caught[0].source == "bad.json" and "loading_min" in place and cause in str(caught[0])
    assert InputError(faults=caught[0].faults, source="x").faults == caught[0].faults
    assert str(InputError("wrong")) == "wrong"


def files():
    result = solve(DAY, initial=PLAN, generations=0)
    for name in ("day.json", "day.xlsx"):
        write(item=DAY, path=name)
        assert read(path=Path(name)) == DAY
    for name in ("result.json", "result.csv", "result.xlsx"):
        write(result, name)
        again = read_plan(path=name, problem=DAY, date_order="dmy", encoding="utf-8", on_note=[].append)
        assert again.trucks == result.plan.trucks
    write(PLAN, Path("plan.json"))
    assert read_plan("plan.json") == PLAN
    for item, name in ((result, "result.html"), (result, "result.svg"), (DAY, "day.png")):
        write(item, name)
        assert Path(name).stat().st_size

    Path("orders.csv").write_text(
        "Réf;Terminal;Size;Count;Cut-off;Notes\nA;Quay;40;1;02/03/2026 15:00;x\nB;Pier;20;2;;\n", "cp1252"
    )
    Path("periods.csv").write_text("Terminal,Start,End,Quota\nQuay,08:00,16:00,5\nPier,08:00,16:00,5\n")
    notes = []
    tabled = read(
        "day.json", orders="orders.csv", periods="periods.csv", date="2026-03-02", date_order="dmy",
        columns={"Réf": "id", "Notes": "ignore"}, encoding="cp1252", on_note=notes.append,
    )
    assert (tabled.orders[0].id, tabled.orders[0].due, tabled.terminals[1].periods[0].quota) == ("A", 900, 5)
    assert notes and all(isinstance(note, str) for note in notes)
    listed = read(
        "day.xlsx", date=DATE, orders=[{"id": "C", "terminal": "Pier", "size": 20}],
        periods=[["terminal", "start", "end"], ["Pier", "09:00", "10:00"]],
    )
    assert (listed.boxes, listed.terminals[1].periods[0].start) == (1, 540)


def through_the_day():
    result = replan(
        problem=DAY, plan=PLAN, now="09:00", late={}, out=[1], missed=["A"], slot_change_cost=5,
        truck_change_cost=1, bound=False, on_progress=lambda _: None, method="hgavns", **SEARCH,
    )
    first, changes = result.plan.trucks[0], result.changes
    assert (result.plan.now, first.out, first.trips[0].stops[0].missed) == (540, True, ("A",))
    record(changes, cancel=changes.cancel, book=changes.book, drivers=changes.drivers)
    (slot,) = [slot for slot in changes.book if slot.order == "A"]
    record(slot, terminal="Quay", order="A", enter=slot.enter, start=720, end=960)
    (notice,) = [notice for notice in changes.drivers if notice.truck == 1]
    record(notice, truck=1, message=str(notice.message))
    assert replan(DAY, result, now=545, generations=2).report.ok
    for late, free_at in ((40, 560), ("10:30", 630)):
        delayed = replan(DAY, PLAN, now=500, late={1: late}, missed=[("A", 1)], generations=2)
        assert delayed.plan.trucks[0].free_at == free_at
    slower = replan(DAY.replace(yard={"loading_min": 6}), PLAN, now=500, generations=2)
    (fact,), (excused,) = slower.plan.facts, slower.report.facts
    record(fact, rule="arrival", message=excused.message, order="A", truck=1, trip=1)

    risk = simulate(
        problem=DAY, plan=PLAN, runs=20, seed=1, drive_spread=0, turn_spread=0, hour_spread=0,
        grace_min=5, miss_wait_min=10,
    )
    record(
        risk, runs=20, planned_cost=BEST, mean_cost=BEST, cost_percentiles=risk.cost_percentiles,
        expected_misses=0, expected_late_boxes=0, expected_overtime_min=0, stops=risk.stops,
    )
    assert near(dict(risk.cost_percentiles)[95], BEST) and risk.riskiest(count=1) == risk.riskiest() == []
    names = "truck trip terminal orders enter slack_min mean_enter miss_chance cut_off_chance"
    assert unpacked(risk.stops[0], names) == (1, 1, "Quay", ("A",), 480, 60, 480, 0, 0)
    assert risk.rows()[0].keys() >= set(names.split())
    write(simulate(DAY, result, runs=5), "risk.csv")


def studies():
    both = compare(problem=DAY, method="hgavns", on_progress=lambda _: None, **SEARCH)
    booked, unbooked = both.with_appointments, both.without_appointments
    record(both, with_appointments=booked, without_appointments=unbooked)
    assert both.sides() == {"with": booked, "without": unbooked}
    assert near(both.saving, unbooked.cost.total - booked.cost.total)
    assert both.totals()["total_cost"] == (booked.cost.total, unbooked.cost.total)
    minutes = "km co2_kg loading_min yard_min outside_min queue_min operation_min"
    totals = "trucks fixed_cost waiting_cost carbon_cost fuel_cost boxes_left_over"
    assert both.totals().keys() >= {*minutes.split(), *totals.split()}
    assert both.rows()[0].keys() >= {*minutes.split(), "appointments", "truck", "trips", "first_start", "last_return"}
    write(both, "both.csv")

    steps = []
    with ThreadPoolExecutor(1) as executor:
        table = sweep(
            problem=DAY, vary={"carbon_per_kg": [0, 1], "fleet.trucks": range(3, 4)}, seeds=2,
            executor=executor, checkpoint="runs.jsonl", on_progress=lambda *step: steps.append(step),
            method="hgavns", **SEARCH,
        )
    record(table, varied=("carbon_per_kg", "trucks"), columns=table.columns, values=table.values, complete=True)
    row = table.rows()[1]
    assert steps[-1] == (4, 4) and row == dict(zip(table.columns, table.values[1]))
    assert (row["carbon_per_kg"], row["runs"], row["plans"], row["note"]) == (1, 2, 2, "")
    figures = "cost_mean cost_sd cost_best trucks_mean co2_kg_mean co2_avoided_kg cost_per_t_avoided"
    assert row.keys() >= set(figures.split())
    write(table, "table.csv")

    start = solve(SCARCE, generations=2)
    advice = slots(problem=SCARCE, top=1, extra=1, initial=start, seed=1, time_limit=None, threads=1, margin_min=0)
    record(advice, base=advice.base, requests=advice.requests, interrupted=False)
    (request,) = advice.requests
    record(
        request, terminal="Quay", start=480, end=600, size=40, extra=1, saving=100.0, result=request.result
    )
    assert (advice.base.trucks, request.result.trucks) == (2, 1) and str(request) in str(advice)


def command(line, code=0):
    """What `python -m tas` prints. It runs in this process, which is quicker."""
    sys.argv, out = ["tas", *shlex.split(line)], io.StringIO()
    with raises(SystemExit) as caught, contextlib.redirect_stdout(out):
        runpy.run_module("tas", run_name="__main__")
    assert (caught[0].code or 0) == code, line
    words = sys.argv
    for flag, name in zip(words, words[1:]):
        if code == 0 and flag in ("-o", "--output", "--plan-with", "--plan-without", "--checkpoint"):
            assert Path(name).stat().st_size, name
    return out.getvalue()


def commands():
    from distributed import LocalCluster

    day = (
        "day.json --orders orders.csv --periods periods.csv --date 2026-03-02 --date-order dmy "
        "--columns Réf=id --columns Notes=ignore --encoding cp1252"
    )
    common = "--seed 1 --time-limit 600 --threads 1 --margin-min 1"
    search = f"{common} --generations 2 --partial --parameters population=4 --parameters moves=swap,pair"
    assert tas.__version__ in command("--version") and "solve" in command("--help") and command("solve -h")
    command("example -o paper.json")
    command("example fan2019 --output paper.xlsx")
    command("example depot-small --output depot.json")
    assert "287.00" in command(f"solve {day} {search} --method hgavns --initial plan.json --bound -o s.json --output s.csv")
    write(PLAIN, "plain.json")
    command("solve plain.json --method paper --generations 1 --parameters population=4")
    assert "287.00" in command("solve day.json --method exact --threads 1")
    assert "287.00" in command(f"check {day} s.csv")
    command("check plain.json plan.json", code=1)
    command("check absent.json plan.json", code=2)
    assert command(f"bound {day} --time-limit 0")
    assert command(f"slots {day} {common} --time-limit 0 --top 1 --extra 1 --initial plan.json")
    command(f"report {day} plan.json -o r.html --output r.xlsx")
    command(
        f"replan {day} plan.json {search} --bound --now 08:30 --late 1=10 --out 3 --missed A@1 "
        "--slot-change-cost 5 --truck-change-cost 1 -o noon.json --output noon.csv"
    )
    command("replan day.json plan.json --generations 2 --now 08:30 --late 1=10:30 --missed A")
    command(
        f"simulate {day} plan.json --runs 5 --seed 1 --drive-spread 0.1 --turn-spread 0.1 "
        "--hour-spread 0.1 --grace-min 5 --miss-wait-min 10 -o risk-1.csv --output risk-2.csv"
    )
    command(
        f"compare {day} {search} --method hgavns -o c.csv --output c.svg --plan-with with.json "
        "--plan-without without.json"
    )
    local = dict(processes=False, protocol="tcp://", host="127.0.0.1", scheduler_port=0, dashboard_address=None)
    with LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        command(
            f"sweep {day} {search} --method hgavns --vary fixed_cost=100,200 --vary loading_min=4:6:2 "
            f"--seeds 1 --checkpoint kept.jsonl --scheduler {cluster.scheduler_address} -o w.csv --output w.svg"
        )


for part in (problems, plans_and_reports, solving, errors, files, through_the_day, studies, commands):
    part()
    print(part.__name__, "ok")
