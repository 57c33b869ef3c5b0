"""The trucks: what they cost, what they may carry, and the hours that they keep."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from tas.model.fields import Amount, Count, GateTime, Label, Positive
from tas.model.order import Order
from tas.model.records import given


@dataclass(frozen=True, slots=True, kw_only=True)
class Group:
    """Trucks of one kind. A field that it gives replaces the fleet's."""

    name: Label
    trucks: Count
    fixed_cost: Amount | None = None
    fuel_empty_l_per_km: Amount | None = None
    fuel_full_l_per_km: Amount | None = None
    fuel_idle_l_per_h: Amount | None = None
    fuel_per_l: Amount | None = None
    co2_kg_per_l: Amount | None = None
    payload_t: Positive | None = None
    max_shift_min: Amount | None = None
    cost_per_h: Amount | None = None
    cost_per_km: Amount | None = None
    break_min: Positive | None = None
    break_after_min: Positive | None = None
    starts_from: GateTime | None = None
    back_by: GateTime | None = None
    base: Label | None = None
    length_ft: Literal[20, 40, 45] | None = None
    tags: tuple[Label, ...] | None = None
    max_km: Amount | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Fleet:
    """All the trucks. With `groups`, `trucks` is an optional cap on their total."""

    trucks: Count | None = None
    speed_kmh: Positive
    fixed_cost: Amount
    fuel_empty_l_per_km: Amount
    fuel_full_l_per_km: Amount
    fuel_idle_l_per_h: Amount
    co2_kg_per_l: Amount
    payload_t: Positive | None = None
    max_shift_min: Amount | None = None
    cost_per_h: Amount = 0.0
    cost_per_km: Amount = 0.0
    break_min: Positive | None = None
    break_after_min: Positive | None = None
    starts_from: GateTime | None = None
    back_by: GateTime | None = None
    base: Label | None = None
    length_ft: Literal[20, 40, 45] = 40
    tags: tuple[Label, ...] = ()
    max_km: Amount | None = None
    groups: tuple[Group, ...] = ()

    @property
    def size(self) -> int:
        """The most trucks that a plan may use."""
        total = sum(group.trucks for group in self.groups) if self.groups else self.trucks or 0
        return total if self.trucks is None else min(total, self.trucks)


class TruckSpec(NamedTuple):
    """A group, or a fleet without groups, with every field filled in. `base` is a place's index."""

    name: str | None
    trucks: int
    base: int
    tags: frozenset[str]
    fixed_cost: float
    fuel_empty_l_per_km: float
    fuel_full_l_per_km: float
    fuel_idle_l_per_h: float
    fuel_per_l: float
    co2_kg_per_l: float
    litre_price: float  # of the fuel and its carbon
    payload_t: float | None
    max_shift_min: float | None
    cost_per_h: float
    cost_per_km: float
    break_min: float | None
    break_after_min: float | None
    starts_from: float | None
    back_by: float | None
    length_ft: int
    max_km: float | None

    @classmethod
    def of(
        cls, fleet: Fleet, group: Group | None, base: int, fuel_per_l: float, carbon_per_kg: float
    ) -> "TruckSpec":
        values: dict[str, Any] = {name: getattr(fleet, name, None) for name in cls._fields}
        values |= {"trucks": fleet.size, "fuel_per_l": fuel_per_l}
        if group is not None:
            values |= given(group)
            values["tags"] = (*values["tags"], group.name)
        litre_price = values["fuel_per_l"] + values["co2_kg_per_l"] * carbon_per_kg
        values |= {"base": base, "tags": frozenset(values["tags"]), "litre_price": litre_price}
        return cls(**values)

    def share(self, order: Order, worked: bool = False) -> float:
        """How much of a full load one box is, before its live work or after."""
        weight = order.weight(worked) if worked else order.weight_t
        if weight is not None and self.payload_t is not None:
            return weight / self.payload_t
        return 0.5 if order.size == 20 else 1.0

    def litres(self, km: float, laden_km: float, idle_min: float) -> float:
        """`laden_km` weighs each kilometre by the share of a full load on board."""
        return (
            km * self.fuel_empty_l_per_km
            + laden_km * (self.fuel_full_l_per_km - self.fuel_empty_l_per_km)
            + idle_min / 60 * self.fuel_idle_l_per_h
        )
