"""tas against other solvers: python bench/peers.py [RACE ...]

open: PyVRP on the open days, which it states exactly. vroom: VROOM and PyVRP on those days without
shifts. highs: HiGHS on the plain model of the paper's day. exact: our own exact method.
dealt: PyVRP on days with quotas, with the slots dealt out for it beforehand.
"""

import functools
import json
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import pyvrp_dealt
import pyvrp_peer
import tas
import vroom_peer
from common import CASES, OUT, ROOT, header, load, parser_of, percent, row, warm_up
from curves import falling, findings, our_curve, our_point, priced, reached
from open_days import Routing, without_shifts
from peers_figure import draw
from tas.exact.jobs.best_plan import plan_on_one_grid

OPEN_DAYS = ("open-small", "open-large")
OUR_SECONDS, PYVRP_SECONDS, VARIANT_SECONDS = 1, 100, 50
OUR_SHARES = (0.03, 0.1, 0.3)  # of our time, for the curve
GRID_MIN, HIGHS_SECONDS, HIGHS_SEEDS = 5, 40, 3
FAN_LIMITS = np.geomspace(0.003, 0.3, 21)
EXACT_SECONDS = {
    "fan2019": 5,
    "regional-200": 5,
    "tight-200": 5,
    "harbour-200": 5,
    "tight-2000": 10,
    "harbour-2000": 10,
    "tight-20000": 10,
}
EXACT_SHARES = (0.01, 0.03, 0.1, 0.3, 1)  # of the time that the exact method took
DEALT_DAYS = ("fan2019", "tight-200", "harbour-200", "depot-small", "regional-2000", "tight-2000")
DEALT_SECONDS = 5


def race_open(options):
    problems = [load(name) for name in OPEN_DAYS]
    ours, theirs, curves = options.scale * OUR_SECONDS, options.scale * PYVRP_SECONDS, {}
    peers = _each(options, lambda day: _routed(pyvrp_peer, day, theirs), problems)
    header("Case", f"tas, {ours:g} s", f"PyVRP, {theirs:g} s", "tas reaches that in")
    for name, problem, peer in zip(OPEN_DAYS, problems, peers, strict=True):
        curve = our_curve(problem, [share * ours for share in OUR_SHARES], seeds=5)
        curve.append(our_point(problem, ours, seeds=10))
        there = _seconds(reached(curve, peer[-1][1]) if peer else math.inf)
        row(name, _point(curve[-1]), _against(peer, curve[-1]), there)
        curves[name] = {"tas": curve, "PyVRP": _until(peer, theirs)}
    return curves


def race_vroom(options):
    problems = [without_shifts(load(name)) for name in OPEN_DAYS]
    ours, theirs = options.scale * OUR_SECONDS, options.scale * VARIANT_SECONDS
    peers = _each(options, lambda day: _routed(pyvrp_peer, day, theirs), problems)
    header("Without shifts", f"tas, {ours:g} s", f"VROOM, {theirs:g} s", f"PyVRP, {theirs:g} s")
    for name, problem, pyvrp in zip(OPEN_DAYS, problems, peers, strict=True):
        point, vroom = our_point(problem, ours, seeds=5), _routed(vroom_peer, problem, theirs)
        row(name, _point(point), _against(vroom, point), _against(pyvrp, point))


def race_highs(options):
    problem, goal = load("fan2019"), CASES["fan2019"].target
    limit = options.scale * HIGHS_SECONDS

    def cost(trucks):
        report = tas.check(problem, tas.Plan(trucks=trucks))
        return report.cost.total if report.ok else math.inf

    def plain(seed):
        search = functools.partial(_plain_model, seed)
        found = findings(search, problem, limit, enough=lambda trucks: cost(trucks) <= goal)
        return falling((seconds, cost(trucks)) for seconds, trucks in found)

    peers = _each(options, plain, range(HIGHS_SEEDS))
    curves = {
        "tas": our_curve(problem, FAN_LIMITS, seeds=10, goal=goal),
        "HiGHS, plain model": sorted(peers, key=lambda peer: reached(peer, goal))[len(peers) // 2],
        "HiGHS, tas's exact method": _exact(problem, limit, goal),
    }
    header(f"fan2019 at {goal:,} or less", "Time", "Against tas")
    ours = reached(curves["tas"], goal)
    for solver, curve in curves.items():
        seconds = reached(curve, goal)
        row(
            solver, _seconds(seconds), f"{seconds / ours:.0f}×" if seconds + ours < math.inf else ""
        )
    return {"fan2019": curves}


def race_exact(options):
    header("Case", "The exact method", "The search", "Against it", "Sooner by")
    for name, limit in EXACT_SECONDS.items():
        problem = load(name)
        if not (exact := _exact(problem, options.scale * limit)):
            row(name, "no plan", "", "", "")
            continue
        theirs, cost = exact[-1]
        goal = cost + 0.005  # the same to the cent
        seeds = 3 if problem.boxes < 1000 else 1
        ours = our_curve(problem, [share * theirs for share in EXACT_SHARES], seeds, goal)[-1]
        sooner = f"{theirs / ours[0]:.1f}×" if ours[1] <= goal else "not reached"
        row(name, _point((theirs, cost)), _point(ours), percent(ours[1] / cost - 1), sooner)


def race_dealt(options):
    problems = [load(name) for name in DEALT_DAYS]
    theirs = options.scale * DEALT_SECONDS
    peers = _each(options, lambda day: _dealt(day, theirs), problems)
    header("Slots dealt out", f"tas, {theirs / 10:g} s", f"PyVRP, {theirs:g} s")
    for name, problem, peer in zip(DEALT_DAYS, problems, peers, strict=True):
        point = our_point(problem, theirs / 10, seeds=3)
        row(name, _point(point), _against(peer, point))


def _each(options, function, arguments):
    """For peers that use one thread, and so may run side by side."""
    with ThreadPoolExecutor(options.jobs) as jobs:
        return list(jobs.map(function, arguments))


def _exact(problem, seconds, goal=-math.inf):
    """As a user runs it, so its time includes the start of its processes."""

    def is_there(step):
        return not step.left_over and step.cost <= goal

    try:
        result = tas.solve(problem, method="exact", time_limit=seconds, on_progress=is_there)
    except tas.NoPlanError:
        return []
    return falling((step.seconds, step.cost) for step in result.history if not step.left_over)


def _routed(peer, problem, seconds):
    routing = Routing(problem)
    found = findings(peer.search, routing, seconds)
    return falling((when, priced(problem, routing.plan(*routes))) for when, routes in found)


def _dealt(problem, seconds):
    found = findings(pyvrp_dealt.search, problem, seconds)
    return falling((when, priced(problem, plan)) for when, plan in found)


def _plain_model(seed, problem, _, send):
    plan_on_one_grid(send, problem, GRID_MIN, seed)


def _until(curve, seconds):
    return [*curve, (max(seconds, curve[-1][0]), curve[-1][1])] if curve else []


def _seconds(seconds):
    return f"{seconds:.3g} s" if seconds < math.inf else "never"


def _point(point):
    seconds, cost = point
    return f"{cost:,.2f} in {_seconds(seconds)}" if cost < math.inf else "boxes left over"


def _against(curve, ours):
    """The peer's last cost against ours and, if it ever matched ours, how much later."""
    if not curve:
        return "no plan"
    later = reached(curve, ours[1]) / ours[0]
    matches = f"; matches at {later:.1f}×" if later < math.inf else ""
    return f"{_point(curve[-1])}, {percent(curve[-1][1] / ours[1] - 1)}{matches}"


RACES = {
    "open": race_open,
    "vroom": race_vroom,
    "highs": race_highs,
    "exact": race_exact,
    "dealt": race_dealt,
}


def main():
    parser = parser_of(RACES, __doc__)
    parser.add_argument(
        "--jobs", type=int, default=1, help="runs of a single-threaded peer at a time"
    )
    options = parser.parse_args()
    warm_up()
    # The curves are kept, so that a race that runs alone redraws only its own panels.
    OUT.mkdir(exist_ok=True)
    kept = OUT / f"peers-{options.scale:g}.json"
    folder = ROOT / "docs" / "images" if options.scale == 1 else OUT
    for name in options.names:
        if curves := RACES[name](options):
            curves = (json.loads(kept.read_text()) if kept.exists() else {}) | curves
            kept.write_text(json.dumps(curves))
            if set(curves) == {*OPEN_DAYS, "fan2019"}:
                draw(curves, folder / "peers.png")


if __name__ == "__main__":
    main()
