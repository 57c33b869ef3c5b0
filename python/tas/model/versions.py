"""What a day uses that version 1 of the model lacks."""

from typing import Any

from tas.model.fleet import Fleet
from tas.model.order import Order
from tas.model.raw_values import PlaceNames, Values, items, label, records

_FLEET = [
    "cost_per_h",
    "cost_per_km",
    "break_min",
    "break_after_min",
    "starts_from",
    "back_by",
    "base",
    "length_ft",
    "tags",
    "max_km",
    "groups",
]
_ORDER = [
    "origin",
    "collect_by",
    "deliver_from",
    "via",
    "collect_type",
    "drop_type",
    "collect_slot",
    "drop_slot",
    "needs",
    "skip_cost",
]


def has_guides(day: Any) -> bool:
    """Whether a day has fields that guide reading, reports and the search, but change no rule."""
    places = (day.yard, *day.terminals, *day.sites)
    return bool(
        day.time_zone
        or day.detour_factor
        or day.tables
        or day.risk
        or any(terminal.grace_min for terminal in day.terminals)
        or any(place.aliases or place.latitude is not None for place in places)
        or any(order.notes for order in day.orders)
    )


def newer_fields(values: Values) -> tuple[str, ...]:
    """From values that are not validated yet, since what counts as a fault depends on them."""
    terminals = [terminal for _, terminal in records(values, "terminals")]
    periods = [period for terminal in terminals for _, period in records(terminal, "periods")]
    orders = [order for _, order in records(values, "orders")]
    fleet = values.get("fleet")
    ends = {label(order, "destination") or label(order, "terminal") for order in orders}
    kinds = PlaceNames(values).kinds
    used = {
        "sites": bool(items(values, "sites")),
        "extra_box_min": any(terminal.get("extra_box_min") for terminal in terminals),
        "quota_by_type": any(period.get("quota_by_type") is not None for period in periods),
        **_set_in(orders, Order, _ORDER),
        "destination": any(end is None or kinds.get(end) in ("yard", "site") for end in ends),
        "size 45": any(order.get("size") == 45 for order in orders),
        **_set_in([fleet] if isinstance(fleet, dict) else [], Fleet, _FLEET),
    }
    return tuple(name for name, is_used in used.items() if is_used)


def _set_in(rows: list[Values], kind: Any, names: list[str]) -> dict[str, bool]:
    """For each field, whether some row gives it another value than its default."""
    present = set[str]().union(*rows)
    defaults = {name: kind.__dataclass_fields__[name].default for name in names}
    return {
        name: name in present
        and any(row.get(name) not in (None, [], defaults[name]) for row in rows)
        for name in names
    }
