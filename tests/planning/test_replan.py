import random
from collections import Counter

import openpyxl
import pytest

import tas
from cases import case, random_problem, terminal, tiny
from tas.model.deliveries import broken_rules

DEPOT = case("depot-small")


@pytest.fixture(scope="module")
def morning():
    return tas.solve(DEPOT)


def past(plan, now):
    """Each trip begun, with all the boxes that it carried."""
    return {
        (number, trip.start): [
            (s.terminal, s.enter, sorted(s.orders + s.missed)) for s in trip.stops
        ]
        for number, truck in enumerate(plan.trucks, 1)
        for trip in truck.trips
        if trip.start < now - 1e-6
    }


def later_bookings(result, now):
    return {(row["id"], row["period_start"]) for row in result.rows() if row["start"] >= now}


def three_trips():
    """One truck: out at 0, 75 and 150, entering 35 minutes later."""
    orders = [{"id": name, "terminal": "Quay", "size": 40} for name in "ABC"]
    trips = [
        {"start": 75 * at, "stops": [{"terminal": "Quay", "enter": 75 * at + 35, "orders": [name]}]}
        for at, name in enumerate("ABC")
    ]
    return tiny(orders=orders), tas.Plan(trucks=[{"trips": trips}])


def starts(result):
    return [[trip.start for trip in truck.trips] for truck in result.plan.trucks]


def test_a_closed_gate_and_five_new_orders(morning, tmp_path):
    values = DEPOT.to_dict()
    gate = values["terminals"][3]
    gate["periods"] = [period for period in gate["periods"] if period["start"] != 840]
    values["orders"] += [
        {"id": f"NEW{n}", "terminal": values["terminals"][n]["name"], "size": 40} for n in range(5)
    ]
    problem = tas.Problem(**values)
    result = tas.replan(problem, morning, now="11:00")
    before, after = later_bookings(morning, 660), later_bookings(result, 660)
    assert result.report.ok
    assert all(truck.trips for truck in result.plan.trucks[morning.trucks :])
    assert past(result.plan, 660) == past(morning.plan, 660)
    assert len(before & after) >= 0.85 * len(before)
    assert {slot.order for slot in result.changes.cancel} == {name for name, _ in before - after}
    assert {(slot.order, slot.start) for slot in result.changes.book} == after - before

    for ending in ("json", "xlsx", "html"):
        tas.write(result, tmp_path / f"plan.{ending}")
    assert tas.read_plan(tmp_path / "plan.json") == result.plan
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Changes"]
    assert "NEW4" in {cell for row in sheet.values for cell in row}
    for text in (repr(result), (tmp_path / "plan.html").read_text(encoding="utf-8")):
        assert "Cancel" in text
        assert result.changes.drivers[0].message in text


@pytest.mark.parametrize("now", [0, "11:00", "19:30"])
def test_with_nothing_changed_a_good_plan_comes_back(morning, now):
    result = tas.replan(DEPOT, morning, now=now)
    assert result.plan.trucks == morning.plan.trucks
    assert "Nothing to change" in repr(result)


def test_a_day_that_is_over_needs_no_search(morning):
    seen = []
    result = tas.replan(DEPOT, morning, now="40:00", on_progress=seen.append)
    assert (result.plan.trucks, seen) == (morning.plan.trucks, [])


def test_a_change_must_save_more_than_its_price():
    problem, plan = three_trips()
    first, second, third = plan.trucks[0].trips
    wasteful = tas.Plan(trucks=[{"trips": [first, second]}, {"trips": [third]}])
    trucks = [
        tas.replan(problem, wasteful, now=10, truck_change_cost=cost).trucks for cost in (99, 101)
    ]
    assert trucks == [1, 2]  # a truck costs 100


@pytest.mark.parametrize("delay", [25, "25", "01:40"])
def test_a_late_truck_stays_late_in_the_next_replan(delay):
    problem, plan = three_trips()
    result = tas.replan(problem, plan, now=50, late={1: delay})
    assert starts(result) == [[0, 100, 175]]
    assert starts(tas.replan(problem, result, now=60, truck_change_cost=0)) == [[0, 100, 175]]
    assert starts(tas.replan(problem, result, now=60, late={1: 10})) == [[0, 110, 185]]
    ignored = tas.Plan(now=50, trucks=[{"free_at": 100, "trips": plan.trucks[0].trips}])
    assert [(v.rule, v.amount) for v in tas.check(problem, ignored).violations] == [("start", 25)]


def test_a_late_truck_is_told_of_its_overtime():
    problem, plan = three_trips()
    result = tas.replan(problem.replace(fleet={"max_shift_min": 300}), plan, now=50, late={1: 255})
    assert result.changes.drivers[0].message == (
        "expected from 05:30, 30 min past the end of its shift; no more trips"
    )


def test_a_truck_that_is_out_hands_over_its_trips():
    problem, plan = three_trips()
    result = tas.replan(problem, plan, now=50, out=[1])
    assert starts(result) == [[0], [50, 125]]
    assert [notice.truck for notice in result.changes.drivers] == [1, 2]
    assert result.changes.cancel == result.changes.book == ()
    with pytest.raises(tas.NoPlanError, match="--partial"):
        tas.replan(problem.replace(fleet={"trucks": 1}), plan, now=50, out=[1])


def test_a_missed_box_comes_back_and_goes_out_again():
    problem, plan = three_trips()
    result = tas.replan(problem.replace(fleet={"fixed_cost": 0}), plan, now=40, missed=["A"])
    (again,) = [row for row in result.rows() if row["id"] == "A"]
    assert again["start"] >= 75
    assert [slot.order for slot in result.changes.book] == ["A"]
    # The box rides home: 30 km at a full load, not an empty one.
    assert result.report.trucks[0].trips[0].litres == pytest.approx(30 + 30 + 1.5)


def test_a_running_shift_is_kept():
    problem, plan = three_trips()
    result = tas.replan(problem.replace(fleet={"max_shift_min": 160}), plan, now=80)
    assert sorted(map(len, starts(result))) == [1, 2]


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        (
            {"terminals": [terminal(periods=[{"start": 60, "end": 600}]), terminal("Pier")]},
            "period",
        ),
        ({"terminals": [terminal(turn=30), terminal("Pier")]}, "start"),
        ({"orders": [{"id": name, "terminal": "Quay", "size": 40} for name in "BC"]}, "unknown"),
    ],
)
def test_a_past_that_no_longer_fits_is_recorded_as_fact(changes, rule):
    problem, plan = three_trips()
    changed = problem.replace(**changes)
    result = tas.replan(changed, plan, now=80)
    assert result.report.ok
    assert [fact.rule for fact in result.report.facts] == [rule]
    unrecorded = tas.Plan(now=80, trucks=result.plan.trucks)
    assert [broken.rule for broken in tas.check(changed, unrecorded).violations] == [rule]


def test_a_fact_cannot_excuse_a_trip_to_come():
    problem, plan = three_trips()
    gate = terminal(periods=[{"start": 0, "end": 600, "quota": 1}])
    cut = problem.replace(terminals=[gate, terminal("Pier")])
    excused = tas.Plan(now=80, facts=[{"rule": "quota", "message": ""}], trucks=plan.trucks)
    assert [broken.rule for broken in tas.check(cut, excused).violations] == ["quota"]


@pytest.mark.parametrize(
    ("events", "cause"),
    [
        ({"now": "soon"}, "not a time"),
        ({"now": "11"}, "write 11:00"),
        ({"late": {1: "00:20"}}, "before now"),
        ({"initial": None}, "no such option"),
        ({"late": {9: 5}}, "from 1 to 5"),
        ({"late": {1: -5}}, "a delay"),
        ({"missed": ["C"]}, "no trip that has begun"),
        ({"missed": "A"}, "must be a list"),
        ({"method": "paper"}, "cannot replan"),
    ],
)
def test_bad_events_are_refused(events, cause):
    with pytest.raises(tas.InputError, match=cause):
        tas.replan(*three_trips(), **{"now": 50, **events})


def disturb(draw, problem, step):
    values = problem.to_dict()
    gate = draw.choice(values["terminals"])
    match draw.randrange(6):
        case 0:
            values["orders"].append({"id": f"N{step}", "terminal": gate["name"], "size": 20})
        case 1:
            values["orders"].pop(draw.randrange(len(values["orders"])))
        case 2 if gate["periods"]:
            draw.choice(gate["periods"])["quota"] = draw.randrange(2)
        case 3:
            gate["periods"] = gate["periods"][1:]
        case 4:
            gate["turn_times"][0]["queue_min"] += 15
        case _:
            values["fleet"]["trucks"] = max(1, values["fleet"]["trucks"] // 2)
    return tas.Problem(**values)


@pytest.mark.filterwarnings("ignore::tas.InputWarning")
@pytest.mark.parametrize("seed", range(60))
def test_chains_of_replans_lose_no_box_and_keep_the_past(seed):
    draw, problem, now = random.Random(seed), random_problem(seed, boxes=16), 0
    options = {"partial": True, "generations": 10, "threads": 1}
    plan = tas.solve(problem, **options).plan
    for step in range(4):
        problem, now = disturb(draw, problem, step), now + draw.randint(0, 90)
        begun = [
            (name, number)
            for number, truck in enumerate(plan.trucks, 1)
            for trip in truck.trips
            for name in trip.stops[0].orders
            if trip.start < now - 1
        ]
        events = draw.choice(
            [{}, {"late": {1: 40}}, {"out": [1]}, {"missed": draw.sample(begun, len(begun[:1]))}]
        )
        result = tas.replan(problem, plan, now=now, margin_min=step % 2 * 5, **events, **options)
        assert past(result.plan, now) == past(plan, now)
        plan = tas.Plan.from_dict(result.plan.to_dict())
        assert tas.check(problem, plan) == result.report
        assert not broken_rules(result)
        rows = result.rows()
        gone = Counter(row["id"] for row in rows if row["truck"] and row["start"] < now - 1e-6)
        accounted = Counter(row["id"] for row in rows)
        assert all(accounted[o.id] == max(o.count, gone[o.id]) for o in problem.orders)
