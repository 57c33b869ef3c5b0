"""Why a day cannot be planned, as far as counting tells."""

import math
from collections import defaultdict
from collections.abc import Sequence

from tas.causes.reach import Lot, Reach
from tas.causes.shortages import Shortage, Span, fewest_trucks, slot_shortages
from tas.model.bulk import in_bulk
from tas.model.order import Order
from tas.model.problem import Problem
from tas.model.text import counted, printable
from tas.model.times import NOISE, clock

_CAUSES_SHOWN = 20
_ORDERS_SHOWN = 5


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
    if (trucks := fewest_trucks(reach)) > problem.fleet.size:
        causes.append(too_few_trucks(problem, trucks))
    return causes


def too_few_trucks(problem: Problem, trucks: int) -> str:
    return f"needs at least {counted(trucks, 'truck')}, the fleet has {problem.fleet.size:,}"


def impossible_message(causes: Sequence[str]) -> str:
    """The causes as the text of a NoPlanError."""
    if len(causes) == 1:
        return f"this day cannot be planned: {causes[0]}"
    return "\n  ".join(["this day cannot be planned:", *causes])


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
        return f"{cause}; raise max_shift_min to {math.ceil(trip - NOISE)}"

    arrive = lot.ready + road.lead
    if later := road.window(lot.ready, math.inf):
        enter = math.ceil(max(arrive, gate[later[0]].first) + reach.margin_min - NOISE)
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
    gate = reach.admitted[shortage.place]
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
