"""The parameters of the search."""

from dataclasses import dataclass
from typing import NamedTuple

from tas.model.errors import InputError
from tas.model.options import number, whole
from tas.model.records import given
from tas.model.text import quote

MOVES = (
    "relocate", "swap", "two_opt", "rebook", "pair", "trade", "exchange", "reflow", "regroup",
    "ruin",
)  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The knobs of the search. One left as None takes the method's own default.

    With g the generation and G the last one:

    - population: individuals per generation.
    - pressure: selection pressure is `pressure * exp(g / G - 1)`.
    - tries, tries_growth: the VNS leaves a neighbourhood after
      `tries + floor(tries_growth * sqrt(g / G))` failures in a row.
    - range, range_growth: the two ends of a move lie at most
      `range + range_growth * sqrt(g / G)` apart: in trips per truck in time order, or for the
      paper's method as a share of the genes.
    - stall: the search stops after `stall * G` generations without a better plan.
    - moves: the neighbourhoods to use, from "relocate" (0-1 exchange), "swap" (1-1 exchange),
      "two_opt", "rebook", "pair", "trade", "exchange", "reflow", "regroup" and "ruin".
    """

    population: int | None = None
    pressure: float | None = None
    tries: int | None = None
    tries_growth: int | None = None
    range: float | None = None
    range_growth: float | None = None
    stall: float | None = None
    moves: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        for name, least in (("population", 1), ("tries", 1), ("tries_growth", 0)):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, whole(name, getattr(self, name), least, 10_000))
        for name, most in (("pressure", 1), ("range", 1000), ("range_growth", 1000), ("stall", 1)):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, number(name, getattr(self, name), most))
        if self.moves is not None:
            listed = isinstance(self.moves, tuple | list) and len(self.moves) > 0
            if not listed or any(move not in MOVES for move in self.moves):
                known = ", ".join(MOVES)
                raise InputError(f"moves must list some of {known}, not {quote(self.moves)}")
            object.__setattr__(self, "moves", tuple(self.moves))


class Settings(NamedTuple):
    """Parameters with every value filled in."""

    population: int
    pressure: float
    tries: int
    tries_growth: int
    range: float
    range_growth: float
    stall: float
    moves: tuple[str, ...]

    def overridden(self, parameters: Parameters) -> "Settings":
        return self._replace(**given(parameters))
