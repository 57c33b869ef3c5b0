"""Threads, import time, and growth with size: python bench/scaling.py [PART ...]"""

import math
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

import tas
from common import OUT, apart, header, load, parser_of, peak_mb, row, timed, warm_up
from families import synthetic_day
from hauliers import haulier_day

# Generations, and rounds.
THREADED = {
    "fan2019": (20, 9),
    "harbour-200": (20, 9),
    "depot-small": (20, 9),
    "haulier-small": (12, 9),
    "tight-2000": (15, 5),
    "tight-20000": (10, 1),
}
IMPORTS, IMPORT_ROUNDS = ("import numpy", "import tas", "from tas import read, solve"), 7
STEPS = ("Read", "First plan", "Check", "Write")
HAULIER_PLACES = 100
GROWING = {
    "regional, counted": (lambda boxes: synthetic_day("regional", boxes), (2_000, 20_000)),
    "regional, one order each": (
        lambda boxes: synthetic_day("regional", boxes, one_order_per_box=True),
        (1_000, 10_000, 100_000),
    ),
    "haulier": (lambda boxes: haulier_day(boxes, HAULIER_PLACES)[0], (1_000, 10_000)),
}
REPEAT_FOR_SECONDS = 1.5


def threads(scale):
    """Two separate solves at once show what the machine's two cores can give."""
    header("Case", "One thread", "Two threads against one", "Two separate solves")
    for name, (generations, rounds) in THREADED.items():
        problem = load(name)
        runs = [_in_turn(problem, generations, seed) for seed in range(math.ceil(scale * rounds))]
        alone, speed_up, ceiling = map(median, zip(*runs, strict=True))
        row(name, f"{alone:.2f} s", f"{speed_up:.2f}×", f"{ceiling:.2f}×")


def _in_turn(problem, generations, seed):
    def seconds(threads):
        options = {"seed": seed, "generations": generations, "threads": threads, "partial": True}
        return timed(tas.solve, problem, parameters=tas.Parameters(stall=1), **options)[1]

    with ThreadPoolExecutor(2) as host:
        together, alone = seconds(2), seconds(1)
        separate = timed(lambda: list(host.map(seconds, (1, 1))))[1]
    return alone, alone / together, 2 * alone / separate


def imports(scale):
    def seconds(statement):
        script = (
            f"import time; t = time.perf_counter(); {statement}; print(time.perf_counter() - t)"
        )
        return float(subprocess.check_output([sys.executable, "-c", script], env=cached))

    # As after an install, the bytecode is there. The first import writes it.
    cached = os.environ | {
        "PYTHONPYCACHEPREFIX": str(OUT / "bytecode"),
        "PYTHONDONTWRITEBYTECODE": "",
    }
    seconds(IMPORTS[-1])
    rounds = [[*map(seconds, IMPORTS)] for _ in range(math.ceil(scale * IMPORT_ROUNDS))]
    header("Statement", "Time", "Against numpy")
    for at, statement in enumerate(IMPORTS):
        took, ratio = median(r[at] for r in rounds), median(r[at] / r[0] for r in rounds)
        row(f"`{statement}`", f"{1000 * took:.0f} ms", f"{ratio:.2f}×")


def growth(scale):
    header("Day", "Boxes", *STEPS, "Memory added")
    for title, (generate, sizes) in GROWING.items():
        last = None
        for boxes in (round(scale * size) for size in sizes):
            with tempfile.TemporaryDirectory() as folder:
                tas.write(generate(boxes), path := Path(folder) / "day.json")
                now = apart(_steps, path)
            cells = [f"{1000 * value:,.0f} ms" for value in now[:-1]] + [f"{now[-1]:,.0f} MB"]
            if last:
                pairs = zip(cells, now, last, strict=True)
                cells = [f"{cell} ({a / b:.1f}×)" if b else cell for cell, a, b in pairs]
            row(title, f"{boxes:,}", *cells)
            last = now


def _steps(path):
    """The fastest time of each step, and the peak memory that they add."""
    warm_up()
    idle, runs, end = peak_mb(), [], time.perf_counter() + REPEAT_FOR_SECONDS
    while time.perf_counter() < end:
        problem, read = timed(tas.read, path)
        result, first = timed(tas.solve, problem, generations=0, partial=True)
        check = timed(tas.check, problem, result.plan)[1]
        write = timed(tas.write, result, path.with_name("plan.json"))[1]
        runs.append((read, first, check, write))
        del problem, result
    return [*map(min, zip(*runs, strict=True)), peak_mb() - idle]


PARTS = {"threads": threads, "imports": imports, "growth": growth}

if __name__ == "__main__":
    options = parser_of(PARTS, __doc__, scales="the rounds and the sizes").parse_args()
    warm_up()
    for name in options.names:
        PARTS[name](options.scale)
