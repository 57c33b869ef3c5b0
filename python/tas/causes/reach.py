"""When a box can be at its gate at best, whatever the other boxes do."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import accumulate
from typing import NamedTuple

from tas.model.left_over import Reason
from tas.model.order import Order
from tas.model.places import Period, Terminal
from tas.model.problem import Problem
from tas.model.stretches import Stretch, admitted, stretches
from tas.model.times import NOISE, TOLERANCE


class Way(NamedTuple):
    """Minutes from the start of loading to the gate, and from leaving the terminal to the yard."""

    lead: float
    home: float


class Approach:
    """The stretches of one gate that a trip by any of `ways` can use within a shift."""

    def __init__(
        self, gate: list[Stretch], ways: list[Way], shift: float | None, slack: float
    ) -> None:
        self._slack = slack
        self.lead = min(way.lead for way in ways)
        self.home = min(way.home for way in ways)
        longest_turn = math.inf if shift is None else shift - min(map(sum, ways)) + slack
        self.stretches = [stretch for stretch in gate if stretch.turn_min <= longest_turn]
        self.shortest_turn = min((stretch.turn_min for stretch in self.stretches), default=0.0)
        self._firsts = [stretch.first for stretch in self.stretches]
        self._lasts = [stretch.last for stretch in self.stretches]
        self._left_by = list(accumulate((s.last + s.turn_min for s in self.stretches), max))

    def window(self, ready: float, due: float) -> range:
        """The indexes of the stretches that a box can enter."""
        arrive = ready + self.lead - self._slack
        if arrive > due:
            return range(0)
        stop = bisect_right(self._firsts, due + self._slack)
        return range(bisect_left(self._lasts, arrive), stop)

    def last_leave(self, window: range, due: float) -> float:
        last = self.stretches[window[-1]]
        earlier = self._left_by[window[-1] - 1] if len(window) > 1 else 0.0
        return max(earlier, min(last.last, due) + last.turn_min)


class Lot(NamedTuple):
    """Orders alike in all but weight. `place` indexes the matrices; `due` includes the margin."""

    place: int
    size: int
    ready: float
    due: float
    orders: list[Order]
    boxes: int
    window: range


class Reach:
    """A day's orders, sorted into those that some trip may deliver and those that none can.

    A proof holds for every valid plan if it takes the `admitted` stretches, and lets `slack`
    minutes pass after each stretch, cut-off and shift. `gates` has the stretches to plan with.
    """

    def __init__(self, problem: Problem, margin_min: float = 0.0, now: float = 0.0) -> None:
        self.problem, self.margin_min, self.now = problem, margin_min, now
        self.too_heavy: list[Order] = []
        groups = self._group()
        places = sorted({place for place, *_ in groups})
        self.gates = {place: stretches(self.terminal(place), margin_min) for place in places}
        self.admitted = {place: admitted(self.terminal(place), margin_min) for place in places}
        self.slack = _slack(problem)
        self._stopovers = {
            place: min(stretch.turn_min for stretch in self.admitted[place])
            for place in {place for place, size, *_ in groups if size == 20}
            if self.admitted[place]
        }
        self._approaches: dict[tuple[int, int, bool, bool], Approach] = {}
        self.lots: list[Lot] = []
        self.barred: list[Lot] = []
        for (place, size, ready, due), orders in groups.items():
            window = self.approach(place, size).window(ready, due)
            boxes = sum([order.count for order in orders])
            lot = Lot(place, size, ready, due, orders, boxes, window)
            (self.lots if window else self.barred).append(lot)

    def terminal(self, place: int) -> Terminal:
        return self.problem.terminals[place - 1]

    def approach(
        self, place: int, size: int, *, direct: bool = False, any_shift: bool = False
    ) -> Approach:
        """All that a valid plan may do or, if `direct`, what the search can do with one box."""
        key = (place, size, direct, any_shift)
        if key not in self._approaches:
            ways = self._ways(place, direct or size == 40)
            shift = None if any_shift else self.problem.fleet.max_shift_min
            gates, slack = (self.gates, NOISE) if direct else (self.admitted, self.slack)
            self._approaches[key] = Approach(gates[place], ways, shift, slack)
        return self._approaches[key]

    def obstacle(self, lot: Lot, *, direct: bool = False) -> Reason:
        """What keeps a lot with an empty window from its gate."""
        if not self.gates[lot.place]:
            return "no_slot"
        unlimited = self.approach(lot.place, lot.size, direct=direct, any_shift=True)
        return "shift" if unlimited.window(lot.ready, lot.due) else "cut_off"

    def _ways(self, place: int, direct: bool) -> list[Way]:
        """A matrix may make the way by another terminal the quicker, out or home."""
        drive, loading = self.problem.drive_min, self.problem.yard.loading_min
        out, home = loading + drive(0, place), drive(place, 0)
        others = [] if direct else [item for item in self._stopovers.items() if item[0] != place]
        if not others:
            return [Way(out, home)]
        out_by = min(drive(0, other) + turn + drive(other, place) for other, turn in others)
        home_by = min(drive(place, other) + turn + drive(other, 0) for other, turn in others)
        return [Way(out, home), Way(2 * loading + out_by, home), Way(out + loading, home_by)]

    def _group(self) -> dict[tuple[int, int, float, float], list[Order]]:
        problem = self.problem
        places = problem.place_index
        groups: dict[tuple[int, int, float, float], list[Order]] = defaultdict(list)
        for order in problem.orders:
            if not order.count:
                continue
            if problem.load_share(order) > 1 + TOLERANCE:
                self.too_heavy.append(order)
                continue
            ready = max(order.ready or 0.0, self.now)
            due = math.inf if order.due is None else order.due - self.margin_min
            groups[places[order.terminal], order.size, ready, due].append(order)
        return groups


def _slack(problem: Problem) -> float:
    """Twice the minutes that one truck can gain in a day from the tolerance of `check`.

    It may be early for each start and each entry, and the gains add up. Delay each of its times
    by the gains so far, and it keeps the rules exactly but for being that late.
    """
    per_trip, places = 4 * TOLERANCE, range(1, len(problem.terminals) + 1)
    out = min((problem.drive_min(0, place) for place in places), default=0.0)
    shortest = problem.yard.loading_min + out - per_trip
    closes = max((terminal.closes for terminal in problem.terminals), default=0.0)
    trips = min(problem.boxes, closes / shortest + 1) if shortest > 0 else problem.boxes
    return 2 * per_trip * (trips + 1)


def slots_for(period: Period, size: int) -> float:
    """How many boxes of one size a period admits, if no other box comes."""
    own = period.quota_40 if size == 40 else period.quota_20
    return min(math.inf if own is None else own, math.inf if period.quota is None else period.quota)
