import math
from pathlib import Path
from statistics import NormalDist

import pytest

import tas
from cases import case, random_problem, terminal, tiny

CALM = {"drive_spread": 0, "turn_spread": 0, "hour_spread": 0}


def lognormal_above(limit, spread):
    sigma = math.sqrt(math.log1p(spread**2))
    return 1 - NormalDist(-(sigma**2) / 2, sigma).cdf(math.log(limit))


def trucks(*days):
    def trip(start):
        return {
            "start": start,
            "stops": [{"terminal": "Quay", "enter": start + 35, "orders": ["A"]}],
        }

    return tas.Plan(trucks=[{"trips": [trip(start) for start in day]} for day in days])


def day(count=1, end=600, fleet=None, **order):
    return tiny(
        fleet=fleet or {},
        terminals=[terminal(periods=[{"start": 0, "end": end}]), terminal("Pier")],
        orders=[{"id": "A", "terminal": "Quay", "size": 40, "count": count, **order}],
    )


@pytest.mark.parametrize("seed", range(20))
def test_no_randomness_gives_exactly_the_checked_plan(seed):
    problem = random_problem(seed, 20)
    result = tas.solve(problem, partial=True, generations=10)
    replay = tas.simulate(problem, result, runs=3, **CALM)
    visits = [visit for d in result.report.trucks for trip in d.trips for visit in trip.visits]
    assert {replay.mean_cost, *dict(replay.cost_percentiles).values()} == {result.cost.total}
    assert [stop.mean_enter for stop in replay.stops] == [visit.enter for visit in visits]
    assert replay.expected_misses == replay.expected_late_boxes == replay.expected_overtime_min == 0


@pytest.mark.parametrize("grace", [0, 3])
def test_the_chance_of_a_miss_matches_the_formula(grace):
    replay = tas.simulate(day(end=38, due=36), trucks([0]), runs=50_000, grace_min=grace)
    (stop,) = replay.stops
    assert stop.miss_chance == pytest.approx(lognormal_above((33 + grace) / 30, 0.15), abs=0.01)
    assert stop.cut_off_chance == pytest.approx(lognormal_above(31 / 30, 0.15), abs=0.01)
    assert replay.riskiest() == [stop]


def test_a_delay_carries_into_the_next_trip_and_into_overtime():
    problem = day(2, end=112, fleet={"max_shift_min": 150})
    replay = tas.simulate(problem, trucks([0, 75]), runs=50_000, **CALM | {"turn_spread": 0.3})
    assert [stop.miss_chance for stop in replay.stops] == pytest.approx(
        [0, lognormal_above(1.2, 0.3)], abs=0.01
    )
    assert replay.expected_overtime_min > 30 * replay.expected_misses * 0.8


def test_a_bad_hour_hits_every_truck_in_it():
    def width(**spread):
        costs = dict(tas.simulate(day(4), trucks(*[[0]] * 4), **CALM | spread).cost_percentiles)
        return costs[95] - costs[5]

    assert width(hour_spread=0.2) == pytest.approx(2 * width(turn_spread=0.2), rel=0.05)


def test_a_margin_lowers_the_risk_and_a_seed_repeats():
    depot = case("depot-small")
    tight, slack = (tas.solve(depot, margin_min=margin, generations=40) for margin in (0, 20))
    first, again, safer = (tas.simulate(depot, plan, runs=300) for plan in (tight, tight, slack))
    assert first == again
    assert safer.expected_misses < first.expected_misses


def test_a_stored_plan_keeps_the_figures_that_its_seed_first_gave():
    stored = Path(__file__).parents[1] / "stored"
    problem, plan = tas.read(stored / "problem-1.json"), tas.read_plan(stored / "plan-1.json")
    replay = tas.simulate(problem, plan, runs=500, seed=3)
    assert (replay.mean_cost, replay.stops[-1].mean_enter) == pytest.approx(
        (487.0752164067289, 732.2438962378255), rel=1e-12
    )


def test_the_past_is_not_replayed():
    problem = day(2, end=111)
    plan = tas.replan(problem, trucks([0, 75]), now=80)
    assert tas.simulate(problem, plan).expected_misses == 0


def test_an_invalid_plan_is_refused():
    with pytest.raises(tas.NoPlanError, match="breaks 1 rule"):
        tas.simulate(day(2), trucks([0]))
