"""A day of deliveries in PyVRP's terms, and its routes back as a plan.

PyVRP has no quota that clients share, so tas's decoder deals the slots out and pairs the 20 ft
boxes first, levelled over the day. Each stop is then a client whose window is its period, and
PyVRP starts from the decoded plan. It may still join and part lone 20 ft boxes.
Its search seldom empties a truck that reloads, so it runs in rounds, each with a smaller fleet.
"""

import math
import time
import warnings
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.stop import MaxRuntime

import tas
from tas.model.stretches import stretches

ROUNDS = 10
FULL = 1000  # load units
DEPOT = pyvrp.Activity(pyvrp.ActivityType.DEPOT, 0)


class Load(NamedTuple):
    place: int
    orders: tuple
    first: float
    last: float
    turn: float  # the longest in the window, since PyVRP's service times are fixed
    shares_trip: bool


def search(problem, seconds, send):
    # A round with too few trucks is expected to fail.
    warnings.simplefilter("ignore", PenaltyBoundWarning)
    end, dealt = time.perf_counter() + seconds, _dealt(problem)
    days = [[trip.visits for trip in day.trips] for day in dealt.report.trucks]
    loads = [_load(problem, visit) for day in days for trip in day for visit in trip]
    data = _data(problem, loads, len(days))
    clients = (pyvrp.Activity(pyvrp.ActivityType.CLIENT, at) for at in range(len(loads)))
    routes = [
        [stop for trip in day for stop in (DEPOT, *islice(clients, len(trip)))][1:] for day in days
    ]
    send(dealt.plan)
    trucks, seed = len(days), 0
    while (left := end - time.perf_counter()) > 0:
        data = data.replace(vehicle_types=[data.vehicle_type(0).replace(num_available=trucks)])
        routes = sorted(routes, key=len, reverse=True)[:trucks]
        start = pyvrp.Solution(data, [pyvrp.Route(data, route, 0) for route in routes])
        stop = MaxRuntime(min(left, seconds / ROUNDS))
        best = pyvrp.solve(data, stop, seed, collect_stats=False, initial_solution=start).best
        routes = [[pyvrp.Activity(a.type, a.idx) for a in route][1:-1] for route in best.routes()]
        if best.is_feasible():
            send(tas.Plan(trucks=[{"trips": [*_trips(problem, loads, r)]} for r in best.routes()]))
            trucks = max(1, len(routes) - max(1, len(routes) // 50))
        seed += 1


def _dealt(problem):
    """The first decoding that places every box."""
    tries = (tas.solve(problem, seed=n, generations=0, partial=True) for n in range(100))
    return next(result for result in tries if not result.left_over)


def _load(problem, visit):
    terminal, orders = visit.terminal, visit.orders
    place, period = problem.terminals.index(terminal) + 1, terminal.period_at(visit.enter)
    window = [stretch for stretch in stretches(terminal) if stretch.period == period]
    last = min([window[-1].last, *(order.due for order in orders if order.due is not None)])
    lead = 2 * problem.yard.loading_min + problem.drive_min(0, place)
    shares = [order.size for order in orders] == [20] and (orders[0].ready or 0) + lead + 1 < last
    return Load(place, orders, window[0].first, last, max(s.turn_min for s in window), shares)


def _data(problem, loads, trucks):
    """Times are whole seconds, rounded to the safe side, and distances are hundredths of money."""
    fleet = problem.fleet
    kinds = [(0, 0, False), *sorted({_kind(load) for load in loads})]
    cost, seconds = (np.zeros((len(kinds), len(kinds)), np.int64) for _ in range(2))
    for at, (origin, _, origin_shares) in enumerate(kinds):
        for to, (place, boxes, shares) in enumerate(kinds):
            if at == to:
                continue
            on_board = 0 if place == 0 else 0.5 if shares or origin_shares else 1
            per_km = np.interp(
                on_board, [0, 1], [fleet.fuel_empty_l_per_km, fleet.fuel_full_l_per_km]
            )
            cost[at, to] = 100 * problem.distance_km[origin][place] * per_km * problem.litre_price
            if origin_shares and shares:  # the second box rode on the first leg too
                more = (fleet.fuel_full_l_per_km - fleet.fuel_empty_l_per_km) / 2
                cost[at, to] += 100 * problem.distance_km[0][origin] * more * problem.litre_price
            loading = 0 if origin else problem.yard.loading_min * (2 if shares else boxes)
            seconds[at, to] = math.ceil(60 * (problem.drive_min(origin, place) + loading))
    lone_places = sorted({load.place for load in loads if load.shares_trip})
    location = {kind: at for at, kind in enumerate(kinds)}
    clients = [
        pyvrp.Client(
            location[_kind(load)],
            delivery=[
                FULL // 2 if load.shares_trip else FULL,
                min(FULL, math.ceil(FULL * sum(map(problem.load_share, load.orders)))),
                # Lone boxes of one terminal hold different periods, so cannot share a stop.
                *(FULL * (load.shares_trip and load.place == place) for place in lone_places),
            ],
            service_duration=math.ceil(60 * load.turn),
            tw_early=math.ceil(60 * load.first),
            tw_late=math.floor(60 * load.last),
            release_time=math.ceil(60 * max(order.ready or 0 for order in load.orders)),
        )
        for load in loads
    ]
    shift = {} if fleet.max_shift_min is None else {"shift_duration": int(60 * fleet.max_shift_min)}
    truck = pyvrp.VehicleType(
        trucks,
        [FULL] * (2 + len(lone_places)),
        fixed_cost=int(100 * fleet.fixed_cost),
        reload_depots=[0],
        **shift,
    )
    locations = [pyvrp.Location(0, 0) for _ in kinds]
    return pyvrp.ProblemData(locations, clients, [pyvrp.Depot(0)], [truck], [cost], [seconds])


def _kind(load):
    return load.place, len(load.orders), load.shares_trip


def _trips(problem, loads, route):
    by_trip = {}
    for activity in route:
        if activity.is_client():
            by_trip.setdefault(activity.trip, []).append((loads[activity.idx], activity.start_time))
    for visits in by_trip.values():
        first = visits[0][0]
        boxes = sum(len(load.orders) for load, _ in visits)
        lead = problem.yard.loading_min * boxes + problem.drive_min(0, first.place)
        stops = [
            {
                "terminal": load.orders[0].terminal,
                "enter": second / 60,
                "orders": [order.id for order in load.orders],
            }
            for load, second in visits
        ]
        yield {"start": stops[0]["enter"] - lead, "stops": stops}
