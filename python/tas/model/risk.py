"""How far a day strays from its plan, and what that costs. No rule depends on any of it."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from tas.model import limits
from tas.model.fields import Amount, Spread, Wait
from tas.model.options import number
from tas.model.places import Terminal
from tas.model.records import given

PRICES = ("miss_cost", "cutoff_cost", "overtime_per_h")
SPREADS = ("drive_spread", "turn_spread", "hour_spread")
_MOST = {
    **dict.fromkeys(PRICES, limits.MAX_NUMBER),
    **dict.fromkeys(SPREADS, limits.MAX_SPREAD),
    **dict.fromkeys(("miss_wait_min", "grace_min"), limits.MAX_GATE_MINUTE),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class RiskPrices:
    """For each stop that misses its slot, each box past a deadline, and each hour of overtime."""

    miss_cost: Amount | None = None
    cutoff_cost: Amount | None = None
    overtime_per_h: Amount | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Risk(RiskPrices):
    """The prices of a missed slot, a late box and overtime, and how much times vary.

    With a price above 0, plans are made for the least expected cost. A spread is the standard
    deviation of a lognormal factor with mean 1. What is not given is 0, or is assumed.
    """

    drive_spread: Spread | None = None
    turn_spread: Spread | None = None
    hour_spread: Spread | None = None
    miss_wait_min: Wait | None = None


class _Day(Protocol):
    @property
    def risk(self) -> Risk | None: ...

    @property
    def terminals(self) -> tuple[Terminal, ...]: ...


class Stakes(NamedTuple):
    """A day's risk with every value filled in. `grace_min` has one value for each terminal."""

    miss_cost: float = 0.0
    cutoff_cost: float = 0.0
    overtime_per_h: float = 0.0
    drive_spread: float = 0.15
    turn_spread: float = 0.2
    hour_spread: float = 0.2
    miss_wait_min: float = 30.0
    grace_min: tuple[float, ...] = ()

    @classmethod
    def of(cls, problem: _Day, **overrides: float | None) -> "Stakes":
        """The overrides that are not None, then the problem's values, then our assumptions."""
        values: dict[str, Any] = given(problem.risk or Risk()) | checked_risk(**overrides)
        grace = values.pop("grace_min", None)
        graces = tuple(gate.grace_min if grace is None else grace for gate in problem.terminals)
        return cls(**values, grace_min=graces)

    @property
    def priced(self) -> bool:
        return any(getattr(self, name) > 0 for name in PRICES)


def assumed_spreads(problem: _Day) -> list[str]:
    return [name for name in SPREADS if getattr(problem.risk, name, None) is None]


def checked_risk(**values: object) -> dict[str, float]:
    """Those of a caller's prices and assumptions that are not None."""
    return {
        name: number(name, value, _MOST[name])
        for name, value in values.items()
        if value is not None
    }
