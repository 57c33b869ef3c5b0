"""The rows under a header, read one column at a time with a place for every fault."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple, TypeVar

from tas.io.tables import cells, grids, headers
from tas.io.tables.context import Reading
from tas.io.tables.grids import Grid
from tas.io.tables.headers import Layout
from tas.model.errors import Fault
from tas.model.text import counted, listed_briefly, quote
from tas.model.zones import zone_in

Value = TypeVar("Value")

_TOTAL = re.compile(r"((grand|sub) ?)?(totals?|sum|summe|gesamt)\b|合计|总计", re.I)
_COMMENT = re.compile(r"\W+(?:$| )|\w[\w ]*: |page \d+ of|(?:\S+ ){6}", re.I)  # and no name
_PLACES = ("terminal", "origin", "destination", "via")
_BESIDE = ("start", "destination", "time_out")  # what a row of totals leaves empty
_OPEN_QUOTE = "is a quote left open?"


class Column(NamedTuple):
    """Where a column stands in the file. `cell` is where its values are kept, if elsewhere."""

    at: int
    header: str
    unit: str
    rank: int
    cell: int | None = None

    @property
    def kept_at(self) -> int:
        return self.at if self.cell is None else self.cell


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
    """`captions` are the texts around the rows, and `heading` is those above the header.

    `in_site` marks a sheet of a site workbook.
    """

    def __init__(self, grid: Grid, header: Header, layout: Layout, reading: Reading) -> None:
        self.grid, self.titles, self.reading = grid, header.titles, reading
        self.columns = {name: found[0] for name, found in header.fields.items()}
        self.from_python, self.in_site = not (grid.sheet or grid.delimiter), reading.in_site
        self.rows: list[tuple[int, list[object]]] = []
        keys = ("terminal", "size", "origin")  # what a real row fills
        self._key = next((self.columns[key] for key in keys if key in self.columns), None)
        self.captions = [cell for _, row in grid.rows[: header.position] for cell in row if cell]
        self.heading = " ".join(map(str, self.captions))
        self._faults: list[tuple[int, int, Fault]] = []
        self._whole = False
        self.carried: list[str] = []
        self._remarks: dict[str, None] = {}
        self._warnings: dict[str, None] = {}
        body = grid.rows[header.position + 1 :]
        if body and self._take_units(body[0][1]):
            del body[0]
        self._take_rows(body)
        if layout in headers.FILTERED:
            self._filter(if_it_matches=layout is headers.TRUCKS)
        self._mind_hidden_rows(optional=layout in headers.FILTERED)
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

    def _take_rows(self, body: Sequence[grids.Row]) -> None:
        skipped, width, delimiter = [], len(self.titles), self.grid.delimiter
        used = self._used()
        name_columns = [self.columns[key].at for key in ("id", "terminal") if key in self.columns]
        for number, row in body:
            values = [cells.tidy(cell) for cell in row]
            values += [None] * (width - len(values))
            for at in name_columns:  # NA and None can be names
                if values[at] is None and at < len(row) and isinstance(cell := row[at], str):
                    values[at] = cell.strip() if cell.strip().isalpha() else None
            if delimiter and (cause := _misshapen(values, width, delimiter)):
                self.row_fault(number, cause, whole=_OPEN_QUOTE in cause)
            elif any(values[at] is not None for at in used) and not self._is_furniture(values):
                self.rows.append((number, values))
            elif filled := [value for value in values if value is not None]:
                skipped.append(number)
                self.captions += filled if len(filled) == 1 else ()
        if skipped:
            self.remark(
                f"skipped as a total, a heading or a comment: row {listed_briefly(skipped)}"
            )

    def _filter(self, if_it_matches: bool) -> None:
        """Status=Open is meant for the orders, though the trucks have a Status too."""
        positions = {cells.fold(title): at for at, title in enumerate(self.titles)}
        for condition in self.reading.where:
            if (at := positions.get(cells.fold(condition.header))) is None or not self.rows:
                continue
            title, before = quote(self.titles[at]), self.rows
            if (
                if_it_matches
                and condition.wanted
                and not any(condition.allows(row[at]) for _, row in before)
            ):
                continue
            self.rows = [pair for pair in before if condition.allows(pair[1][at])]
            self.remark(f"left out {counted(len(before) - len(self.rows), 'row')} by {title}")
            if unknown := [number for number, row in before if row[at] is cells.UNCALCULATED]:
                cause = f"the formula in {title} was never calculated; recalculate and save"
                self.row_fault(unknown[0], cause, whole=True)
            elif not self.rows:
                held = dict.fromkeys(quote(str(row[at] or ""), 30) for _, row in before)
                self.warn(f"--where leaves no row: {title} holds {listed_briefly(list(held))}")

    def _mind_hidden_rows(self, optional: bool) -> None:
        """Only `optional` rows can be left out. A filtered plan still needs all of its own."""
        used, key = self._used(), self.columns.get("id")
        struck, touched = set(), []
        for number, row in self.rows if self.grid.struck else ():
            filled = [at for at in used if row[at] is not None]
            marked = [at for at in filled if at in self.grid.struck.get(number, ())]
            if optional and ((key and key.at in marked) or 2 * len(marked) > len(filled)):
                struck.add(number)
            elif marked:
                touched.append(number)
        gone = {n for n, _ in self.rows if optional and (n in struck or n in self.grid.hidden_rows)}
        rows = f"{rows_in_words(sorted(gone))} hidden or struck out"
        if gone and self.reading.skip_hidden:
            self.rows = [pair for pair in self.rows if pair[0] not in gone]
            self.remark(f"left out {rows}")
        elif gone:
            self.warn(f"{rows}, but read like any other; --skip-hidden leaves such rows out")
        if touched := [number for number in touched if number not in gone]:
            self.warn(f"{rows_in_words(touched)} with a struck-out cell, read all the same")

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

    def _is_furniture(self, values: Sequence[object]) -> bool:
        """A repeated header, or a line of totals."""
        if all(values[column.at] == column.header for column in self.columns.values()):
            return True
        first = next(at for at, value in enumerate(values) if value is not None)
        if self._key is None:
            text, alone = str(values[first]), all(value is None for value in values[first + 1 :])
            is_total = _TOTAL.fullmatch(text.rstrip(":"))
            return not self.in_site and bool(is_total or (alone and _COMMENT.match(text)))
        terminal = self._key.at
        if first == terminal:
            beside = next(filter(None, map(self.columns.get, _BESIDE)), None)
            alone = "id" not in self.columns and beside is not None and values[beside.at] is None
            return alone and bool(_TOTAL.match(str(values[first])))
        if not _TOTAL.match(str(values[first])):
            return False
        places = [self.columns[key].at for key in _PLACES if key in self.columns]
        return all(values[at] is None for at in places or [terminal])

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


def rows_in_words(numbers: Iterable[int]) -> str:
    """'2 rows (3, 4)'."""
    found = list(numbers)
    return f"{counted(len(found), 'row')} ({listed_briefly(found)})"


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


def _misshapen(values: Sequence[object], width: int, delimiter: str) -> str | None:
    if extra := [value for value in values[width:] if value is not None]:
        return (
            f"{quote(extra[0])} lies beyond the last column; "
            f"a value with {quote(delimiter)} in it needs quotes"
        )
    for value in values:
        spans_lines = isinstance(value, str) and ("\n" in value or "\r" in value)
        if spans_lines and str(value).count(delimiter) >= max(2, width - 1):
            return f"{quote(value)} runs on into the next rows; {_OPEN_QUOTE}"
    return None
