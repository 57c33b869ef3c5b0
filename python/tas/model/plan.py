"""A plan: the decisions, and nothing that can be derived from them."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, Protocol, runtime_checkable

from pydantic import ConfigDict, StrictBool

from tas.model.bulk import in_bulk
from tas.model.errors import Fault, InputError
from tas.model.fields import Count, Label, PlanTime, Text
from tas.model.left_over import LeftOver
from tas.model.origin import Origin
from tas.model.text import counted, quote
from tas.model.times import TOLERANCE
from tas.model.validation import plain, planning_day, validate

FORMAT = "tas-plan/1"


@dataclass(frozen=True, slots=True)
class Stop:
    """A visit to a terminal. `orders` names one order per box; `missed` boxes were turned away."""

    terminal: Label
    enter: PlanTime
    orders: tuple[Label, ...]
    missed: tuple[Label, ...] = ()


@dataclass(frozen=True, slots=True)
class Trip:
    """From the start of loading in the yard, through one or two stops, back to the yard."""

    start: PlanTime
    stops: tuple[Stop, ...]

    def began_before(self, now: float | None) -> bool:
        return now is not None and self.start < now - TOLERANCE


@dataclass(frozen=True, slots=True)
class Truck:
    """After the plan's `now`, a truck starts no trip before `free_at`, and none if it is `out`."""

    trips: tuple[Trip, ...]
    free_at: PlanTime | None = None
    out: StrictBool = False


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


@dataclass(frozen=True, slots=True)
class Notice:
    truck: Count
    message: str


@dataclass(frozen=True, slots=True)
class Changes:
    """What it takes to move from the last plan to this one."""

    cancel: tuple[Slot, ...] = ()
    book: tuple[Slot, ...] = ()
    drivers: tuple[Notice, ...] = ()


@dataclass(frozen=True, kw_only=True, repr=False)
class PlanFields:
    """What each truck does. Readers ignore any other key, such as the derived cost."""

    __pydantic_config__ = ConfigDict(extra="ignore")

    format: Literal["tas-plan/1"] = "tas-plan/1"
    partial: StrictBool = False
    left_over: tuple[LeftOver, ...] = ()
    now: PlanTime | None = None
    facts: tuple[Fact, ...] = ()
    changes: Changes | None = None
    trucks: tuple[Truck, ...]


class Plan(PlanFields):
    """An immutable plan. It is well formed; whether it keeps the rules is for `check` to say.

    Takes the fields of a plan file as keywords. Trucks are numbered from 1, in the order given.
    """

    origin = Origin()

    def __init__(self, **fields: Any) -> None:
        self.__dict__.update(_validated(fields, None, ()).__dict__)

    @classmethod
    def from_dict(
        cls, values: Mapping[str, Any], date: dt.date | None = None, _faults: Iterable[Fault] = ()
    ) -> "Plan":
        """The plan in the parsed JSON of a plan file. Dated times count from `date`."""
        return _as_plan(_validated(values, date, _faults))

    def to_dict(self) -> dict[str, Any]:
        """The plan as its file holds it, ready for `json.dump`."""
        values: dict[str, Any] = plain({**vars(self), "trucks": None, "origin": None})
        for key in ("partial", "left_over", "facts"):
            if not values[key]:
                del values[key]
        return values | {"trucks": [_truck_values(truck) for truck in self.trucks]}

    def __repr__(self) -> str:
        trucks = counted(sum(1 for truck in self.trucks if truck.trips), "truck")
        trips = counted(sum(len(truck.trips) for truck in self.trucks), "trip")
        return f"<Plan: {trucks}, {trips}{', partial' if self.partial else ''}>"


def assemble(trucks: Iterable[Truck], left_over: Iterable[LeftOver] = (), **more: Any) -> Plan:
    """A plan from records that tas built itself, which need no validation."""
    left = tuple(left_over)
    return _as_plan(PlanFields(trucks=tuple(trucks), partial=bool(left), left_over=left, **more))


def _truck_values(truck: Truck) -> dict[str, Any]:
    values: dict[str, Any] = {} if truck.free_at is None else {"free_at": truck.free_at}
    if truck.out:
        values["out"] = True
    values["trips"] = [
        {"start": trip.start, "stops": [_stop_values(stop) for stop in trip.stops]}
        for trip in truck.trips
    ]
    return values


def _stop_values(stop: Stop) -> dict[str, Any]:
    values = {"terminal": stop.terminal, "enter": stop.enter, "orders": list(stop.orders)}
    return values | {"missed": list(stop.missed)} if stop.missed else values


def _as_plan(fields: PlanFields) -> Plan:
    plan = Plan.__new__(Plan)
    plan.__dict__.update(fields.__dict__)
    return plan


@in_bulk()
def _validated(fields: object, day: dt.date | None, faults: Iterable[Fault]) -> PlanFields:
    if not isinstance(fields, Mapping):
        raise InputError(f"a plan must be an object with named fields, not {quote(fields)}")
    values = plain(fields)
    return validate(PlanFields, values, day or planning_day(values), list(faults))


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
