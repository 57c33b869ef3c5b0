"""A plan: the decisions, and nothing that can be derived from them."""

import copy
import datetime as dt
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import (
    TYPE_CHECKING,
    Any,
    Literal,
    Protocol,
    TypedDict,
    Unpack,
    get_args,
    runtime_checkable,
)

from tas.model.bulk import in_bulk
from tas.model.errors import Fault, InputError
from tas.model.fields import Amount, Count, Flag, Label, PlanTime, Text
from tas.model.left_over import LeftOver
from tas.model.origin import Origin
from tas.model.raw_values import records
from tas.model.records import also_called, given
from tas.model.risk import RiskPrices
from tas.model.text import counted, quote
from tas.model.times import TOLERANCE
from tas.model.unlisted import Unlisted
from tas.model.validation import place, plain, planning_day, validate

Format = Literal["tas-plan/1", "tas-plan/2"]
FORMATS: tuple[Format, ...] = get_args(Format)


@also_called(terminal="place", orders="drop")
@dataclass(frozen=True, slots=True)
class Stop:
    """A visit to a place, or with no name to the yard. Each list names one order per box.

    The truck drops, does the live work of `via`, and collects. `terminal` and `orders` are other
    names for `place` and `drop`. After a replan, `missed` has the boxes that were turned away.
    """

    terminal: Label | None = None
    enter: PlanTime = math.nan  # required, but a field before it is not
    orders: tuple[Label, ...] = ()
    missed: tuple[Label, ...] = ()
    collect: tuple[Label, ...] = ()
    via: tuple[Label, ...] = ()
    if TYPE_CHECKING:
        place: str | None = None
        drop: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        """Every box that the stop mentions."""
        return self.orders + self.missed + self.via + self.collect


@dataclass(frozen=True, slots=True)
class Trip:
    """From the start of loading at the truck's base, through its stops, back to the base."""

    start: PlanTime
    stops: tuple[Stop, ...]

    def began_before(self, now: float | None) -> bool:
        return now is not None and self.start < now - TOLERANCE


@dataclass(frozen=True, slots=True)
class Delay:
    """Time that a truck lost on the road, after its last stop or start at or before `after`."""

    after: PlanTime
    minutes: Amount


@dataclass(frozen=True, slots=True)
class Truck:
    """After the plan's `now`, a truck starts no trip before `free_at`, and none if it is `out`."""

    trips: tuple[Trip, ...]
    free_at: PlanTime | None = None
    out: Flag = False
    group: Label | None = None
    delays: tuple[Delay, ...] = ()

    def delays_on(self, at: int) -> list[Delay]:
        """Those of the trip with this index."""
        end = self.trips[at + 1].start if at + 1 < len(self.trips) else math.inf
        return [delay for delay in self.delays if self.trips[at].start <= delay.after < end]


@dataclass(frozen=True, slots=True)
class Fact:
    """A rule that trips already begun break, because the problem changed after they began."""

    rule: Text
    message: str
    order: Label | None = None
    truck: Count | None = None
    trip: Count | None = None


@dataclass(frozen=True, slots=True)
class Slot:
    """One box's booking. `start` and `end` are its period's, if the problem still has it."""

    terminal: Label
    order: Label
    enter: PlanTime
    start: PlanTime | None = None
    end: PlanTime | None = None
    action: Literal["drop", "collect"] = "drop"


@dataclass(frozen=True, slots=True)
class Notice:
    """What to tell a driver. `name` is the truck's, if the fleet has groups."""

    truck: Count
    message: str
    name: str | None = None


@dataclass(frozen=True, slots=True)
class Changes:
    """What it takes to move from the last plan to this one."""

    cancel: tuple[Slot, ...] = ()
    book: tuple[Slot, ...] = ()
    drivers: tuple[Notice, ...] = ()


@dataclass(frozen=True, kw_only=True, repr=False)
class PlanFields:
    """What each truck does. Readers ignore any other key, such as the derived cost."""

    format: Format = field(default="tas-plan/1", compare=False)
    partial: Flag = False
    left_over: tuple[LeftOver, ...] = ()
    margin_min: Amount = 0.0
    risk_prices: RiskPrices | None = None
    now: PlanTime | None = None
    facts: tuple[Fact, ...] = ()
    changes: Changes | None = None
    unlisted: Unlisted | None = None
    trucks: tuple[Truck, ...]


class PlanKeywords(TypedDict, total=False):
    format: str
    partial: bool
    left_over: Iterable[LeftOver | Mapping[str, Any]]
    margin_min: float
    risk_prices: RiskPrices | Mapping[str, float] | None
    now: float | str | None
    facts: Iterable[Fact | Mapping[str, Any]]
    changes: Changes | Mapping[str, Any] | None
    unlisted: Unlisted | Mapping[str, Any] | None
    trucks: Iterable[Truck | Mapping[str, Any]]


class Plan(PlanFields):
    """An immutable plan. It is well formed; whether it keeps the rules is for `check` to say.

    Takes the fields of a plan file as keywords. Trucks are numbered from 1, in the order given.
    """

    origin = Origin()

    def __init__(self, **fields: Unpack[PlanKeywords]) -> None:
        self.__dict__.update(vars(_as_plan(_validated(fields, None, ()))))

    @classmethod
    def from_dict(
        cls, values: Mapping[str, Any], date: dt.date | None = None, _faults: Iterable[Fault] = ()
    ) -> "Plan":
        """The plan in the parsed JSON of a plan file. Dated times count from `date`."""
        return _as_plan(_validated(values, date, _faults))

    @property
    def prices_given(self) -> dict[str, float]:
        """The prices of risk that it was made with in place of the site's."""
        return given(self.risk_prices or RiskPrices())

    def to_dict(self) -> dict[str, Any]:
        """The plan as its file holds it, ready for `json.dump`."""
        values: dict[str, Any] = plain({**vars(self), "trucks": None, "origin": None})
        if self.changes is not None:
            values["changes"] = {"cancel": [], "book": [], "drivers": [], **values["changes"]}
        for key in ("partial", "left_over", "margin_min", "facts"):
            if not values[key]:
                del values[key]
        return values | {"trucks": [_truck_values(truck, self.format) for truck in self.trucks]}

    def __repr__(self) -> str:
        trucks = counted(sum(1 for truck in self.trucks if truck.trips), "truck")
        trips = counted(sum(len(truck.trips) for truck in self.trucks), "trip")
        return f"<Plan: {trucks}, {trips}{', partial' if self.partial else ''}>"


def assemble(trucks: Iterable[Truck], left_over: Iterable[LeftOver] = (), **more: Any) -> Plan:
    """A plan from records that tas built itself, which need no validation."""
    left = tuple(left_over)
    return _as_plan(PlanFields(trucks=tuple(trucks), partial=bool(left), left_over=left, **more))


def as_version_2(plan: Plan) -> Plan:
    """The plan of a day that uses version 2 is written in it, even if it has only deliveries."""
    return amended(plan, format=FORMATS[1])


def amended(plan: Plan, **fields: object) -> Plan:
    """A copy with these fields, or its `origin`, changed."""
    changed = copy.copy(plan)
    changed.__dict__.update(fields)
    return changed


def _truck_values(truck: Truck, file_format: Format) -> dict[str, Any]:
    values = given(truck)
    del values["trips"]
    if truck.delays:
        values["delays"] = plain(truck.delays)
    values["trips"] = [
        {"start": trip.start, "stops": [_stop_values(stop, file_format) for stop in trip.stops]}
        for trip in truck.trips
    ]
    return values


def _stop_values(stop: Stop, file_format: Format) -> dict[str, Any]:
    values: dict[str, Any]
    if file_format == FORMATS[0]:
        values = {"terminal": stop.terminal, "enter": stop.enter, "orders": list(stop.orders)}
    else:
        lists = {"drop": stop.orders, "via": stop.via, "collect": stop.collect}
        values = {"place": stop.terminal, "enter": stop.enter}
        values |= {key: list(names) for key, names in lists.items() if names}
    if stop.missed:
        values["missed"] = list(stop.missed)
    return values


def _as_plan(fields: PlanFields) -> Plan:
    plan = Plan.__new__(Plan)
    plan.__dict__.update(fields.__dict__)
    if plan.format == FORMATS[0] and any(map(_is_newer, plan.trucks)):
        plan.__dict__["format"] = FORMATS[1]
    return plan


def _is_newer(truck: Truck) -> bool:
    return truck.group is not None or any(
        stop.collect or stop.via or stop.terminal is None
        for trip in truck.trips
        for stop in trip.stops
    )


@in_bulk()
def _validated(fields: object, day: dt.date | None, faults: Iterable[Fault]) -> PlanFields:
    if not isinstance(fields, Mapping):
        raise InputError(f"a plan must be an object with named fields, not {quote(fields)}")
    values = plain(fields)
    faults = [*faults, *_incomplete_stops(values)]
    return validate(PlanFields, values, day or planning_day(values), faults)


def _incomplete_stops(values: dict[str, Any]) -> Iterator[Fault]:
    """Only version 2 has stops without a name, which are at the yard, or with no list of boxes."""
    needed: list[tuple[str, ...]] = [("enter",)]
    if values.get("format") == FORMATS[0]:
        needed += [("terminal", "place"), ("orders", "drop", "collect", "via")]
    for truck_at, truck in records(values, "trucks"):
        for trip_at, trip in records(truck, "trips"):
            for at, stop in records(trip, "stops"):
                for keys in needed:
                    if stop.keys().isdisjoint(keys):
                        where = ("trucks", truck_at, "trips", trip_at, "stops", at, keys[0])
                        yield Fault(place(where, values), "is missing")


@runtime_checkable
class HasPlan(Protocol):
    """A result, which callers may pass wherever a plan will do."""

    @property
    def plan(self) -> Plan: ...


def plan_of(given: Plan | HasPlan) -> Plan:
    plan = given.plan if isinstance(given, HasPlan) else given
    if not isinstance(plan, Plan):
        kind = type(given).__name__
        raise InputError(f"expected a Plan or a Result, not a {kind}; use tas.read_plan()")
    return plan
