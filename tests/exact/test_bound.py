import math
import time

import pytest

import tas
from brute_force import optimum, partial_optimum
from cases import case, random_problem, save, terminal, tiny, tiny_values
from model_trials import trials
from tas.causes.floor import floor_bound
from tas.causes.reach import Reach
from tas.cli.main import main
from tas.exact.background_bound import Bounding
from tas.planning.bound import lower_bound


def order(name="A", **fields):
    return {"id": name, "terminal": "Quay", "size": 40, **fields}


def test_the_bound_never_passes_the_optimum_and_mostly_meets_it():
    met = with_plan = 0
    days = [random_problem(seed, 3 + seed % 2) for seed in range(40)]
    for problem, (cost, trucks) in trials("prove", days):
        if (best := optimum(problem)) is not None:
            assert cost <= best + 1e-9
            assert optimum(problem.replace(fleet={"trucks": trucks - 1})) is None
            with_plan += 1
            met += cost > best * (1 - 1e-5)
    assert met >= 0.75 * with_plan > 15


@pytest.mark.parametrize("trial", ["prove", "prove_with_merged_kinds"])
def test_the_bound_never_passes_a_valid_plan(trial):
    days, with_plan = [random_problem(seed, 24) for seed in range(101, 121)], 0
    for problem, (cost, trucks) in trials(trial, days):
        result = tas.solve(problem, partial=True, generations=3, threads=1)
        if not result.left_over:
            assert cost <= result.cost.total + 1e-9
            assert trucks <= result.trucks
            with_plan += 1
    assert with_plan >= 5


@pytest.mark.parametrize("seed", range(100))
def test_the_bound_that_takes_no_solver_is_true(seed):
    problem = random_problem(seed, boxes=3)
    assert floor_bound(Reach(problem)).cost <= (optimum(problem) or math.inf)


def test_whole_flows_are_valid_plans_and_mostly_the_best():
    days, met = [random_problem(seed, 4) for seed in range(20)], 0
    for problem, (broken, left, cost) in trials("plan", days):
        assert not broken
        fewest, least = partial_optimum(problem.replace(fleet={"max_shift_min": None}))
        assert (left, cost + 1e-3) >= (fewest, least)
        met += left == fewest and cost <= least + 1e-3
    assert met >= 0.8 * len(days)


def test_the_papers_day():
    cost, trucks, _ = lower_bound(case("fan2019"), None)
    assert 64_425.72 * 0.998 <= cost <= 64_426.47
    assert trucks == 10


def test_shifts_tighten_the_bound():
    gates = [terminal(periods=[{"start": s, "end": s + 60, "quota": 1} for s in (60, 500)])]
    problem = tiny(terminals=[*gates, terminal("Pier")], orders=[order(count=2)])
    free, held = tas.bound(problem), tas.bound(problem.replace(fleet={"max_shift_min": 300}))
    assert held == pytest.approx(free + 100)


def test_out_of_time_it_returns_a_true_bound():
    assert 60_000 < tas.bound(case("fan2019"), time_limit=0) <= 64_426.47


def test_a_day_without_boxes_costs_nothing():
    assert tas.bound(tiny(orders=[])) == 0


def test_too_few_trucks_are_proved_where_counting_cannot():
    orders = [order(due=40), order("B", ready=300, due=340), order("C", ready=310, due=350)]
    orders.append(order("D", ready=500))
    with pytest.raises(tas.NoPlanError, match="at least 2 trucks, the fleet has 1") as caught:
        tas.bound(tiny(orders=orders, fleet={"trucks": 1}))
    assert caught.value.impossible


def test_too_few_slots_are_proved_where_counting_cannot():
    far = [[0, 200, 10], [30, 0, 10], [30, 10, 0]]
    orders = [order(size=20, due=60, count=2), order("B", size=20, terminal="Pier")]
    with pytest.raises(tas.NoPlanError, match=r"whatever the fleet \(order A\)"):
        tas.bound(tiny(distance_km=far, orders=orders))


def test_in_the_background_the_bound_is_true_from_the_start():
    with Bounding(tiny(), time.monotonic() + 300) as pending:
        assert pending.collect(wait=False).cost <= pending.collect().cost
    assert pending.best.cost == pytest.approx(193)


@pytest.mark.parametrize("limit", [-1, math.nan, "2", True])
def test_a_bad_time_limit_is_refused(limit):
    with pytest.raises(tas.InputError, match="time_limit"):
        tas.bound(tiny(), limit)


def test_the_command(tmp_path, capsys):
    path = save(tmp_path / "day.json", tiny_values())
    assert main(["bound", str(path)]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "Bound   192.99: no valid plan costs less",
        "Fleet   no plan uses fewer than 1 truck",
    ]
    save(path, tiny_values(fleet={"trucks": 0}))
    assert main(["bound", str(path), "--time-limit", "5"]) == 1
    assert "needs at least 1 truck, the fleet has 0" in capsys.readouterr().err


@pytest.mark.parametrize("scale", [0, 1e-7, 1e6])
def test_any_unit_of_money_gives_the_same_bound(scale):
    prices = {"fuel_per_l": 1.5 * scale, "carbon_per_kg": 0.2 * scale, "waiting_per_h": 30 * scale}
    orders = [order(size=20, count=3), order("B", size=20, terminal="Pier"), order("C")]
    problem = tiny(prices=prices, fleet={"fixed_cost": 100 * scale}, orders=orders)
    assert tas.bound(problem) == pytest.approx(scale * optimum(tiny(orders=orders)), rel=1e-6)


def test_trips_and_shifts_of_no_length():
    gates = [terminal(turn=0), terminal("Pier")]
    instant = {"distance_km": [[0] * 3] * 3, "yard": {"loading_min": 0}, "terminals": gates}
    assert tas.bound(tiny(**instant, fleet={"max_shift_min": 0})) == pytest.approx(100)
