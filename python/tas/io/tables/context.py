"""One reading of some files: the user's settings, and what was found."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from tas.io.tables.row_filter import Condition
from tas.io.tables.time_cells import DateOrder
from tas.model.errors import Fault, InputError
from tas.model.text import printable

WARNING = "warning: "


@dataclass
class Reading:
    """A fault stops the reading. A warning may make the plan wrong. A note only informs."""

    day: dt.date | None = None
    day_is_given: bool = False
    date_order: DateOrder | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    where: Sequence[Condition] = ()
    skip_hidden: bool = False
    encoding: str | None = None
    strict: bool = False
    on_note: Callable[[str], object] | None = None
    faults: list[tuple[str, Fault]] = field(default_factory=list)
    warnings: list[tuple[str, Fault]] = field(default_factory=list)
    headers_seen: set[str] = field(default_factory=set)

    def note(self, source: str, text: str) -> None:
        if self.on_note and text:
            self.on_note(printable(f"{source}: {text}"))

    def add(self, error: InputError) -> None:
        self.faults += [(error.source, fault) for fault in error.faults]

    def raise_faults(self) -> None:
        found = self.faults + (self.warnings if self.strict else [])
        sources = {source for source, _ in found}
        if len(sources) == 1:
            raise InputError([fault for _, fault in found], sources.pop())
        if sources:
            raise InputError(_with_source(*pair) for pair in found)

    def hand_over_warnings(self) -> tuple[str, ...]:
        """The warnings' texts. `on_note` gets them too, after every note."""
        texts = tuple(printable(str(_with_source(*pair))) for pair in self.warnings)
        if self.on_note:
            for text in texts:
                self.on_note(WARNING + text)
        return texts


def _with_source(source: str, fault: Fault) -> Fault:
    return Fault(", ".join(filter(None, (printable(source), fault.place))), fault.cause)
