"""Cells in rows, from a text file, a DataFrame or a list."""

import csv
import dataclasses
import decimal
import io
import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from tas.model.errors import Fault, InputError
from tas.model.text import counted, listed_briefly
from tas.model.validation import plain

DELIMITERS = ("\t", ";", ",", "|")
MAX_ROWS = 2**20

# A record's own records, which become columns such as "via: site".
_NESTED = frozenset(("via", "collect_slot", "drop_slot", "notes", "quota_by_type"))
_ESCAPED_RETURN = "_x000D_"  # pandas leaves a workbook's carriage returns so

Row = tuple[int, Sequence[object]]


class Grid(NamedTuple):
    """Numbered rows. `sheet` names a workbook's sheet, and `delimiter` that of a text file.

    A sheet also has, by row number, the columns that are `struck` out and the `spans` of columns
    that are merged. A grid that was `rearranged` no longer has its file's columns.
    """

    source: str
    rows: list[Row]
    sheet: str = ""
    delimiter: str = ""
    hidden: bool = False
    hidden_rows: Collection[int] = ()
    struck: Mapping[int, Collection[int]] = {}
    spans: Mapping[int, Sequence[range]] = {}
    rearranged: bool = False


def text_grid(text: str, delimiter: str, source: str, most: int | None = None) -> Grid:
    text = text.replace(f"{_ESCAPED_RETURN}\n", "\n").replace(f"{_ESCAPED_RETURN}\r", "\r")
    lines = io.StringIO(text.rstrip("\x1a\0"), newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    try:
        for number, row in enumerate(islice(reader, most), 1):
            if any(row):
                rows.append((number, row))
            if len(rows) > MAX_ROWS:
                raise InputError(f"has more than the limit of {MAX_ROWS:,} rows")
    except csv.Error:
        if most is None:
            place = f"after row {rows[-1][0] if rows else 0}"
            raise InputError([Fault(place, "a cell never ends; is a quote left open?")]) from None
    return Grid(source, rows, delimiter=delimiter)


def rows_grid(table: Any, source: str) -> Grid:
    """A DataFrame, a list of records, or a list of lists that starts with the header."""
    if hasattr(table, "itertuples"):
        if any(name is not None and name not in table.columns for name in table.index.names):
            table = table.reset_index()
        table = table.astype(object).where(table.notna(), None)
        return _grid(source, list(table.columns), table.itertuples(index=False, name=None))
    if isinstance(table, Mapping | bytes) or not isinstance(table, Iterable):
        kind = type(table).__name__
        raise InputError(f"must be a file's path, a list of rows or a DataFrame, not {kind}")
    rows = [_record(row) for row in islice(table, MAX_ROWS + 1)]
    if len(rows) > MAX_ROWS:
        raise InputError(f"has more than the limit of {MAX_ROWS:,} rows")
    if all(isinstance(row, Mapping) for row in rows):
        header = list({key: None for row in rows for key in row})
        return _grid(source, header, ([row.get(key) for key in header] for row in rows))
    if all(isinstance(row, list | tuple) for row in rows):
        return _grid(source, rows[0], rows[1:])
    raise InputError("its rows must all be dicts, or all be lists with the header first")


def _record(row: Any) -> Any:
    if dataclasses.is_dataclass(row):
        row = {field.name: getattr(row, field.name) for field in dataclasses.fields(row)}
    row = row._asdict() if hasattr(row, "_asdict") else row
    if not isinstance(row, Mapping) or _NESTED.isdisjoint(row):
        return row
    flat = dict(row)
    for key in [key for key in row if key in _NESTED]:
        if isinstance(inner := plain(row[key]), dict) or inner is None:
            del flat[key]
            flat |= {f"{key}: {name}": value for name, value in (inner or {}).items()}
    return flat


def _grid(source: str, header: Sequence[object], rows: Iterable[Sequence[object]]) -> Grid:
    body = [(number, [_plain(cell) for cell in row]) for number, row in enumerate(rows, 1)]
    return Grid(source, [(0, [*map(_plain, header)]), *body] if header else [])


def _plain(cell: Any) -> object:
    if isinstance(cell, str):
        return cell.replace(_ESCAPED_RETURN, "\r")
    if isinstance(cell, decimal.Decimal):
        return float(cell)
    if isinstance(value := plain(cell), list) and all(isinstance(item, str) for item in value):
        return json.dumps(value)
    return str(cell) if isinstance(value, list | dict) else value


def rows_in_words(numbers: Iterable[int]) -> str:
    """'2 rows (3, 4)'."""
    found = list(numbers)
    return f"{counted(len(found), 'row')} ({listed_briefly(found)})"
