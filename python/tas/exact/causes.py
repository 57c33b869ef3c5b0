"""Why a day cannot be planned, or a box is left over, as far as counting tells."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from tas.exact.counting import Shortage, Span, fewest_trucks, slot_shortages
from tas.exact.reach import SLACK, Lot, Reach, slots_for
from tas.model.bulk import in_bulk
from tas.model.check import booked_slots
from tas.model.plan import LeftOver, Reason
from tas.model.problem import Order, Problem
from tas.model.text import counted, printable
from tas.model.timeline import TruckDay
from tas.model.times import clock

USE_PARTIAL = "Use --partial (partial=True) to deliver as many boxes as possible."

_CAUSES_SHOWN = 20
_ORDERS_SHOWN = 5

Verdict = tuple[Reason, bool, str]


@in_bulk()
def counting_causes(problem: Problem, margin_min: float = 0.0, now: float = 0.0) -> list[str]:
    """The causes that certainly rule out a full plan, each with a change that removes it."""
    return causes_within(Reach(problem, margin_min, now))


def causes_within(reach: Reach) -> list[str]:
    problem = reach.problem
    groups: dict[str, list[Order]] = defaultdict(list)
    if reach.too_heavy:
        heaviest = max(order.weight_t or 0.0 for order in reach.too_heavy)
        cause = f"too heavy for the payload of {problem.fleet.payload_t:g} t"
        groups[f"{cause}; it takes a payload of {heaviest:g} t"] = reach.too_heavy
    for lot in reach.barred:
        groups[f"{reach.terminal(lot.place).name}: {_barred(reach, lot)}"] += lot.orders
    for shortage in slot_shortages(reach):
        groups[_too_few_slots(reach, shortage)] += [o for lot in shortage.lots for o in lot.orders]

    shown = list(groups.items())[:_CAUSES_SHOWN]
    causes = [printable(f"{why} ({named([o.id for o in orders])})") for why, orders in shown]
    if len(groups) > len(shown):
        causes.append(f"and {counted(len(groups) - len(shown), 'more such cause')}")
    if (trucks := fewest_trucks(reach)) > problem.fleet.trucks:
        causes.append(too_few_trucks(problem, trucks))
    return causes


def too_few_trucks(problem: Problem, trucks: int) -> str:
    return f"needs at least {counted(trucks, 'truck')}, the fleet has {problem.fleet.trucks:,}"


def impossible_message(causes: Sequence[str]) -> str:
    """The causes as the text of a NoPlanError."""
    if len(causes) == 1:
        return f"this day cannot be planned: {causes[0]}"
    return "\n  ".join(["this day cannot be planned:", *causes])


def left_over(
    problem: Problem,
    missing: Mapping[str, int],
    days: Sequence[TruckDay],
    margin_min: float = 0.0,
    now: float = 0.0,
) -> tuple[LeftOver, ...]:
    """Why each order with `missing` boxes has them, in a plan whose trucks have these `days`."""
    reach = Reach(problem, margin_min, now)
    verdicts: dict[str, Verdict] = {}
    for order in reach.too_heavy:
        message = f"too heavy for the payload of {problem.fleet.payload_t:g} t"
        verdicts[order.id] = ("too_heavy", True, message)
    for lot in reach.barred:
        reason = reach.obstacle(lot)
        verdicts |= _for_all([lot], (reason, True, _obstacle_in_words(reach, lot, reason)))

    def absent(lots: Iterable[Lot]) -> int:
        return sum(missing.get(order.id, 0) for lot in lots for order in lot.orders)

    for shortage in slot_shortages(reach):
        if absent(shortage.lots) <= shortage.short:
            message = f"no slot left at {reach.terminal(shortage.place).name}"
            verdicts |= _for_all(shortage.lots, ("no_slot", True, message))

    # With one box left, a plan that did better would be a full one.
    certain = not problem.fleet.trucks or (
        absent(reach.lots) == 1 and fewest_trucks(reach) > problem.fleet.trucks
    )
    free = _FreeSlots(reach, days)
    for lot in reach.lots:
        if lot.orders[0].id not in verdicts and absent([lot]):
            reason, message = _stranded(reach, lot, free, len(days))
            verdicts |= _for_all([lot], (reason, certain, message))
    return tuple(
        LeftOver(order.id, missing[order.id], *verdicts[order.id])
        for order in problem.orders
        if missing.get(order.id, 0) > 0
    )


class _FreeSlots:
    """Whether a plan leaves a slot that a box could reach on a trip of its own."""

    def __init__(self, reach: Reach, days: Sequence[TruckDay]) -> None:
        self._reach, self._booked = reach, booked_slots(days)
        self._counts: dict[tuple[int, int], list[int]] = {}

    def any_in(self, lot: Lot, window: range) -> bool:
        key = (lot.place, lot.size)
        if key not in self._counts:
            counts = self._counts[key] = [0]
            for has_room in self._rooms(*key):
                counts.append(counts[-1] + has_room)
        return self._counts[key][window.stop] > self._counts[key][window.start]

    def _rooms(self, place: int, size: int) -> Iterator[bool]:
        terminal = self._reach.terminal(place)
        for stretch in self._reach.approach(place, size, direct=True).stretches:
            period = terminal.periods[stretch.period]
            used = {feet: self._booked[terminal.name, period.start, feet] for feet in (20, 40)}
            shared = period.quota is None or sum(used.values()) < period.quota
            yield shared and used[size] < slots_for(period, size)


def _stranded(reach: Reach, lot: Lot, free: _FreeSlots, trucks_used: int) -> tuple[Reason, str]:
    window = reach.approach(lot.place, lot.size, direct=True).window(lot.ready, lot.due)
    if not window:
        reason = reach.obstacle(lot, direct=True)
        return reason, f"{_obstacle_in_words(reach, lot, reason)} by the direct road"
    if not free.any_in(lot, window):
        return "no_slot", f"no slot left at {reach.terminal(lot.place).name}"
    if trucks_used >= reach.problem.fleet.trucks:
        return "no_truck", "no truck left"
    return "no_truck", "no truck was free for the trip"


def _for_all(lots: Iterable[Lot], verdict: Verdict) -> dict[str, Verdict]:
    return {order.id: verdict for lot in lots for order in lot.orders}


def _obstacle_in_words(reach: Reach, lot: Lot, reason: Reason) -> str:
    name, gate = reach.terminal(lot.place).name, reach.gates[lot.place]
    if reason == "no_slot":
        margin = f" longer than the margin of {reach.margin_min:g} min" if reach.margin_min else ""
        return f"{name} has no open period{margin}"
    if reason == "shift":
        return f"no trip to {name} fits in a shift"
    if lot.due < gate[-1].last:
        return f"the cut-off at {name} cannot be reached"
    return f"{name} cannot be reached before it closes"


def _barred(reach: Reach, lot: Lot) -> str:
    """The mends assume the direct road, which needs no other box."""
    reason, gate = reach.obstacle(lot), reach.gates[lot.place]
    if reason == "no_slot":
        return "no period lies in its opening hours; add one"
    road = reach.approach(lot.place, lot.size, direct=True, any_shift=True)
    if reason == "shift":
        window = road.window(lot.ready, lot.due) or range(len(gate))
        trip = road.lead + min(gate[at].turn_min for at in window) + road.home
        cause = f"no trip fits in a shift of {reach.problem.fleet.max_shift_min:g} min"
        return f"{cause}; raise max_shift_min to {math.ceil(trip - SLACK)}"

    arrive = lot.ready + road.lead
    if later := road.window(lot.ready, math.inf):
        enter = math.ceil(max(arrive, gate[later[0]].first) + reach.margin_min - SLACK)
        cause = f"the cut-off at {clock(lot.due + reach.margin_min)} cannot be reached"
        return f"{cause}; move it to {clock(enter)}"
    cause = f"the last entry is at {clock(gate[-1].last)}, but a truck arrives at {clock(arrive)}"
    if sooner := road.window(reach.now, lot.due):
        ready = min(gate[sooner[-1]].last, lot.due) - road.lead
        return f"{cause}; have the load ready by {clock(ready)}"
    late = " and move the cut-off" if lot.due < arrive else ""
    return f"{cause}; get a slot after {clock(arrive)}{late}"


def _too_few_slots(reach: Reach, shortage: Shortage) -> str:
    terminal = reach.terminal(shortage.place)
    gate = reach.gates[shortage.place]
    asks = []
    for (first, last), boxes in _common_spans(shortage.wanted):
        end = clock(min(terminal.periods[last].end, terminal.closes))
        begin = clock(max(terminal.periods[first].start, terminal.opens))
        when = f"before {end}" if first == gate[0].period else f"between {begin} and {end}"
        asks.append(f"{boxes:,} more {when}")
    where = terminal.name if shortage.size is None else f"{terminal.name}, {shortage.size} ft"
    slots = counted(shortage.boxes - shortage.short, "slot")
    return f"{where}: {counted(shortage.boxes, 'box')}, {slots}; book {', '.join(asks)}"


def _common_spans(wanted: Sequence[tuple[Span, int]]) -> list[tuple[Span, int]]:
    """Join the requests, which come in order of their last period, that one period can serve."""
    joined: list[tuple[Span, int]] = []
    for (first, last), boxes in wanted:
        if joined and first <= joined[-1][0][1]:
            (begin, last), more = joined.pop()
            first, boxes = max(first, begin), boxes + more
        joined.append(((first, last), boxes))
    return joined


def named(ids: Sequence[str]) -> str:
    """'orders A, B, C, D, E and 3 more'."""
    more = f" and {len(ids) - _ORDERS_SHOWN:,} more" if len(ids) > _ORDERS_SHOWN else ""
    return f"order{'s' if len(ids) > 1 else ''} {', '.join(ids[:_ORDERS_SHOWN])}{more}"
