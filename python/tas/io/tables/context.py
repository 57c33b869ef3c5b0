"""One reading of some files: the user's settings, and what was found."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from tas.model.errors import Fault, InputError
from tas.model.origin import UnreadRow
from tas.model.table_settings import DateOrder
from tas.model.text import printable

if TYPE_CHECKING:
    from tas.io.tables.row_filter import Condition

WARNING = "warning: "


@dataclass
class Reading:
    """A fault stops the reading. A warning may make the plan wrong. A note only informs.

    `cells` has the file and place that filled a part of the problem, by that part's path. A copy
    shares all findings, and is `in_site` if it reads the sheets of a site's own workbook. A
    `log` tells of past years, so its `day` is only a point to count from.
    """

    day: dt.date | None = None
    day_is_given: bool = False
    date_order: DateOrder | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    where: Sequence["Condition"] = ()
    defaults: Mapping[str, str] = field(default_factory=dict)
    carry: Sequence[str] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    skip_hidden: bool = False
    partial: bool = False
    encoding: str | None = None
    strict: bool = False
    on_note: Callable[[str], object] | None = None
    faults: list[tuple[str, Fault]] = field(default_factory=list)
    warnings: list[tuple[str, Fault]] = field(default_factory=list)
    in_site: bool = False
    log: bool = False
    unread: list[UnreadRow] = field(default_factory=list)
    cells: dict[str, tuple[str, str]] = field(default_factory=dict)
    headers_seen: set[str] = field(default_factory=set)

    def note(self, source: str, text: str, as_warning: bool = False) -> None:
        if as_warning:
            self.warnings.append((source, Fault("", text)))
        elif self.on_note and text:
            self.on_note(printable(f"{source}: {text}"))

    def add(self, error: InputError) -> None:
        self.faults += [(error.source, fault) for fault in error.faults]

    def add_placed(self, faults: Iterable[Fault], source: str) -> None:
        """Add faults of the problem, each moved from its field to the cell that filled it."""
        for fault in faults:
            path = fault.place.partition(" ")[0]
            record, _, key = path.rpartition(".")
            if found := self.cells.get(path):
                self.faults.append((found[0], Fault(found[1], fault.cause)))
            elif found := self.cells.get(record):
                self.faults.append((found[0], Fault(f"{found[1]}, {key}", fault.cause)))
            else:
                self.faults.append((source, fault))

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
