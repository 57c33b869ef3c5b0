"""The core's estimate of risk, held to `simulate`, and what it makes the search do."""

import numpy as np
import pytest

import tas
from cases import case, random_problem, terminal, tiny
from planted import planted_day
from tas.model.risk import Stakes
from tas.search.arrays import Arrays
from tas.search.first_plan import first_plan
from tas.search.individual import Individual
from tas.search.terms import Terms
from tas_core import probe, vns

PRICES = {"miss_cost": 100, "cutoff_cost": 60, "overtime_per_h": 40}
NO_SPREAD = {"drive_spread": 0, "turn_spread": 0, "hour_spread": 0}


def drawn(seed):
    return planted_day(seed // 2, trucks=5)[0] if seed % 2 else random_problem(seed // 2, boxes=20)


def estimated_and_replayed(problem, generations):
    result = tas.solve(problem, generations=generations, partial=True, threads=1)
    replayed = tas.simulate(problem, result, runs=2000).expected_cost
    return np.array([result.history[-1].cost, replayed]) - result.cost.total


@pytest.mark.parametrize("name", ["depot-small", "shuttle-small", "haulier-small"])
@pytest.mark.parametrize("prices", [{"miss_cost": 100}, PRICES])
def test_the_estimate_is_near_the_replays(name, prices):
    estimated, replayed = estimated_and_replayed(case(name).replace(risk=prices), generations=4)
    assert estimated == pytest.approx(replayed, rel=0.25)


def test_the_estimate_follows_the_replays_on_days_with_every_field():
    days = (drawn(seed).replace(risk=PRICES) for seed in range(60))
    estimated, replayed = np.transpose([estimated_and_replayed(day, 0) for day in days])
    assert np.corrcoef(estimated, replayed)[0, 1] > 0.95
    assert estimated.sum() == pytest.approx(replayed.sum(), rel=0.15)


@pytest.mark.parametrize("seed", range(40))
def test_with_no_spread_the_estimate_is_the_cost_on_paper(seed):
    problem = drawn(seed).replace(risk=PRICES | NO_SPREAD)
    result = tas.solve(problem, generations=8, partial=True, threads=1)
    assert result.history[-1].cost == pytest.approx(result.cost.total, abs=1e-3)


@pytest.mark.parametrize("seed", range(24))
def test_a_moves_predicted_change_includes_the_risk(seed):
    problem = drawn(seed)
    arrays = Arrays(problem, Terms(stakes=Stakes.of(problem, **PRICES), appointments=seed % 3 > 0))
    first = first_plan(arrays, np.random.default_rng(seed))
    routes, made = arrays.routes(first.loads, first.unplaced, seed), 0
    for step in range(120):
        before = routes.cost()
        if (predicted := probe.make_any(routes, step % len(vns.NAMES), 20)) is not None:
            now = Individual.of(routes)
            assert before + predicted[0] == pytest.approx(arrays.routes(*now[:2]).cost())
            made += 1
    assert made > 0


def two_trips(second_slot_ends, **changes):
    """One truck can be at the gate again at 110."""
    periods = [{"start": 35, "end": 60, "quota": 1}, {"start": 100, "end": second_slot_ends}]
    gates = [terminal(periods=periods), terminal("Pier")]
    gates[0] |= changes
    return tiny(terminals=gates, orders=[{"id": "A", "terminal": "Quay", "size": 40, "count": 2}])


@pytest.mark.parametrize(
    ("ends", "grace_min", "miss_cost", "trucks"),
    [(111, 0, 0, 1), (111, 0, 1000, 2), (111, 0, 10, 1), (111, 40, 1000, 1), (170, 0, 1000, 1)],
)
def test_a_truck_more_is_taken_only_where_it_pays(ends, grace_min, miss_cost, trucks):
    problem = two_trips(ends, grace_min=grace_min)
    assert tas.solve(problem, miss_cost=miss_cost).trucks == trucks


def test_it_does_not_count_on_entering_just_before_the_queue_jumps():
    gate = terminal()
    gate["turn_times"] = [
        {"start": start, "queue_min": queue, "operation_min": 10}
        for start, queue in ((0, 0), (36, 300), (200, 5))
    ]
    problem = tiny(terminals=[gate, terminal("Pier")])
    entries = [
        tas.solve(problem, miss_cost=price).plan.trucks[0].trips[0].stops[0].enter
        for price in (0, 100)
    ]
    assert entries[0] < 36 and entries[1] >= 200


def test_a_price_beats_both_no_margin_and_a_fixed_one():
    problem = case("depot-small")
    plain, padded, priced = (
        tas.simulate(problem, tas.solve(problem, generations=40, **terms), runs=500, miss_cost=100)
        for terms in ({}, {"margin_min": 50}, {"miss_cost": 100})
    )
    assert priced.expected_cost < padded.expected_cost < plain.expected_cost


def test_a_seed_gives_one_plan_at_any_thread_count():
    problem = tas.example("shuttle-small")
    plans = [tas.solve(problem, generations=8, threads=count).plan for count in (1, 3)]
    assert plans[0] == plans[1]
