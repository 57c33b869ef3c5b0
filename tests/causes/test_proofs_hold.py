"""On synthetic days drawn around a valid plan, counting never contradicts that plan."""

import pytest

import tas
from cases import CASES
from planted import planted_day
from tangled import tangled_day
from tas.causes import roads
from tas.causes.floor import floor_bound
from tas.causes.impossible_day import causes_within
from tas.causes.left_over import left_over
from tas.causes.lots import COLLECT, DROP, LIVE
from tas.causes.reach import Reach


def steps_of(trip):
    yield from ((box, COLLECT, trip.start) for box in trip.loaded)
    steps = {"collect": COLLECT, "via": LIVE, "drop": DROP}
    for visit in trip.visits:
        yield from ((box, steps[task.action], visit.enter) for box, task, _ in visit.jobs())
    yield from ((box, DROP, trip.unload) for box in trip.unloaded)


def assert_allowed(problem, plan):
    reach, report = Reach(problem), tas.check(problem, plan)
    assert causes_within(reach) == []
    bound = floor_bound(reach)
    assert bound.cost <= report.cost.total
    assert bound.trucks <= len(report.trucks)
    assert_within(reach, report)


def assert_within(reach, report):
    lots = {order.id: lot.at for lot in reach.table.each for order in lot.orders}
    kinds = {group: at for at, kind in enumerate(reach.table.kinds) for group in kind.groups}
    times = reach.schedule
    for day in report.trucks:
        for box, step, time in (step for trip in day.trips for step in steps_of(trip)):
            at = step, lots[box.id]
            assert reach.able[kinds[day.group], lots[box.id]]
            assert times.enter[at] - reach.slack <= time <= times.latest[at] + reach.slack


@pytest.mark.parametrize("spare", [0, 1])
@pytest.mark.parametrize(("trucks", "loads"), [(1, 1), (5, 1), (3, 3)])
def test_all_that_a_planted_plan_does_is_allowed(trucks, loads, spare):
    for seed in range(spare, 40, 2):
        assert_allowed(*planted_day(seed, trucks, loads, spare=spare))


def test_all_that_a_plan_beyond_the_search_does_is_allowed():
    need_shortcuts = 0
    for seed in range(80):
        problem, plan = tangled_day(seed, trucks=1 + seed % 3, boxes=2 + seed % 4)
        assert_allowed(problem, plan)
        need_shortcuts += bool(Reach(problem, direct=True).barred)
    assert need_shortcuts >= 10


def test_all_that_the_search_does_within_a_margin_is_allowed():
    for seed in range(17, 32):
        problem, _ = planted_day(seed, loads=2)
        result = tas.solve(problem, margin_min=15, partial=True, generations=1, threads=1)
        assert_within(Reach(problem, 15), result.report)


def test_with_too_few_hubs_for_exact_shortcuts(monkeypatch):
    monkeypatch.setattr(roads, "_HUB_CELLS", 0)
    monkeypatch.setattr(roads, "_FEWEST_HUBS", 1)
    for seed in range(17, 32):
        assert_allowed(*planted_day(seed, spare=0))
        assert_allowed(*tangled_day(seed))


def test_all_that_the_search_does_is_allowed():
    for seed in range(17, 32):
        problem, plan = planted_day(seed, trucks=2, loads=2, spare=0)
        assert_allowed(problem, tas.solve(problem, initial=plan, generations=2, threads=1).plan)


def test_a_box_that_a_plan_delivers_is_never_impossible():
    for seed in range(10, 30):
        problem, _ = tangled_day(seed) if seed % 2 else planted_day(seed, spare=0)
        left = left_over(problem, {order.id: 1 for order in problem.orders}, ())
        needed = [order.id for order in problem.orders if order.skip_cost is None]
        assert [one.order for one in left] == needed
        assert not any(one.impossible or "crowded" in one.message for one in left)


@pytest.mark.parametrize("name", ["haulier-small", "shuttle-small"])
def test_the_examples_have_a_bound_and_no_cause(name):
    problem = tas.example(name)
    plan = tas.read_plan(CASES / f"{name}-planted.json")
    assert_allowed(problem, plan)
    assert tas.bound(problem, time_limit=0) > 0.25 * tas.check(problem, plan).cost.total
