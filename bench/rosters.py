"""Synthetic days for a fleet of named trucks, and how they fare: python bench/rosters.py"""

import random
from statistics import median

import tas
from common import header, load, row, timed, warm_up

_LAST_START, _JOB_MIN = 1300, (50, 200)


def roster_day(trucks, seed=0, busy=0.9, spare=0.2):
    """Jobs at fixed times, drawn truck by truck. Any other truck may do a random third of them.

    All the roster's trucks are at work in the first hour, so no plan has fewer.
    """
    draw, fleet, jobs = random.Random(seed), range(round(trucks * (1 + spare))), []
    mean_gap = sum(_JOB_MIN) / 2 * (1 - busy) / busy
    for truck in draw.sample(fleet, trucks):
        start = draw.randint(0, 20)
        while start < _LAST_START:
            jobs.append((start, minutes := draw.randint(*_JOB_MIN), truck))
            start += minutes + round(draw.expovariate(1 / mean_gap))
    draw.shuffle(jobs)
    groups = [
        {
            "name": f"T{truck}",
            "trucks": 1,
            "tags": [
                f"J{at}" for at, job in enumerate(jobs) if job[2] == truck or draw.random() < 1 / 3
            ],
        }
        for truck in fleet
    ]
    orders = [
        {
            "id": f"J{at}",
            "size": 40,
            "needs": [f"J{at}"],
            "via": {"site": "Works", "minutes": minutes, "earliest": start, "latest": start},
        }
        for at, (start, minutes, _) in enumerate(jobs)
    ]
    example = tas.example()
    return example.replace(
        name=f"roster-{trucks} (synthetic)",
        yard={"loading_min": 0},
        fleet={"trucks": None, "groups": groups},
        terminals=example.terminals[:1],
        sites=[{"name": "Works", "handling_min": 0}],
        distance_km=[[0] * 3] * 3,
        orders=orders,
    )


def named_trucks(problem):
    """The same day, with each truck a group of one."""
    groups = [
        group
        | {
            "name": f"{group['name']} {at}",
            "trucks": 1,
            "tags": [*group.get("tags", ()), group["name"]],
        }
        for group in problem.to_dict()["fleet"]["groups"]
        for at in range(1, group["trucks"] + 1)
    ]
    return problem.replace(fleet={"groups": groups})


if __name__ == "__main__":
    warm_up()
    header("Roster's trucks", "Jobs", "Trucks found, on five days", "Took")
    for trucks in (10, 20, 50, 100, 200):
        runs = [timed(tas.solve, roster_day(trucks, seed), partial=True) for seed in range(5)]
        found = ", ".join(f"{run.trucks}{'*' * bool(run.left_over)}" for run, _ in runs)
        row(trucks, runs[0][0].problem.boxes, found, f"{median(took for _, took in runs):.1f} s")
    header("haulier-large, with", "Median of three seeds in 10 s")
    grouped = load("haulier-large")
    for title, day in (("six groups", grouped), ("named trucks", named_trucks(grouped))):
        costs = [tas.solve(day, seed=seed, time_limit=10).cost.total for seed in range(3)]
        row(title, f"{median(costs):,.0f}")
