"""Cost against the targets, with default settings: python bench/quality.py [CASE ...]

Each plan is saved in out/plans.
"""

import sys
from statistics import median

import tas
from common import CASES, LINKED_CASES, OUT, header, load, percent, row, timed, warm_up

ALL_CASES = CASES | LINKED_CASES


def measure(name):
    case, problem = ALL_CASES[name], load(name)
    runs = []
    for seed in range(case.seeds):
        result, seconds = timed(tas.solve, problem, seed=seed, time_limit=case.seconds)
        tas.write(result, OUT / "plans" / f"{name}-{seed}.json")
        runs.append((result.cost.total, result.trucks, seconds))
    costs, trucks, seconds = zip(*runs, strict=True)
    unlimited, own_seconds = timed(tas.solve, problem)
    met = median(costs) <= case.reference * (1 + case.allowed)
    row(
        name,
        f"{case.seconds:g} s",
        f"{median(seconds):.2f} s",
        f"{median(costs):,.2f}",
        percent(median(costs) / case.reference - 1) + ("" if met else " MISSED"),
        percent(max(costs) / case.reference - 1),
        " to ".join(map(str, sorted({min(trucks), max(trucks)}))),
        f"{percent(unlimited.cost.total / case.reference - 1)} in {own_seconds:.1f} s",
    )
    return met


if __name__ == "__main__":
    warm_up()
    (OUT / "plans").mkdir(parents=True, exist_ok=True)
    header("Case", "Limit", "Took", "Cost", "Median", "Worst", "Trucks", "No limit, seed 0")
    met = [measure(name) for name in sys.argv[1:] or ALL_CASES]
    sys.exit(0 if all(met) else 1)
