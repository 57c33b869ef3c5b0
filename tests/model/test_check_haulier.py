"""The rules and costs of version 2. The times and amounts follow from those in `hand_day`."""

import dataclasses

import pytest

import tas
from cases import CASES, case
from hand_day import hand_day

BREAKS = {"day.break_min": 30, "day.break_after_min": 150}
TWENTIES = {f"{box}.size": 20 for box in ("EXP", "IMP", "BACK")}
MORE = {"orders.3": {"id": "MORE", "destination": "Pier", "size": 40}}
FROM_EAST = {
    "orders.3": {"id": "MORE", "origin": "East", "destination": "Bakery", "size": 40},
    "trucks.1": {
        "group": "east",
        "trips": [{"start": 0, "stops": [{"place": "Bakery", "enter": 32, "drop": ["MORE"]}]}],
    },
}


def checked(changes=None):
    problem, plan = hand_day(changes)
    return tas.check(tas.Problem(**problem), tas.Plan(**plan))


def second_trip(start):
    """It takes 75 minutes."""
    stop = {"place": "Pier", "enter": start + 35, "drop": ["MORE"]}
    return MORE | {"trips.1": {"start": start, "stops": [stop]}}


def slot(start, end):
    return {"start": start, "end": end}


def on_trip(rule, order, amount, truck=1, trip=1):
    return rule, truck, trip, order, amount


def on_truck(rule, amount, truck=1):
    return rule, truck, None, None, amount


def on_day(rule, amount, order=None):
    return rule, None, None, order, amount


# fmt: off
BROKEN = {
    "a trip with no stop": ({"trips.1": {"start": 300, "stops": []}},
                            [on_trip("load", None, 0, trip=2)]),
    "a stop with no box": ({"stops.4": {"place": "Pier", "enter": 234}},
                           [on_trip("stop", None, 1)]),
    "a stop at the base": ({"BACK.origin": None, "BACK.destination": "Pier", "BACK.skip_cost": 1,
                            "stops.3": {"enter": 234, "collect": ["BACK"]}},
                           [on_trip("stop", None, 1), on_trip("terminal", "BACK", 1)]),
    "a drop after a stop at that place": (
        TWENTIES | {"BACK.origin": None, "BACK.destination": "Pier",
                    "stops.3": {"place": "Pier", "enter": 214, "drop": ["BACK"]}},
        [on_trip("stop", None, 1)]),
    "a trip that does not end empty": ({"BACK.destination": "Pier"},
                                       [on_trip("terminal", "BACK", 1)]),
    "45 ft on a 40 ft truck": ({"IMP.size": 45}, [on_trip("load", "IMP", 5)]),
    "40 ft on a 20 ft truck": (TWENTIES | {"day.length_ft": 20, "BACK.size": 40},
                               [on_trip("load", "BACK", 20)]),
    "three boxes": (TWENTIES | {"day.length_ft": 45, "BACK.count": 3,
                                "stops.3.collect": ["BACK"] * 3}, [on_trip("load", "BACK", 15)]),
    "too heavy for its group": ({"fleet.payload_t": 30, "day.payload_t": 20, "EXP.weight_t": 25},
                                [on_trip("weight", "EXP", 0.25)]),
    "too heavy after a live load": ({"day.payload_t": 20, "IMP.weight_t": 4,
                                     "IMP.via.weight_t": 30}, [on_trip("weight", "IMP", 0.5)]),
    "collected where it is not": ({"BACK.origin": "Pier"}, [on_trip("origin", "BACK", 1)]),
    "dropped at another place": ({"EXP.destination": "Pier"}, [on_trip("terminal", "EXP", 1)]),
    "dropped but never collected": (
        {"EXP.origin": "Pier"}, [on_trip("cargo", "EXP", 1), on_day("missing", 1, "EXP")]),
    "live work left out": ({"stops.1": None}, [on_trip("via", "IMP", 1)]),
    "live work left out on the way home": ({"BACK.via": {"site": "Bakery", "minutes": 5}},
                                           [on_trip("via", "BACK", 1)]),
    "live work that is not ordered": ({"IMP.via": None}, [on_trip("via", "IMP", 1)]),
    "live work at another site": ({"east.base": None, "IMP.via.site": "East"},
                                  [on_trip("via", "IMP", 1)]),
    "tags that the truck lacks": ({"day.tags": ["cool"], "IMP.needs": ["cool", "hazmat", "tall"]},
                                  [on_trip("needs", "IMP", 2)]),
    "pinned to another group": ({"EXP.needs": ["east"]}, [on_trip("needs", "EXP", 1)]),
    "loaded before it is ready": ({"EXP.ready": 63}, [on_trip("ready", "EXP", 3)]),
    "loaded too late": ({"EXP.collect_by": 53}, [on_trip("collect_by", "EXP", 7)]),
    "collected before it is ready": ({"IMP.ready": 108}, [on_trip("ready", "IMP", 8)]),
    "collected too late": ({"IMP.collect_by": 97}, [on_trip("collect_by", "IMP", 3)]),
    "worked too early": ({"IMP.via.earliest": 140}, [on_trip("earliest", "IMP", 6)]),
    "worked too late": ({"IMP.via.latest": 130}, [on_trip("latest", "IMP", 4)]),
    "dropped too early": ({"IMP.deliver_from": 200}, [on_trip("deliver_from", "IMP", 6)]),
    "dropped too late": ({"IMP.due": 185}, [on_trip("due", "IMP", 9)]),
    "unloaded too late": ({"BACK.due": 250}, [on_trip("due", "BACK", 4)]),
    "unloading waits for the other box": (
        TWENTIES | {"BACK.due": 260, "stops.3.collect": ["BACK", "MORE"],
                    "orders.3": {"id": "MORE", "origin": "Quay", "size": 20, "deliver_from": 275}},
        [on_trip("due", "BACK", 15)]),
    "a site that is not open yet": ({"Bakery.opens": 150}, [on_trip("window", "IMP", 16)]),
    "a site that has closed": ({"Bakery.closes": 120}, [on_trip("window", "IMP", 14)]),
    "no time for a further box": ({"Quay.extra_box_min": 9}, [on_trip("arrival", "IMP", 5)]),
    "no time for the live work": ({"IMP.via.minutes": 47}, [on_trip("arrival", "IMP", 7)]),
    "no time to unload": (second_trip(257), [on_trip("start", None, 2, trip=2)]),
    "before a held slot": ({"IMP.collect_slot": slot(120, 180)}, [on_trip("held_slot", "IMP", 20)]),
    "at a held slot's end": ({"EXP.drop_slot": slot(40, 100)}, [on_trip("held_slot", "EXP", 0)]),
    "half of a dual in no period": (
        {"Quay.periods.0.start": 110, "EXP.drop_slot": slot(60, 120)},
        [on_trip("period", "IMP", 10)]),
    "a dual takes two slots": ({"Quay.periods.0.quota": 1}, [on_day("quota", 2)]),
    "45 ft counts as 40": ({"day.length_ft": 45, "IMP.size": 45, "Pier.periods.0.quota_40": 0},
                           [on_day("quota_40", 1)]),
    "a collected 20 ft box": ({"BACK.size": 20, "Quay.periods.0.quota_20": 0},
                              [on_day("quota_20", 1)]),
    "the default types": ({"Quay.periods.0.quota_by_type": {"collect": 0, "drop": 1}},
                          [on_day("quota_by_type", 2)]),
    "a type of one's own": ({"EXP.drop_type": "empty", "BACK.collect_type": "empty",
                             "Quay.periods.0.quota_by_type": {"empty": 1}},
                            [on_day("quota_by_type", 1)]),
    "a long shift": ({"day.max_shift_min": 190}, [on_truck("shift", 9)]),
    "an early start": ({"fleet.starts_from": 75}, [on_truck("starts_from", 15)]),
    "unloading after hours": ({"day.back_by": 256}, [on_truck("back_by", 3)]),
    "out of range": ({"day.max_km": 100}, [on_truck("max_km", 10)]),
    "live work is no break": (BREAKS, [on_truck("break", 49)]),
    "a queue is no break": (BREAKS | {"Pier.turn_times.0.queue_min": 44, "stops.3.enter": 254},
                            [on_truck("break", 89)]),
    "a wait that is too short": (BREAKS | {"stops.3.enter": 243}, [on_truck("break", 78)]),
    "a break that is too late": (BREAKS | {"stops.3.enter": 244}, [on_truck("break", 4)]),
    "a break that is too early": (BREAKS | {"trips.0.start": 30}, [on_truck("break", 9)]),
    "a box left out with no price": (MORE, [on_day("missing", 1, "MORE")]),
    "a price excuses no surplus": ({"EXP.count": 0, "EXP.skip_cost": 9},
                                   [on_day("surplus", 1, "EXP")]),
    "a group that is too small": (FROM_EAST | {"east.trucks": 0}, [on_day("fleet", 1)]),
    "the cap on all groups": (FROM_EAST | {"fleet.trucks": 1}, [on_day("fleet", 1)]),
    "the second truck's own limit": (FROM_EAST | {"east.max_km": 42}, [on_truck("max_km", 8, 2)]),
    "no group": ({"trucks.0.group": None}, [on_truck("group", 1)]),
    "an unknown group": ({"trucks.0.group": "night"}, [on_truck("group", 1)]),
    "an unknown order": ({"stops.1.via": ["IMP", "?"]}, [on_trip("unknown", "?", 1)]),
}

KEPT = {
    "windows include both ends": {
        "EXP.ready": 60, "EXP.collect_by": 60, "IMP.via.earliest": 134, "IMP.via.latest": 134,
        "IMP.deliver_from": 194, "IMP.due": 194, "BACK.due": 254, "Bakery.closes": 134},
    "limits met exactly": {
        "day.max_shift_min": 199, "day.starts_from": 60, "day.back_by": 259, "day.max_km": 110},
    "a group's field replaces the fleet's": {"fleet.max_km": 1, "day.max_km": 110},
    "a held slot takes no quota": {"EXP.drop_slot": slot(100, 101), "Quay.periods.0.quota": 2},
    "a held slot needs no period": {"IMP.drop_slot": slot(180, 240), "Pier.periods": []},
    "a type that is not listed": {"Quay.periods.0.quota_by_type": {"reefer": 0}},
    "a group's name is a tag": {"fleet.tags": ["hazmat"], "IMP.needs": ["day", "hazmat"]},
    "a second stop that only collects": {"BACK.origin": "Pier", "stops.3.place": "Pier"},
    "a break at a gate": BREAKS | {"stops.2.enter": 224, "stops.3.enter": 244},
    "a break before unloading": BREAKS | {"day.break_after_min": 194, "BACK.deliver_from": 284},
    "a break between trips": BREAKS | {"day.break_after_min": 199} | second_trip(289),
}
# fmt: on


@pytest.mark.parametrize(("changes", "expected"), BROKEN.values(), ids=BROKEN)
def test_a_broken_rule_is_named_with_its_truck_trip_box_and_amount(changes, expected):
    violations = checked(changes).violations
    assert [(v.rule, v.truck, v.trip, v.order, v.amount) for v in violations] == expected


@pytest.mark.parametrize("changes", KEPT.values(), ids=KEPT)
def test_a_plan_at_the_edge_of_a_rule_keeps_it(changes):
    assert checked(changes).violations == ()


def test_a_message_has_the_trucks_name_and_the_box():
    (broken,) = checked(FROM_EAST | {"orders.3.due": 20}).violations
    assert str(broken) == (
        "truck east, trip 1: enters 'Bakery' at 00:32, 12 min after the cut-off of 'MORE'"
    )


def test_each_group_is_priced_at_its_own_rates():
    day = {"fleet.cost_per_h": 60, "day.cost_per_km": 0.5, "BACK.deliver_from": 284}
    east = {"fixed_cost": 70, "cost_per_h": 30, "fuel_per_l": 0.25, "co2_kg_per_l": 0.5}
    east |= {"fuel_empty_l_per_km": 1, "fuel_full_l_per_km": 2, "fuel_idle_l_per_h": 0}
    report = checked(FROM_EAST | day | {f"east.{name}": value for name, value in east.items()})
    # The engine idles in handling and at gates, but not in live work or while the truck waits.
    litres = 100 * 1.0 + 10 * 0.5 + (5 + 14 + 10 + 10 + 5) / 60 * 6
    kwh = 25 * 2 + 25 * 1
    parts = {
        "fixed": 100 + 70,
        "waiting": 5 / 60 * 30,  # the half hour before unloading is free
        "fuel": litres * 1.5 + kwh * 0.25,
        "carbon": (litres * 2.5 + kwh * 0.5) * 0.2,
        "running": (289 - 60) + 110 * 0.5 + (7 + 25 + 12 + 25) / 60 * 30,
        "skipped": 0,
    }
    assert report.ok
    assert dataclasses.asdict(report.cost) == pytest.approx(parts | {"total": sum(parts.values())})


def test_live_work_changes_the_weight_from_there_on():
    weights = {"day.payload_t": 20, "IMP.weight_t": 15, "IMP.via.weight_t": 5}
    saved = checked().trucks[0].litres - checked(weights).trucks[0].litres
    assert saved == pytest.approx(20 * 0.25 * 0.5 + 20 * 0.75 * 0.5)


def test_only_the_boxes_left_out_are_paid_for():
    report = checked({"EXP.count": 3, "EXP.skip_cost": 45, "IMP.skip_cost": 1000})
    assert (report.ok, report.skipped, report.cost.skipped) == (True, (("EXP", 2),), 90)
    assert report.cost.total == pytest.approx(checked().cost.total + 90)


def test_loaded_and_empty_kilometres_and_the_dual_share():
    report = checked(FROM_EAST)
    assert (report.km, report.loaded_km, report.empty_km) == (160, 100 + 25, 10 + 25)
    assert report.dual_share == pytest.approx(1 / 3)


def test_a_trucks_minutes_add_up_to_its_shift():
    (day,) = checked(BREAKS | second_trip(300)).trucks
    minutes = {"driving": 170, "loading": 15, "yard": 41, "outside": 5, "live": 40}
    minutes |= {"queue": 16, "operation": 28}
    assert {name: getattr(day, f"{name}_min") for name in minutes} == pytest.approx(minutes)
    assert day.last_return - day.first_start == sum(minutes.values())
    assert day.breaks == (tas.Break(259, 300),)


@pytest.mark.parametrize(
    ("name", "cost"), [("shuttle-small", 11256.22), ("haulier-small", 13325.79)]
)
def test_the_planted_plans(name, cost):
    report = tas.check(case(name), tas.read_plan(CASES / f"{name}-planted.json"))
    assert (report.violations, len(report.trucks)) == ((), 20)
    assert report.cost.total == pytest.approx(cost, abs=0.005)


def test_a_named_truck_and_a_groups_truck_never_share_a_name(tmp_path):
    problem, plan = hand_day(FROM_EAST | {"east.name": "day 1", "trucks.1.group": "day 1"})
    problem, plan = tas.Problem(**problem), tas.Plan(**plan)
    result = tas.replan(problem, plan, now=61, generations=1)
    assert [day.name for day in result.report.trucks] == ["day #1", "day 1"]
    tas.write(result, tmp_path / "plan.csv")
    assert tas.read_plan(tmp_path / "plan.csv", problem) == result.plan
    alone = tas.Plan(trucks=plan.trucks[:1])
    for name, group in (("day #1", "day"), ("day 1", "day 1")):
        later = tas.replan(problem, alone, now=0, out=[name], generations=1)
        assert [truck.group for truck in later.plan.trucks if truck.out] == [group]
