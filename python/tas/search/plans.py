"""Between plans and the core's individuals."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, repeat

import numpy as np

from tas.model.bulk import in_bulk
from tas.model.plan import Stop, Trip
from tas.model.times import TOLERANCE
from tas.search.arrays import NONE, Arrays, Holding
from tas.search.individual import Individual
from tas_core import repair
from tas_core.routes import Routes

_DECIMALS = 8  # hides floating-point noise, and stays well inside the checker's tolerance


@in_bulk()
def to_trips(arrays: Arrays, individual: Individual) -> tuple[dict[int, list[Trip]], Counter[str]]:
    """The trips of each truck id, and how many boxes of each order are on none."""
    routes = Routes(
        arrays.day,
        arrays.truck_ids[: _ids_needed(arrays, individual)],
        individual.trips,
        individual.unplaced,
        arrays.quotas,
        0,
    )
    names = [_names(alike) for alike in arrays.kinds.values()]
    gates = [alike[0].order.terminal for alike in arrays.kinds.values()]
    trucks: dict[int, list[Trip]] = {}
    for (truck, a, b, stretch_a, stretch_b), (start, enter_a, enter_b) in zip(
        routes.trips().tolist(), routes.timetable().round(_DECIMALS).tolist(), strict=True
    ):
        stops: tuple[Stop, ...]
        if stretch_a == stretch_b:
            stops = (Stop(gates[a], enter_a, (next(names[a]), next(names[b]))),)
        else:
            stops = (Stop(gates[a], enter_a, (next(names[a]),)),)
            if b != NONE:
                stops += (Stop(gates[b], enter_b, (next(names[b]),)),)
        trucks.setdefault(truck, []).append(Trip(start, stops))
    return trucks, Counter(chain.from_iterable(names))


def _ids_needed(arrays: Arrays, individual: Individual) -> int:
    return int(arrays.truck_ids.searchsorted(individual.trips[:, 0].max(initial=0))) + 1


def _names(alike: Iterable[Holding]) -> Iterator[str]:
    return chain.from_iterable(repeat(held.order.id, held.boxes) for held in alike)


@in_bulk()
def from_trips(arrays: Arrays, trucks: Mapping[int, Sequence[Trip]]) -> Individual:
    """What the core can keep of these trips. Boxes of any that break a rule are unplaced."""
    kind_of = {
        (held.order.id, held.period, held.truck): kind
        for kind, alike in enumerate(arrays.kinds.values())
        for held in alike
    }
    left = np.bincount(arrays.genes, minlength=len(arrays.boxes)).tolist()
    places, lasts = arrays.boxes["place"].tolist(), arrays.stretches["last"].tolist()
    gate = np.searchsorted(arrays.stretches["place"], range(len(arrays.legs) + 1)).tolist()
    firsts = arrays.stretches["first"].tolist()

    def booked(truck: int, stop: Stop) -> Iterator[tuple[int, int]]:
        place = arrays.places.get(stop.terminal)
        if place is None:
            return
        period = arrays.problem.terminals[place - 1].period_at(stop.enter)
        stretch = bisect_right(firsts, stop.enter + TOLERANCE, gate[place], gate[place + 1]) - 1
        # An entry in a margin may still move forward within its stretch.
        if stretch < gate[place] or stop.enter > lasts[stretch] + arrays.terms.margin_min + 1e-3:
            return
        for name in stop.orders:
            kind = kind_of.get((name, period, truck), kind_of.get((name, None, None)))
            if kind is not None and left[kind] and places[kind] == place:
                left[kind] -= 1
                yield kind, stretch

    rows, dropped = [], []
    for truck, trips in sorted(trucks.items()):
        for trip in trips:
            load = [box for stop in trip.stops for box in booked(truck, stop)]
            dropped += [kind for kind, _ in load[2:]]
            if load:
                (a, stretch_a), (b, stretch_b) = [*load, (NONE, NONE)][:2]
                rows.append((truck, a, b, stretch_a, stretch_b))
    unplaced = np.concatenate([np.repeat(np.arange(len(left)), left), dropped]).astype(np.intc)
    trip_rows = np.array(rows, np.intc).reshape(-1, 5)
    routes = Routes(arrays.day, arrays.truck_ids, trip_rows, unplaced, arrays.quotas, 0)
    repair.settle(routes)
    return Individual.of(routes)
