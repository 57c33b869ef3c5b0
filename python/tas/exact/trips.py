"""Every trip worth making: a load, a stretch for each stop, and the starts that fit them."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tas.causes.shortages import slots_for
from tas.exact.demand import Demand
from tas.model.places import TurnTime
from tas.model.plan import Stop, Trip
from tas.model.problem import Problem
from tas.model.timeline import Timeline

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_MOST_STRETCH_PAIRS = 3_000_000
_MOST_DIRECT_TRIPS = 200_000
_MOST_CUT_OFFS = 24

_STRETCH = np.dtype([("first", float), ("last", float), ("period", int), ("turn", float)])

# A trip starts from `earliest` to `latest`, and enters its stops `to_first` and `to_second`
# minutes later. `second` is 0 with one box, and equals `first` with two boxes for one stop.
# `cost` leaves out the weight carried to each box's terminal by the direct road, which every
# plan pays; `detour` is the further cost of a full load that rides on to the second stop.
TRIP = np.dtype(
    [(name, int) for name in ("size", "first", "second", "first_period", "second_period")]
    + [(name, float) for name in ("earliest", "latest", "to_first", "to_second", "first_opens")]
    + [(name, float) for name in ("minutes", "cost", "detour")]
)
Trips = NDArray[np.void]


class TooLargeError(Exception):
    """The model would not fit in memory."""


class Route(NamedTuple):
    """A trip's minutes and cost apart from its turn times; `laden` is the last box's full load."""

    lead: float
    hop: float
    home: float
    cost: float
    laden: float


class Tariff:
    """Reads times and costs off trial trips, timed as the checker times them."""

    def __init__(self, problem: Problem) -> None:
        box = {"terminal": problem.terminals[0].name, "size": 20}
        orders = [{"id": "empty", "weight_t": 0, **box}, {"id": "full", "weight_t": 1, **box}]
        no_turn = (TurnTime(start=0, queue_min=0, operation_min=0),)
        gates = [replace(gate, periods=(), turn_times=no_turn) for gate in problem.terminals]
        self._problem = problem.replace(orders=orders, terminals=gates, fleet={"payload_t": 1})
        self._timeline = Timeline(self._problem)
        self.idle_minute = problem.fleet.fuel_idle_l_per_h / 60 * problem.litre_price
        self.waiting_minute = problem.prices.waiting_per_h / 60

    def route(self, *places: int) -> Route:
        """`places` has one terminal per box."""
        empty, full = (self._timeline.trip(self._trial(places, last)) for last in ("empty", "full"))
        first, last = empty.visits[0], empty.visits[-1]
        price = self._problem.litre_price
        return Route(
            lead=first.arrive,
            hop=last.arrive - first.leave if len(empty.visits) > 1 else 0.0,
            home=empty.back - last.leave,
            cost=empty.litres * price,
            laden=(full.litres - empty.litres) * price,
        )

    def _trial(self, places: tuple[int, ...], last_box: str) -> Trip:
        stops = defaultdict(list)
        for place, box in zip(places, ("empty", last_box)[-len(places) :], strict=True):
            stops[self._problem.terminals[place - 1].name].append(box)
        return Trip(0.0, tuple(Stop(name, 0.0, tuple(boxes)) for name, boxes in stops.items()))


def list_trips(demand: Demand, tariff: Tariff, full_periods: bool) -> Trips:
    """A trip that is not listed can be replaced by a listed one that is no longer or dearer."""
    boxes: dict[tuple[int, int], int] = defaultdict(int)
    dues: dict[tuple[int, int], set[float]] = defaultdict(set)
    for kind, count in zip(demand.kinds, demand.counts, strict=True):
        boxes[kind.place, kind.size] += count
        dues[kind.place, kind.size].add(kind.due)
    gates = {group: _gate(demand, *group, dues[group], full_periods) for group in boxes}
    twenties = {place: gate for (place, size), gate in gates.items() if size == 20}
    sizes = [len(gate) for gate in twenties.values()]
    pairs = sum(sizes) ** 2 - sum(size**2 for size in sizes)
    if pairs > _MOST_STRETCH_PAIRS or sum(map(len, gates.values())) > _MOST_DIRECT_TRIPS:
        raise TooLargeError

    parts = [_direct(tariff, gate, size, place) for (place, size), gate in gates.items()]
    parts += [_direct(tariff, gate, 20, p, p) for p, gate in twenties.items() if boxes[p, 20] > 1]
    parts += [_split(tariff, *ends) for ends in permutations(twenties.items(), 2)]
    trips = np.concatenate(parts)
    trips["earliest"] = np.maximum(trips["earliest"], 0.0)
    fits = trips["earliest"] <= trips["latest"] + 1e-9
    if (shift := demand.reach.problem.fleet.max_shift_min) is not None:
        fits &= trips["minutes"] <= shift + demand.slack + 1e-9
    return np.compress(fits, trips)


def _gate(
    demand: Demand, place: int, size: int, dues: set[float], full_periods: bool
) -> NDArray[np.void]:
    """Cut-offs cut the stretches too, as a split trip may set out early to meet one."""
    periods = demand.reach.terminal(place).periods
    cuts = sorted(dues) if size == 20 and len(dues) <= _MOST_CUT_OFFS else []
    slack, pieces = demand.slack, []
    for first, last, period, turn in demand.gates[place]:
        if full_periods or slots_for(periods[period], size):
            inside = [due + 2 * slack for due in cuts if first <= due < last - 2 * slack]
            ends = pairwise([first, *inside, last + slack])
            pieces += [(begin, end, period, turn) for begin, end in ends]
    return np.array(pieces, dtype=_STRETCH)


def _direct(tariff: Tariff, gate: NDArray[np.void], size: int, *places: int) -> Trips:
    route = tariff.route(*places)
    trips = np.zeros(len(gate), TRIP)
    trips["size"], trips["first"], trips["second"] = size, places[0], sum(places[1:])
    trips["first_period"] = trips["second_period"] = gate["period"]
    trips["to_first"] = trips["to_second"] = route.lead
    trips["first_opens"] = gate["first"]
    trips["earliest"], trips["latest"] = gate["first"] - route.lead, gate["last"] - route.lead
    trips["minutes"] = route.lead + gate["turn"] + route.home
    trips["cost"] = route.cost + gate["turn"] * tariff.idle_minute
    return trips


def _split(tariff: Tariff, *ends: tuple[int, NDArray[np.void]]) -> Trips:
    """A truck waits outside the second gate only when it cannot enter the first any later."""
    (first, one), (second, two) = ends
    route = tariff.route(first, second)
    in_time = (one["first"] + one["turn"] + route.hop)[:, None] <= two["last"] + 1e-9
    at_one, at_two = np.nonzero(in_time)
    one, two = one[at_one], two[at_two]
    waiting = np.maximum(two["first"] - (one["last"] + one["turn"] + route.hop), 0.0)
    to_second = route.lead + one["turn"] + route.hop + waiting

    trips = np.zeros(len(one), TRIP)
    trips["size"], trips["first"], trips["second"] = 20, first, second
    trips["first_period"], trips["second_period"] = one["period"], two["period"]
    trips["to_first"], trips["to_second"] = route.lead, to_second
    trips["first_opens"] = one["first"]
    trips["earliest"] = np.maximum(one["first"] - route.lead, two["first"] - to_second)
    trips["latest"] = np.minimum(one["last"] - route.lead, two["last"] - to_second)
    trips["minutes"] = to_second + two["turn"] + route.home
    idling = (one["turn"] + two["turn"]) * tariff.idle_minute
    trips["cost"] = route.cost + idling + waiting * tariff.waiting_minute
    trips["detour"] = route.laden - tariff.route(second).laden
    return trips
