"""PyVRP on an open day.

Its search seldom empties a truck. So after a third of its time it starts again and again from its
last plan with fewer trucks, and when that fails or time is short it goes on from its cheapest.
"""

import math
import time
import warnings

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.IteratedLocalSearch import IteratedLocalSearchCallbacks
from pyvrp.search import NeighbourhoodParams
from pyvrp.stop import MaxRuntime

ROUND_SHARE, CUT_SHARE = 1 / 15, 0.035  # of the time, and of the trucks
SEND_EVERY = 0.05  # of the time so far
# These three did better than its defaults in short trials on the open days.
HISTORY, NEIGHBOURS, MAX_PENALTY = 30, 100, 2000


class Sender(IteratedLocalSearchCallbacks):
    """Sends its best plan, but not so often that this slows it."""

    def __init__(self, send):
        self._send, self._unsent = send, None
        self._began = self._due = time.perf_counter()

    def on_best(self, best):
        self._unsent = best

    def on_iteration(self, *_):
        if time.perf_counter() > self._due:
            self.on_end()

    def on_end(self, *_):
        best, self._unsent = self._unsent, None
        if best is not None and best.is_feasible():
            objective = best.distance_cost() + best.duration_cost() + best.fixed_vehicle_cost()
            self._send((_routes(best), objective))
            now = time.perf_counter()
            self._due = now + SEND_EVERY * (now - self._began)

    def on_start(self, search):
        self._unsent = search.initial_solution


def search(routing, seconds, send):
    # A round with too few trucks is expected to fail.
    warnings.simplefilter("ignore", PenaltyBoundWarning)
    end, whole_fleet = time.perf_counter() + seconds, _data(routing)
    params = pyvrp.SolveParams(
        pyvrp.IteratedLocalSearchParams(history_length=HISTORY, callbacks=Sender(send)),
        pyvrp.PenaltyParams(max_penalty=MAX_PENALTY),
        NeighbourhoodParams(num_neighbours=NEIGHBOURS),
    )

    def run(limit, trucks, start=None):
        fleet = whole_fleet.vehicle_type(0).replace(num_available=trucks)
        data = whole_fleet.replace(vehicle_types=[fleet])
        if start:
            start = pyvrp.Solution(data, sorted(_routes(start.best), key=len)[-trucks:])
        stop = MaxRuntime(max(0, limit))
        return pyvrp.solve(data, stop, collect_stats=False, params=params, initial_solution=start)

    cheapest = fewest = run(seconds / 3, routing.trucks)
    cut = math.ceil(CUT_SHARE * fewest.best.num_routes())
    while cut and end - time.perf_counter() > 2 * ROUND_SHARE * seconds:
        tried = run(ROUND_SHARE * seconds, fewest.best.num_routes() - cut, fewest)
        if tried.is_feasible():
            fewest, cheapest = tried, min(cheapest, tried, key=pyvrp.Result.cost)
        else:
            cut //= 2
    run(end - time.perf_counter(), cheapest.best.num_routes() + 1, cheapest)


def _data(routing):
    clients = [
        pyvrp.Client(at, service_duration=job.ticks, tw_early=job.first, tw_late=job.last)
        for at, job in enumerate(routing.jobs, 1)
    ]
    fleet = pyvrp.VehicleType(
        routing.trucks,
        fixed_cost=routing.fixed_cost,
        shift_duration=routing.shift,
        unit_duration_cost=routing.tick_cost,
    )
    locations = [pyvrp.Location(0, 0) for _ in routing.ticks]
    depots = [pyvrp.Depot(0)]
    return pyvrp.ProblemData(locations, clients, depots, [fleet], [routing.costs], [routing.ticks])


def _routes(solution):
    return [[stop.idx for stop in route if stop.is_client()] for route in solution.routes()]
