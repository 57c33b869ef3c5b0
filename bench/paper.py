"""Rerun section 5 of the paper: python bench/paper.py [--full]

Prints the tables of docs/paper.md, and writes the figures and CSV files to out/paper/. Table 6 is
210 runs, so there the published method gets a smaller population, unless --full is given.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from statistics import median

import tas
from common import OUT, header, row, timed, warm_up
from tas.report.figures import convergence
from tas.search.workers import all_cores

FOLDER = OUT / "paper"
FAN = tas.example("fan2019")
SPEEDS, FIXED_COSTS = range(45, 80, 5), (200, 300, 400)
REDUCED = {"generations": 100, "parameters": tas.Parameters(population=40)}

# From Fan et al. (2019): Tables 5 and 7 as (with, without), and Table 6 as (trucks, cost).
PRINTED = {
    "trucks": (14, 15),
    "total_cost": (66_642.83, 68_512.51),
    "km": (9_505, 9_455),
    "co2_kg": (25_394.94, 25_449.89),
    "outside_min": (0, 2_141.1),
    "queue_min": (699, 775.5),
    "operation_min": (558.1, 737.3),
}
TABLE_6 = {
    45: ((19, 66_448.73), (17, 66_961.78), (17, 69_525.13)),
    50: ((16, 65_408.45), (16, 66_774.66), (17, 69_479.49)),
    55: ((15, 64_043.15), (16, 66_651.89), (15, 66_433.51)),
    60: ((14, 62_916.72), (14, 66_642.83), (14, 66_381.69)),
    65: ((13, 62_646.59), (14, 63_801.50), (14, 65_375.96)),
    70: ((13, 61_919.53), (13, 63_038.63), (13, 63_816.39)),
    75: ((13, 61_222.80), (11, 59_534.49), (11, 59_534.49)),
}
METHODS = {"published": "paper", "default": "hgavns"}


def solves():
    header("Method, five seeds", "Median cost", "Range", "Trucks", "Median time", "Longest")
    first = {}
    for title, method in METHODS.items():
        runs = [timed(tas.solve, FAN, method=method, seed=seed) for seed in range(5)]
        costs, trucks = zip(*((run.cost.total, run.trucks) for run, _ in runs), strict=True)
        seconds = [seconds for _, seconds in runs]
        row(
            title,
            f"{median(costs):,.2f}",
            f"{min(costs):,.2f} to {max(costs):,.2f}",
            " to ".join(map(str, sorted({min(trucks), max(trucks)}))),
            f"{median(seconds):.1f} s",
            f"{max(seconds):.1f} s",
        )
        first[title] = runs[0][0]
    convergence(first).savefig(FOLDER / "convergence.png", dpi=100)


def comparison():
    columns = {"printed": PRINTED}
    for title, method in METHODS.items():
        both = tas.compare(FAN, method=method)
        columns[title] = both.totals()
        for ending in ("csv", "png"):
            tas.write(both, FOLDER / f"compare-{title}.{ending}")
    header("With / without appointments", *columns)
    for name in PRINTED:
        row(name, *("{:,.0f} / {:,.0f}".format(*totals[name]) for totals in columns.values()))
    for name in ("total_cost", "co2_kg"):
        savings = (1 - totals[name][0] / totals[name][1] for totals in columns.values())
        row(f"{name} saved", *(f"{100 * saving:.2f} %" for saving in savings))


def table_6(full):
    vary, tables = {"speed_kmh": SPEEDS, "fixed_cost": FIXED_COSTS}, []
    for title, method in METHODS.items():
        options = REDUCED if method == "paper" and not full else {}
        with ThreadPoolExecutor(all_cores()) as executor:
            table = tas.sweep(FAN, vary, seeds=10, method=method, executor=executor, **options)
        if not table.complete:
            raise KeyboardInterrupt
        for ending in ("csv", "png"):
            tas.write(table, FOLDER / f"sweep-{title}.{ending}")
        tables.append(table.rows())
    header("km/h", "Fixed cost", "Printed", *METHODS)
    for rows in zip(*tables, strict=True):
        speed, fixed = rows[0]["speed_kmh"], rows[0]["fixed_cost"]
        trucks, cost = TABLE_6[speed][FIXED_COSTS.index(fixed)]
        ours = (f"{one['cost_mean']:,.0f} ({one['trucks_mean']:.1f})" for one in rows)
        row(speed, fixed, f"{cost:,.0f} ({trucks})", *ours)


def carbon():
    print("\n", tas.sweep(FAN, {"carbon_per_kg": [0, 0.04, 1, 10, 100]}, seeds=5), sep="")


if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    warm_up()
    tas.write(FAN, FOLDER / "turn-times.png")
    solves()
    comparison()
    table_6("--full" in sys.argv)
    carbon()
