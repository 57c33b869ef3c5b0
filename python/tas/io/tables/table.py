"""The rows under a header, read one column at a time with a place for every fault."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple, TypeVar

from tas.io.tables import cells, headers
from tas.io.tables.context import Reading
from tas.io.tables.grids import Grid
from tas.io.tables.headers import Column, Layout
from tas.io.tables.row_choice import RowChoice
from tas.model.errors import Fault
from tas.model.text import counted, quote
from tas.model.zones import zone_in

Value = TypeVar("Value")


class Header(NamedTuple):
    """A row as a header: the columns that best name each field, and the fields it lacks."""

    position: int
    titles: list[str]
    fields: dict[str, list[Column]]
    missing: list[str]

    @property
    def fit(self) -> tuple[int, int]:
        return -len(self.missing), len(self.fields)


class Table:
    """`captions` are the texts around the rows, and `heading` is those above the header."""

    def __init__(self, grid: Grid, header: Header, layout: Layout, reading: Reading) -> None:
        self.grid, self.titles, self.reading = grid, header.titles, reading
        self.columns = {name: found[0] for name, found in header.fields.items()}
        self.from_python = not (grid.sheet or grid.delimiter)
        keys = ("terminal", "size", "origin")  # what a real row fills
        self._key = next((self.columns[key] for key in keys if key in self.columns), None)
        self.captions = [cell for _, row in grid.rows[: header.position] for cell in row if cell]
        self.heading = " ".join(map(str, self.captions))
        self._faults: list[tuple[int, int, Fault]] = []
        self._whole = False
        self.carried: list[str] = []
        body = grid.rows[header.position + 1 :]
        if body and self._take_units(body[0][1]):
            del body[0]
        choice = RowChoice(grid, body, self.titles, self.columns, self._key, layout, reading)
        self.rows = choice.rows
        self.captions += choice.captions
        self._remarks = dict.fromkeys(choice.remarks)
        self._warnings = dict.fromkeys(choice.warnings)
        for number, cause, whole in choice.faults:
            self.row_fault(number, cause, whole=whole)
        self._spread_merged_cells()
        for name, value in defaults_for(layout, reading, header.fields).items():
            self._fill(name, value)

    def _fill(self, named: str, value: str) -> None:
        """Give a field to every row that has none."""
        name, unit = headers.NAMED[named]
        column = self.columns.get(name) or Column(len(self.titles), f"--set {named}", unit, -1)
        filler = f"{value} {unit}" if name == "weight" and unit else value
        self.add(name, column, [filler if cell is None else cell for cell in self.cells(name)])
        self.remark(f"{name} is {quote(filler)} where a row gives none")

    def add(self, name: str, like: Column, column: Iterable[object]) -> None:
        """Keep these cells as a field's. Faults in them are placed in the column `like`."""
        width = max((len(row) for _, row in self.rows), default=0)
        for (_, row), cell in zip(self.rows, column, strict=True):
            row += [*[None] * (width - len(row)), cell]
        self.columns[name] = like._replace(cell=width)

    def _spread_merged_cells(self) -> None:
        """A cell that is merged across columns holds for each of them."""
        for number, row in self.rows:
            for span in self.grid.spans.get(number, ()):
                for column in self.columns.values():
                    if column.at in span[1:] and row[span[0]] is not None:
                        row[column.at] = row[span[0]]
                        self.warn(f"{quote(column.header)} is read from a cell merged into it")

    def _used(self) -> set[int]:
        return {column.at for column in self.columns.values()}

    @property
    def ignored(self) -> list[str]:
        used = self._used()
        titles = (title for at, title in enumerate(self.titles) if title and at not in used)
        return [title for title in titles if title not in self.carried]

    def unread(self) -> dict[int, str]:
        """The ignored columns by position, but for those that the user asked to ignore."""
        used, named = self._used(), set(map(cells.fold, self.reading.columns))
        titles = enumerate(self.titles)
        return {at: t for at, t in titles if at not in used and cells.fold(t) not in named}

    def rename(self, name: str, other: str) -> None:
        if name in self.columns:
            self.columns[other] = self.columns.pop(name)

    def take(self, name: str, at: int) -> None:
        """Read a column that its header did not give away."""
        self.columns[name] = Column(at, self.titles[at], "", 0)

    def prefixed(self, prefix: str) -> dict[str, str]:
        """Take the columns such as "Note: Vessel". Returns their fields, by what follows."""
        fields = {}
        for at, title in enumerate(self.titles):
            if found := re.fullmatch(f"(?:{prefix}): *(.+)", title, re.I | re.S):
                fields[cells.unguard(found[1])] = title
                self.take(title, at)
        return fields

    def is_guessed(self, name: str) -> bool:
        """Whether the table has this field, and not because the user said so."""
        return name in self.columns and self.columns[name].rank >= 0

    def values(self, name: str) -> list[object]:
        """The different values in a column."""
        return [cell for cell in dict.fromkeys(self.cells(name)) if cell is not None]

    def ignore(self, name: str) -> None:
        self.columns.pop(name, None)

    def _take_units(self, row: Sequence[object]) -> bool:
        """Take the units from a second header row, if this is one."""
        texts = {at: str(cell) for at, cell in enumerate(row) if cells.tidy(cell) is not None}
        if self._key is None or re.search(r"\d", "".join(texts.values())):
            return False
        for column in self.columns.values():  # a header that is merged down into this row
            if texts.get(column.at) == column.header:
                del texts[column.at]
        units = {at: headers.unit_of(f"in {text}") for at, text in texts.items()}
        if self._key.at in texts or not any([*units.values(), *map(zone_in, texts.values())]):
            return False
        for name, column in self.columns.items():
            header = f"{column.header} {zone_in(texts.get(column.at, ''))}".strip()
            unit = column.unit or units.get(column.at, "")
            self.columns[name] = column._replace(header=header, unit=unit)
        return True

    def cells(self, name: str) -> list[object]:
        if name not in self.columns:
            return [None] * len(self.rows)
        at = self.columns[name].kept_at
        return [row[at] for _, row in self.rows]

    def cell(self, index: int, name: str) -> object:
        return self.rows[index][1][self.columns[name].kept_at]

    def replace(self, name: str, column: Iterable[object]) -> None:
        at = self.columns[name].kept_at
        for (_, row), cell in zip(self.rows, column, strict=True):
            row[at] = cell

    def worded_blanks(self, name: str) -> list[int]:
        """The rows whose cell is not empty, but says "nothing" as a dash or N/A does."""
        at, typed = self.columns[name].at, dict(self.grid.rows)
        if self.grid.rearranged or at >= len(self.titles):
            return []
        return [
            index
            for index, (number, row) in enumerate(self.rows)
            if row[at] is None
            and any(isinstance(c, str) and cells.fold(c) for c in typed[number][at : at + 1])
        ]

    def read(
        self, name: str, parse: Callable[[object], Value], *, required: bool = False
    ) -> list[Value | None]:
        """The column's values. A bad cell becomes a fault, and None."""
        if name not in self.columns and not required:
            return [None] * len(self.rows)
        values: list[Value | None] = []
        known: dict[str, Value] = {}
        for index, cell in enumerate(self.cells(name)):
            value = known.get(cell) if isinstance(cell, str) else None
            if cell is None and required:
                self.fault(index, name, "is empty, but needs a value")
            elif cell is not None and value is None:
                try:
                    cells.require_calculated(cell)
                    value = parse(cell)
                except ValueError as error:
                    self.fault(index, name, str(error))
                else:
                    if isinstance(cell, str):
                        known[cell] = value
            values.append(value)
        return values

    def number(self, index: int) -> int:
        return self.rows[index][0]

    def header(self, name: str) -> str:
        return quote(self.columns[name].header)

    def day_hint(self) -> str:
        day = self.reading.day
        return f"; the planning day is {day}, and --date sets it" if day else ""

    def row_place(self, number: int) -> str:
        return (f"sheet {quote(self.grid.sheet)}, " if self.grid.sheet else "") + f"row {number}"

    def place(self, index: int, name: str) -> str:
        if (column := self.columns.get(name)) is None:
            return self.row_place(self.number(index))
        lettered = column.at < len(self.titles) and not (self.from_python or self.grid.rearranged)
        letter = f"{column_letter(column.at)} " if lettered else ""
        return f"{self.row_place(self.number(index))}, column {letter}{quote(column.header)}"

    def fault(self, index: int, name: str, cause: str, *, whole: bool = False) -> None:
        """A fault that is `whole` stands for other rows too, so no row can be left out for it."""
        at = self.columns[name].at if name in self.columns else -1
        self._whole |= whole
        self._faults.append((self.number(index), at, Fault(self.place(index, name), cause)))

    def row_fault(self, number: int, cause: str, *, whole: bool = False) -> None:
        self._whole |= whole
        self._faults.append((number, -1, Fault(self.row_place(number), cause)))

    def faulty_rows(self) -> set[int]:
        return {number for number, *_ in self._faults}

    def take_row_faults(self) -> dict[int, list[Fault]]:
        """In a partial reading, the faults by row number, which then stop nothing.

        They stay faults if one of them stands for the whole table, or if no row is free of them.
        """
        faulty, found = self.faulty_rows(), defaultdict(list)
        if self.reading.partial and not self._whole and any(n not in faulty for n, _ in self.rows):
            for number, _, fault in sorted(self._faults):
                found[number].append(fault)
            self._faults.clear()
        return found

    def fills(self, path: str, index: int, name: str = "") -> None:
        """Remember which row or cell a part of the problem comes from."""
        place = self.place(index, name) if name else self.row_place(self.number(index))
        self.reading.cells[path] = self.grid.source, place

    def remark(self, text: str) -> None:
        self._remarks[text] = None

    def warn(self, text: str) -> None:
        self._warnings[text] = None

    def finish(self, what: str = "", always: bool = True) -> None:
        """Hand over the faults in the order of the rows, and say what was read."""
        self.reading.faults += [(self.grid.source, fault) for *_, fault in sorted(self._faults)]
        sheet = f"sheet {quote(self.grid.sheet)}" if self.grid.sheet else ""
        self.reading.warnings += [(self.grid.source, Fault(sheet, w)) for w in self._warnings]
        source = self.grid.source + (sheet and f", {sheet}")
        first: dict[int, str] = {}
        read = [
            f"{quote(column.header)} as {name}" + (f" in {column.unit}" if column.unit else "")
            for name, column in sorted(self.columns.items(), key=lambda item: item[1].at)
            if column.at < len(self.titles) and first.setdefault(column.at, name) == name
        ]
        if always:
            rows = counted(len(self.rows), "row")
            self.reading.note(source, f"{rows} of {what}; read {', '.join(read)}")
        if self.carried:
            self.reading.note(source, f"carried along {', '.join(map(quote, self.carried))}")
        if self.ignored:
            self.reading.note(source, f"ignored {', '.join(map(quote, self.ignored))}")
        for remark in self._remarks:
            self.reading.note(source, remark)


def defaults_for(layout: Layout, reading: Reading, present: Collection[str]) -> dict[str, str]:
    """The user's defaults that are meant for this kind of table.

    A field of the orders is no default for another table, unless it means the same there.
    """

    def is_meant(name: str) -> bool:
        if layout not in headers.NAMEABLE or name not in layout.fields:
            return False
        if reading.in_site and (layout is not headers.ORDERS or name == "time_zone"):
            return False
        first = next(each for each in headers.NAMEABLE if name in each.fields)
        needed = layout is headers.LOG or (name == "terminal" and name not in present)
        return first is layout or needed or name in ("time_zone", "handling_min", "slot_min")

    defaults = reading.defaults.items()
    return {named: value for named, value in defaults if is_meant(headers.NAMED[named][0])}


def column_letter(at: int) -> str:
    return (column_letter(at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)
