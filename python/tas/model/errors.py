"""The errors and warnings that tas raises on purpose."""

from collections.abc import Iterable
from typing import NamedTuple

from tas.model.left_over import LeftOver
from tas.model.text import printable

_FAULTS_SHOWN = 200


class Fault(NamedTuple):
    """One thing wrong with an input: where it is, and why it is wrong."""

    place: str
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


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
        lines += [f"  {fault}" for fault in self.faults[:_FAULTS_SHOWN]]
        if len(self.faults) > _FAULTS_SHOWN:
            lines.append(f"  and {len(self.faults) - _FAULTS_SHOWN:,} more")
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
