import pickle

import pytest

import tas
from cases import CASES, terminal, tiny


def trip(start, *stops):
    return {
        "start": start,
        "stops": [{"terminal": t, "enter": e, "orders": o} for t, e, o in stops],
    }


def plan(*trucks):
    return tas.Plan(trucks=[{"trips": trips} for trips in trucks])


def order(name="A", terminal="Quay", size=40, **more):
    return {"id": name, "terminal": terminal, "size": size, **more}


def test_the_papers_printed_trucks():
    printed = tas.read_plan(CASES / "fan2019-printed-trucks-4-5.json")
    report = tas.check(tas.example("fan2019"), printed)
    assert [day.km for day in report.trucks] == [760, 900]
    # The paper seems to round 2.5 L/h to 0.042 L/min.
    assert [day.co2_kg for day in report.trucks] == pytest.approx([2026.86, 2401.93], abs=0.15)
    assert {violation.rule for violation in report.violations} == {"missing"}


def test_a_split_trip_priced_by_hand():
    problem = tiny(orders=[order("A", "Quay", 20), order("B", "Pier", 20)])
    report = tas.check(problem, plan([trip(0, ("Quay", 40, ["A"]), ("Pier", 72, ["B"]))]))
    litres = 30 * 1.0 + 10 * 0.75 + 30 * 0.5 + (10 + 20) / 60 * 6
    assert report.ok
    assert report.cost.total == pytest.approx(100 + 6 + litres * 2)
    assert (report.cost.fuel, report.cost.carbon) == pytest.approx((litres * 1.5, litres * 0.5))
    (day,) = report.trucks
    assert (day.km, day.loading_min, day.outside_min, day.last_return) == (70, 10, 12, 112)
    assert (day.queue_min, day.operation_min, day.driving_min) == (8, 12, 70)


def test_fuel_follows_the_real_weight():
    problem = tiny(fleet={"payload_t": 30}, orders=[order(weight_t=6)])
    (day,) = tas.check(problem, plan([trip(0, ("Quay", 35, ["A"]))])).trucks
    assert day.litres == pytest.approx(30 * 0.6 + 30 * 0.5 + 1.5)


def gate(**period):
    return [terminal(periods=[{"start": 0, "end": 100, **period}]), terminal("Pier")]


ONE = [trip(0, ("Quay", 35, ["A"]))]
PAIR = [trip(0, ("Quay", 40, ["A", "A"]))]
TWENTIES = [order(size=20, count=2, weight_t=18)]


@pytest.mark.parametrize(
    ("changes", "trucks", "rule", "amount"),
    [
        ({}, [[trip(0, ("Quay", 30, ["A"]))]], "arrival", 5),
        ({}, [[trip(-4, ("Quay", 35, ["A"]))]], "start", 4),
        ({}, [[trip(570, ("Quay", 607, ["A"]))]], "window", 7),
        ({"terminals": [terminal(opens=50), terminal("Pier")]}, [ONE], "window", 15),
        ({"terminals": gate()}, [[trip(0, ("Quay", 100, ["A"]))]], "period", 0),
        ({"terminals": gate(quota_40=0)}, [ONE], "quota_40", 1),
        ({"terminals": gate(quota_20=1), "orders": TWENTIES}, [PAIR], "quota_20", 1),
        ({"terminals": gate(quota=0), "orders": TWENTIES}, [PAIR], "quota", 2),
        ({}, [[trip(0, ("Pier", 35, ["A"]))]], "terminal", 1),
        ({"orders": [order(ready=9)]}, [ONE], "ready", 9),
        ({"orders": [order(due=33)]}, [ONE], "due", 2),
        ({"orders": [order(count=2)]}, [PAIR], "load", 40),
        ({"orders": TWENTIES, "fleet": {"payload_t": 30}}, [PAIR], "weight", 0.2),
        ({"orders": [order(count=2)]}, [[*ONE, trip(70, ("Quay", 105, ["A"]))]], "start", 5),
        ({"orders": [order(count=3)]}, [ONE], "missing", 2),
        ({}, [ONE, ONE], "surplus", 1),
        ({"orders": [order(count=2)], "fleet": {"trucks": 1}}, [ONE, ONE], "fleet", 1),
        ({"fleet": {"max_shift_min": 60}}, [ONE], "shift", 15),
        ({}, [[trip(0, ("Quay", 40, ["A", "Z"]))]], "unknown", 1),
        ({}, [[trip(0, ("Quay", 35, ["A"]), ("Pier", 55, []))]], "stop", 1),
        ({"orders": TWENTIES}, [[trip(0, ("Quay", 40, ["A"]), ("Quay", 50, ["A"]))]], "stop", 1),
    ],
)
def test_each_rule_is_reported_with_its_amount(changes, trucks, rule, amount):
    (violation,) = tas.check(tiny(**changes), plan(*trucks)).violations
    assert (violation.rule, violation.amount) == (rule, pytest.approx(amount))


def test_a_violation_names_its_truck_trip_and_order():
    problem = tiny(orders=[order(), order("B", due=100)])
    report = tas.check(problem, plan([], [*ONE, trip(1, ("Quay", 110, ["B"]))]))
    late = report.violations[-1]
    assert (late.truck, late.trip, late.order) == (2, 2, "B")
    assert str(late) == "truck 2, trip 2: enters 'Quay' at 01:50, 10 min after the cut-off of 'B'"
    assert pickle.loads(pickle.dumps(report)) == report


def test_the_turn_time_is_a_step_that_also_holds_before_its_start():
    steps = [
        {"start": 100, "queue_min": 50, "operation_min": 0},
        {"start": 200, "queue_min": 1, "operation_min": 0},
    ]
    problem = tiny(terminals=[terminal() | {"turn_times": steps}, terminal("Pier")])
    returns = [
        tas.check(problem, plan([trip(0, ("Quay", enter, ["A"]))])).trucks[0].last_return
        for enter in (35, 199, 200)
    ]
    assert returns == [115, 279, 231]
