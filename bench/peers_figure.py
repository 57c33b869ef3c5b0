"""The picture of the races: a panel for each day, and a curve for each solver."""

import math

from common import CASES
from tas.report.figures import panels

# Each point of ours is a run of its own, and a peer's curve is one run.
ONE_RUN = {"drawstyle": "steps-post", "marker": "."}
STYLES = {
    "tas": {"color": "C0", "marker": "o"},
    "PyVRP": {"color": "C1", **ONE_RUN},
    "HiGHS, plain model": {"color": "C2", **ONE_RUN},
    "HiGHS, tas's exact method": {"color": "C3", **ONE_RUN},
}


def draw(races, path):
    figure, axes = panels(len(races))
    lines = {}
    for panel, (name, curves) in zip(axes, sorted(races.items()), strict=True):
        costs = (cost for curve in curves.values() for _, cost in curve)
        best = min(CASES[name].best_known, *costs)
        for solver, curve in curves.items():
            points = [(when, 100 * (cost / best - 1)) for when, cost in curve if cost < math.inf]
            if points:
                (lines[solver],) = panel.plot(*zip(*sorted(points), strict=True), **STYLES[solver])
        panel.set_yscale("symlog", linthresh=0.01, linscale=0.4)
        panel.set(title=name, xlabel="seconds", xscale="log", ylim=(0, 30))
        panel.yaxis.set_major_formatter("{x:g} %")
        panel.xaxis.set_major_formatter("{x:g}")
    axes[0].set_ylabel("cost above the best plan known")
    figure.legend(lines.values(), lines, loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(path, dpi=100)
