"""The bound over whole trucks' days holds for every valid plan, and sees what counting cannot."""

import math
import sys

import pytest

import tas
from cases import random_problem, terminal, tiny
from edge_days import blurred_day, dear_waiting_day, oddly_priced_day, snug_day
from model_trials import trials
from planted import planted_day
from tangled import tangled_day
from tas.planning.bound import lower_bound

TRIP = 75  # minutes to Quay and back in `tiny`


def order(name="A", **fields):
    return {"id": name, "terminal": "Quay", "size": 40, **fields}


def searched(problem, plan=None):
    """The day with the best plan at hand, or None."""
    result = tas.solve(problem, partial=True, initial=plan, generations=2, threads=1)
    return None if result.left_over else (problem, result.plan)


def days_with_plans():
    days = [planted_day(seed, 1 + seed % 3, 2, spare=seed % 2) for seed in range(40)]
    days += [tangled_day(seed, 1 + seed % 2, 3) for seed in range(40)]
    days = [searched(*day) for day in days] + [snug_day(seed) for seed in range(20)]
    days += [searched(random_problem(seed, 8)) for seed in range(20)]
    for day in (blurred_day, dear_waiting_day, oddly_priced_day):
        days += [searched(day(seed)) for seed in range(8)]
    return [(problem, tas.check(problem, plan)) for problem, plan in filter(None, days)]


def test_no_valid_plan_beats_the_bound_and_many_meet_it():
    days = days_with_plans()
    assert len(days) > 115
    assert all(report.ok for _, report in days)
    for trial, share in (("prove_days", 0.35), ("prove_days_roughly", 0.3)):
        met = 0
        proofs = trials(trial, [problem for problem, _ in days])
        for (_, report), (_, (cost, trucks)) in zip(days, proofs, strict=True):
            assert cost <= report.cost.total
            assert trucks <= len(report.trucks)
            met += cost >= 0.99 * report.cost.total
        assert met >= share * len(days)


def packed(trucks, **fleet):
    """No shift holds a long trip and another. Counting finds three trucks, and four are needed."""
    return tiny(
        terminals=[terminal(), terminal("Pier", turn=35)],
        orders=[order(), order("B", terminal="Pier", count=3)],
        fleet={"trucks": trucks, "max_shift_min": 170, **fleet},
    )


def test_days_that_each_rule_decides():
    site = {"name": "Mill", "handling_min": 0}
    with_site = {
        "sites": [site],
        "distance_km": [[30 * (a != b) for a in range(4)] for b in range(4)],
    }
    held = {"start": 700, "end": 760}
    days = [
        packed(4),
        # Shifts that are full to the minute, and one that is a little short.
        tiny(orders=[order(count=6)], fleet={"max_shift_min": 3 * TRIP}),
        tiny(orders=[order(count=6)], fleet={"max_shift_min": 3 * TRIP - 1}),
        # The hours between two windows are paid, or a second truck is.
        tiny(orders=[order(due=40), order("B", ready=150, due=190)], fleet={"cost_per_h": 30}),
        tiny(orders=[order(due=40), order("B", ready=500, due=540)], fleet={"cost_per_h": 30}),
        # A box is left out for its price, and two 20 ft boxes are too heavy to pair.
        tiny(orders=[order(), order("B", skip_cost=20), order("C", skip_cost=2_000)]),
        tiny(orders=[order(size=20, count=2, weight_t=16)], fleet={"payload_t": 30, "tags": ["x"]}),
        # A dual stop, live work, and a held slot outside the periods.
        tiny(orders=[order(), {"id": "B", "origin": "Quay", "size": 40}]),
        tiny(orders=[order(via={"site": "Mill", "minutes": 60})], **with_site),
        tiny(
            orders=[order(due=40), order("B", drop_slot=held)],
            terminals=[terminal(closes=800, periods=[{"start": 0, "end": 60}]), terminal("Pier")],
            fleet={"max_shift_min": 600},
        ),
        # The cheap group has too few trucks.
        packed(
            None,
            groups=[{"name": "own", "trucks": 1, "fixed_cost": 1}, {"name": "hired", "trucks": 5}],
        ),
    ]
    for problem, (cost, trucks) in trials("prove_days", days):
        best = tas.solve(problem, generations=10, threads=1)
        assert best.cost.total * 0.99 <= cost <= best.cost.total
        assert trucks <= best.trucks


def test_days_without_a_plan_that_counting_lets_pass():
    one_slot = [terminal(periods=[{"start": 0, "end": 60, "quota": 1}, {"start": 500, "end": 560}])]
    groups = [{"name": "long", "trucks": 3}, {"name": "short", "trucks": 5, "length_ft": 20}]
    days = [
        packed(3, cost_per_km=1),
        packed(None, groups=groups),
        tiny(
            terminals=[*one_slot, terminal("Pier")], orders=[order(count=2, collect_by=9, due=99)]
        ),
    ]
    proofs = [proof for _, proof in trials("prove_days", days)]
    assert proofs == [[math.inf, 4], [math.inf, 4], [math.inf, 0]]


def test_a_day_of_version_2_gets_the_bound():
    problem = packed(9, cost_per_km=1)
    cost, trucks, _ = lower_bound(problem, None)
    assert trucks == 4
    assert cost == pytest.approx(tas.solve(problem, generations=5).cost.total, rel=1e-6)


@pytest.mark.parametrize(("trucks", "call"), [(2, tas.solve), (2, tas.bound), (3, tas.solve)])
def test_a_small_fleet_is_told_the_trucks_that_the_bound_proves(trucks, call):
    with pytest.raises(tas.NoPlanError, match=f"at least 4 trucks, the fleet has {trucks}"):
        call(packed(trucks, cost_per_km=1))


def test_without_a_process_or_time_it_is_told_the_count(monkeypatch):
    with pytest.raises(tas.NoPlanError, match="at least 3 trucks, the fleet has 2"):
        tas.solve(packed(2), time_limit=0)
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    with pytest.raises(tas.NoPlanError, match="at least 3 trucks, the fleet has 2"):
        tas.solve(packed(2))
