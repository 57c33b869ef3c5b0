"""The errors and warnings that tas raises on purpose."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from tas.model.left_over import LeftOver
from tas.model.text import listed_briefly, printable

_FAULTS_SHOWN = 200
_CAUSES_APART = 2  # so few different causes of one kind each keep a line
_ROW = re.compile(r"\brow (\d+)")
_PARTICULARS = re.compile(r"(?<!\w)'.*?'(?!\w)|\d[\d:.,+-]*")


class Fault(NamedTuple):
    """One thing wrong with an input: where it is, and why it is wrong."""

    place: str
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


def grouped(faults: Iterable[Fault]) -> list[Fault]:
    """The faults, with those of one kind in one column as one, which has their count and rows."""
    kinds: dict[object, list[Fault]] = {}
    for index, fault in enumerate(faults):
        kind = _ROW.sub("row", fault.place, 1), _PARTICULARS.sub("", fault.cause)
        kinds.setdefault(kind if _ROW.search(fault.place) else index, []).append(fault)
    lines = []
    for alike in kinds.values():
        causes: dict[str, list[Fault]] = {}
        for fault in alike:
            causes.setdefault(fault.cause, []).append(fault)
        for group in causes.values() if len(causes) <= _CAUSES_APART else [alike]:
            lines += [_as_one(group)] if len(group) > 2 else group
    return lines


def _as_one(faults: list[Fault]) -> Fault:
    numbers = [found[1] for fault in faults if (found := _ROW.search(fault.place))]
    place = _ROW.sub(f"{len(numbers):,} rows ({listed_briefly(numbers, 20)})", faults[0].place, 1)
    values = (found[0] for fault in faults if (found := _PARTICULARS.search(fault.cause)))
    others = list(dict.fromkeys(values))[1:]
    return Fault(place, faults[0].cause + (f" (also {listed_briefly(others)})" if others else ""))


class TasError(Exception):
    """Base class of the errors below."""


class InputError(TasError, ValueError):
    """A file, value or option cannot be used. `faults` lists all that is wrong with it."""

    def __init__(self, faults: str | Iterable[Fault], source: str = "") -> None:
        self.faults = (Fault("", faults),) if isinstance(faults, str) else tuple(faults)
        self.source = source
        super().__init__(self.faults, source)

    def __str__(self) -> str:
        prefix = f"{printable(self.source)}: " if self.source else ""
        if len(self.faults) == 1:
            return f"{prefix}{self.faults[0]}"
        lines = [f"{prefix}{len(self.faults):,} faults"]
        shown = grouped(self.faults)
        lines += [f"  {fault}" for fault in shown[:_FAULTS_SHOWN]]
        if len(shown) > _FAULTS_SHOWN:
            lines.append(f"  and {len(shown) - _FAULTS_SHOWN:,} more")
        return "\n".join(lines)


class InputWarning(UserWarning):
    """An input was read in a way that could make the plan wrong."""


class NoPlanError(TasError):
    """No valid plan was found. `impossible` is true only where it is certain that none exists."""

    def __init__(
        self, message: str, impossible: bool = False, left_over: Iterable[LeftOver] = ()
    ) -> None:
        self.impossible = impossible
        self.left_over = tuple(left_over)
        super().__init__(message, impossible, self.left_over)

    def __str__(self) -> str:
        return str(self.args[0])


class SolverError(TasError, RuntimeError):
    """The solver's process failed with no plan to return. `bound` is the best proved until then."""

    def __init__(self, message: str, bound: float | None = None) -> None:
        self.bound = bound
        super().__init__(message, bound)

    def __str__(self) -> str:
        return str(self.args[0])
