"""The kernels that `make bench` tracks.

Each takes a problem, prepares, and returns the work to time: the same at every call, on one
thread, and short. Both trees run this file, so a kernel imports private
modules inside its function. A tree in which it then fails lacks that kernel.
"""

from functools import partial

import numpy as np

import tas
from common import load

DAYS = ("fan2019", "depot-small", "tight-2000", "shuttle-small", "haulier-small")
MOVES = ("relocate", "swap", "two_opt", "rebook", "pair")
DRAWS, POOL_WORK = 10_000, 3_000_000
KERNELS = {}


def kernel(*cases):
    def register(prepare, title=None):
        for case in cases:
            KERNELS[f"{title or prepare.__name__}-{case}"] = lambda case=case: prepare(load(case))

    return register


def _arrays(problem):
    from tas.search.arrays import Arrays
    from tas.search.terms import Terms

    return Arrays(problem, Terms())


def _decoded(arrays):
    from tas.search.first_plan import first_plan

    return first_plan(arrays, np.random.default_rng(0))


def _routes(arrays, decoded):
    from tas.search import parts
    from tas_core.routes import Routes

    return Routes(arrays.day, *parts.split(arrays, decoded, 1, None)[0], 0)


@kernel(*DAYS)
def decode(problem):
    return partial(_decoded, _arrays(problem))


@kernel("fan2019")
def decode_as_published(problem):
    from tas.search.paper import decoder_for, random_genes

    arrays = _arrays(problem)
    return partial(decoder_for(arrays).decode, random_genes(arrays, np.random.default_rng(0)))


@kernel("fan2019")
def solve_as_published(problem):
    few = tas.Parameters(population=10)
    return partial(tas.solve, problem, method="paper", generations=2, parameters=few, threads=1)


@kernel(*DAYS)
def evaluate(problem):
    arrays = _arrays(problem)
    decoded = _decoded(arrays)
    return lambda: _routes(arrays, decoded).cost()


@kernel(*DAYS)
def check(problem):
    return partial(tas.check, problem, tas.solve(problem, generations=0, partial=True).plan)


def draw_and_price(move, problem):
    from tas_core import probe, vns

    arrays = _arrays(problem)
    routes = _routes(arrays, _decoded(arrays))
    return partial(probe.price_many, routes, vns.NAMES.index(move), DRAWS)


for move in MOVES:
    kernel(*DAYS)(partial(draw_and_price, move), move)


@kernel(*DAYS)
def solve(problem):
    return partial(tas.solve, problem, generations=2, threads=1, partial=True)


def _market(problem):
    from tas.search import tuning
    from tas.search.heat import Scales
    from tas.search.market import Market
    from tas.search.stage import Setting

    arrays = _arrays(problem)
    first, style = _decoded(arrays), tuning.PLAIN if arrays.plain else tuning.LINKED
    market = Market(Setting(arrays, style, Scales.of(arrays, first)), first)
    market.explore(0, first, 10 * POOL_WORK, 0)
    market.merge(1)
    return market, first


@kernel("depot-small", "tight-2000")
def explore(problem):
    return partial(_market(problem)[0].explore, 0, None, POOL_WORK, 0)


@kernel("depot-small", "shuttle-small", "haulier-small")
def cover(problem):
    from tas.search.market import Mating

    market, first = _market(problem)

    def work():
        market.conceive(0, Mating(first, first, 0.0), 0)
        market.advance(0, POOL_WORK, 1.0)

    return work


@kernel("tight-2000")
def audit(problem):
    from tas.planning.result import to_result

    arrays = _arrays(problem)
    return partial(to_result, arrays, _decoded(arrays))


@kernel("depot-small")
def replay(problem):
    plan = tas.solve(problem, generations=2, threads=1)
    return partial(tas.simulate, problem, plan, runs=1000)
