"""What a day of version 2 may not say, how large it may be, and which version it is written in."""

import json

import pytest

import tas
from cases import CASES, terminal, tiny, tiny_values
from hand_day import hand_day
from tas.model import limits

SLOT = {"start": 60, "end": 120}
EXP, IMP, BACK = (f"orders[{at}]{{}} (id '{box}')" for at, box in enumerate(("EXP", "IMP", "BACK")))
DAY, EAST = "fleet.groups[0]{} (name 'day')", "fleet.groups[1]{} (name 'east')"

# fmt: off
FAULTS = [
    ({"BACK.origin": "Quai"}, BACK.format(".origin"), "unknown place 'Quai'; did you mean 'Quay'?"),
    ({"EXP.destination": "Mill"}, EXP.format(".destination"), "unknown place 'Mill'"),
    ({"IMP.via.site": "Mill"}, IMP.format(".via.site"), "unknown site 'Mill'"),
    ({"IMP.via.site": "Pier"}, IMP.format(".via.site"), "is a terminal"),
    ({"IMP.via.site": "East"}, IMP.format(".via.site"), "is a base"),
    ({"IMP.destination": "Bakery"}, IMP.format(".via.site"), "is also the destination"),
    ({"IMP.via.minutes": None}, IMP.format(".via.minutes"), "is missing"),
    ({"EXP.destination": None}, EXP.format(""), "goes nowhere"),
    ({"BACK.destination": "Quay"}, BACK.format(""), "goes nowhere"),
    ({"yard.name": "Home", "EXP.destination": "Home"}, EXP.format(""), "goes nowhere"),
    ({"EXP.terminal": "Quay"}, EXP.format(".terminal"), "another name"),
    ({"EXP.ready": 90, "EXP.collect_by": 80}, EXP.format(".collect_by"), "01:20 is before ready"),
    ({"IMP.deliver_from": "22:00", "IMP.due": "02:00"}, IMP.format(".due"), 'as "25:00"'),
    ({"IMP.via.earliest": 9, "IMP.via.latest": 8}, IMP.format(".via.latest"), "before earliest"),
    ({"Bakery.opens": 9, "Bakery.closes": 8}, "sites[0].closes (name 'Bakery')", "before it opens"),
    ({"EXP.destination": "Bakery", "EXP.drop_slot": SLOT}, EXP.format(".drop_slot"),
     "the site 'Bakery' has no appointments"),
    ({"EXP.collect_slot": SLOT}, EXP.format(".collect_slot"), "the yard has no appointments"),
    ({"IMP.drop_slot": SLOT | {"end": 60}}, IMP.format(".drop_slot"), "not after its start"),
    ({"EXP.size": 30}, EXP.format(".size"), "20, 40 or 45"),
    ({"EXP.needs": "hazmat"}, EXP.format(".needs"), "must be a list"),
    ({"EXP.skip_cost": -1}, EXP.format(".skip_cost"), "must not be negative"),
    ({"Quay.periods.0.quota_by_type": {"empty": 1.5}},
     "terminals[0].periods[0].quota_by_type.empty (name 'Quay')", "whole number"),
    ({"yard.name": "Pier"}, "terminals[1].name (name 'Pier')", "repeated from the yard"),
    ({"east.base": None, "East.name": "Bakery"}, "sites[1].name (name 'Bakery')", "repeated"),
    ({"distance_km.4": None}, "distance_km", "has 4 rows, but needs 5"),
    ({"east.name": "day"}, "fleet.groups[1].name (name 'day')", "repeated"),
    ({"day.trucks": None}, DAY.format(".trucks"), "is missing"),
    ({"fleet.groups": []}, "fleet.trucks", "is missing"),
    ({"day.speed_kmh": 50}, DAY.format(".speed_kmh"), "unknown key"),
    ({"day.length_ft": 53}, DAY.format(".length_ft"), "20, 40 or 45"),
    ({"east.base": "West"}, EAST.format(".base"), "unknown place 'West'"),
    ({"fleet.base": "Quay"}, "fleet.base", "is a terminal"),
    ({"East.opens": 360}, EAST.format(".base"), "has opening hours"),
    ({"day.break_min": 30}, DAY.format(".break_after_min"), "is missing; break_min needs it"),
    ({"fleet.break_after_min": 360, "day.break_min": 30}, EAST.format(".break_min"), "is missing"),
    ({"fleet.starts_from": 400, "day.back_by": 300}, DAY.format(".back_by"), "before starts_from"),
]
# fmt: on


def faults_of(values):
    with pytest.raises(tas.InputError) as raised:
        tas.Problem(**values)
    return raised.value.faults


@pytest.mark.parametrize(("changes", "place", "cause"), FAULTS, ids=[f[1] for f in FAULTS])
def test_a_fault_is_named_with_its_place(changes, place, cause):
    (fault,) = faults_of(hand_day(changes)[0])
    assert fault.place == place
    assert cause in fault.cause


def test_all_faults_come_in_one_message():
    changes, expected = {}, set()
    for at in (0, 12, 13, 14, 16, 18, 21, 24, 30, 33):
        changes |= FAULTS[at][0]
        expected.add(FAULTS[at][1])
    faults = faults_of(hand_day(changes)[0])
    assert {fault.place for fault in faults} == expected
    assert all(place in str(tas.InputError(faults)) for place in expected)


def parts_of(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from parts_of(value[key])


@pytest.mark.parametrize("odd", [True, [[]], {"a": [1]}, float("nan")], ids=str)
def test_an_odd_value_in_any_field_is_a_fault_and_no_traceback(odd):
    values = json.loads((CASES.parent / "stored" / "problem-2.json").read_text("utf-8"))
    for part, key in list(parts_of(values)):
        if key != "skip_hidden":
            kept, part[key] = part[key], odd
            assert faults_of(values), key
            part[key] = kept


def test_a_clash_with_the_yards_name_comes_with_the_other_faults():
    values = tiny_values(yard={"name": "Pier"}, fleet={"max_km": 100, "fixed_cost": -1})
    places = [fault.place for fault in faults_of(values)]
    assert places == ["fleet.fixed_cost", "terminals[1].name (name 'Pier')"]
    assert tiny(yard={"name": "Pier"}).format == "tas-problem/1"


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"sites": [{}] * (limits.MAX_SITES + 1)}, "sites"),
        ({"terminals": [{}] * (limits.MAX_TERMINALS + 1)}, "terminals"),
        ({"fleet.groups": [{}] * (limits.MAX_GROUPS + 1)}, "fleet.groups"),
        (
            {"Quay.periods.0.quota_by_type": dict.fromkeys(range(limits.MAX_TYPES + 1))},
            "types in quota_by_type",
        ),
    ],
)
def test_a_day_past_a_limit_is_refused_before_its_parts_are_read(changes, place):
    (fault,) = faults_of(hand_day(changes)[0])
    assert fault.place == place
    assert "is past the limit" in fault.cause


def test_a_day_of_two_thousand_places_is_planned():
    sites = [{"name": f"C{n}", "handling_min": 5} for n in range(1997)]
    distances = [[20.0] * at + [0.0] + [20.0] * (1999 - at) for at in range(2000)]
    orders = [{"id": "A", "origin": "Quay", "destination": "C1996", "size": 40}]
    result = tas.solve(tiny(sites=sites, distance_km=distances, orders=orders), generations=1)
    assert (result.report.loaded_km, result.report.empty_km) == (20, 40)


def test_a_day_that_uses_nothing_new_is_version_1_whatever_it_says():
    order = {"id": "A", "destination": "Quay", "size": 40, "needs": [], "drop_type": "drop"}
    problem = tiny(
        format="tas-problem/2",
        fleet={"cost_per_h": 0, "length_ft": 40, "groups": []},
        terminals=[terminal("Quay") | {"extra_box_min": 0}, terminal("Pier")],
        sites=[],
        orders=[order],
    )
    assert problem.to_dict() == tiny_values()
    plan = tas.solve(problem, generations=0).plan.to_dict()
    assert plan["format"] == "tas-plan/1"
    assert plan["trucks"][0]["trips"][0]["stops"][0].keys() == {"terminal", "enter", "orders"}


def test_a_day_that_uses_something_new_is_version_2_whatever_it_says():
    problem = tiny(format="tas-problem/1", fleet={"cost_per_km": 1})
    assert problem.format == "tas-problem/2"
    assert problem.to_dict()["orders"] == [{"id": "A", "destination": "Quay", "size": 40}]
    plan = tas.solve(problem, generations=0).plan.to_dict()
    assert plan["format"] == "tas-plan/2"
    assert plan["trucks"][0]["trips"][0]["stops"][0].keys() == {"place", "enter", "drop"}
    assert problem.replace(fleet={"cost_per_km": 0}) == tiny()


def test_the_names_of_both_versions_are_keywords_and_attributes():
    order = tas.Order(id="A", destination="Quay", size=40)
    assert order == tas.Order(id="A", terminal="Quay", size=40) == tiny().orders[0]
    assert order.terminal == order.destination == "Quay"
    stop = tas.Stop(place="Quay", enter=40, drop=("A",))
    assert stop == tas.Stop(terminal="Quay", enter=40, orders=("A",))
    assert (stop.terminal, stop.orders) == (stop.place, stop.drop) == ("Quay", ("A",))
