"""Cut a terminal's day into stretches, within which the period and the turn time are constant.

Plans are made from `stretches`, all of which `check` accepts. Proofs start from `admitted`,
which leaves out nothing that `check` accepts.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from tas.model.places import Period, Terminal
from tas.model.times import NOISE, TOLERANCE

# A period or a turn time ends just before its end. The gap is clear of the checker's tolerance.
JUST_BEFORE = 10 * TOLERANCE
# How far a plan may lean on that tolerance, and still have room for a solver's noise.
_LEEWAY = TOLERANCE - 2.5 * NOISE
NO_PERIOD = -1


class Stretch(NamedTuple):
    """A truck may enter from `first` to `last`, both included, and stays `turn_min`."""

    first: float
    last: float
    period: int
    turn_min: float


def stretches(terminal: Terminal, margin_min: float = 0.0) -> list[Stretch]:
    """The terminal's stretches in time order, `margin_min` clear of period ends and closing."""
    found = []
    for begin, end, period, turn in _pieces(terminal):
        limit = min(terminal.periods[period].end, terminal.closes) - margin_min
        # A gate that closes a rounding error before a period starts is open for that instant.
        first = min(begin, limit + _LEEWAY)
        if begin - _LEEWAY <= first <= end - JUST_BEFORE:
            found.append(Stretch(first, max(first, min(limit, end - JUST_BEFORE)), period, turn))
    return found


def admitted(terminal: Terminal, margin_min: float = 0.0) -> list[Stretch]:
    """Stretches that hold every valid entry to within the tolerance, however brief they are."""
    found = []
    for begin, end, period, turn in _pieces(terminal):
        limit = min(terminal.periods[period].end, terminal.closes) - margin_min
        if begin <= limit + 2 * TOLERANCE + NOISE:  # early for the period, and late for the gate
            found.append(Stretch(begin, max(begin, min(limit, end)), period, turn))
    return found


def with_gaps_filled(terminal: Terminal, margin_min: float = 0.0) -> list[Stretch]:
    """The stretches, and between them those of NO_PERIOD, which only a held slot can use."""
    booked = stretches(terminal, margin_min)
    all_day = Period(start=terminal.opens, end=terminal.closes + margin_min + 1)
    gaps = []
    for first, last, _, turn in stretches(replace(terminal, periods=(all_day,)), margin_min):
        at = bisect_left(booked, first, key=attrgetter("last"))
        while at < len(booked) and booked[at].first <= last:
            gaps.append(Stretch(first, booked[at].first - JUST_BEFORE, NO_PERIOD, turn))
            first, at = booked[at].last + JUST_BEFORE, at + 1
        gaps.append(Stretch(first, last, NO_PERIOD, turn))
    return sorted(booked + [gap for gap in gaps if gap.first <= gap.last])


def _pieces(terminal: Terminal) -> Iterator[tuple[float, float, int, float]]:
    """(begin, end, period, turn time) from the gate's opening on. The end is not included."""
    runs = groupby(terminal.turn_times, key=lambda step: step.queue_min + step.operation_min)
    turns, starts = zip(*((turn, next(steps).start) for turn, steps in runs), strict=True)
    changes = starts[1:]  # the first turn time also covers all earlier times
    for index, period in enumerate(terminal.periods):
        begin = max(period.start, terminal.opens)
        if begin < period.end:
            first, last = bisect_right(changes, begin), bisect_left(changes, period.end)
            cuts = [begin, *changes[first:last], period.end]
            for at, turn in enumerate(turns[first : last + 1]):
                yield cuts[at], cuts[at + 1], index, turn
