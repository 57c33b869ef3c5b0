"""Replanning, replays and margins on depot-small: python bench/through_the_day.py"""

from statistics import fmean, median

import tas
from common import header, load, percent, row, timed, warm_up

NOW, CLOSED = 11 * 60, 14 * 60
SEEDS = range(5)


def disturbed(problem, gate):
    """One gate closes from 14:00 to 15:00, and five orders come in."""
    values = problem.to_dict()
    terminals = values["terminals"]
    terminals[gate]["periods"] = [p for p in terminals[gate]["periods"] if p["start"] != CLOSED]
    for at, terminal in enumerate(terminals[:5]):
        values["orders"].append({"id": f"NEW{at}", "terminal": terminal["name"], "size": 40})
    return tas.Problem(**values)


def later_bookings(result):
    return {(box["id"], box["period_start"]) for box in result.rows() if box["start"] >= NOW}


def main():
    warm_up()
    depot = load("depot-small")
    morning, solving = timed(tas.solve, depot)
    header("Gate closed", "Replan", "Against the morning's solve", "Later bookings kept")
    for gate, terminal in enumerate(depot.terminals):
        result, seconds = timed(tas.replan, disturbed(depot, gate), morning, now=NOW)
        kept = len(later_bookings(morning) & later_bookings(result)) / len(later_bookings(morning))
        row(terminal.name, f"{seconds:.2f} s", f"{seconds / solving:.2f}×", f"{kept:.1%}")

    replaying = median(timed(tas.simulate, depot, morning, runs=10_000)[1] for _ in range(5))
    checking = median(timed(tas.check, depot, morning.plan)[1] for _ in range(25))
    header("Replays", "Time", "One replay against one `check`")
    row("10,000", f"{replaying:.2f} s", f"{checking / (replaying / 10_000):.0f}× as fast")

    header("Margin", "Cost", "Against none", "Trucks", "Missed slots", "Cut-offs", "Mean real cost")
    base = None
    for margin in (0, 5, 10, 20):
        plans = [tas.solve(depot, seed=seed, margin_min=margin) for seed in SEEDS]
        replays = [tas.simulate(depot, plan) for plan in plans]
        cost = fmean(plan.cost.total for plan in plans)
        base = base or cost
        row(
            f"{margin} min",
            f"{cost:,.0f}",
            percent(cost / base - 1, 1),
            f"{fmean(plan.trucks for plan in plans):.1f}",
            f"{fmean(replay.expected_misses for replay in replays):.1f}",
            f"{fmean(replay.expected_late_boxes for replay in replays):.1f}",
            f"{fmean(replay.mean_cost for replay in replays):,.0f}",
        )


if __name__ == "__main__":
    main()
