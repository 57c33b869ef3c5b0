"""Whether the search finds the fewest trucks: python bench/last_truck.py [depots packings small]"""

import math
import random
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median

import tas
from common import ROOT, header, load, percent, row, timed, warm_up
from shift_days import depot_day, full_bins, packing_day, uniform_sizes
from tas.planning.bound import lower_bound

sys.path.append(str(ROOT / "tests"))
from cases import random_problem
from planted import planted_day
from tight_days import drawn_tight

SEEDS, PROOF_SECONDS, PACKING_SECONDS = 5, 20, 2
# Each kind's sizes by seed, and its capacity. They follow the published classes that they name.
PACKINGS = {
    "Triplets, 60 to 501 items (Falkenauer)": (
        lambda seed: full_bins((20, 40, 83, 167)[seed % 4], 1000, 3, seed),
        1000,
    ),
    "Uniform, 120 to 500 items (Falkenauer)": (
        lambda seed: uniform_sizes((120, 250, 500)[seed % 3], 20, 100, seed),
        150,
    ),
    "Similar sizes, 120 items (Schwerin)": (lambda seed: uniform_sizes(120, 150, 200, seed), 1000),
    "Fine sizes, 200 items (Scholl)": (
        lambda seed: uniform_sizes(200, 20_000, 35_000, seed),
        100_000,
    ),
    "100 items that leave 3 in 10,000 idle": (lambda seed: full_bins(20, 9_997, 5, seed), 10_000),
    "100 items that leave nothing idle": (lambda seed: full_bins(20, 10_000, 5, seed), 10_000),
}


def depots():
    """The bounds take one core each, and are proved two at a time before any search is timed."""
    days = {name: load(name) for name in ("depot-tiny", "depot-small", "depot-large")}
    days |= {f"depot-{boxes}": depot_day(boxes, seed=boxes) for boxes in range(300, 501, 50)}
    with ThreadPoolExecutor(2) as pool:
        bounds = list(
            pool.map(lambda day: lower_bound(day, time.monotonic() + PROOF_SECONDS), days.values())
        )
    header("Day", "Bound", "Its trucks", "Trucks found", "Median cost", "Took", "Proved gap")
    for (name, day), bound in zip(days.items(), bounds, strict=True):
        runs = [timed(tas.solve, day, seed=seed) for seed in range(SEEDS)]
        cost, seconds = median(run.cost.total for run, _ in runs), median(t for _, t in runs)
        found = ", ".join(str(run.trucks) for run, _ in runs)
        figures = f"{cost:,.2f}", f"{seconds:.1f} s", percent(cost / bound.cost - 1, 2)
        row(name, f"{bound.cost:,.2f}", bound.trucks, found, *figures)


def packings(each=15):
    """A packing is proved the best by the sum of its sizes, or else by the bound."""
    header("Bin packings, 2 s each", "Proved optimal", "Took, to get there")
    for title, (sizes_of, capacity) in PACKINGS.items():
        seconds = []
        for seed in range(each):
            sizes = sizes_of(seed)
            day, fewest = packing_day(sizes, capacity), math.ceil(sum(sizes) / capacity)
            result = tas.solve(
                day, time_limit=PACKING_SECONDS, on_progress=lambda now, k=fewest: now.trucks <= k
            )
            if result.trucks > fewest and sum(sizes) % capacity:
                fewest = lower_bound(day, time.monotonic() + 3).trucks
            if result.trucks <= fewest:
                seconds.append(next(p.seconds for p in result.history if p.trucks <= fewest))
        row(title, f"{len(seconds)} of {each}", f"{median(seconds):.2f} s" if seconds else "")


def small_days(seed):
    """Each is drawn around a valid plan, and has no slot or truck to spare."""
    loose = random_problem(seed, boxes=8 + seed % 25)
    known = tas.solve(loose, generations=5, partial=True, threads=1)
    yield drawn_tight(loose, known.plan, random.Random(seed))
    if seed % 2:
        yield planted_day(seed, trucks=2 + seed % 3, spare=0)[0]


def small(count=700):
    header("Small days drawn around a plan", "Days", "With no plan")
    days = [(seed, day) for seed in range(count) for day in small_days(seed)]
    failed = []
    for seed, day in days:
        try:
            tas.solve(day, on_progress=lambda now: not now.left_over)
        except tas.NoPlanError:
            failed.append(f"{seed} (version {1 + bool(day.newer_fields)})")
    row("Both versions", len(days), ", ".join(failed) or "none")


if __name__ == "__main__":
    warm_up()
    parts = {part.__name__: part for part in (depots, packings, small)}
    for name in sys.argv[1:] or parts:
        parts[name]()
