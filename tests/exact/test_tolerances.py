"""No proof rules out a plan that `check` accepts, however near the tolerances the day lies."""

import pytest

import tas
from cases import case, terminal, tiny
from edge_days import blurred_day, dear_waiting_day, oddly_priced_day, snug_day
from model_trials import trials
from tas.causes.impossible_day import counting_causes


def test_the_stored_days():
    least = {"closes_ulp_bound": 574.0, "dear_waiting": 313.21}
    proofs = trials("prove", [case(name) for name in least])
    for (problem, (bound, _)), cost in zip(proofs, least.values(), strict=True):
        assert tas.solve(problem, generations=20).cost.total == pytest.approx(cost)
        assert cost - 0.01 <= bound <= cost


@pytest.mark.parametrize("early", [0, 1e-13, 9e-7, 1.4e-6])
def test_a_gate_that_closes_as_a_period_starts_is_open_for_that_instant(early):
    gate = terminal(closes=600 - early, periods=[{"start": 600, "end": 660}])
    result = tas.solve(tiny(terminals=[gate, terminal("Pier")]), generations=0)
    assert result.rows()[0]["period_start"] == 600


def test_a_gate_that_closes_any_earlier_is_shut():
    gate = terminal(closes=600 - 3e-6, periods=[{"start": 600, "end": 660}])
    assert counting_causes(tiny(terminals=[gate, terminal("Pier")]))


def test_a_plan_that_leans_on_every_tolerance_is_not_ruled_out():
    days = [snug_day(seed) for seed in range(30)]
    proofs = trials("prove", [problem for problem, _ in days])
    for (problem, plan), (_, (cost, trucks)) in zip(days, proofs, strict=True):
        report = tas.check(problem, plan)
        assert report.ok
        assert not counting_causes(problem)
        assert cost <= report.cost.total
        assert trucks <= len(report.trucks)


@pytest.mark.parametrize("day", [blurred_day, dear_waiting_day, oddly_priced_day])
def test_the_bound_never_passes_the_plan_that_the_search_finds(day):
    days = map(day, range(30, 40))
    results = [tas.solve(problem, partial=True, generations=5, threads=1) for problem in days]
    full = [result for result in results if not result.left_over]
    proofs = trials("prove", [result.problem for result in full])
    assert len(full) >= 4
    for result, (problem, (cost, trucks)) in zip(full, proofs, strict=True):
        assert not counting_causes(problem)
        assert cost <= result.cost.total
        assert trucks <= result.trucks


def test_the_exact_method_keeps_the_rules_where_times_all_but_coincide():
    days = [blurred_day(seed, 3) for seed in range(6)] + [snug_day(seed, 3)[0] for seed in range(6)]
    assert not any(broken for _, (broken, _, _) in trials("plan", days))
