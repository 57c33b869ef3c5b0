"""Put a plan's bookings back among the periods, where the tables list only the open slots."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

from tas.model.origin import Span
from tas.model.places import Period, Terminal
from tas.model.problem import Problem
from tas.model.timed import Visit
from tas.model.times import TOLERANCE
from tas.planning.replanning.bookings import Key, needs, with_slots

_LONGEST = 4 * 60  # a longer period is a whole shift, and tells nothing of the others


def with_bookings(
    problem: Problem, visits: Iterable[Visit], known: Collection[Span], margin_min: float
) -> tuple[list[Terminal], list[Visit]]:
    """The terminals with slots for these visits too, and the visits whose period is assumed."""
    listed = [period for gate in problem.terminals for period in gate.periods]
    types = {kind for order in problem.orders for kind in (order.collect_type, order.drop_type)}
    # A period that is not listed has no open slot, under any quota that the listed ones have.
    full: dict[str, Any] = {
        "quota": 0,
        "quota_20": 0 if any(period.quota_20 is not None for period in listed) else None,
        "quota_40": 0 if any(period.quota_40 is not None for period in listed) else None,
        "quota_by_type": dict.fromkeys(sorted(types), 0)
        if any(period.quota_by_type for period in listed)
        else None,
    }
    gates = {gate.name: gate for gate in problem.terminals}
    used, guessed, assumed = Counter[Key](), set[tuple[str, float]](), []
    for visit in sorted(visits, key=lambda visit: -visit.enter):
        gate = gates.get(visit.place.name)
        if gate is None or all(task.held for _, task, _ in visit.jobs()):
            continue
        if gate.period_at(visit.enter) is None:
            time = visit.enter + TOLERANCE
            spans = [(a, b) for name, a, b in known if name == gate.name and a <= time < b]
            like = problem.terminals[problem.place_index[gate.name] - 1].periods or listed
            start, end = _clear_of(gate, time, spans or [_assumed(like, time, margin_min)])
            period = Period(start=start, end=end, **full)
            gate = gates[gate.name] = replace(gate, periods=(*gate.periods, period))
            guessed |= set() if spans else {(gate.name, start)}
        period = gate.periods[gate.period_at(visit.enter) or 0]
        used.update(needs(visit, period))
        if (gate.name, period.start) in guessed:
            assumed.append(visit)
    return [with_slots(gate, used, 1) for gate in gates.values()], assumed


def _assumed(periods: Sequence[Period], time: float, margin_min: float) -> tuple[float, float]:
    """The next of a regular run of periods, or else only the minute of the entry."""
    if len(lengths := {period.end - period.start for period in periods}) == 1:
        length, first = lengths.pop(), periods[0].start
        if length <= _LONGEST and all((period.start - first) % length == 0 for period in periods):
            start = first + (time - first) // length * length
            return max(0.0, start), start + length
    return math.floor(time), math.floor(time + margin_min) + 1


def _clear_of(
    gate: Terminal, time: float, spans: Sequence[tuple[float, float]]
) -> tuple[float, float]:
    """What these spans have in common, between the periods before and after the time."""
    starts = [start for start, _ in spans] + [p.end for p in gate.periods if p.end <= time]
    ends = [end for _, end in spans] + [p.start for p in gate.periods if p.start > time]
    return max(starts), min(ends)
