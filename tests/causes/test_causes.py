import pytest

import tas
from brute_force import optimum, partial_optimum
from cases import case, random_problem, terminal, tiny
from tas.causes.impossible_day import counting_causes
from tas.causes.left_over import left_over
from tas.causes.reach import Reach
from tas.causes.shortages import slot_shortages
from tas.causes.truck_count import fewest_trucks


def order(name="A", **fields):
    return {"id": name, "terminal": "Quay", "size": 40, **fields}


def quay(*periods, **changes):
    keys = ("start", "end")
    spans = [dict(zip(keys, span, strict=True)) | quotas for *span, quotas in periods]
    gate = terminal(opens=spans[0]["start"], closes=spans[-1]["end"], periods=spans)
    return tiny(terminals=[gate, terminal("Pier")], **changes)


def days_of(problem, *entries):
    trucks = [
        {"trips": [{"start": 0, "stops": [{"terminal": "Quay", "enter": at, "orders": [name]}]}]}
        for name, at in entries
    ]
    return tas.check(problem, tas.Plan(trucks=trucks)).trucks


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (
            quay((480, 960, {"quota_40": 4}), orders=[order(count=5)]),
            "Quay: 5 boxes, 4 slots; book 1 more before 16:00 (order A)",
        ),
        (
            quay(
                (0, 120, {}),
                (120, 240, {"quota": 2}),
                orders=[order(ready=100, count=2), order("B", size=20, ready=90), order("C")],
            ),
            "Quay: 3 boxes, 2 slots; book 1 more between 02:00 and 04:00 (orders B, A)",
        ),
        (
            quay((0, 120, {"quota_20": 0}), orders=[order(), order("B", size=20)]),
            "Quay, 20 ft: 1 box, 0 slots; book 1 more before 02:00 (order B)",
        ),
        (
            tiny(fleet={"payload_t": 30}, orders=[order(weight_t=31.5)]),
            "too heavy for the payload of 30 t; it takes a payload of 31.5 t (order A)",
        ),
        (
            tiny(orders=[order(due=34)]),
            "Quay: the cut-off at 00:34 cannot be reached; move it to 00:35 (order A)",
        ),
        (
            tiny(orders=[order(ready=580)]),
            "Quay: the last entry is at 10:00, but a truck arrives at 10:15; "
            "have the load ready by 09:25 (order A)",
        ),
        (
            tiny(fleet={"max_shift_min": 74}),
            "Quay: no trip fits in a shift of 74 min; raise max_shift_min to 75 (order A)",
        ),
        (
            tiny(terminals=[terminal(periods=[]), terminal("Pier")]),
            "Quay: no period lies in its opening hours; add one (order A)",
        ),
        (
            tiny(fleet={"max_shift_min": 200, "trucks": 10}, orders=[order(count=23)]),
            "needs at least 12 trucks, the fleet has 10",
        ),
        (tiny(orders=[order(count=6, due=60)]), "needs at least 6 trucks, the fleet has 5"),
        (tiny(fleet={"trucks": 0}), "needs at least 1 truck, the fleet has 0"),
    ],
)
def test_each_cause_is_named_with_its_mend(problem, cause):
    assert counting_causes(problem) == [cause]


def test_limits_that_are_just_met_are_no_cause():
    assert not counting_causes(tiny(orders=[order(due=35)], fleet={"max_shift_min": 75}))
    assert not counting_causes(tiny(orders=[order(count=0, due=0)], fleet={"trucks": 0}))


def test_margin_and_now_narrow_the_window():
    problem = tiny(orders=[order(due=40)])
    assert "move it to 00:45" in counting_causes(problem, margin_min=10)[0]
    assert "move it to 00:55" in counting_causes(problem, now=20)[0]


def test_a_box_may_be_in_time_only_by_way_of_another_terminal():
    far = [[0, 200, 10], [30, 0, 10], [30, 10, 0]]
    orders = [order(size=20, due=60), order("B", size=20, terminal="Pier")]
    problem = tiny(distance_km=far, orders=orders)
    assert optimum(problem) is not None
    assert not counting_causes(problem)
    assert counting_causes(problem.replace(orders=orders[:1]))


@pytest.mark.parametrize("name", ["fan2019", "tight-200", "depot-small", "depot-large"])
def test_days_with_a_plan_have_no_cause(name):
    assert not counting_causes(case(name))


@pytest.mark.parametrize("seed", range(150))
def test_counting_never_claims_more_than_brute_force(seed):
    problem = random_problem(seed, boxes=4)
    reach = Reach(problem)
    certain = sum(lot.boxes for lot in reach.barred)
    certain += sum(shortage.short for shortage in slot_shortages(reach))
    left, _ = partial_optimum(problem)
    assert certain <= left
    if not left:
        assert not counting_causes(problem)
        assert optimum(problem.replace(fleet={"trucks": fewest_trucks(reach) - 1})) is None


def test_left_over_gives_each_order_its_reason():
    orders = [order(count=2), order("H", weight_t=40), order("L", due=5)]
    orders.append(order("P", terminal="Pier"))
    problem = quay((0, 600, {"quota": 1}), orders=orders, fleet={"payload_t": 30, "trucks": 1})
    left = left_over(problem, dict.fromkeys("AHLP", 1), days_of(problem, ("A", 35)))
    assert [(one.order, one.reason, one.impossible, one.message) for one in left] == [
        ("A", "no_slot", False, "crowded out: no slot left at Quay"),
        ("H", "too_heavy", True, "too heavy for the payload of 30 t"),
        ("L", "cut_off", True, "the cut-off at Quay cannot be reached"),
        ("P", "no_truck", False, "no truck left"),
    ]


def test_a_slot_lost_to_a_poor_booking_is_not_called_impossible():
    problem = quay(
        (0, 60, {"quota": 1}), (60, 120, {"quota": 1}), orders=[order(), order("B", due=50)]
    )
    (left,) = left_over(problem, {"B": 1, "A": 0}, days_of(problem, ("A", 35)))
    assert (left.order, left.reason, left.impossible) == ("B", "no_slot", False)
