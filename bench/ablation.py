"""What each part of the search earns at equal time: python bench/ablation.py [population moves]

Each cell is the mean cost above the default's over the same seeds, with its standard error.
"""

import math
import statistics
import sys
from collections import defaultdict
from contextlib import nullcontext
from unittest.mock import patch

import tas
from common import header, load, row, warm_up
from tas.search import hgavns, loop, tuning
from tas.search.adaptive import adapt
from tas.search.parameters import MOVES

# Seconds and seeds. The limits are short of what the default would take, so every run uses them up.
CASES = {
    "fan2019": (0.04, 8),
    "harbour-200": (0.06, 8),
    "harbour-2000": (0.25, 4),
    "depot-small": (0.3, 12),
    "haulier-small": (0.5, 24),
    "haulier-large": (2, 3),
}
PLAIN_MOVES = ("relocate", "swap", "two_opt", "rebook", "pair", "trade")
MIDWAY = adapt(hgavns.DEFAULTS, 0.5)


def fixed(strategy):
    """Hold one adaptive strategy at its value for the middle of the run."""
    value = {strategy: getattr(MIDWAY, strategy)}
    return lambda: patch.object(loop, "adapt", lambda *now: adapt(*now)._replace(**value))


def only(**tuned):
    """Other tuning numbers, on plain and linked days alike."""
    styles = {name: getattr(tuning, name)._replace(**tuned) for name in ("PLAIN", "LINKED")}
    return lambda: patch.multiple(tuning, **styles)


def no_pool():
    return patch.object(hgavns, "has_market", lambda *_: False)


PARTS = {
    "population": {
        "The VNS alone (population 1)": ({"population": 1}, nullcontext),
        "Two individuals, and no pool": ({}, no_pool),
        "Nothing inherited but through the pool": ({}, only(kept=(0.0,))),
        "Broods that do not grow": ({}, only(growth=1.0)),
        "No selection (pressure 0)": ({"pressure": 0}, nullcontext),
        "Population 8": ({"population": 8}, nullcontext),
    },
    "moves": {
        "Fixed pressure": ({}, fixed("pressure")),
        "Fixed tries": ({}, fixed("tries")),
        "Fixed range": ({}, fixed("reach")),
        **{
            f"Without `{move}`": ({"moves": [one for one in MOVES if one != move]}, nullcontext)
            for move in PLAIN_MOVES
        },
    },
}


def cost(problem, seconds, seed, parameters, setting):
    options = {"time_limit": seconds, "partial": True}
    with setting():
        result = tas.solve(problem, seed=seed, parameters=tas.Parameters(**parameters), **options)
    return math.nan if result.left_over else result.cost.total


def cell(found, default):
    if any(map(math.isnan, found)):
        return "boxes left over"
    above = [100 * (cost / base - 1) for cost, base in zip(found, default, strict=True)]
    error = statistics.stdev(above) / math.sqrt(len(above))
    return f"{statistics.fmean(above):+z.3f} ± {error:.3f}"


def measure(tried):
    variants = {"default": ({}, nullcontext), **tried}
    costs = defaultdict(list)
    for name, (seconds, seeds) in CASES.items():
        problem = load(name)
        for seed in range(seeds):  # variants take turns, so a slow spell hits them all alike
            for title, variant in variants.items():
                costs[title, name].append(cost(problem, seconds, seed, *variant))
    header("Variant, % above the default", *CASES)
    for title in tried:
        row(title, *(cell(costs[title, name], costs["default", name]) for name in CASES))


if __name__ == "__main__":
    warm_up()
    for part in sys.argv[1:] or PARTS:
        measure(PARTS[part])
