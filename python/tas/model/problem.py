"""A day to plan: the yard, its fleet, the terminals, the sites and the orders."""

import dataclasses
import datetime as dt
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypedDict, Unpack, get_args

from tas.model.bulk import in_bulk
from tas.model.calendar import Calendar
from tas.model.clock_change import calendar_of, drop_skipped_steps, moved
from tas.model.consistency import inconsistencies, refuse_oversize
from tas.model.distances import fill_distances
from tas.model.errors import Fault, InputError
from tas.model.fields import (
    Amount,
    Day,
    Detour,
    Text,
    Zone,
)
from tas.model.fleet import Fleet, Group, TruckSpec
from tas.model.frame_times import settle_orders
from tas.model.order import Order
from tas.model.order_rows import order_rows
from tas.model.origin import Origin
from tas.model.places import Place, Site, Terminal, Yard
from tas.model.risk import Risk
from tas.model.table_settings import TableSettings
from tas.model.text import counted, quote
from tas.model.validation import plain, validate
from tas.model.versions import has_guides, newer_fields

Format = Literal["tas-problem/1", "tas-problem/2"]
FORMATS: tuple[Format, ...] = get_args(Format)

Matrix = tuple[tuple[Amount, ...], ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Prices:
    """What fuel, carbon and waiting cost."""

    currency: Text | None = None
    fuel_per_l: Amount
    carbon_per_kg: Amount
    waiting_per_h: Amount


@dataclass(frozen=True, kw_only=True, repr=False)
class ProblemFields:
    """A day of boxes to move between a yard, terminals with appointment quotas, and sites."""

    _unknown_keys = "forbid"

    format: Format = "tas-problem/1"
    name: Text | None = None
    date: Day | None = None
    time_zone: Zone | None = None
    yard: Yard
    fleet: Fleet
    prices: Prices
    risk: Risk | None = None
    terminals: tuple[Terminal, ...]
    sites: tuple[Site, ...] = ()
    distance_km: Matrix
    travel_min: Matrix | None = None
    detour_factor: Detour | None = None
    tables: TableSettings | None = None
    orders: tuple[Order, ...]


Fields = Mapping[str, Any]


class ProblemKeywords(TypedDict, total=False):
    format: str
    name: str | None
    date: dt.date | str | None
    time_zone: str | None
    yard: Yard | Fields
    fleet: Fleet | Fields
    prices: Prices | Fields
    risk: Risk | Fields | None
    terminals: Iterable[Terminal | Fields]
    sites: Iterable[Site | Fields]
    distance_km: Iterable[Iterable[float | None]] | None
    travel_min: Iterable[Iterable[float | None]] | None
    detour_factor: float | None
    tables: TableSettings | Fields | None
    orders: Iterable[Order | Fields | object]


class Problem(ProblemFields):
    """A validated, immutable day to plan.

    Takes the fields of a problem file as keywords: dicts, lists, numpy arrays, or the parts of
    another problem. Orders may also be database rows, named tuples or other objects. `format` is
    worked out anew: version 1 if the day uses nothing newer. Raises InputError with every fault.
    """

    origin = Origin()
    newer_fields: tuple[str, ...] = ()  # the rules that the day uses and version 1 lacks

    def __init__(self, **fields: Unpack[ProblemKeywords]) -> None:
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
        values: dict[str, Any] = {"format": self.format, **plain(self)}
        if self.date is not None:
            values["date"] = self.date.isoformat()
        if self.format != FORMATS[0]:
            values["orders"] = [
                {"destination" if key == "terminal" else key: value for key, value in order.items()}
                for order in values["orders"]
            ]
        return values

    def replace(self, **changes: Unpack[ProblemKeywords]) -> "Problem":
        """A copy with these fields changed. A dict for yard, fleet, prices or risk is merged in.

        With another date or time zone, the times that are not changed keep their clock times.
        """
        values = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        calendar = calendar_of({**values, **changes})
        if calendar != self.calendar and (calendar.zone or self.time_zone):
            values = moved(plain(values), self.calendar, calendar)
        for name, change in changes.items():
            if name in ("yard", "fleet", "prices", "risk") and isinstance(change, Mapping):
                change = {**plain(values.get(name) or {}), **change}
            values[name] = change
        problem = Problem(**values)
        warnings = dict.fromkeys(self.origin.warnings + problem.origin.warnings)
        problem.origin = self.origin._replace(warnings=tuple(warnings))
        return problem

    @property
    def boxes(self) -> int:
        return sum(order.count for order in self.orders)

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.date, self.time_zone)

    @cached_property
    def places(self) -> tuple[Place, ...]:
        """The yard as a site, the terminals and the sites, in the order of the matrices."""
        yard = Site(
            name=self.yard.name or "Yard",
            handling_min=self.yard.loading_min,
            latitude=self.yard.latitude,
            longitude=self.yard.longitude,
            aliases=self.yard.aliases,
        )
        return (yard, *self.terminals, *self.sites)

    @cached_property
    def place_index(self) -> Mapping[str | None, int]:
        """Each place's index by its name. None is the yard."""
        named = {place.name: at for at, place in enumerate(self.places) if at}
        return {None: 0, self.yard.name: 0, **named}  # type: ignore[dict-item]

    def index_of(self, place: Place) -> int:
        return 0 if place == self.places[0] else self.place_index[place.name]

    @cached_property
    def specs(self) -> Mapping[str | None, TruckSpec]:
        """Each group by its name or, without groups, the fleet under None."""
        return {spec.name: spec for spec in map(self._spec, self.fleet.groups or (None,))}

    @cached_property
    def fleet_spec(self) -> TruckSpec:
        """A truck of no group."""
        return self._spec(None)

    def spec(self, group: str | None) -> TruckSpec:
        """A truck of an unknown group counts as one of no group."""
        return self.specs.get(group) or self.fleet_spec

    def _spec(self, group: Group | None) -> TruckSpec:
        base = self.place_index[(group and group.base) or self.fleet.base]
        prices = self.prices
        return TruckSpec.of(self.fleet, group, base, prices.fuel_per_l, prices.carbon_per_kg)

    @cached_property
    def last_closing(self) -> float:
        return max((terminal.closes for terminal in self.terminals), default=math.inf)

    def is_urgent(self, order: Order) -> bool:
        """Whether its boxes cannot wait for another day: a deadline falls before gates close."""
        return (deadline := order.deadline) is not None and deadline <= self.last_closing

    @property
    def litre_price(self) -> float:
        """The cost of burning one litre: the fuel and its carbon."""
        return self.fleet_spec.litre_price

    def drive_min(self, origin: int, destination: int) -> float:
        """Minutes between two places, by their indexes in `places`."""
        if self.travel_min is not None:
            return self.travel_min[origin][destination]
        return 60 * self.distance_km[origin][destination] / self.fleet.speed_kmh

    def load_share(self, order: Order) -> float:
        """How much of a full load one box of this order is."""
        return self.fleet_spec.share(order)

    def __repr__(self) -> str:
        name = f" {quote(self.name)}" if self.name else ""
        terminals = counted(len(self.terminals), "terminal")
        sites = f", {counted(len(self.sites), 'site')}" if self.sites else ""
        return f"<Problem{name}: {counted(self.boxes, 'box')}, {terminals}{sites}>"


@in_bulk()
def _validated(fields: object, faults: Iterable[Fault]) -> dict[str, Any]:
    if not isinstance(fields, Mapping):
        raise InputError(f"a problem must be an object with named fields, not {quote(fields)}")
    refuse_oversize(dict(fields))
    orders, doubts = order_rows(fields.get("orders"))
    values = plain({**fields, "orders": orders})
    values.pop("$schema", None)
    if values.get("risk") == {}:
        del values["risk"]
    refuse_oversize(values)  # again, now that arrays and iterators are lists
    calendar = calendar_of(values)
    day = calendar.day
    origin = Origin(doubts + settle_orders(values.get("orders")) + fill_distances(values))
    with calendar.in_force():
        drop_skipped_steps(values, calendar)
        newer = newer_fields(values)
        faults = [*inconsistencies(values, day, version_2=bool(newer)), *faults]
        record = validate(ProblemFields, values, day, faults)
    version = FORMATS[bool(newer) or has_guides(record)]
    return {**vars(record), "format": version, "newer_fields": newer, "origin": origin}


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        kind = type(problem).__name__
        raise InputError(f"expected a Problem, not a {kind}; use tas.read() or tas.Problem()")
