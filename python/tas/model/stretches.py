"""Cut a terminal's day into stretches, within which the period and the turn time are constant."""

from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import NamedTuple

from tas.model.problem import Terminal

# A period or a turn time ends just before its end. The gap is clear of the checker's tolerance.
JUST_BEFORE = 1e-5


class Stretch(NamedTuple):
    """A truck may enter from `first` to `last`, both included, and stays `turn_min`."""

    first: float
    last: float
    period: int
    turn_min: float


def stretches(terminal: Terminal, margin_min: float = 0.0) -> list[Stretch]:
    """The terminal's stretches in time order, `margin_min` clear of period ends and closing."""
    steps = [step.start for step in terminal.turn_times]
    found: list[Stretch] = []
    for index, period in enumerate(terminal.periods):
        first = max(period.start, terminal.opens)
        last = min(period.end - max(margin_min, JUST_BEFORE), terminal.closes - margin_min)
        cuts = steps[bisect_right(steps, first) : bisect_left(steps, period.end)]
        for begin, end in pairwise([first, *cuts, period.end]):
            turn = terminal.turn_time_at(begin)
            stretch = Stretch(
                begin, min(last, end - JUST_BEFORE), index, turn.queue_min + turn.operation_min
            )
            if stretch.last < begin:
                continue
            if found and found[-1][2:] == stretch[2:]:
                stretch = stretch._replace(first=found.pop().first)
            found.append(stretch)
    return found
