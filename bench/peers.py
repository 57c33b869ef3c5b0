"""Cost against time for tas, HiGHS and PyVRP in one run: python bench/peers.py [CASE ...]

Every plan is priced by `tas.check`. The table goes to standard output, and the plot to out/.
"""

import sys
import time

import pyvrp_peer
import tas
from common import CASES, OUT, header, load, percent, row, timed, warm_up
from tas.planning.exact_method import solve_exact
from tas.report.figures import panels

TIMES_OURS = 10
OUR_LONGEST = 8
HIGHS_SECONDS = (15, 30)  # ten times ours, but within these
GRID_MIN = 5
PLOTTED = ("fan2019", "harbour-200", "tight-2000")
SHARES_PLOTTED = (0.03, 0.1, 0.3, 1)


def priced(problem, plan):
    report = tas.check(problem, plan)
    assert report.ok, report.violations[0]
    return report.cost.total


def ours(problem, seconds):
    result, took = timed(tas.solve, problem, time_limit=seconds)
    return [(took, priced(problem, result.plan))]


def pyvrp(problem, seconds):
    """Each plan that was the cheapest so far, and the last again when its time is up."""
    points = []
    for took, plan in pyvrp_peer.solve(problem, seconds):
        cost = priced(problem, plan)
        if not points or cost < points[-1][1]:
            points.append((took, cost))
    return [*points, (max(seconds, took), points[-1][1])]


def highs(problem, seconds, **options):
    """Each full plan as it was found; none if the model is refused or gives none in time."""
    try:
        result = solve_exact(problem, deadline=time.monotonic() + seconds, threads=2, **options)
    except tas.TasError:
        return []
    assert priced(problem, result.plan) == result.history[-1].cost
    return [(step.seconds, step.cost) for step in result.history if not step.left_over]


def race(name):
    problem, seconds = load(name), min(CASES[name].seconds, OUR_LONGEST)
    shares = SHARES_PLOTTED if name in PLOTTED else (1,)
    theirs = TIMES_OURS * seconds
    patient = min(max(theirs, HIGHS_SECONDS[0]), HIGHS_SECONDS[1])
    return {
        "tas": [point for share in shares for point in ours(problem, share * seconds)],
        "PyVRP": pyvrp(problem, theirs),
        "HiGHS, plain model": highs(problem, patient, plain_grid_min=GRID_MIN),
        "HiGHS, tas's exact method": highs(problem, patient),
    }


def against(points, our_seconds, our_cost):
    """The peer's last cost against ours and, if it ever matched ours, how much later."""
    if not points:
        return "no plan"
    cost = points[-1][1]
    matched = next((seconds for seconds, cost in points if cost <= our_cost), None)
    if matched is not None:
        return f"{percent(cost / our_cost - 1)}; matches at {matched / our_seconds:.1f}×"
    return percent(cost / our_cost - 1)


def plot(races):
    figure, axes = panels(len(races))
    for panel, (name, curves) in zip(axes, races.items(), strict=True):
        least = min(cost for points in curves.values() for _, cost in points)
        for points in curves.values():
            gaps = [100 * (cost / least - 1) for _, cost in points]
            panel.plot([seconds for seconds, _ in points], gaps, "o-", markersize=4)
        panel.set_yscale("symlog", linthresh=0.01)
        panel.set(title=name, xlabel="seconds", xscale="log", ylim=(-0.001, 30))
        panel.yaxis.set_major_formatter("{x:g} %")
        panel.xaxis.set_major_formatter("{x:g}")
    axes[0].set_ylabel("cost above the cheapest plan of the run")
    figure.legend(axes[0].lines, list(curves), loc="outside upper center", ncols=4, frameon=False)
    OUT.mkdir(exist_ok=True)
    figure.savefig(OUT / "peers.png", dpi=100)


def main():
    warm_up()
    races = {}
    for name in sys.argv[1:] or CASES:
        races[name] = curves = race(name)
        if len(races) == 1:
            header("Case", *curves)
        (seconds, cost), peers = curves["tas"][-1], list(curves.values())[1:]
        row(name, f"{cost:,.2f} in {seconds:.2f} s", *(against(p, seconds, cost) for p in peers))
    if plotted := {name: races[name] for name in PLOTTED if name in races}:
        plot(plotted)


if __name__ == "__main__":
    main()
