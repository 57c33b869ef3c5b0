"""Planning for the expected cost against the best fixed margin: python bench/risk.py

A plan's price is its mean cost in the replays plus 100 for each missed slot. Each margin is tried
with one seed in half the time, and the best then gets as much effort as the priced search.
"""

import argparse
from statistics import median

import tas
from common import header, load, percent, row, warm_up
from tas.model.risk import SPREADS, Stakes

DAYS = ("depot-small", "shuttle-small", "haulier-small")
MARGINS = (5, 10, 15, 20, 30, 40, 50, 60)
MISS_COST = 100
TRUTHS = {"As assumed": 1, "Half the spreads": 0.5, "Twice the spreads": 2}


def plans(problem, seeds, seconds, **terms):
    """Those that leave no box over."""
    found = (
        tas.solve(problem, seed=seed, time_limit=seconds, partial=True, **terms)
        for seed in range(seeds)
    )
    return [result for result in found if not result.left_over]


def replays(results, runs, truth=1):
    spreads = {name: truth * getattr(Stakes(), name) for name in SPREADS}
    return [
        tas.simulate(result.problem, result, runs=runs, miss_cost=MISS_COST, **spreads)
        for result in results
    ]


def price(replayed):
    return median(replay.expected_cost for replay in replayed)


def contenders(problem, args):
    """Each way to plan, with its plans; and the name of the best margin, which may be none."""
    tried = {
        margin: found
        for margin in (0, *MARGINS)
        if (found := plans(problem, 1, args.seconds / 2, margin_min=margin))
    }
    best = min(tried, key=lambda margin: price(replays(tried[margin], args.runs)), default=0)
    name = f"Margin of {best} min" if best else "No margin"
    ways = {"No margin": tried.get(0, [])}
    ways[name] = plans(problem, args.seeds, args.seconds, margin_min=best) or tried.get(best, [])
    ways[f"{MISS_COST} a miss"] = plans(problem, args.seeds, args.seconds, miss_cost=MISS_COST)
    return ways, name


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", default=DAYS)
    parser.add_argument("--seconds", type=float, default=5, help="for each run")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--runs", type=int, default=2000, help="replays of each plan")
    args = parser.parse_args()
    warm_up()
    header("Day", "Planned with", "Plans", "On paper", "Trucks", "Misses", *TRUTHS)
    for day in args.days:
        ways, best = contenders(load(day), args)
        replayed = {
            way: [replays(found, args.runs, truth) for truth in TRUTHS.values()]
            for way, found in ways.items()
            if found
        }
        for way, found in ways.items():
            if not found:
                row(day, way, 0, *[""] * (3 + len(TRUTHS)))
                continue
            prices = [f"{price(some):,.0f}" for some in replayed[way]]
            if way != best and best in replayed:
                for at, (own, other) in enumerate(zip(replayed[way], replayed[best], strict=True)):
                    prices[at] += f" ({percent(price(own) / price(other) - 1, 1)})"
            row(
                day,
                way,
                len(found),
                f"{median(result.cost.total for result in found):,.0f}",
                f"{median(result.trucks for result in found):g}",
                f"{median(replay.expected_misses for replay in replayed[way][0]):.1f}",
                *prices,
            )
    print("\nMedians of the plans that leave no box over. In brackets: against the best margin.")


if __name__ == "__main__":
    main()
