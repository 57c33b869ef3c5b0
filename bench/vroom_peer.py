"""VROOM on an open day without shifts.

It runs to its own end and takes no plan to start from, so it is run at each level of exploration
in turn, for as long as there is time. On a large day it passes its timeout by several seconds.
"""

import time
from datetime import timedelta

import vroom

THREADS = 2
LEVELS = range(6)


def search(routing, seconds, send):
    assert not routing.tick_cost, "VROOM cannot price a wait"
    end = time.perf_counter() + seconds
    for level in LEVELS:
        if (left := end - time.perf_counter()) <= 0:
            break
        solution = _input(routing).solve(level, THREADS, timedelta(seconds=left))
        if not solution.summary.unassigned:
            jobs = solution.routes.query("type == 'job'").groupby("vehicle_id")["id"]
            send(([route.tolist() for _, route in jobs], solution.summary.cost))


def _input(routing):
    day, costs = vroom.Input(), vroom.VehicleCosts(fixed=routing.fixed_cost)
    day.set_durations_matrix("car", routing.ticks)
    day.set_costs_matrix("car", routing.costs)
    day.add_vehicle([vroom.Vehicle(n, start=0, end=0, costs=costs) for n in range(routing.trucks)])
    for at, job in enumerate(routing.jobs):
        window = vroom.TimeWindow(job.first, job.last)
        day.add_job(vroom.Job(at, at + 1, default_service=job.ticks, time_windows=[window]))
    return day
