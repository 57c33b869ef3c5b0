"""Cost against the targets, with default settings: python bench/quality.py [CASE ...]

Each case has a process of its own. The cheapest plan of each is saved in out/plans.
"""

import math
import sys
from statistics import median

import tas
from common import (
    CASES,
    OUT,
    Case,
    apart,
    full_cost,
    header,
    load,
    parser_of,
    peak_mb,
    percent,
    row,
    timed,
    warm_up,
)
from hauliers import haulier_day

PLANTED = "haulier-10000"


def planted():
    """The day is generated, so the plan to beat is the one that it was drawn around."""
    problem, plan = haulier_day(10_000, 500)
    cost = tas.check(problem, plan).cost.total
    return problem, Case(60, cost, cost, seeds=1, megabytes=1000)


def measure(name, scale):
    problem, case = planted() if name == PLANTED else (load(name), CASES[name])
    warm_up()
    limit, runs, best = scale * case.seconds, [], None
    for seed in range(case.seeds):
        result, seconds = timed(tas.solve, problem, seed=seed, time_limit=limit, partial=True)
        runs.append((full_cost(result), result.trucks, seconds))
        best = min(best or result, result, key=full_cost)
    megabytes = peak_mb()
    tas.write(best, OUT / "plans" / f"{name}.json")
    costs, trucks, seconds = zip(*runs, strict=True)
    cost = median(costs)
    met = cost < math.inf and cost <= case.target and megabytes <= case.megabytes

    def above(cost):
        return percent(cost / case.best_known - 1) if cost < math.inf else "boxes left over"

    row(
        name,
        f"{limit:g} s",
        f"{median(seconds):.3f} s",
        f"{cost:,.2f}",
        above(cost),
        above(max(costs)),
        " to ".join(map(str, sorted({min(trucks), max(trucks)}))),
        f"{megabytes:.0f} MB",
        (above(case.target) if case.target < math.inf else "none") + ("" if met else " MISSED"),
    )
    return met


if __name__ == "__main__":
    options = parser_of([*CASES, PLANTED], __doc__).parse_args()
    (OUT / "plans").mkdir(parents=True, exist_ok=True)
    header("Case", "Limit", "Took", "Cost", "Median", "Worst", "Trucks", "Peak memory", "Target")
    met = [apart(measure, name, options.scale) for name in options.names]
    sys.exit(0 if all(met) else 1)
