"""Read values that are not validated yet, passing over any that are malformed."""

import datetime as dt
from collections.abc import Iterator
from typing import Any

from tas.model.text import quote, suggestion
from tas.model.times import clock, to_minutes
from tas.model.validation import Location

Values = dict[str, Any]


Finding = tuple[Location, str]


NEXT_DAY = 'write a time after midnight as "25:00"'


def items(values: object, key: str) -> list[Any]:
    found = values.get(key) if isinstance(values, dict) else None
    return found if isinstance(found, list) else []


def records(values: Values, key: str) -> Iterator[tuple[int, Values]]:
    return ((at, item) for at, item in enumerate(items(values, key)) if isinstance(item, dict))


def labels(values: Values, key: str, field: str) -> Iterator[tuple[int, str]]:
    for index, record in records(values, key):
        if (text := label(record, field)) is not None:
            yield index, text


def label(record: object, field: str) -> str | None:
    value = record.get(field) if isinstance(record, dict) else None
    is_label = isinstance(value, str) or (isinstance(value, int) and abs(value) < 10**30)
    return str(value) if is_label else None


def yard_name(values: Values) -> str | None:
    return label(values.get("yard"), "name")


def minutes(record: Values, key: str, day: dt.date | None) -> float | None:
    try:
        return to_minutes(record.get(key), day)
    except ValueError:
        return None


def repeats(values: Values, key: str, field: str) -> Iterator[Finding]:
    first: dict[str, int] = {}
    for index, name in labels(values, key, field):
        if first.setdefault(name, index) != index:
            yield (key, index, field), f"{quote(name)} is repeated from {key}[{first[name]}]"


class PlaceNames:
    """The names of the places, and what each is."""

    def __init__(self, values: Values) -> None:
        self.yard = yard_name(values)
        self.kinds = {} if self.yard is None else {self.yard: "yard"}
        for key in ("sites", "terminals"):
            self.kinds |= {name: key[:-1] for _, name in labels(values, key, "name")}
        self._hints: dict[str, str] = {}

    def unknown(self, name: str, what: str = "place") -> str:
        if name not in self._hints:
            self._hints[name] = suggestion(name, self.kinds) if len(self._hints) < 200 else ""
        return f"unknown {what} {quote(name)}{self._hints[name]}"


def reversed_window(
    record: Values, opens: str, closes: str, day: dt.date | None
) -> Iterator[Finding]:
    first, last = minutes(record, opens, day), minutes(record, closes, day)
    if first is not None and last is not None and last < first:
        yield (closes,), f"{clock(last)} is before {opens} at {clock(first)}; {NEXT_DAY}"
