"""The column Truck of a plan's table: numbers or, where the fleet has groups, names."""

import re
from collections.abc import Mapping
from typing import Any

from tas.io.tables import cells
from tas.model import limits
from tas.model.problem import Problem
from tas.model.text import counted, quote, suggestion


class Roster:
    """The plan's trucks, without their trips. It grows as a table names others."""

    def __init__(self, saved: Mapping[str, Mapping[str, Any]], problem: Problem | None) -> None:
        self.trucks = [dict(fields) for fields in saved.values()]
        self._positions = {label: at for at, label in enumerate(saved)}
        self._saved = cells.Names("truck", saved)
        self._sizes = {g.name: g.trucks for g in problem.fleet.groups} if problem else {}
        self._groups = cells.Names("truck", self._sizes)

    def position(self, cell: object) -> int:
        """The index in `trucks` of the truck that a cell names."""
        text = cells.label(cell)
        found = self._saved.near(text)
        if len(found) == 1 and (found[0] == text or text not in self._sizes):
            return self._positions[found[0]]
        if self._sizes:
            return self._member(*self._group_and_number(text))
        if re.search(r"[^\W\d]", text):
            raise ValueError(
                f"{quote(text)} is not a number, and the fleet has no truck of that name"
            )
        number = _number(cell)
        self.trucks += [{} for _ in range(number - len(self.trucks))]
        return number - 1

    def _group_and_number(self, text: str) -> tuple[str, int]:
        if len(found := self._groups.near(text)) == 1:
            if self._sizes[found[0]] > 1:
                raise ValueError(
                    f"{quote(text)} is a group of {self._sizes[found[0]]:,} trucks; "
                    f"say which, as in {quote(found[0] + ' 1')}"
                )
            return found[0], 1
        group, digits = text.rstrip("0123456789"), re.search("[0-9]{1,9}$", text)
        found = self._groups.near(group.strip()) if group else list(self._sizes)
        if not digits or len(found) != 1:
            known = [name + " 1" * (size > 1) for name, size in self._sizes.items()]
            hint = suggestion(text, known) or f"; its trucks have names such as {quote(known[0])}"
            raise ValueError(f"the fleet has no truck {quote(text)}{hint}")
        if (number := _number(digits[0])) > (size := self._sizes[found[0]]):
            has = counted(size, "truck")
            raise ValueError(f"there is no {quote(text)}, since {quote(found[0])} has {has}")
        return found[0], number

    def _member(self, group: str, number: int) -> int:
        """Unused trucks fill any gap, so that "day 3" keeps its name without a "day 2"."""
        members = [at for at, truck in enumerate(self.trucks) if truck.get("group") == group]
        if number <= len(members):
            return members[number - 1]
        self.trucks += [{"group": group} for _ in range(number - len(members))]
        return len(self.trucks) - 1


def _number(cell: object) -> int:
    number = cells.whole(cell, most=limits.MAX_BOXES)
    if number == 0:
        raise ValueError("is 0, but trucks count from 1")
    return number
