"""Replans of days with pick-ups, customers, groups and breaks. Every drive takes 30 minutes."""

import datetime as dt

import pytest

import tas
from cases import save, terminal, tiny
from planted import planted_day
from tas.cli.main import main
from tas.model.origin import Origin
from tas.model.plan import amended

QUICK = {"generations": 5, "threads": 1}
CALM = {"drive_spread": 0, "turn_spread": 0, "hour_spread": 0}
HOURS = [{"start": at, "end": at + 60} for at in range(0, 900, 60)]


def day(orders, **fleet):
    groups = [{"name": "BX-12", "trucks": 1}, {"name": "spare", "trucks": 2}]
    return tiny(
        fleet={"trucks": None, "groups": groups, **fleet},
        terminals=[terminal(name, closes=900, periods=HOURS) for name in ("Quay", "Pier")],
        sites=[{"name": "Mill", "handling_min": 10}],
        distance_km=[[30 * (a != b) for a in range(4)] for b in range(4)],
        orders=[{"size": 40, **order} for order in orders],
    )


def truck(*trips, group="BX-12"):
    return {"group": group, "trips": [{"start": start, "stops": stops} for start, stops in trips]}


def stop(place, enter, **boxes):
    return {"place": place, "enter": enter, **{key: ids.split() for key, ids in boxes.items()}}


def chain(**second):
    """One trip: OUT to the quay and IN from it to the mill, then ON from the pier to the mill."""
    orders = [
        {"id": "OUT", "destination": "Quay"},
        {"id": "IN", "origin": "Quay", "destination": "Mill"},
        {"id": "ON", "origin": "Pier", "destination": "Mill", **second},
    ]
    stops = [
        stop("Quay", 35, drop="OUT", collect="IN"),
        stop("Mill", 75, drop="IN"),
        stop("Pier", 115, collect="ON"),
        stop("Mill", 155, drop="ON"),
    ]
    return orders, tas.Plan(trucks=[truck((0, stops))])


def route(result, number=1):
    trips = result.plan.trucks[number - 1].trips
    return [[(stop.place, stop.enter) for stop in trip.stops] for trip in trips]


def slots(listed):
    return [(slot.terminal, slot.start, slot.order, slot.action) for slot in listed]


def test_a_trip_under_way_stands():
    orders, plan = chain()
    result = tas.replan(day(orders), plan, now=50, **QUICK)
    assert result.plan.trucks == plan.trucks
    assert "Nothing to change" in repr(result)


def test_a_truck_that_is_out_stops_where_it_is_empty():
    orders, plan = chain()
    result = tas.replan(day(orders), plan, now=50, out=["bx-12"], **QUICK)
    assert route(result) == [[("Quay", 35), ("Mill", 75)]]
    assert result.changes.cancel == result.changes.book == ()
    assert [(told.name, "ON" in told.message) for told in result.changes.drivers] == [
        ("BX-12", True),
        ("spare 1", True),
    ]


def test_a_late_truck_books_again_for_the_rest_of_its_trip():
    orders, plan = chain()
    result = tas.replan(day(orders), plan, now=50, late={"BX-12": 20}, **QUICK)
    assert route(result) == [[("Quay", 35), ("Mill", 95), ("Pier", 135), ("Mill", 175)]]
    assert slots(result.changes.cancel) == [("Pier", 60, "ON", "collect")]
    assert slots(result.changes.book) == [("Pier", 120, "ON", "collect")]


def test_a_held_slot_that_a_late_truck_cannot_reach_goes_to_another_and_is_not_booked():
    orders, plan = chain(collect_slot={"start": 100, "end": 130})
    result = tas.replan(day(orders), plan, now=50, late={"BX-12": 20}, **QUICK)
    assert route(result)[0] == [("Quay", 35), ("Mill", 95)]
    assert 100 <= route(result, 2)[0][0][1] < 130
    assert result.changes.cancel == result.changes.book == result.plan.facts == ()


def test_both_halves_of_a_dual_are_booked_again():
    orders, plan = chain()
    result = tas.replan(day(orders), plan, now=10, late={1: 30}, **QUICK)
    halves = [("IN", "collect"), ("OUT", "drop")]
    assert slots(result.changes.cancel)[-2:] == [("Quay", 0, *half) for half in halves]
    assert slots(result.changes.book)[-2:] == [("Quay", 60, *half) for half in halves]


def test_a_missed_box_is_missed_at_its_terminal():
    orders, plan = chain()
    result = tas.replan(day(orders), plan, now=80, missed=[("IN", "BX-12")], **QUICK)
    first = result.plan.trucks[0].trips[0].stops[0]
    assert (first.drop, first.collect, first.missed) == (("OUT",), (), ("IN",))
    assert [slot.order for slot in result.changes.book] == ["IN"]
    assert result.report.ok


def test_a_refused_box_leaves_no_room_for_the_other_half_of_its_dual():
    orders, plan = chain()
    result = tas.replan(day(orders), plan, now=40, missed=["OUT"], **QUICK)
    assert route(result)[0] == [("Quay", 35)]
    assert (result.report.ok, result.plan.facts) == (True, ())
    assert sorted(row["id"] for row in result.rows() if row["truck"]) == ["IN", "ON", "OUT"]


def test_a_box_withdrawn_before_it_is_collected_leaves_the_trip():
    orders, plan = chain()
    result = tas.replan(day(orders[:2]), plan, now=50, **QUICK)
    assert route(result) == [[("Quay", 35), ("Mill", 75)]]
    assert slots(result.changes.cancel) == [("Pier", 60, "ON", "collect")]


@pytest.mark.parametrize(("max_km", "number"), [(100, 1), (99, 2)])
def test_a_truck_that_turns_back_has_used_time_and_kilometres(max_km, number):
    plan = tas.Plan(trucks=[truck((0, [stop("Quay", 30, collect="GONE")]))])
    problem = day([{"id": "A", "destination": "Pier"}], max_km=max_km)
    result = tas.replan(problem, plan, now=20, **QUICK)
    assert (result.plan.trucks[0].free_at, result.report.trucks[0].number) == (40, number)
    assert result.changes.drivers[0].message.startswith("returns to its base")


def two_deliveries(second_start):
    orders = [{"id": name, "destination": "Quay"} for name in "ABC"]
    trips = [
        (at, [stop("Quay", at + 35, drop=name)]) for at, name in ((0, "A"), (second_start, "B"))
    ]
    return orders, tas.Plan(trucks=[truck(*trips)])


@pytest.mark.parametrize(("second_start", "trucks"), [(105, 1), (95, 2)])
def test_a_break_already_taken_counts(second_start, trucks):
    orders, plan = two_deliveries(second_start)
    orders[2]["due"] = second_start + 110  # so no further break fits before it
    problem = day(orders, break_min=30, break_after_min=180)
    assert tas.replan(problem, plan, now=110, **QUICK).trucks == trucks


@pytest.mark.parametrize(("max_km", "trucks"), [(180, 1), (179, 2)])
def test_kilometres_already_driven_count(max_km, trucks):
    orders, plan = two_deliveries(75)
    assert tas.replan(day(orders, max_km=max_km), plan, now=110, **QUICK).trucks == trucks


def test_overtime_shows_in_check_and_simulate():
    orders, plan = two_deliveries(75)
    problem = day(orders[:2], max_shift_min=160)
    late = {"BX-12": dt.timedelta(minutes=25)}
    new = tas.replan(problem, plan, now=120, late=late, **QUICK).plan
    assert new.trucks[0].trips == plan.trucks[0].trips
    assert [(fact.rule, fact.amount) for fact in tas.check(problem, new).facts] == [("shift", 15)]
    assert tas.simulate(problem, new, runs=1).expected_overtime_min == 15


def test_trips_that_the_search_cannot_express_are_kept_beside_a_change():
    ends = {"A": (None, "Quay"), "B": (None, "Pier"), "C": ("Quay", "Mill")}
    orders = [{"id": k, "origin": a, "destination": b, "size": 20} for k, (a, b) in ends.items()]
    swap = [stop("Quay", 240, drop="A", collect="C"), stop("Pier", 280, drop="B")]
    plan = tas.Plan(
        trucks=[
            truck((200, [*swap, stop("Mill", 320, drop="C")])),
            truck((200, [stop("Quay", 235, drop="D")]), group="spare"),
        ]
    )
    problem = day([*orders, {"id": "D", "destination": "Quay", "due": 240}])
    result = tas.replan(problem, plan, now=100, out=["spare 1"], **QUICK)
    assert result.plan.trucks[0] == plan.trucks[0]
    assert [told.name for told in result.changes.drivers] == ["spare 1", "spare 2"]


def test_such_trips_yield_where_a_box_would_be_left_over():
    ends = {"A": (None, "Quay"), "B": (None, "Pier"), "C": ("Quay", "Mill")}
    orders = [{"id": k, "origin": a, "destination": b, "size": 20} for k, (a, b) in ends.items()]
    swap = [stop("Quay", 240, drop="A", collect="C"), stop("Pier", 280, drop="B")]
    plan = tas.Plan(trucks=[truck((200, [*swap, stop("Mill", 320, drop="C")]))])
    rush = {"id": "D", "destination": "Quay", "due": 240, "needs": ["BX-12"]}
    assert tas.replan(day([*orders, rush]), plan, now=100, **QUICK).report.ok


@pytest.mark.parametrize("seed", range(17, 23))
def test_a_margin_is_kept_unless_another_is_given(seed):
    def least_slack(result):
        trips = (t for truck in result.report.trucks for t in truck.trips if t.start >= 100)
        return min((min(visit.slack) for trip in trips for visit in trip.visits), default=12)

    problem = planted_day(seed, spare=3)[0]
    morning = tas.solve(problem, margin_min=12, partial=True, **QUICK)
    noon = tas.replan(problem, morning.plan, now=100, late={1: 30}, partial=True, **QUICK)
    assert min(least_slack(morning), least_slack(noon)) >= 12 - 1e-6
    other = tas.replan(problem, noon, now=100, margin_min=0, partial=True, **QUICK)
    assert (noon.plan.margin_min, other.plan.margin_min) == (12, 0)


def test_the_warnings_of_the_old_plan_are_carried():
    orders, plan = chain()
    doubted = amended(plan, origin=Origin(("an edit was ignored",)))
    result = tas.replan(day(orders), doubted, now=50, **QUICK)
    assert result.plan.origin.warnings == ("an edit was ignored",)


def test_names_on_the_command_line(tmp_path, capsys):
    orders, plan = chain()
    files = [save(tmp_path / "day.json", day(orders).to_dict()), tmp_path / "plan.json"]
    tas.write(plan, files[1])
    command = ["replan", *map(str, files), "--now", "00:50", "--generations", "5"]
    events = ["--late", "BX-12=10", "--out", "spare 1", "--missed", "IN@BX-12@collect"]
    assert main([*command, *events]) == 0
    assert "truck BX-12: expected from" in capsys.readouterr().out
    assert main([*command, "--out", "BX-13"]) == 2
    assert "did you mean 'BX-12'" in capsys.readouterr().err


def test_a_replay_carries_live_work_and_a_shortened_break_through_the_day():
    live = {"id": "IN", "origin": "Quay", "via": {"site": "Mill", "minutes": 60}}
    held = {"id": "OUT", "destination": "Pier", "drop_slot": {"start": 200, "end": 245}}
    first = [stop("Quay", 30, collect="IN"), stop("Mill", 70, via="IN")]
    plan = tas.Plan(trucks=[truck((0, first), (195, [stop("Pier", 230, drop="OUT")]))])

    def misses(**fleet):
        problem = day([live, held], **fleet)
        assert tas.simulate(problem, plan, runs=1, **CALM).expected_misses == 0
        return tas.simulate(problem, plan, **CALM | {"turn_spread": 0.3}).stops[-1].miss_chance

    # The stops take 10 and 60 minutes. They may run 45 minutes over, or only 15 with the break.
    assert misses() == pytest.approx(0.025, abs=0.01)
    assert misses(break_min=30, break_after_min=200) == pytest.approx(0.19, abs=0.02)


@pytest.mark.parametrize(("late", "back", "free_at"), [(10, 80, 95), (25, 95, 100)])
def test_a_wait_at_the_base_takes_up_a_delay(late, back, free_at):
    orders = [{"id": "IN", "origin": "Quay", "deliver_from": 90}]
    plan = tas.Plan(trucks=[truck((0, [stop("Quay", 30, collect="IN")]))])
    result = tas.replan(day(orders), plan, now=50, late={1: late}, **QUICK)
    assert result.plan.trucks[0].delays == (tas.Delay(30, late),)
    assert (result.report.trucks[0].trips[0].back, result.plan.trucks[0].free_at) == (back, free_at)


def test_a_driver_is_told_to_go_back_for_a_missed_box():
    orders = [{"id": "IN", "origin": "Quay"}, {"id": "OUT", "destination": "Pier"}]
    trips = (0, [stop("Quay", 30, collect="IN")]), (75, [stop("Pier", 110, drop="OUT")])
    result = tas.replan(
        day(orders), tas.Plan(trucks=[truck(*trips)]), now=50, missed=["IN"], **QUICK
    )
    (notice,) = result.changes.drivers
    assert notice.message.startswith("goes back for IN; ")


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("slot", [{"start": 0, "end": 20}, {"start": 90, "end": 120}])
def test_a_stop_outside_its_held_slot_is_saved_without_a_warning(tmp_path, ending, slot):
    problem = day([{"id": "OUT", "destination": "Quay", "drop_slot": slot}])
    plan = tas.Plan(trucks=[truck((0, [stop("Quay", 35, drop="OUT")]))])
    path = tmp_path / f"plan.{ending}"
    tas.write(tas.Result(problem=problem, plan=plan, report=tas.check(problem, plan)), path)
    for known in (problem, None):
        assert tas.read_plan(path, known, strict=True) == plan
