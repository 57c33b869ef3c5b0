"""The rows that the user asks for, as in Status=Open."""

import datetime as dt
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from tas.io.tables import cells
from tas.model.errors import InputError
from tas.model.text import quote


class Condition(NamedTuple):
    """A column must hold one of the `wanted` values, if there are any, and none `unwanted`."""

    header: str
    wanted: set[str]
    unwanted: set[str]

    def allows(self, cell: object) -> bool:
        value = comparable(cell)
        return value not in self.unwanted and (value in self.wanted or not self.wanted)


def comparable(cell: object) -> str:
    cell = cells.tidy(cell)
    if isinstance(cell, dt.datetime) and cell.time() == dt.time():
        cell = cell.date()
    elif isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return "" if cell is None else cells.fold(str(cell))


def conditions(where: object) -> list[Condition]:
    """From "HEADER=VALUE" or "HEADER!=VALUE", a list of those, or {header: value or values}."""
    if isinstance(where, Mapping):
        terms = [(str(key), "=", one) for key, value in where.items() for one in _each(value)]
    else:
        terms = [_term(text) for text in _each(where)]
    found: dict[str, Condition] = {}
    for header, sign, value in terms:
        condition = found.setdefault(cells.fold(header), Condition(header.strip(), set(), set()))
        (condition.wanted if sign == "=" else condition.unwanted).add(comparable(value))
    return list(found.values())


def _each(value: object) -> Iterable[object]:
    return value if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _term(text: object) -> tuple[str, str, object]:
    found = re.fullmatch(r"(.+?)(!?=)=?(.*)", text, re.S) if isinstance(text, str) else None
    if found is None or not found[1].strip():
        cause = f"{quote(text)} must be HEADER=VALUE or HEADER!=VALUE, as in 'Status=Open'"
        raise InputError(cause, "where")
    return found[1], found[2], found[3]
