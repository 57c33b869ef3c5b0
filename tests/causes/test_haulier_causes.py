"""Causes on days of version 2. A box can be at Quay by 00:35, and its truck back by 01:15."""

import pytest

import tas
from cases import case, terminal, tiny
from tas.causes import roads
from tas.causes.impossible_day import counting_causes

SHOP = {"name": "Shop", "handling_min": 10}
ROADS = [[0, 30, 30, 20], [30, 0, 10, 15], [30, 10, 0, 15], [20, 15, 15, 0]]


def order(name="A", **fields):
    return {"id": name, "destination": "Quay", "size": 40, **fields}


def day(*orders, groups=None, shop=None, periods=None, **fleet):
    if groups:
        fleet |= {"trucks": None, "groups": [{"name": name} | own for name, own in groups.items()]}
    return tiny(
        orders=orders or [order()],
        fleet=fleet,
        terminals=[terminal(periods=periods), terminal("Pier")],
        sites=[SHOP | (shop or {})],
        distance_km=ROADS,
    )


def plain_and(**hazmat):
    return {"plain": {"trucks": 9}, "careful": {"trucks": 1, "tags": ["hazmat"]} | hazmat}


def typed(imports):
    return [{"start": 0, "end": 600, "quota_by_type": {"import": imports}}]


def imported(**fields):
    return order(origin="Quay", destination=None, collect_type="import", **fields)


def live(**fields):
    return order(via={"site": "Shop", "minutes": 60} | fields)


# Each cause, a day that has it, and the same day with the change that the cause names.
MENDS = {
    "no truck has the tag 'reefer'; tag one so, or correct what the box needs": (
        day(order(needs=["reefer"])),
        day(order(needs=["reefer"]), tags=["reefer"]),
    ),
    "no truck with 'hazmat' takes a 45 ft box; it takes a length_ft of 45": (
        day(order(size=45, needs=["hazmat"]), groups=plain_and()),
        day(order(size=45, needs=["hazmat"]), groups=plain_and(length_ft=45)),
    ),
    "too heavy after its live work for the payload of 30 t; it takes a payload of 33 t": (
        day(live(weight_t=33) | {"weight_t": 4}, payload_t=30),
        day(live(weight_t=33) | {"weight_t": 4}, payload_t=33),
    ),
    "too heavy for the payload of 20 t of the trucks that may carry it; "
    "it takes a payload of 25 t": (
        day(order(weight_t=25, needs=["hazmat"]), groups=plain_and(payload_t=20)),
        day(order(weight_t=25, needs=["hazmat"]), groups=plain_and(payload_t=25)),
    ),
    "Quay: the last time to collect at 00:29 cannot be reached; move it to 00:30": (
        day(imported(collect_by=29)),
        day(imported(collect_by=30)),
    ),
    "Shop: the end of the live window at 00:20 cannot be reached; move it to 00:25": (
        day(live(latest=20)),
        day(live(latest=25)),
    ),
    "Quay: the slot held for 00:00-00:30 cannot be reached; book one that ends after 00:35": (
        day(order(drop_slot={"start": 0, "end": 30})),
        day(order(drop_slot={"start": 0, "end": 36})),
    ),
    "Shop: the last entry is at 00:20, but a truck arrives at 00:25; have it open past 00:25": (
        day(live(), shop={"closes": 20}),
        day(live(), shop={"closes": 26}),
    ),
    "Quay: no trip fits in 59 km for 'careful', and no other group can take it; "
    "raise max_km to 60": (
        day(order(needs=["hazmat"]), groups=plain_and(max_km=59)),
        day(order(needs=["hazmat"]), groups=plain_and(max_km=60)),
    ),
    "Quay: no trip can be back by 01:14; move back_by to 01:15": (day(back_by=74), day(back_by=75)),
    "Quay: no trip can start as late as 01:06; move starts_from to 01:05": (
        day(order(due=100), starts_from=66),
        day(order(due=100), starts_from=65),
    ),
    "Quay: no trip fits in 39 min between breaks; raise break_after_min to 40": (
        day(break_min=30, break_after_min=39),
        day(break_min=30, break_after_min=40),
    ),
    "Quay, 'import': 3 boxes, 2 slots; book 1 more before 10:00": (
        day(imported(count=3), order("B"), periods=typed(2)),
        day(imported(count=3), order("B"), periods=typed(3)),
    ),
    "needs at least 2 trucks of 'careful', the fleet has 1": (
        day(order(count=2, due=60, needs=["hazmat"]), order("B"), groups=plain_and()),
        day(order(count=2, due=60, needs=["hazmat"]), order("B"), groups=plain_and(trucks=2)),
    ),
}


@pytest.mark.parametrize("cause", MENDS)
def test_a_cause_is_named_before_any_search_and_its_mend_gives_a_plan(cause):
    broken, mended = MENDS[cause]
    with pytest.raises(tas.NoPlanError) as caught:
        tas.solve(broken, on_progress=lambda _: pytest.fail("a search began"))
    assert str(caught.value).splitlines()[0] == f"this day cannot be planned: {cause} (order A)"
    assert caught.value.impossible
    assert tas.solve(mended, generations=2, threads=1).report.ok


def test_a_box_with_a_price_is_skipped_and_is_no_cause():
    result = tas.solve(day(order(needs=["reefer"], skip_cost=70)), generations=1, bound=True)
    assert (result.left_over, result.cost.skipped, result.bound) == ((), 70, pytest.approx(70))


def test_a_held_slot_takes_nothing_from_the_quota():
    assert not counting_causes(
        day(imported(collect_slot={"start": 60, "end": 90}), periods=typed(0))
    )


def test_a_mend_allows_for_the_margin():
    (cause,) = counting_causes(day(live(), shop={"closes": 30}), margin_min=10)
    assert "keeps the margin is at 00:20, but a truck arrives at 00:25" in cause
    assert "have it open past 00:35, or lower the margin of 10 min" in cause
    assert not counting_causes(day(live(), shop={"closes": 35}), margin_min=10)


def test_a_margin_does_not_hide_a_deeper_cause():
    problem = day(order(due=20), periods=[{"start": 0, "end": 60}])
    assert "the cut-off at 00:20 cannot be reached" in counting_causes(problem, margin_min=61)[0]


def test_only_a_box_that_no_plan_could_deliver_is_impossible():
    orders = [
        order("pair", count=2, due=60, needs=["hazmat"]),
        order("cold", needs=["reefer"]),
        imported(count=3) | {"id": "imports"},
        live(latest=20) | {"id": "late"},
    ]
    problem = day(*orders, groups=plain_and(), periods=typed(2))
    left_over = tas.solve(problem, partial=True, generations=3, threads=1).left_over
    assert [
        (one.order, one.count, one.reason, one.impossible, one.message) for one in left_over
    ] == [
        ("pair", 1, "no_truck", False, "crowded out: no truck of 'careful' left"),
        ("cold", 1, "no_fit", True, "no truck has the tag 'reefer'"),
        ("imports", 1, "no_slot", False, "crowded out: no slot left at Quay"),
        ("late", 1, "cut_off", True, "the end of the live window at Shop cannot be reached"),
    ]


def test_where_counting_has_no_proof_a_plan_shows_which_group_is_short():
    """The truck has time for both boxes, but not the range."""
    problem = day(order(count=2, needs=["hazmat"]), groups=plain_and(max_km=100))
    assert not counting_causes(problem)
    with pytest.raises(tas.NoPlanError, match=r"A plan was found with 2 trucks of 'careful'\."):
        tas.solve(problem, generations=2, threads=1)


@pytest.mark.parametrize("method", ["paper", "exact"])
@pytest.mark.parametrize(
    ("problem", "name"),
    [
        (tiny(fleet={"cost_per_h": 30}), "cost_per_h"),
        (tiny(fleet={"max_km": 300}), "max_km"),
        (tiny(orders=[order(skip_cost=9)]), "skip_cost"),
        (tiny(orders=[order(size=45)]), "size 45"),
        (tiny(orders=[imported()]), "origin"),
        (day(live()), "via"),
        (day(groups=plain_and()), "groups"),
    ],
)
def test_a_method_names_what_it_cannot_model(problem, name, method):
    with pytest.raises(tas.InputError, match=f"{method}.* cannot .*{name}"):
        tas.solve(problem, method=method)


@pytest.mark.parametrize("name", ["haulier-large", "regional-20000"])
def test_an_ordinary_day_is_cleared_without_the_slow_search_for_shortcuts(name, monkeypatch):
    monkeypatch.setattr(roads, "Shortcuts", lambda *_: pytest.fail("shortcuts were sought"))
    assert counting_causes(case(name)) == []
