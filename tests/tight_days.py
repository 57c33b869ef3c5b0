"""Days of version 1 that a given plan only just fits."""

from dataclasses import asdict

import tas


def drawn_tight(problem, plan, draw):
    """The day with no slot or truck to spare beyond this plan's, and cut-offs at its entries."""
    values, report = problem.to_dict(), tas.check(problem, plan)
    visits = [visit for day in report.trucks for trip in day.trips for visit in trip.visits]
    for terminal in values["terminals"]:
        for period in terminal["periods"]:
            here = (terminal["name"], period["start"])
            period["quota"] = sum(
                len(v.orders) for v in visits if (v.terminal.name, v.period.start) == here
            )
    values["orders"] = [
        {**asdict(box), "id": f"{at}-{side}", "count": 1, "due": draw.choice([None, visit.enter])}
        for at, visit in enumerate(visits)
        for side, box in enumerate(visit.orders)
    ]
    values["fleet"]["trucks"] = len(report.trucks)
    return tas.Problem(**values)
