"""A day to plan: the yard, its fleet, the terminals and the orders."""

import dataclasses
from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, Literal

from pydantic import ConfigDict

from tas.model.bulk import in_bulk
from tas.model.consistency import inconsistencies, refuse_oversize
from tas.model.errors import Fault, InputError
from tas.model.fields import (
    Amount,
    BoxCount,
    Count,
    Day,
    DueTime,
    GateTime,
    Label,
    Positive,
    ReadyTime,
    Text,
)
from tas.model.frame_times import settle_orders
from tas.model.origin import Origin
from tas.model.text import counted, quote
from tas.model.times import TOLERANCE
from tas.model.validation import plain, planning_day, validate

FORMAT = "tas-problem/1"

Matrix = tuple[tuple[Amount, ...], ...]
_start = attrgetter("start")


@dataclass(frozen=True, slots=True, kw_only=True)
class Yard:
    name: Text | None = None
    loading_min: Amount


@dataclass(frozen=True, slots=True, kw_only=True)
class Fleet:
    trucks: Count
    speed_kmh: Positive
    fixed_cost: Amount
    fuel_empty_l_per_km: Amount
    fuel_full_l_per_km: Amount
    fuel_idle_l_per_h: Amount
    co2_kg_per_l: Amount
    payload_t: Positive | None = None
    max_shift_min: Amount | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Prices:
    currency: Text | None = None
    fuel_per_l: Amount
    carbon_per_kg: Amount
    waiting_per_h: Amount


@dataclass(frozen=True, slots=True, kw_only=True)
class Period:
    """An appointment period, from its start up to but not including its end."""

    start: GateTime
    end: GateTime
    quota_40: Count | None = None
    quota_20: Count | None = None
    quota: Count | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class TurnTime:
    """The minutes that a stop takes, from this start until the next one."""

    start: GateTime
    queue_min: Amount
    operation_min: Amount


@dataclass(frozen=True, slots=True, kw_only=True)
class Terminal:
    name: Label
    opens: GateTime
    closes: GateTime
    periods: tuple[Period, ...]
    turn_times: tuple[TurnTime, ...]

    def __post_init__(self) -> None:
        for name in ("periods", "turn_times"):
            object.__setattr__(self, name, tuple(sorted(getattr(self, name), key=_start)))

    def period_at(self, time: float) -> int | None:
        """The index of the period that holds this time, if one does."""
        index = bisect_right(self.periods, time + TOLERANCE, key=_start) - 1
        return index if index >= 0 and time + TOLERANCE < self.periods[index].end else None

    def turn_time_at(self, time: float) -> TurnTime:
        index = bisect_right(self.turn_times, time + TOLERANCE, key=_start) - 1
        return self.turn_times[max(index, 0)]


@dataclass(frozen=True, slots=True, kw_only=True)
class Order:
    """One or more like boxes for one terminal."""

    id: Label
    terminal: Label
    size: Literal[20, 40]
    count: BoxCount = 1
    ready: ReadyTime | None = None
    due: DueTime | None = None
    weight_t: Amount | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class ProblemFields:
    """A day of container deliveries from one yard to terminals with appointment quotas."""

    __pydantic_config__ = ConfigDict(extra="forbid")

    format: Literal["tas-problem/1"] = "tas-problem/1"
    name: Text | None = None
    date: Day | None = None
    yard: Yard
    fleet: Fleet
    prices: Prices
    terminals: tuple[Terminal, ...]
    distance_km: Matrix
    travel_min: Matrix | None = None
    orders: tuple[Order, ...]


class Problem(ProblemFields):
    """A validated, immutable day to plan.

    Takes the fields of a problem file as keywords: dicts, lists, numpy arrays, or the parts of
    another problem. Raises InputError with every fault.
    """

    origin = Origin()

    def __init__(self, **fields: Any) -> None:
        self.__dict__.update(_validated(fields, ()))
        self.origin.warn()

    @classmethod
    def from_dict(cls, values: Mapping[str, Any], _faults: Iterable[Fault] = ()) -> "Problem":
        """The problem that the parsed JSON of a problem file describes."""
        problem = cls.__new__(cls)
        problem.__dict__.update(_validated(values, _faults))
        problem.origin.warn()
        return problem

    def to_dict(self) -> dict[str, Any]:
        """The problem as its file holds it, ready for `json.dump`."""
        values: dict[str, Any] = plain(self)
        if self.date is not None:
            values["date"] = self.date.isoformat()
        for order in values["orders"]:
            if order["count"] == 1:
                del order["count"]
        return values

    def replace(self, **changes: Any) -> "Problem":
        """A copy with these fields changed. A dict for yard, fleet or prices is merged in."""
        values = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        for name, change in changes.items():
            merges = name in ("yard", "fleet", "prices") and isinstance(change, Mapping)
            values[name] = {**plain(values[name]), **change} if merges else change
        problem = Problem(**values)
        warnings = dict.fromkeys(self.origin.warnings + problem.origin.warnings)
        problem.origin = self.origin._replace(warnings=tuple(warnings))
        return problem

    @property
    def boxes(self) -> int:
        return sum(order.count for order in self.orders)

    @property
    def litre_price(self) -> float:
        """The cost of burning one litre: the fuel and its carbon."""
        return self.prices.fuel_per_l + self.fleet.co2_kg_per_l * self.prices.carbon_per_kg

    def drive_min(self, origin: int, destination: int) -> float:
        """Minutes between two places: 0 is the yard, and terminal i is i + 1."""
        if self.travel_min is not None:
            return self.travel_min[origin][destination]
        return 60 * self.distance_km[origin][destination] / self.fleet.speed_kmh

    def load_share(self, order: Order) -> float:
        """How much of a full load one box of this order is."""
        if order.weight_t is not None and self.fleet.payload_t is not None:
            return order.weight_t / self.fleet.payload_t
        return order.size / 40

    def __repr__(self) -> str:
        name = f" {quote(self.name)}" if self.name else ""
        terminals = counted(len(self.terminals), "terminal")
        return f"<Problem{name}: {counted(self.boxes, 'box')}, {terminals}>"


@in_bulk()
def _validated(fields: object, faults: Iterable[Fault]) -> dict[str, Any]:
    if not isinstance(fields, Mapping):
        raise InputError(f"a problem must be an object with named fields, not {quote(fields)}")
    refuse_oversize(dict(fields))
    values = plain(fields)
    values.pop("$schema", None)
    refuse_oversize(values)  # again, now that arrays and iterators are lists
    day = planning_day(values)
    origin = Origin(settle_orders(values.get("orders")))
    record = validate(ProblemFields, values, day, [*inconsistencies(values, day), *faults])
    return {**vars(record), "origin": origin}


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        kind = type(problem).__name__
        raise InputError(f"expected a Problem, not a {kind}; use tas.read() or tas.Problem()")
