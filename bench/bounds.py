"""Measure the bound and the exact method: python bench/bounds.py [CASE ...]

`gaps`, the default, are days of version 2. `flows` are days without shifts, and the exact method.
last_truck.py has the depots.
"""

import argparse
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import tas
from common import load
from tas.planning.bound import lower_bound
from tas.planning.exact_method import solve_exact

# Seconds allowed, and the best bound that HiGHS gave on the whole model over several fixed grids.
TARGETS = {
    "fan2019": (20, 64_425.72),
    "regional-200": (20, 74_610.47),
    "tight-200": (20, 82_764.39),
    "harbour-200": (20, 15_021.72),
    "regional-2000": (20, 693_948.23),
    "tight-2000": (20, 720_576.12),
    "harbour-2000": (60, 155_893.84),
}
LARGE = {
    "regional-20000": (60, 6_192_230.16),
    "tight-20000": (60, 6_335_850.64),
    "harbour-20000": (60, 1_432_473.48),
}
SEARCH_SECONDS = 6
# Seconds allowed, and the gap to prove in them. The longest come first.
GAPS = {
    "haulier-small": (60, None),
    "open-small": (60, 0.02),
    "shuttle-small": (60, 0.05),
    **dict.fromkeys(("open-large", "shuttle-large", "haulier-large"), (30, None)),
}
TOLERANCE = 0.002
EXACT_SECONDS, EXACT_COST = 60, 64_435


def clocks():
    used = os.times()
    return time.monotonic(), used.user + used.system + used.children_user + used.children_system


def since(start):
    wall, cpu = (now - then for now, then in zip(clocks(), start, strict=True))
    return f"{wall:5.1f} s, {cpu:5.1f} CPU s"


def measure_bound(name):
    seconds, reference = (TARGETS | LARGE)[name]
    problem, start = load(name), clocks()
    bound = lower_bound(problem, time.monotonic() + seconds)
    against = f"{bound.cost / reference - 1:+.3%}"
    met = name not in TARGETS or bound.cost >= reference * (1 - TOLERANCE)
    print(
        f"bound {name:15} {bound.cost:13,.2f} {against:>8} {bound.trucks:5} trucks  "
        f"{since(start)}{'' if met else '  MISSED'}",
        flush=True,
    )
    return met


def measure_exact(label, **options):
    problem, start = load("fan2019"), clocks()
    result = solve_exact(
        problem,
        deadline=time.monotonic() + EXACT_SECONDS,
        on_progress=lambda progress: not progress.left_over and progress.cost <= EXACT_COST,
        **options,
    )
    met = result.cost.total <= EXACT_COST
    print(
        f"{label} {'fan2019':15} {result.cost.total:13,.2f} {'':8} {result.trucks:5} trucks  "
        f"{since(start)}{'' if met else '  MISSED'}"
    )
    return met


def measure_gap(name):
    """The bound in its seconds, under the plan that the default method finds."""
    seconds, target = GAPS[name]
    problem = load(name)
    plan, start = tas.solve(problem, threads=1, time_limit=SEARCH_SECONDS), clocks()
    bound = lower_bound(problem, time.monotonic() + seconds)
    gap = plan.cost.total / bound.cost - 1
    met = target is None or gap <= target
    print(
        f"gap   {name:15} {bound.cost:13,.2f} {gap:8.2%} {bound.trucks:5} trucks  {since(start)}  "
        f"plan {plan.cost.total:11,.2f}, {plan.trucks} trucks{'' if met else '  MISSED'}",
        flush=True,
    )
    return met


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    known = {"gaps": GAPS, "flows": TARGETS} | {name: [name] for name in GAPS | TARGETS | LARGE}
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(known))
    parser.add_argument("--jobs", type=int, default=2, help="gaps to measure at a time")
    args = parser.parse_args()
    if unknown := set(args.cases) - set(known):
        parser.error(f"unknown case {min(unknown)}")
    names = [name for case in args.cases or ["gaps"] for name in known[case]]
    with ProcessPoolExecutor(args.jobs) as pool:
        gaps = [name for name in names if name in GAPS]
        met = dict(zip(gaps, pool.map(measure_gap, gaps), strict=True))
    met |= {name: measure_bound(name) for name in names if name not in GAPS}
    if "fan2019" in names:
        met["exact"] = measure_exact("exact")
        measure_exact("plain", plain_grid_min=5)
    return 0 if all(met.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
