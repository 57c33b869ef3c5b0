"""Fixed-work solves beside an earlier commit: python bench/against.py COMMIT [CASE ...]

The two take turns on one thread, and each is judged by the median of its processor times.
"""

import os
import subprocess
import sys
from statistics import median

from common import ROOT, header, row

# Generations, and rounds.
WORK = {
    "fan2019": (120, 21),
    "harbour-200": (60, 21),
    "depot-small": (60, 21),
    "tight-2000": (60, 9),
    "depot-large": (60, 9),
    "harbour-20000": (30, 5),
}
FOLDERS = (ROOT / "tests" / "cases", ROOT / "python" / "tas" / "examples")
WORKER = """
import sys, time, tas
for line in sys.stdin:
    path, generations, seed = line.rstrip().rsplit(" ", 2)
    problem, every = tas.read(path), tas.Parameters(stall=1)
    began = time.process_time()
    tas.solve(problem, generations=int(generations), seed=int(seed), threads=1, parameters=every)
    print(time.process_time() - began, flush=True)
"""


def built(commit):
    tree = ROOT / "build" / f"commit-{commit}"
    if not list(tree.glob("src/tas_core/vns.*.so")):
        tree.mkdir(parents=True, exist_ok=True)
        files = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=files, cwd=tree, check=True)
        build = [sys.executable, "setup.py", "--quiet", "build_ext", "--inplace"]
        subprocess.run(build, cwd=tree, check=True, capture_output=True)
    return tree


def worker(tree):
    path = os.pathsep.join(str(tree / folder) for folder in ("python", "src"))
    return subprocess.Popen(
        [sys.executable, "-c", WORKER],
        env=os.environ | {"PYTHONPATH": path},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def seconds(process, name, seed):
    path = next(path for folder in FOLDERS if (path := folder / f"{name}.json").exists())
    print(path, WORK[name][0], seed, file=process.stdin, flush=True)
    return float(process.stdout.readline())


if __name__ == "__main__":
    commit, *names = sys.argv[1:]
    header("Case", "Generations", commit, "Now", "Ratio")
    with worker(built(commit)) as old, worker(ROOT) as new:
        for name in names or WORK:
            generations, rounds = WORK[name]
            pairs = [[seconds(side, name, seed) for side in (old, new)] for seed in range(rounds)]
            times = [f"{median(side):.3f} s" for side in zip(*pairs, strict=True)]
            row(name, generations, *times, f"{median(now / then for then, now in pairs):.2f}")
