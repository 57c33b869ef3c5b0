"""The stored cases with their reference costs, and helpers for measuring and printing."""

import time
from pathlib import Path
from typing import NamedTuple

import tas

ROOT = Path(__file__).parents[1]
OUT = ROOT / "out"


class Case(NamedTuple):
    seconds: float
    reference: float
    allowed: float  # how far above the reference the median may be
    seeds: int = 10


# The reference is the best plan that HiGHS found on fixed grids of 0.5 to 5 minutes. For fan2019
# and harbour-20000 it is the bound, for an open day the best plan known from another solver,
# and for the rest the plan that the case was drawn around.
CASES = {
    "fan2019": Case(0.15, 64_425.72, 0.0005),
    "regional-200": Case(1, 74_925.24, 0.001),
    "tight-200": Case(1, 82_883.43, 0.001),
    "harbour-200": Case(1, 15_024.81, 0.001),
    "regional-2000": Case(5, 694_708.26, 0.001),
    "tight-2000": Case(5, 721_376.53, 0.001),
    "harbour-2000": Case(5, 157_259.80, 0.005),
    "regional-20000": Case(15, 6_195_742.29, 0.001, 3),
    "tight-20000": Case(15, 6_342_378.12, 0.001, 3),
    "harbour-20000": Case(15, 1_432_473.48, 0.015, 3),
    "depot-small": Case(2, 22_308.66, 0, 5),
    "depot-large": Case(20, 140_783.75, 0, 5),
}
LINKED_CASES = {
    "shuttle-small": Case(2, 11_256.22, -0.07, 5),
    "shuttle-large": Case(20, 114_045.72, -0.07, 5),
    "open-small": Case(2, 12_642.09, 0.003, 5),
    "open-large": Case(20, 125_693.82, 0.01, 5),
    "haulier-small": Case(3, 13_325.79, 0, 5),
    "haulier-large": Case(30, 134_643.01, 0, 5),
}


def load(name):
    path = ROOT / "tests" / "cases" / f"{name}.json"
    return tas.read(path) if path.exists() else tas.example(name, risk=False)


def warm_up():
    """Imports are paid once per process, not once per solve."""
    tas.solve(tas.example(), generations=2)


def timed(function, *arguments, **keywords):
    began = time.perf_counter()
    outcome = function(*arguments, **keywords)
    return outcome, time.perf_counter() - began


def header(*titles):
    print(f"\n| {' | '.join(titles)} |\n|---|{'--:|' * (len(titles) - 1)}", flush=True)


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def percent(share, digits=3):
    return f"{share * 100:+z.{digits}f} %"
