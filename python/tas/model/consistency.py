"""Faults that lie between the fields of a problem.

These checks read the raw values and pass over any that are malformed, so that one message can
list them together with the faults of single fields.
"""

import datetime as dt
from collections.abc import Iterator
from itertools import pairwise, permutations
from typing import Any

from tas.model import limits
from tas.model.errors import Fault, InputError
from tas.model.fleet_faults import fleet_faults
from tas.model.order_faults import order_faults
from tas.model.raw_values import (
    NEXT_DAY,
    Finding,
    Values,
    items,
    label,
    labels,
    minutes,
    records,
    repeats,
    yard_name,
)
from tas.model.text import counted, quote
from tas.model.times import clock
from tas.model.validation import Location, place


def refuse_oversize(values: Values) -> None:
    """Raise before anything is built, if a list is past its limit."""
    terminals = items(values, "terminals")
    steps = sum(
        len(items(terminal, key)) for terminal in terminals for key in ("periods", "turn_times")
    )
    quotas = (
        period.get("quota_by_type")
        for terminal in terminals
        for period in items(terminal, "periods")[: limits.MAX_STEPS]
        if isinstance(period, dict)
    )
    types = {name for quota in quotas if isinstance(quota, dict) for name in quota}
    sizes = (
        ("terminals", len(terminals), limits.MAX_TERMINALS),
        ("sites", len(items(values, "sites")), limits.MAX_SITES),
        ("fleet.groups", len(items(values.get("fleet"), "groups")), limits.MAX_GROUPS),
        ("types in quota_by_type", len(types), limits.MAX_TYPES),
        ("orders", len(items(values, "orders")), limits.MAX_BOXES),
        ("periods and turn times", steps, limits.MAX_STEPS),
    )
    faults = [
        Fault(name, f"{size:,} is past the limit of {limit:,}")
        for name, size, limit in sizes
        if size > limit
    ]
    if faults:
        raise InputError(faults)


def inconsistencies(values: Values, day: dt.date | None, version_2: bool) -> list[Fault]:
    findings = [
        *_repeated_places(values, with_yard=version_2),
        *repeats(values, "orders", "id"),
        *order_faults(values, day),
        *fleet_faults(values, day),
        *_too_many_boxes(values),
        *_place_faults(values),
        *_misshapen(values, "distance_km"),
        *_misshapen(values, "travel_min"),
    ]
    for index, site in records(values, "sites"):
        findings += [(("sites", index, *at), why) for at, why in _hour_faults(site, day)]
    for index, terminal in records(values, "terminals"):
        findings += [(("terminals", index, *at), why) for at, why in _gate_faults(terminal, day)]
    return [Fault(place(location, values), cause) for location, cause in findings]


def _repeated_places(values: Values, with_yard: bool) -> Iterator[Finding]:
    """Version 1 lets the yard share a terminal's name, since nothing there names the yard."""
    first = {name: "the yard" for name in [yard_name(values)] if name and with_yard}
    for key in ("terminals", "sites"):
        for index, name in labels(values, key, "name"):
            if first.setdefault(name, f"{key}[{index}]") != f"{key}[{index}]":
                yield (key, index, "name"), f"{quote(name)} is repeated from {first[name]}"


def _place_faults(values: Values) -> Iterator[Finding]:
    places: list[tuple[Location, Any]] = [(("yard",), values.get("yard"))]
    for key in ("terminals", "sites"):
        places += [((key, index), record) for index, record in records(values, key)]
    owners = {label(record, "name"): at for at, record in places}
    for at, record in places:
        for one, other in permutations(("latitude", "longitude")):
            if isinstance(record, dict) and one in record and other not in record:
                yield (*at, other), f"is missing; {one} needs it"
        for alias in items(record, "aliases"):
            if isinstance(alias, str) and owners.setdefault(alias, at) != at:
                yield (*at, "aliases"), f"{quote(alias)} also names {place(owners[alias], values)}"


def _too_many_boxes(values: Values) -> Iterator[Finding]:
    counts = (order.get("count", 1) for _, order in records(values, "orders"))
    boxes = sum(n for n in counts if isinstance(n, int | float) and 0 <= n <= limits.MAX_BOXES)
    if boxes > limits.MAX_BOXES:
        yield ("orders",), f"{boxes:,.0f} boxes is past the limit of {limits.MAX_BOXES:,}"


def _misshapen(values: Values, key: str) -> Iterator[Finding]:
    if not isinstance(values.get(key), list) or not isinstance(values.get("terminals"), list):
        return
    sites = len(items(values, "sites"))
    size = 1 + len(values["terminals"]) + sites
    needed = (
        f"but needs {size}: one for the yard and one for each terminal{' and site' * bool(sites)}"
    )
    if len(values[key]) != size:
        yield (key,), f"has {counted(len(values[key]), 'row')}, {needed}"
    for index, row in enumerate(values[key]):
        if isinstance(row, list) and len(row) != size:
            yield (key, index), f"has {counted(len(row), 'value')}, {needed}"


def _hour_faults(hours: Values, day: dt.date | None) -> Iterator[Finding]:
    opens, closes = minutes(hours, "opens", day), minutes(hours, "closes", day)
    if opens is not None and closes is not None and closes < opens:
        yield ("closes",), f"{clock(closes)} is before it opens at {clock(opens)}; {NEXT_DAY}"


def _gate_faults(terminal: Values, day: dt.date | None) -> Iterator[Finding]:
    yield from _hour_faults(terminal, day)
    spans = []
    for index, period in records(terminal, "periods"):
        start, end = minutes(period, "start", day), minutes(period, "end", day)
        if start is None or end is None:
            continue
        if end <= start:
            cause = f"ends at {clock(end)}, not after its start at {clock(start)}; {NEXT_DAY}"
            yield ("periods", index), cause
        else:
            spans.append((start, end, index))
    busy_until, holder = float("-inf"), 0
    for start, end, index in sorted(spans):
        if start < busy_until:
            cause = f"starts at {clock(start)} and overlaps periods[{holder}]"
            yield ("periods", index), f"{cause}, which ends at {clock(busy_until)}"
        if end > busy_until:
            busy_until, holder = end, index

    if terminal.get("turn_times") == []:
        yield ("turn_times",), "needs at least one turn time"
    steps = ((minutes(step, "start", day), at) for at, step in records(terminal, "turn_times"))
    timed = sorted((start, index) for start, index in steps if start is not None)
    for (start, first), (next_start, index) in pairwise(timed):
        if start == next_start:
            yield ("turn_times", index), f"starts at {clock(start)}, as turn_times[{first}] does"
