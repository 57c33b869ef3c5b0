"""What each part of the search earns at equal time: python bench/ablation.py

Each cell is the mean cost above the default's over the same seeds, with its standard error.
"""

import math
import statistics
from collections import defaultdict
from contextlib import nullcontext
from unittest.mock import patch

import tas
from common import header, load, row, warm_up
from tas.search import hgavns, loop
from tas.search.adaptive import adapt
from tas.search.parameters import MOVES

# Seconds and seeds. The limits are short of what the default would take, so every run uses them up.
CASES = {
    "fan2019": (0.1, 16),
    "tight-200": (0.2, 16),
    "harbour-200": (0.35, 16),
    "depot-small": (0.35, 16),
    "harbour-2000": (0.8, 6),
}
PLAIN_MOVES = ("relocate", "swap", "two_opt", "rebook", "pair", "trade")
MIDWAY = adapt(hgavns.DEFAULTS, 0.5)


def fixed(strategy):
    """Hold one adaptive strategy at its value for the middle of the run."""
    value = {strategy: getattr(MIDWAY, strategy)}
    return lambda: patch.object(loop, "adapt", lambda *now: adapt(*now)._replace(**value))


VARIANTS = {
    "The VNS alone (population 1)": ({"population": 1}, nullcontext),
    "No selection (pressure 0)": ({"pressure": 0}, nullcontext),
    "Population 8": ({"population": 8}, nullcontext),
    "Fixed pressure": ({}, fixed("pressure")),
    "Fixed tries": ({}, fixed("tries")),
    "Fixed range": ({}, fixed("reach")),
    "Unlimited range": ({"range": 1000}, nullcontext),
    **{
        f"Without `{move}`": ({"moves": [other for other in MOVES if other != move]}, nullcontext)
        for move in PLAIN_MOVES
    },
}


def cost(problem, seconds, seed, parameters, setting):
    options = {"time_limit": seconds, "generations": 10_000, "partial": True}
    with setting():
        result = tas.solve(problem, seed=seed, parameters=tas.Parameters(**parameters), **options)
    return math.nan if result.left_over else result.cost.total


def cell(found, default):
    if any(map(math.isnan, found)):
        return "boxes left over"
    above = [100 * (cost / base - 1) for cost, base in zip(found, default, strict=True)]
    error = statistics.stdev(above) / math.sqrt(len(above))
    return f"{statistics.fmean(above):+z.3f} ± {error:.3f}"


def main():
    warm_up()
    variants = {"default": ({}, nullcontext), **VARIANTS}
    costs = defaultdict(list)
    for name, (seconds, seeds) in CASES.items():
        problem = load(name)
        for seed in range(seeds):  # variants take turns, so a slow spell hits them all alike
            for title, variant in variants.items():
                costs[title, name].append(cost(problem, seconds, seed, *variant))
    header("Variant, % above the default", *CASES)
    for title in VARIANTS:
        row(title, *(cell(costs[title, name], costs["default", name]) for name in CASES))


if __name__ == "__main__":
    main()
