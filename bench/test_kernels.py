"""Micro-benchmarks. Within a group, the table gives each one's ratio to the fastest."""

import numpy as np
import pytest

import tas
from common import load
from tas.planning.result import to_result
from tas.search import parts
from tas.search.arrays import Arrays
from tas.search.first_plan import first_plan
from tas.search.paper import decoder_for, random_genes
from tas.search.terms import Terms
from tas_core import probe, vns
from tas_core.routes import Routes

MOVES_PER_ROUND = 20_000


@pytest.fixture(
    scope="module",
    params=["fan2019", "depot-small", "tight-2000", "shuttle-small", "haulier-small"],
)
def name(request):
    return request.param


@pytest.fixture(scope="module")
def arrays(name):
    return Arrays(load(name), Terms())


@pytest.fixture(scope="module")
def decoded(arrays):
    return first_plan(arrays, np.random.default_rng(0))


def routes_of(arrays, decoded):
    return Routes(arrays.day, *parts.split(arrays, decoded, 1, None)[0], 0)


def test_decode(benchmark, name, arrays):
    benchmark.group = f"{name}: decodes"
    assert benchmark(lambda: first_plan(arrays, np.random.default_rng(0))).trucks > 0


def test_decode_as_published(benchmark):
    benchmark.group = "fan2019: decodes"
    arrays = Arrays(load("fan2019"), Terms())
    genes = random_genes(arrays, np.random.default_rng(0))
    assert len(benchmark(decoder_for(arrays).decode, genes)[0]) > 0


def test_evaluate_in_the_core(benchmark, name, arrays, decoded):
    benchmark.group = f"{name}: evaluations"
    assert benchmark(lambda: routes_of(arrays, decoded).cost()) == pytest.approx(decoded.cost)


def test_evaluate_with_check(benchmark, name, arrays, decoded):
    benchmark.group = f"{name}: evaluations"
    report = benchmark(tas.check, arrays.problem, to_result(arrays, decoded).plan)
    assert report.cost.total == pytest.approx(decoded.cost)


@pytest.mark.parametrize("move", ["relocate", "swap", "two_opt", "rebook", "pair"])
def test_moves(benchmark, name, arrays, decoded, move):
    benchmark.group = f"{name}: {MOVES_PER_ROUND:,} moves drawn and priced"
    routes = routes_of(arrays, decoded)
    assert benchmark(probe.price_many, routes, vns.NAMES.index(move), MOVES_PER_ROUND) > 0


def test_solve_with_fixed_work(benchmark, name):
    benchmark.group = "solves of 10 generations on one thread"
    options = {"generations": 10, "threads": 1}
    assert benchmark.pedantic(tas.solve, (load(name),), options, rounds=7).report.ok


def test_ten_thousand_replays(benchmark):
    benchmark.group = "10,000 replays of depot-small"
    depot = load("depot-small")
    plan = tas.solve(depot, generations=20)
    assert benchmark.pedantic(tas.simulate, (depot, plan), rounds=5).runs == 10_000
