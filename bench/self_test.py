"""Whether `make bench` can be believed on this machine: python bench/self_test.py

It must pass each time on a copy of this tree, and fail just the kernels that a copy slows down.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from common import ROOT, header, row, timed
from kernels import DAYS

RUNS = 5
SLOWED = {f"swap-{day}" for day in DAYS}
A_FIFTH_MORE_SWAPS = """
from tas_core import probe, vns

def _price_more(routes, kind, tries, price=probe.price_many):
    return price(routes, kind, tries * 6 // 5 if vns.NAMES[kind] == "swap" else tries)

probe.price_many = _price_more
"""


def as_expected(title, copy, slowed):
    command = [sys.executable, "-m", "pytest", "bench", f"--old={ROOT}", f"--new={copy}"]
    run, seconds = timed(subprocess.run, command, cwd=ROOT, capture_output=True, text=True)
    failed = set(re.findall(r"^FAILED .*?\[(.+?)\]", run.stdout, re.MULTILINE))
    lines = re.findall(r"^(\S+) +(\d\.\d\d(?:, then \S+\d)*)$", run.stdout, re.MULTILINE)
    if not lines:
        sys.exit(run.stdout + run.stderr)
    ratios = {kernel: [*map(float, text.split(", then"))] for kernel, text in lines}
    judged = [ratios[kernel][-1] for kernel in slowed or ratios]
    repeats = sum(len(each) > 1 for each in ratios.values())
    spread = f"{min(judged):.2f} to {max(judged):.2f}"
    row(title, len(ratios), spread, repeats, ", ".join(sorted(failed)), f"{seconds:.0f} s")
    return failed == slowed and run.returncode == bool(slowed)


def main():
    header("Run", "Kernels", "Ratios", "Repeated", "Failed", "Time")
    with tempfile.TemporaryDirectory() as folder:
        for part in ("python", "src"):
            shutil.copytree(ROOT / part, Path(folder, part))
        verdicts = [as_expected("The same code", folder, set()) for _ in range(RUNS)]
        with Path(folder, "src", "tas_core", "__init__.py").open("a") as source:
            source.write(A_FIFTH_MORE_SWAPS)
        verdicts.append(as_expected("20 % more work in `swap`", folder, SLOWED))
    return all(verdicts)


if __name__ == "__main__":
    sys.exit(0 if main() else "make bench cannot be believed here")
