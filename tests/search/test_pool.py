"""The population passes on whole trucks' days, and so finds the last truck."""

import threading

import numpy as np
import pytest

import tas
from cases import case, random_problem
from planted import planted_day
from shift_days import full_bins, packing_day
from tas.planning.result import to_result
from tas.search import tuning
from tas.search.adaptive import Roulette
from tas.search.arrays import Arrays
from tas.search.first_plan import first_plan
from tas.search.heat import Scales
from tas.search.market import Market, Mating
from tas.search.selection import survivors
from tas.search.stage import Setting
from tas.search.terms import Terms
from tas.search.workers import Workers


def market_of(problem, work):
    arrays = Arrays(problem, Terms())
    first = first_plan(arrays, np.random.default_rng(0))
    style = tuning.PLAIN if arrays.plain else tuning.LINKED
    market = Market(Setting(arrays, style, Scales.of(arrays, first)), first)
    for place in range(2):
        market.explore(place, first, work, seed=place)
    market.merge(2)
    return arrays, first, market


def child_of(market, mating, work):
    market.conceive(0, mating, seed=1)
    market.advance(0, work, done=1.0)
    return market.child(0, seed=2)


def days_of(one):
    return {one.loads[one.loads[:, 0] == truck, 1:].tobytes() for truck in one.loads[:, 0]}


def until(trucks):
    return lambda best: best.trucks <= trucks and not best.left_over


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("seed", range(20))
def test_a_child_passes_check_at_the_cores_cost(version, seed):
    problem = random_problem(seed, boxes=30) if version == 1 else planted_day(seed, trucks=8)[0]
    arrays, first, market = market_of(problem, work=300_000)
    child = child_of(market, Mating(first, first, kept=seed % 2 / 2), work=300_000)
    assert to_result(arrays, child).cost.total == pytest.approx(child.cost, abs=1e-5)


def test_a_child_inherits_its_share_of_whole_days():
    _, first, market = market_of(case("depot-small"), work=10**7)
    parent = child_of(market, Mating(first, first, 0.0), work=10**7)
    child = child_of(market, Mating(parent, first, 0.5), work=10**7)
    assert parent.trucks // 2 <= len(days_of(parent) & days_of(child)) < parent.trucks


def test_fractions_of_days_come_to_the_known_optimum():
    problem = packing_day([4] * 10 + [3] * 10, capacity=10)  # 4+3+3 five times, and 4+4 2.5 times
    cost, trucks = market_of(problem, work=10**7)[2].estimate
    assert (cost / problem.fleet.fixed_cost, trucks) == pytest.approx((7.5, 7.5), abs=0.02)


@pytest.mark.parametrize("bins", [20, 83])
def test_trips_that_must_fill_the_shifts_exactly(bins):
    problem = packing_day(full_bins(bins, 1000, parts=3), 1000)
    assert tas.solve(problem, on_progress=until(bins)).trucks == bins


def test_the_population_saves_a_truck_that_the_vns_alone_does_not():
    alone = tas.solve(case("depot-small"), generations=60, parameters=tas.Parameters(population=1))
    assert alone.trucks > tas.solve(case("depot-small"), on_progress=until(36)).trucks == 36


def test_the_squeeze_sheds_many_trucks_in_one_generation():
    alone = {"parameters": tas.Parameters(population=1), "threads": 1}
    result = tas.solve(case("harbour-2000"), generations=3, **alone)
    first, second = result.history[:2]
    assert (first.generation, second.generation) == (0, 1)
    assert first.trucks > 300
    assert second.trucks < 285


@pytest.mark.parametrize(("name", "cost"), [("cheap_truck", 217.0), ("full_slot_2trucks", 622.67)])
@pytest.mark.parametrize("population", [None, 1])
def test_small_days_that_need_their_one_truck(name, cost, population):
    result = tas.solve(case(name), parameters=tas.Parameters(population=population))
    assert (result.trucks, result.cost.total) == pytest.approx((1, cost), abs=0.01)


@pytest.mark.parametrize("fixed_cost", [0, 1, 10**6])
def test_whether_a_plan_is_found_does_not_depend_on_prices(fixed_cost):
    assert tas.solve(case("cheap_truck").replace(fleet={"fixed_cost": fixed_cost})).trucks == 1


def test_a_copy_survives_only_after_all_others():
    arrays = Arrays(case("depot-small"), Terms())
    one, other = (first_plan(arrays, np.random.default_rng(seed)) for seed in range(2))
    renumbered = one._replace(loads=one.loads + np.eye(1, 9, dtype=np.intc))
    kept = survivors([one, renumbered, other], 2)
    assert kept[0] is one
    assert kept[1] is other


def test_a_setting_that_gains_is_drawn_more_often():
    roulette, rng = Roulette([0.1, 0.2]), np.random.default_rng(0)
    for _ in range(5):
        roulette.reward(0.1, has_gained=False)
        roulette.reward(0.2, has_gained=True)
    assert 5 < [roulette.draw(rng) for _ in range(200)].count(0.1) < 50


def test_a_small_day_has_work_for_four_threads(monkeypatch):
    sizes, run = [], Workers.run
    monkeypatch.setattr(Workers, "run", lambda *call: sizes.append(len(call[1])) or run(*call))
    tas.solve(case("depot-small"), generations=10)
    assert max(sizes) == 4


def test_the_search_needs_neither_a_process_nor_a_thread(monkeypatch):
    def refuse(*_, **__):
        raise RuntimeError("not here")

    free = tas.solve(case("depot-small"), generations=5).plan
    monkeypatch.setattr("subprocess.Popen", refuse)
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert tas.solve(case("depot-small"), generations=5, threads=4).plan == free


def test_an_error_on_another_thread_reaches_the_caller():
    both_inside = threading.Barrier(2, timeout=60)

    def fail_off_the_main_thread():
        both_inside.wait()
        return 1 / (threading.current_thread() is threading.main_thread())

    with Workers(2, None) as workers, pytest.raises(ZeroDivisionError):
        workers.run([fail_off_the_main_thread] * 2)
