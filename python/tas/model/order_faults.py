"""Faults between the fields of an order, and between an order and the places."""

import datetime as dt
from collections.abc import Iterator

from tas.model.fleet_faults import base_names
from tas.model.raw_values import (
    NEXT_DAY,
    Finding,
    PlaceNames,
    Values,
    label,
    minutes,
    records,
    reversed_window,
)
from tas.model.text import quote
from tas.model.times import clock

_WINDOWS = (("ready", "collect_by"), ("deliver_from", "due"))


def order_faults(values: Values, day: dt.date | None) -> Iterator[Finding]:
    if not isinstance(values.get("terminals"), list):
        return
    places, bases = PlaceNames(values), set(base_names(values))
    for index, order in records(values, "orders"):
        for at, why in (*_journey_faults(order, places, bases), *_time_faults(order, day)):
            yield ("orders", index, *at), why


def _journey_faults(order: Values, places: PlaceNames, bases: set[str]) -> Iterator[Finding]:
    last = "destination" if "destination" in order else "terminal"
    ends = []
    for key, slot in (("origin", "collect_slot"), (last, "drop_slot")):
        name = label(order, key)
        kind = "yard" if key not in order else places.kinds.get(name or "")
        ends.append(None if kind == "yard" else name or key)
        if kind is None and name is not None:
            yield (key,), places.unknown(name, "terminal" if key == "terminal" else "place")
        elif slot in order and kind in ("yard", "site"):
            where = "the yard" if kind == "yard" else f"the site {quote(name)}"
            yield (slot,), f"{where} has no appointments; only a terminal's slot can be held"

    if "via" not in order:
        if ends[0] == ends[1]:
            where = "the yard" if ends[0] is None else quote(ends[0])
            fix = "give it a destination" if last not in order else "change one, or add a via"
            yield (), f"goes nowhere: it starts and ends at {where}; {fix}"
    elif (site := label(order["via"], "site")) is not None:
        kind = places.kinds.get(site)
        if kind is None:
            yield ("via", "site"), places.unknown(site, "site")
        elif kind != "site" or site in bases:
            what = "a base" if kind == "site" else "the yard" if kind == "yard" else "a terminal"
            yield ("via", "site"), f"{quote(site)} is {what}; live work needs another site"
        elif site == ends[1]:
            cause = "is also the destination, and a stop drops its boxes before any live work"
            yield ("via", "site"), f"{quote(site)} {cause}; leave out one of the two"


def _time_faults(order: Values, day: dt.date | None) -> Iterator[Finding]:
    for opens, closes in _WINDOWS:
        if opens in order and closes in order:
            yield from reversed_window(order, opens, closes, day)
    if isinstance(order.get("via"), dict):
        for at, why in reversed_window(order["via"], "earliest", "latest", day):
            yield ("via", *at), why
    for key in ("collect_slot", "drop_slot"):
        if isinstance(order.get(key), dict):
            start, end = (minutes(order[key], name, day) for name in ("start", "end"))
            if start is not None and end is not None and end <= start:
                cause = f"ends at {clock(end)}, not after its start at {clock(start)}"
                yield (key,), f"{cause}; {NEXT_DAY}"
