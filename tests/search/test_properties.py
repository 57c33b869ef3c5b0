"""Seeded random days hold the compiled core to the plain checker and to brute force."""

import os
import random
from itertools import product

import numpy as np
import pytest

import tas
from brute_force import partial_optimum
from cases import random_problem
from grid_days import grid_day, grid_optimum
from planted import planted_day
from tas.model.plan import Truck, assemble
from tas.search.arrays import Arrays
from tas.search.first_plan import first_plan
from tas.search.individual import Individual
from tas.search.plans import to_trips
from tas.search.terms import Terms
from tas_core import probe, repair, vns
from tas_core.routes import slots_used
from tight_days import drawn_tight


def either_version(seeds):
    return pytest.mark.parametrize(("version", "seed"), [*product((1, 2), range(seeds))])


def drawn(version, seed, boxes):
    if version == 1:
        return random_problem(seed, boxes=boxes)
    return planted_day(seed, trucks=1 + boxes // 4, loads=3)[0]


def routes_of(arrays, individual, seed=0):
    return arrays.routes(individual.loads, individual.unplaced, seed)


def report_on(arrays, routes):
    trips, _ = to_trips(arrays, Individual.of(routes))
    trucks = [Truck(tuple(day), group=arrays.fleet.groups[at]) for at, day in trips.items()]
    return tas.check(arrays.problem, assemble(trucks))


def test_bounds_are_checked_exactly_in_the_checked_build():
    assert probe.checks_bounds() == (os.environ.get("TAS_DEBUG") == "1")


@either_version(80)
def test_every_plan_passes_check_at_the_cores_cost(version, seed):
    problem = drawn(version, seed, boxes=4 + seed % 37)
    result = tas.solve(problem, seed=seed, generations=15, partial=True, threads=1)
    report = tas.check(problem, result.plan)
    missing = {(violation.order, violation.amount) for violation in report.violations}
    assert missing == {(left.order, left.count) for left in result.left_over}
    assert result.history[-1].cost == pytest.approx(report.cost.total, abs=1e-5)


@either_version(40)
def test_a_moves_predicted_change_is_the_real_one(version, seed):
    arrays = Arrays(drawn(version, seed, boxes=16), Terms(appointments=seed % 3 > 0))
    routes = routes_of(arrays, first_plan(arrays, np.random.default_rng(seed)), seed)
    made = 0
    for step in range(350):
        before = np.array([routes.cost(), routes.excess()])
        predicted = probe.make_any(routes, step % len(vns.NAMES), 20)
        if predicted is not None:
            made += 1
            fresh = routes_of(arrays, Individual.of(routes))
            assert before + predicted == pytest.approx([fresh.cost(), fresh.excess()], abs=1e-5)
            assert fresh.load_count == routes.load_count
    trips = routes.loads()
    boxes = [box for box in [*trips[:, 1:3].flat, *routes.unplaced_boxes()] if box >= 0]
    assert made > 0
    assert sorted(boxes) == sorted(arrays.genes)
    assert (slots_used(arrays.day, trips) <= arrays.quotas).all()


@either_version(60)
def test_the_core_and_check_agree_on_scrambled_routes(version, seed):
    arrays = Arrays(drawn(version, seed, boxes=16), Terms())
    routes = routes_of(arrays, first_plan(arrays, np.random.default_rng(seed)), seed)
    for step in range(40):
        probe.make_any(routes, step % len(vns.NAMES), 20)
        broken = {violation.rule for violation in report_on(arrays, routes).violations}
        assert routes.late_count or broken <= {"missing"}
    repair.settle(routes)
    report = report_on(arrays, routes)
    assert {violation.rule for violation in report.violations} <= {"missing"}
    assert routes.cost() == pytest.approx(report.cost.total, abs=1e-5)


@pytest.mark.parametrize("seed", range(100))
def test_tiny_days_match_brute_force(seed):
    problem = random_problem(seed, boxes=3 + seed % 3)
    result = tas.solve(problem, partial=True, threads=1)
    urgent = {order.id for order in problem.orders if problem.is_urgent(order)}
    left = sum(left.count * (1 + 100 * (left.order in urgent)) for left in result.left_over)
    best = partial_optimum(problem, urgent_first=True)
    assert (left, result.cost.total) == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("seed", range(30))
def test_tiny_days_of_version_2_match_brute_force(seed):
    problem = grid_day(seed)
    result = tas.solve(problem, partial=True, threads=1)
    cost = None if result.left_over else result.cost.total
    assert cost == pytest.approx(grid_optimum(problem), abs=0.01)


@pytest.mark.parametrize("seed", range(40))
def test_a_day_drawn_tight_around_a_plan_gets_one_as_good(seed):
    loose = random_problem(seed, boxes=8 + seed % 17)
    known = tas.solve(loose, generations=5, partial=True, threads=1)
    result = tas.solve(drawn_tight(loose, known.plan, random.Random(seed)), threads=1)
    assert result.cost.total <= known.cost.total * 1.01


@pytest.mark.parametrize("seed", range(40))
def test_a_planted_day_gets_a_plan_as_good(seed):
    problem, planted = planted_day(seed, trucks=2 + seed % 3, spare=seed % 2)
    result = tas.solve(problem, threads=1)
    assert result.cost.total <= tas.check(problem, planted).cost.total + 1e-6
