"""A plan: the decisions, and nothing that can be derived from them."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import ConfigDict, StrictBool

from tas.model.errors import Fault, InputError
from tas.model.fields import BoxCount, Label, PlanTime
from tas.model.text import counted, quote
from tas.model.validation import plain, planning_day, validate

FORMAT = "tas-plan/1"

Reason = Literal["no_slot", "cut_off", "too_heavy", "shift", "no_truck"]


@dataclass(frozen=True, slots=True)
class Stop:
    """A visit to a terminal. `orders` names one order per box."""

    terminal: Label
    enter: PlanTime
    orders: tuple[Label, ...]


@dataclass(frozen=True, slots=True)
class Trip:
    """From the start of loading in the yard, through one or two stops, back to the yard."""

    start: PlanTime
    stops: tuple[Stop, ...]


@dataclass(frozen=True, slots=True)
class Truck:
    trips: tuple[Trip, ...]


@dataclass(frozen=True, slots=True)
class LeftOver:
    """Boxes of one order that a partial plan does not deliver, and why.

    `impossible` is true only where it is certain that no plan does better.
    """

    order: Label
    count: BoxCount
    reason: Reason
    impossible: StrictBool
    message: str = ""


@dataclass(frozen=True, kw_only=True, repr=False)
class PlanFields:
    """What each truck does. Readers ignore any other key, such as the derived cost."""

    __pydantic_config__ = ConfigDict(extra="ignore")

    format: Literal["tas-plan/1"] = "tas-plan/1"
    partial: StrictBool = False
    left_over: tuple[LeftOver, ...] = ()
    trucks: tuple[Truck, ...]


class Plan(PlanFields):
    """An immutable plan. It is well formed; whether it keeps the rules is for `check` to say.

    Takes the fields of a plan file as keywords. Trucks are numbered from 1, in the order given.
    """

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
        values: dict[str, Any] = plain(self)
        if not self.partial:
            del values["partial"]
        if not self.left_over:
            del values["left_over"]
        return values

    def __repr__(self) -> str:
        trucks = counted(sum(1 for truck in self.trucks if truck.trips), "truck")
        trips = counted(sum(len(truck.trips) for truck in self.trucks), "trip")
        return f"<Plan: {trucks}, {trips}{', partial' if self.partial else ''}>"


def assemble(trucks: Iterable[Truck], left_over: Iterable[LeftOver] = ()) -> Plan:
    """A plan from records that tas built itself, which need no validation."""
    left_over = tuple(left_over)
    return _as_plan(PlanFields(trucks=tuple(trucks), partial=bool(left_over), left_over=left_over))


def _as_plan(fields: PlanFields) -> Plan:
    plan = Plan.__new__(Plan)
    plan.__dict__.update(fields.__dict__)
    return plan


def _validated(fields: object, day: dt.date | None, faults: Iterable[Fault]) -> PlanFields:
    if not isinstance(fields, Mapping):
        raise InputError(f"a plan must be an object with named fields, not {quote(fields)}")
    values = plain(fields)
    return validate(PlanFields, values, day or planning_day(values), list(faults))
