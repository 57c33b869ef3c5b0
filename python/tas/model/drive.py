"""Time one trip, leg by leg."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from tas.model.fleet import TruckSpec
from tas.model.order import Order
from tas.model.places import Terminal
from tas.model.plan import Delay, Stop, Trip
from tas.model.problem import Problem
from tas.model.timed import Cargo, Slip, TimedTrip, Visit


def delivery(problem: Problem, trip: Trip, orders: Mapping[str, Order]) -> TimedTrip | None:
    """What `Drive` gives, sooner, for a trip that only takes boxes from the yard to terminals.

    Only for a day of version 1. None if the trip does anything else, or names something unknown.
    """
    spec, places, distances = problem.fleet_spec, problem.place_index, problem.distance_km
    stops, aboard, load = [], tuple[Order, ...](), 0.0
    try:
        for stop in trip.stops:
            there, boxes = places[stop.terminal], tuple([orders[name] for name in stop.orders])
            if stop.missed or stop.collect or stop.via or not (there and boxes):
                return None
            share = sum(map(spec.share, boxes))
            stops.append((there, stop.enter, boxes, share))
            aboard, load = aboard + boxes, load + share
    except KeyError:
        return None
    loaded, idle_min = aboard, problem.yard.loading_min * len(aboard)
    now = depart = trip.start + idle_min
    visits, cargoes, here, on_board = [], [], 0, load
    loaded_km = laden_km = driving_min = 0.0
    for there, enter, boxes, share in stops:
        gate, km = problem.terminals[there - 1], distances[here][there]
        minutes = problem.drive_min(here, there)
        index, turn = gate.period_at(enter), gate.turn_time_at(enter)
        period = None if index is None else gate.periods[index]
        queue, operation = turn.queue_min, turn.operation_min
        visits.append(Visit(gate, boxes, period, now + minutes, enter, queue, operation))
        cargoes.append(Cargo(aboard, on_board))
        loaded_km, laden_km = loaded_km + km, laden_km + km * on_board
        driving_min, idle_min = driving_min + minutes, idle_min + (queue + operation)
        here, now = there, enter + queue + operation
        aboard, on_board = aboard[len(boxes) :], on_board - share
    km, minutes = loaded_km + distances[here][0], problem.drive_min(here, 0)
    back, litres = now + minutes, spec.litres(km, laden_km, idle_min)
    timed = TimedTrip(
        trip.start, depart, tuple(visits), back, load, km, driving_min + minutes, litres
    )
    timed.loaded, timed.unload, timed.end = loaded, back, back
    timed.loaded_km, timed.cargoes = loaded_km, tuple(cargoes)
    return timed


class Drive:
    """A box on board is an order, and whether its live work is done."""

    __slots__ = (
        "aboard", "cargoes", "driving_min", "here", "idle_min", "km", "laden_km", "loaded_km",
        "now", "orders", "problem", "refused", "slips", "spec", "trip", "visits",
    )  # fmt: skip

    def __init__(
        self, problem: Problem, spec: TruckSpec, trip: Trip, orders: Mapping[str, Order]
    ) -> None:
        self.problem, self.spec, self.trip = problem, spec, trip
        self.orders = orders
        self.aboard: list[tuple[Order, bool]] = []
        self.refused: list[tuple[Order, bool]] = []
        self.visits: list[Visit] = []
        self.cargoes: list[Cargo] = []
        self.slips: list[Slip] = []
        self.here, self.now = spec.base, trip.start
        self.km = self.loaded_km = self.laden_km = self.driving_min = self.idle_min = 0.0

    def timed(self, delays: Sequence[Delay]) -> TimedTrip:
        places, base = self.problem.place_index, self.spec.base
        stops = [stop for stop in self.trip.stops if stop.terminal in places]
        loaded = self._loaded_at_base(stops)
        self.aboard = [(order, False) for order in loaded]
        depart = self._handle_at_base(len(loaded))
        lost = defaultdict[int, float](float)  # by the number of stops made
        for delay in delays:
            lost[sum(stop.enter <= delay.after for stop in stops)] += delay.minutes
        self.now += lost[0]
        for made, stop in enumerate(stops, 1):
            self._drive_to(places[stop.terminal])
            self._visit(stop, lost[made])
        self._drive_to(base)
        back = unload = self.now
        for order, worked in self.aboard:
            unload = max(unload, order.deliver_from or 0.0)
            if order.via and not worked:
                self.slips.append(Slip(len(stops), order, "unworked"))
        self.now = unload

        end = self._handle_at_base(len(self.aboard))
        litres = self.spec.litres(self.km, self.laden_km, self.idle_min)
        load = max([cargo.share for cargo in self.cargoes], default=0.0)
        visits = tuple(self.visits)
        trip = TimedTrip(
            self.trip.start, depart, visits, back, load, self.km, self.driving_min, litres
        )
        trip.loaded, trip.unload, trip.end = loaded, unload, end
        trip.loaded_km, trip.cargoes = self.loaded_km, tuple(self.cargoes)
        if lost[0]:
            trip.late_min = lost[0]
        if self.aboard or self.slips:
            trip.unloaded, trip.slips = tuple(box for box, _ in self.aboard), tuple(self.slips)
        return trip

    def _known(self, names: Sequence[str]) -> tuple[Order, ...]:
        return tuple([self.orders[name] for name in names if name in self.orders])

    def _loaded_at_base(self, stops: Sequence[Stop]) -> tuple[Order, ...]:
        """A box from the base is first named at its live work, or else where it is dropped."""
        places, base = self.problem.place_index, self.spec.base
        loaded, worked = [], list[Order]()
        for stop in stops:
            for order in self._known(stop.orders + stop.missed):
                if order.via and order in worked:
                    worked.remove(order)
                elif places[order.origin] == base:
                    loaded.append(order)
            for order in self._known(stop.via) if stop.via else ():
                if order.via and places[order.origin] == base:
                    loaded.append(order)
                    worked.append(order)
        return tuple(loaded)

    def _handle_at_base(self, boxes: int) -> float:
        minutes = boxes * self.problem.places[self.spec.base].handling_min  # type: ignore[union-attr]
        self.idle_min += minutes
        self.now += minutes
        return self.now

    def _drive_to(self, there: int) -> None:
        km = self.problem.distance_km[self.here][there]
        minutes = self.problem.drive_min(self.here, there)
        if boxes := self.aboard + self.refused:
            share = sum([self.spec.share(*box) for box in boxes])
            self.cargoes.append(Cargo(tuple([order for order, _ in boxes]), share))
            self.loaded_km += km
            self.laden_km += km * share
        self.km += km
        self.driving_min += minutes
        self.here, self.now = there, self.now + minutes

    def _visit(self, stop: Stop, late_min: float) -> None:
        place = self.problem.places[self.here]
        dropped = tuple([box for box in self._known(stop.orders) if self._take_off(box)])
        refused, not_collected = self._missed(stop) if stop.missed else ((), ())
        worked = tuple(filter(self._work, self._known(stop.via))) if stop.via else ()
        collected = self._known(stop.collect) if stop.collect else ()
        boxes = len(dropped) + len(refused) + len(collected) + len(not_collected)
        if isinstance(place, Terminal):
            index, turn = place.period_at(stop.enter), place.turn_time_at(stop.enter)
            period = None if index is None else place.periods[index]
            queue = turn.queue_min
            operation = turn.operation_min + place.extra_box_min * max(0, boxes - 1)
        else:
            period, queue, operation = None, 0.0, place.handling_min * boxes
        visit = Visit(
            place, dropped + refused, period, self.now, stop.enter, queue, operation, len(refused)
        )
        if worked or collected or not_collected or late_min:
            self.aboard += [(order, False) for order in collected]
            visit.worked, visit.collected, visit.not_collected = worked, collected, not_collected
            visit.live_min = sum(order.via.minutes for order in worked if order.via)
            visit.late_min = late_min
        self.visits.append(visit)
        self.idle_min += queue + operation
        self.now = visit.leave

    def _find(self, order: Order, worked: bool) -> int | None:
        for at, box in enumerate(self.aboard):
            if box[0] is order and box[1] == worked:
                return at
        return None

    def _take_off(self, order: Order) -> bool:
        at = self._find(order, order.via is not None)
        if at is None:
            at = self._find(order, False)
            self.slips.append(Slip(len(self.visits), order, "absent" if at is None else "unworked"))
        if at is not None:
            del self.aboard[at]
        return at is not None

    def _work(self, order: Order) -> bool:
        at = self._find(order, False) if order.via else None
        if at is None:
            self.slips.append(Slip(len(self.visits), order, "absent" if order.via else "no_work"))
        else:
            self.aboard[at] = (order, True)
        return at is not None

    def _missed(self, stop: Stop) -> tuple[tuple[Order, ...], tuple[Order, ...]]:
        """Those that were on board ride back to the base. The others were to be collected."""
        refused, not_collected = [], []
        for order in self._known(stop.missed):
            at_origin = self.problem.place_index[order.origin] == self.here
            aboard = any(box is order and (done or not at_origin) for box, done in self.aboard)
            if aboard and self._take_off(order):
                refused.append(order)
                self.refused.append((order, order.via is not None))
            else:
                not_collected.append(order)
        return tuple(refused), tuple(not_collected)
