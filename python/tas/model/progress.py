"""How a search is getting on, and why it stopped."""

from collections.abc import Callable
from typing import Literal, NamedTuple

StopReason = Literal[
    "converged",
    "generations",
    "time_limit",
    "callback",
    "interrupted",
    "optimal",
    "solver_failed",
    "given",
]


class _ProgressFields(NamedTuple):
    generation: int
    seconds: float
    cost: float
    trucks: int
    left_over: int = 0


class Progress(_ProgressFields):
    """The best plan so far. `left_over` counts the boxes that it does not deliver yet.

    `share`, an attribute only, is how much of its course the search has run, if that is known.
    """

    share: float | None = None


OnProgress = Callable[[Progress], object]


STOPS_IN_WORDS = {
    "converged": "stopped when it found no better plan",
    "generations": "ran all its generations",
    "time_limit": "stopped at the time limit",
    "callback": "stopped on request",
    "interrupted": "interrupted",
    "optimal": "proved optimal",
    "solver_failed": "the solver's process failed",
}
