"""Threads, the Python layer's share, import time, and growth with size: python bench/scaling.py"""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from unittest.mock import patch

import tas
from common import header, load, row, timed, warm_up
from families import synthetic_day
from tas_core import vns

STEPS = ("read", "first plan", "check", "write")
SIZES = (2_000, 20_000, 200_000)


def threads_and_python(name, generations, repeats):
    problem, inside, improve = load(name), [], vns.improve

    def clocked(*arguments, **keywords):
        found, seconds = timed(improve, *arguments, **keywords)
        inside.append(seconds)
        return found

    def seconds(threads):
        return timed(tas.solve, problem, threads=threads, generations=generations)[1]

    def two_apart():
        with ThreadPoolExecutor(2) as host:
            return timed(lambda: list(host.map(seconds, (1, 1))))[1]

    speed_ups, ceilings, shares = [], [], []
    for _ in range(repeats):
        inside.clear()
        with patch.object(vns, "improve", clocked):
            alone = seconds(1)
        shares.append(1 - sum(inside) / alone)
        speed_ups.append(alone / seconds(2))
        ceilings.append(2 * alone / two_apart())
    row(name, f"{median(speed_ups):.2f}×", f"{median(ceilings):.2f}×", f"{median(shares):.1%}")


def import_seconds(module):
    script = f"import time; t = time.perf_counter(); {module}; print(time.perf_counter() - t)"
    return median(float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(7))


def peak_mb():
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def steps(path):
    """In a process of its own, so that the peak memory is this day's."""
    warm_up()
    idle, fastest = peak_mb(), dict.fromkeys(STEPS, float("inf"))
    for _ in range(3):
        problem, read = timed(tas.read, path)
        result, first = timed(tas.solve, problem, generations=0)
        check = timed(tas.check, problem, result.plan)[1]
        write = timed(tas.write, result, Path(path).with_name("plan.json"))[1]
        fastest = dict(
            zip(STEPS, map(min, fastest.values(), (read, first, check, write)), strict=True)
        )
        del problem, result
    return [*fastest.values(), peak_mb() - idle]


def whole_solve(path):
    result, seconds = timed(tas.solve, tas.read(path))
    return [seconds, peak_mb(), result.report.ok]


def apart(function, problem):
    with tempfile.TemporaryDirectory() as folder:
        tas.write(problem, path := Path(folder) / "day.json")
        return json.loads(subprocess.check_output([sys.executable, __file__, function, path]))


def growth(one_order_per_box):
    last = None
    for boxes in SIZES:
        now = apart("steps", synthetic_day("regional", boxes, one_order_per_box=one_order_per_box))
        cells = [f"{1000 * value:,.0f} ms" for value in now[:-1]] + [f"{now[-1]:,.0f} MB"]
        if last:
            cells = [f"{cell} ({a / b:.1f}×)" for cell, a, b in zip(cells, now, last, strict=True)]
        row(f"{boxes:,}, {'one order each' if one_order_per_box else 'counted'}", *cells)
        last = now


def main():
    warm_up()
    header(
        "Case", "Two threads against one", "Two separate solves", "Outside the VNS, on one thread"
    )
    for case in (("fan2019", None, 9), ("tight-2000", 40, 7), ("tight-20000", 60, 1)):
        threads_and_python(*case)

    header("Statement", "Time", "Against numpy")
    numpy = import_seconds("import numpy")
    for statement in ("import tas", "from tas import read, solve"):
        seconds = import_seconds(statement)
        row(f"`{statement}`", f"{1000 * seconds:.0f} ms", f"{seconds / numpy:.2f}×")

    header("Boxes", *(step.capitalize() for step in STEPS), "Memory added")
    growth(False)
    growth(True)

    header("Whole solve, no limit", "Time", "Peak memory", "Valid")
    for problem in (load("harbour-20000"), synthetic_day("regional", SIZES[-1])):
        seconds, megabytes, valid = apart("whole_solve", problem)
        row(problem.name, f"{seconds:.0f} s", f"{megabytes:.0f} MB", "yes" if valid else "NO")


if __name__ == "__main__":
    if len(sys.argv) == 3:
        print(json.dumps({"steps": steps, "whole_solve": whole_solve}[sys.argv[1]](sys.argv[2])))
    else:
        main()
