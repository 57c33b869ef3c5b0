"""Why a day cannot be planned, as far as counting tells."""

from collections import defaultdict
from collections.abc import Sequence

from tas.causes.lots import Lot
from tas.causes.margin import MarginsPart
from tas.causes.obstacles import Obstacles, group_names, payload_mend
from tas.causes.reach import Reach
from tas.causes.shortages import Shortage, Span, slot_shortages
from tas.causes.truck_count import TruckShortage, truck_shortages
from tas.model.bulk import in_bulk
from tas.model.problem import Problem
from tas.model.stretches import admitted
from tas.model.text import counted, printable, quote
from tas.model.times import clock

_CAUSES_SHOWN = 20
_ORDERS_SHOWN = 5


@in_bulk()
def counting_causes(problem: Problem, margin_min: float = 0.0, now: float = 0.0) -> list[str]:
    """The causes that certainly rule out a full plan, each with a change that removes it."""
    # Shortcuts are slow to find and only remove causes, so most days can do without them.
    direct = Reach(problem, margin_min, now, direct=True)
    if not (direct.barred or slot_shortages(direct) or truck_shortages(direct)):
        return []
    return causes_within(Reach(problem, margin_min, now, direct.roads))


def causes_within(reach: Reach) -> list[str]:
    slots, trucks = slot_shortages(reach), truck_shortages(reach)
    if not (reach.barred or slots or trucks):
        return []
    margin = MarginsPart(reach)
    lower = f"lower the margin of {reach.margin_min:g} min"
    groups: dict[str, list[Lot]] = defaultdict(list)
    heavy: dict[str, list[Lot]] = defaultdict(list)
    obstacles, others = Obstacles(reach), []
    for lot in reach.barred:
        reason, _, cause, mend = obstacles.of(lot)
        if reason == "too_heavy":
            heavy[cause].append(lot)
        else:
            others.append((f"{cause}; {mend}" + f", or {lower}" * margin.bars(lot), lot))
    for cause, lots in heavy.items():
        groups[f"{cause}; {payload_mend(lots)}"] = lots
    for why, lot in others:
        groups[why].append(lot)
    for shortage in slots:
        why = _too_few_slots(reach, shortage) + f", or {lower}" * margin.takes_slots(shortage)
        groups[why] += shortage.lots
    whole_fleet = []
    for short in trucks:
        why = (
            _too_few_of_groups(short)
            if short.groups
            else too_few_trucks(reach.problem, short.needs)
        )
        why += f"; add trucks, or {lower}" * margin.takes_trucks(short)
        if short.groups:
            groups[why] += short.lots
        else:
            whole_fleet.append(why)

    causes = [
        printable(f"{why} ({named(list({o.id: None for lot in lots for o in lot.orders}))})")
        for why, lots in list(groups.items())[:_CAUSES_SHOWN]
    ]
    if len(groups) > len(causes):
        causes.append(f"and {counted(len(groups) - len(causes), 'more such cause')}")
    return causes + whole_fleet


def _too_few_of_groups(shortage: TruckShortage) -> str:
    trucks = f"{counted(shortage.needs, 'truck')} of {group_names(shortage.groups)}"
    return f"needs at least {trucks}, the fleet has {shortage.has:,}"


def too_few_trucks(problem: Problem, trucks: int) -> str:
    return f"needs at least {counted(trucks, 'truck')}, the fleet has {problem.fleet.size:,}"


def impossible_message(causes: Sequence[str]) -> str:
    """The causes as the text of a NoPlanError."""
    if len(causes) == 1:
        return f"this day cannot be planned: {causes[0]}"
    return "\n  ".join(["this day cannot be planned:", *causes])


def _too_few_slots(reach: Reach, shortage: Shortage) -> str:
    terminal = reach.terminal(shortage.place)
    opening = admitted(terminal, reach.margin_min)[0].period
    asks = []
    for (first, last), boxes in _common_spans(shortage.wanted):
        end = clock(min(terminal.periods[last].end, terminal.closes))
        begin = clock(max(terminal.periods[first].start, terminal.opens))
        when = f"before {end}" if first == opening else f"between {begin} and {end}"
        asks.append(f"{boxes:,} more {when}")
    where = terminal.name + (f", {shortage.size} ft" if shortage.size else "")
    where += f", {quote(shortage.type)}" if shortage.type else ""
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
