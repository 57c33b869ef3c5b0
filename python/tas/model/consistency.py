"""Faults that lie between the fields of a problem.

These checks read the raw values and pass over any that are malformed, so that one message can
list them together with the faults of single fields.
"""

import datetime as dt
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from tas.model import limits
from tas.model.errors import Fault, InputError
from tas.model.text import counted, quote, suggestion
from tas.model.times import clock, to_minutes
from tas.model.validation import Location, place

Values = dict[str, Any]
Finding = tuple[Location, str]


def refuse_oversize(values: Values) -> None:
    """Raise before anything is built, if a list is past its limit."""
    terminals = _items(values, "terminals")
    steps = sum(
        len(_items(terminal, key)) for terminal in terminals for key in ("periods", "turn_times")
    )
    sizes = (
        ("terminals", len(terminals), limits.MAX_TERMINALS),
        ("orders", len(_items(values, "orders")), limits.MAX_BOXES),
        ("periods and turn times", steps, limits.MAX_STEPS),
    )
    faults = [
        Fault(name, f"{size:,} is past the limit of {limit:,}")
        for name, size, limit in sizes
        if size > limit
    ]
    if faults:
        raise InputError(faults)


def inconsistencies(values: Values, day: dt.date | None) -> list[Fault]:
    findings = [
        *_repeats(values, "terminals", "name"),
        *_repeats(values, "orders", "id"),
        *_unknown_terminals(values),
        *_too_many_boxes(values),
        *_misshapen(values, "distance_km"),
        *_misshapen(values, "travel_min"),
    ]
    for index, terminal in _records(values, "terminals"):
        findings += [(("terminals", index, *at), why) for at, why in _gate_faults(terminal, day)]
    return [Fault(place(location, values), cause) for location, cause in findings]


def _items(values: object, key: str) -> list[Any]:
    items = values.get(key) if isinstance(values, dict) else None
    return items if isinstance(items, list) else []


def _records(values: Values, key: str) -> Iterator[tuple[int, Values]]:
    return ((at, item) for at, item in enumerate(_items(values, key)) if isinstance(item, dict))


def _labels(values: Values, key: str, field: str) -> Iterator[tuple[int, str]]:
    for index, record in _records(values, key):
        label = record.get(field)
        if isinstance(label, str) or (isinstance(label, int) and abs(label) < 10**30):
            yield index, str(label)


def _minutes(record: Values, key: str, day: dt.date | None) -> float | None:
    try:
        return to_minutes(record.get(key), day)
    except ValueError:
        return None


def _repeats(values: Values, key: str, field: str) -> Iterator[Finding]:
    first: dict[str, int] = {}
    for index, label in _labels(values, key, field):
        if first.setdefault(label, index) != index:
            yield (key, index, field), f"{quote(label)} is repeated from {key}[{first[label]}]"


def _unknown_terminals(values: Values) -> Iterator[Finding]:
    if not isinstance(values.get("terminals"), list):
        return
    names = {name for _, name in _labels(values, "terminals", "name")}
    hints: dict[str, str] = {}
    for index, name in _labels(values, "orders", "terminal"):
        if name not in names:
            if name not in hints:
                hints[name] = suggestion(name, names) if len(hints) < 200 else ""
            yield ("orders", index, "terminal"), f"unknown terminal {quote(name)}{hints[name]}"


def _too_many_boxes(values: Values) -> Iterator[Finding]:
    counts = (order.get("count", 1) for _, order in _records(values, "orders"))
    boxes = sum(n for n in counts if isinstance(n, int | float) and 0 <= n <= limits.MAX_BOXES)
    if boxes > limits.MAX_BOXES:
        yield ("orders",), f"{boxes:,.0f} boxes is past the limit of {limits.MAX_BOXES:,}"


def _misshapen(values: Values, key: str) -> Iterator[Finding]:
    if not isinstance(values.get(key), list) or not isinstance(values.get("terminals"), list):
        return
    size = len(values["terminals"]) + 1
    needed = f"but needs {size}: one for the yard and one for each terminal"
    if len(values[key]) != size:
        yield (key,), f"has {counted(len(values[key]), 'row')}, {needed}"
    for index, row in enumerate(values[key]):
        if isinstance(row, list) and len(row) != size:
            yield (key, index), f"has {counted(len(row), 'value')}, {needed}"


def _gate_faults(terminal: Values, day: dt.date | None) -> Iterator[Finding]:
    next_day = 'write a time after midnight as "25:00"'
    opens, closes = _minutes(terminal, "opens", day), _minutes(terminal, "closes", day)
    if opens is not None and closes is not None and closes < opens:
        yield ("closes",), f"{clock(closes)} is before it opens at {clock(opens)}; {next_day}"

    spans = []
    for index, period in _records(terminal, "periods"):
        start, end = _minutes(period, "start", day), _minutes(period, "end", day)
        if start is None or end is None:
            continue
        if end <= start:
            cause = f"ends at {clock(end)}, not after its start at {clock(start)}; {next_day}"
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
    steps = ((_minutes(step, "start", day), at) for at, step in _records(terminal, "turn_times"))
    timed = sorted((start, index) for start, index in steps if start is not None)
    for (start, first), (next_start, index) in pairwise(timed):
        if start == next_start:
            yield ("turn_times", index), f"starts at {clock(start)}, as turn_times[{first}] does"
