"""Which rows under a header count: no totals or comments, and none filtered out or hidden."""

import re
from collections.abc import Mapping, Sequence

from tas.io.tables import cells, grids, headers
from tas.io.tables.context import Reading
from tas.io.tables.grids import Grid, rows_in_words
from tas.io.tables.headers import Column, Layout
from tas.model.text import counted, listed_briefly, quote

_TOTAL = re.compile(r"((grand|sub) ?)?(totals?|sum|summe|gesamt)\b|合计|总计", re.I)
_COMMENT = re.compile(r"\W+(?:$| )|\w[\w ]*: |page \d+ of|(?:\S+ ){6}", re.I)  # and no name
_PLACES = ("terminal", "origin", "destination", "via")
_BESIDE = ("start", "destination", "time_out")  # what a row of totals leaves empty
_OPEN_QUOTE = "is a quote left open?"


class RowChoice:
    """`captions` are the lone texts among the rows.

    A fault has its row's number, its cause, and whether it stands for the whole table.
    """

    def __init__(
        self,
        grid: Grid,
        body: Sequence[grids.Row],
        titles: Sequence[str],
        columns: Mapping[str, Column],
        key: Column | None,
        layout: Layout,
        reading: Reading,
    ) -> None:
        """`key` is the column that every real row fills, if there is one."""
        self._grid, self._titles, self._reading = grid, titles, reading
        self._columns, self._key = columns, key
        self._used = {column.at for column in columns.values()}
        self.rows: list[tuple[int, list[object]]] = []
        self.captions: list[object] = []
        self.faults: list[tuple[int, str, bool]] = []
        self.remarks: list[str] = []
        self.warnings: list[str] = []
        self._take_rows(body)
        if layout in headers.FILTERED:
            self._filter(if_it_matches=layout is headers.TRUCKS)
        self._mind_hidden_rows(optional=layout in headers.FILTERED)

    def _take_rows(self, body: Sequence[grids.Row]) -> None:
        skipped, width, delimiter = [], len(self._titles), self._grid.delimiter
        name_columns = [self._columns[key].at for key in ("id", "terminal") if key in self._columns]
        for number, row in body:
            values = [cells.tidy(cell) for cell in row]
            values += [None] * (width - len(values))
            for at in name_columns:  # NA and None can be names
                if values[at] is None and at < len(row) and isinstance(cell := row[at], str):
                    values[at] = cell.strip() if cell.strip().isalpha() else None
            if delimiter and (cause := _misshapen(values, width, delimiter)):
                self.faults.append((number, cause, _OPEN_QUOTE in cause))
            elif any(values[at] is not None for at in self._used) and not self._is_furniture(
                values
            ):
                self.rows.append((number, values))
            elif filled := [value for value in values if value is not None]:
                skipped.append(number)
                self.captions += filled if len(filled) == 1 else ()
        if skipped:
            self.remarks.append(
                f"skipped as a total, a heading or a comment: row {listed_briefly(skipped)}"
            )

    def _filter(self, if_it_matches: bool) -> None:
        """Status=Open is meant for the orders, though the trucks have a Status too."""
        positions = {cells.fold(title): at for at, title in enumerate(self._titles)}
        for condition in self._reading.where:
            if (at := positions.get(cells.fold(condition.header))) is None or not self.rows:
                continue
            title, before = quote(self._titles[at]), self.rows
            if (
                if_it_matches
                and condition.wanted
                and not any(condition.allows(row[at]) for _, row in before)
            ):
                continue
            self.rows = [pair for pair in before if condition.allows(pair[1][at])]
            self.remarks.append(
                f"left out {counted(len(before) - len(self.rows), 'row')} by {title}"
            )
            if unknown := [number for number, row in before if row[at] is cells.UNCALCULATED]:
                cause = f"the formula in {title} was never calculated; recalculate and save"
                self.faults.append((unknown[0], cause, True))
            elif not self.rows:
                held = dict.fromkeys(quote(str(row[at] or ""), 30) for _, row in before)
                self.warnings.append(
                    f"--where leaves no row: {title} holds {listed_briefly(list(held))}"
                )

    def _mind_hidden_rows(self, optional: bool) -> None:
        """Only `optional` rows can be left out. A filtered plan still needs all of its own."""
        key = self._columns.get("id")
        struck, touched = set(), []
        for number, row in self.rows if self._grid.struck else ():
            filled = [at for at in self._used if row[at] is not None]
            marked = [at for at in filled if at in self._grid.struck.get(number, ())]
            if optional and ((key and key.at in marked) or 2 * len(marked) > len(filled)):
                struck.add(number)
            elif marked:
                touched.append(number)
        gone = {
            n for n, _ in self.rows if optional and (n in struck or n in self._grid.hidden_rows)
        }
        rows = f"{rows_in_words(sorted(gone))} hidden or struck out"
        if gone and self._reading.skip_hidden:
            self.rows = [pair for pair in self.rows if pair[0] not in gone]
            self.remarks.append(f"left out {rows}")
        elif gone:
            self.warnings.append(
                f"{rows}, but read like any other; --skip-hidden leaves such rows out"
            )
        if touched := [number for number in touched if number not in gone]:
            self.warnings.append(
                f"{rows_in_words(touched)} with a struck-out cell, read all the same"
            )

    def _is_furniture(self, values: Sequence[object]) -> bool:
        """A repeated header, or a line of totals."""
        if all(values[column.at] == column.header for column in self._columns.values()):
            return True
        first = next(at for at, value in enumerate(values) if value is not None)
        if self._key is None:
            text, alone = str(values[first]), all(value is None for value in values[first + 1 :])
            is_total = _TOTAL.fullmatch(text.rstrip(":"))
            return not self._reading.in_site and bool(is_total or (alone and _COMMENT.match(text)))
        terminal = self._key.at
        if first == terminal:
            beside = next(filter(None, map(self._columns.get, _BESIDE)), None)
            alone = "id" not in self._columns and beside is not None and values[beside.at] is None
            return alone and bool(_TOTAL.match(str(values[first])))
        if not _TOTAL.match(str(values[first])):
            return False
        places = [self._columns[key].at for key in _PLACES if key in self._columns]
        return all(values[at] is None for at in places or [terminal])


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
