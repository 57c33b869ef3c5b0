"""What a day uses that version 1 of the model lacks."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from tas.model.fleet import Fleet
from tas.model.order import Order
from tas.model.places import Site, Terminal
from tas.model.records import given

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
_newer_values = attrgetter(*_ORDER)
_UNUSED = _newer_values(Order(id="", size=20))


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


def newer_fields(
    fleet: Fleet, terminals: Sequence[Terminal], sites: Sequence[Site], orders: Sequence[Order]
) -> tuple[str, ...]:
    gates = {terminal.name for terminal in terminals}
    found = {name for order in orders if _newer_values(order) != _UNUSED for name in given(order)}
    used = {
        "sites": bool(sites),
        "extra_box_min": any(terminal.extra_box_min for terminal in terminals),
        "quota_by_type": any(
            period.quota_by_type is not None
            for terminal in terminals
            for period in terminal.periods
        ),
        **{name: name in found for name in _ORDER},
        "destination": any(order.terminal not in gates for order in orders),
        "size 45": any(order.size == 45 for order in orders),
        **{name: name in given(fleet) for name in _FLEET},
    }
    return tuple(name for name, is_used in used.items() if is_used)
