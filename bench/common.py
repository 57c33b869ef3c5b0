"""The stored cases with their targets, and helpers for measuring and printing."""

import argparse
import math
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import tas

ROOT = Path(__file__).resolve().parents[1]
OUT = ROOT / "out"


class Case(NamedTuple):
    seconds: float
    best_known: float
    target: float = math.inf  # the most that the median may cost
    seeds: int = 10
    megabytes: float = math.inf


def _near(seconds, best_known, **others):
    return Case(seconds, best_known, 1.001 * best_known, **others)


# Lower a best-known cost whenever any method beats it. An open day's target is the least that
# PyVRP has reached in the race of peers.py.
CASES = {
    "fan2019": Case(0.012, 64_426.47, 64_458),
    "regional-200": _near(0.05, 74_925.24),
    "tight-200": _near(0.05, 82_865.02),
    "harbour-200": _near(0.05, 15_022.86),
    "regional-2000": _near(0.5, 694_353.79),
    "tight-2000": _near(0.5, 720_800.36),
    "harbour-2000": _near(0.5, 156_367.84),
    "regional-20000": _near(2, 6_193_279.21, seeds=3, megabytes=500),
    "tight-20000": _near(2, 6_337_554.77, seeds=3, megabytes=500),
    "harbour-20000": _near(2, 1_435_732.76, seeds=3, megabytes=500),
    "open-small": Case(1, 12_626.65, 12_644.99),
    "open-large": Case(1, 125_194.67, 128_529.88),
    "depot-small": Case(0.5, 20_330.75, seeds=5),
    "depot-large": Case(3, 125_549.79, seeds=3),
    "shuttle-small": Case(1, 10_134.47, seeds=5),
    "shuttle-large": Case(3, 100_588.20, seeds=3),
    "haulier-small": Case(1, 12_842, seeds=5),
    "haulier-large": Case(3, 123_357.37, seeds=3),
}


def load(name):
    """A stored case or an example, with no price on risk."""
    if (path := ROOT / "tests" / "cases" / f"{name}.json").exists():
        return tas.read(path)
    problem = tas.example(name)
    return tas.example(name, risk=False) if getattr(problem, "risk", None) else problem


def warm_up():
    """Imports are paid once per process, not once per solve."""
    tas.solve(tas.example(), generations=2)


def timed(function, *arguments, **keywords):
    began = time.perf_counter()
    outcome = function(*arguments, **keywords)
    return outcome, time.perf_counter() - began


def full_cost(result):
    return math.inf if result.left_over else result.cost.total


def apart(function, *arguments):
    """Call it in a new process, so that `peak_mb` there is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def peak_mb():
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def parser_of(names, description, scales="the time limits"):
    """A command line that takes some of these names, or else all, and a scale."""

    def known(name):
        if name not in names:
            raise argparse.ArgumentTypeError(f"choose from {', '.join(names)}")
        return name

    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("names", nargs="*", type=known, default=list(names), help=", ".join(names))
    parser.add_argument("--scale", type=float, default=1, help=f"multiplies {scales}")
    return parser


def header(*titles):
    print(f"\n| {' | '.join(titles)} |\n|---|{'--:|' * (len(titles) - 1)}", flush=True)


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def percent(share, digits=3):
    return f"{share * 100:+z.{digits}f} %"
