"""A table of orders."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from tas.io.tables import cells, order_words
from tas.io.tables.amounts import read_column
from tas.io.tables.draft import Draft
from tas.io.tables.grids import rows_in_words
from tas.io.tables.order_columns import PLACES, empty_reader, settle_columns
from tas.io.tables.order_doubts import (
    is_container_number,
    warn_of_orders,
    warn_of_times,
    warn_of_types,
)
from tas.io.tables.order_journeys import Journeys
from tas.io.tables.order_times import read_order_times
from tas.io.tables.place_tables import add_customers
from tas.io.tables.site_fields import Kind
from tas.io.tables.table import Table
from tas.model import limits
from tas.model.order_faults import order_faults
from tas.model.origin import UnreadRow
from tas.model.raw_values import Values
from tas.model.text import quote

_KINDS: dict[str, Kind] = {
    "weight": "tonnes",
    "tare": "tonnes",
    "via_weight": "tonnes",
    "via_min": "minutes",
    "collect_type": "text",
    "drop_type": "text",
    "needs": "names",
    "skip_cost": "money",
}
_NO_NUMBER_YET = re.compile(
    r"tb[acdn]\d*|pending|unknown|empty|open|offen|pendiente|待定|[?x0]+", re.I
)


def read_orders(table: Table, draft: Draft) -> None:
    """Put the orders into the draft, as a problem file holds them."""
    notes = _notes(table)
    settle_columns(table, draft)
    add_customers(table, draft)
    columns, times = read_order_times(table)
    columns |= _columns(table, draft)
    rows = [
        {name: value for name, value in zip(columns, row, strict=True) if value is not None}
        for row in zip(*columns.values(), strict=True)
    ]
    repeats = _repeats(table, rows)
    for header, texts in notes.items():
        for index, text in enumerate(texts):
            if text is not None:
                _add_note(rows[repeats.get(index, index)], header, text)
    collects = any(move and move.collects for move in columns.get("direction", ()))
    Journeys(table, draft, collects).complete(rows)
    _add_faults_between_fields(table, draft, rows)
    warn_of_orders(table, columns)
    warn_of_times(table, rows, draft.hours, times)
    warn_of_types(table, rows, draft.types)
    unread = _leave_out_faulty(table, rows)
    table.finish("orders")
    draft.values["orders"] = [
        row for at, row in enumerate(rows) if at not in repeats and table.number(at) not in unread
    ]


def _columns(table: Table, draft: Draft) -> dict[str, list[Any]]:
    mark = cells.decimal_mark(table.cells("count"))
    parsers: dict[str, Callable[[object], Any]] = {
        **dict.fromkeys(PLACES, draft.places),
        "terminal": partial(draft.places, kind="terminal"),
        "count": partial(cells.whole, mark=mark, most=limits.MAX_BOXES),
        "direction": order_words.direction,
        "live": order_words.live,
        "empty": empty_reader(table),
        "hazardous": order_words.hazardous,
    }
    has = table.columns.__contains__
    columns: dict[str, list[Any]] = {
        "id": _ids(table),
        "size": table.read("size", cells.size, required=True),
        **{name: table.read(name, parse) for name, parse in parsers.items() if has(name)},
        **{name: read_column(table, name, kind) for name, kind in _KINDS.items() if has(name)},
    }
    if has("weight"):
        columns["weight_t"] = columns.pop("weight")
    return columns


def _ids(table: Table) -> list[str | None]:
    if "id" not in table.columns:
        table.remark("no column gives an id, so each order is named after its row")
        return [f"row {number}" for number, _ in table.rows]
    return table.read("id", cells.label, required=True)


def _notes(table: Table) -> dict[str, list[str | None]]:
    """The texts to carry along, by header. Such a column may still be read, or warned of."""
    notes = {}
    positions = {cells.fold(title): at for at, title in enumerate(table.titles)}
    for header in table.reading.carry:
        if (at := positions.get(cells.fold(header))) is not None:
            table.take("note", at)
            notes[table.titles[at]] = table.read("note", cells.text_of)
            table.ignore("note")
            table.carried.append(table.titles[at])
    for header, name in table.prefixed("notes?").items():
        notes[header] = table.read(name, cells.text_of)
    return notes


def _add_note(row: Values, header: str, text: str) -> None:
    """A box on several rows keeps what each of them says."""
    notes = row.setdefault("notes", {})
    if text not in (notes.setdefault(header, text), *notes[header].split(", ")):
        notes[header] = cells.text_of(f"{notes[header]}, {text}")


def _repeats(table: Table, rows: list[Values]) -> dict[int, int]:
    """The rows that list a box again, as an export does for each purchase order in it."""
    first: dict[str, int] = {}
    repeats, of_boxes = {}, "id" in table.columns and table.columns["id"].rank <= 0
    for index, row in enumerate(rows):
        if "id" not in row or (at := first.setdefault(row["id"], index)) == index:
            continue
        name = row["id"]
        is_one_box = is_container_number(name) or (of_boxes and not _NO_NUMBER_YET.fullmatch(name))
        if is_one_box and row == rows[at] and row.get("count", 1) == 1:
            repeats[index] = at
            continue
        table.fault(index, "id", f"{quote(name)} is repeated from row {table.number(at)}")
        if table.reading.partial:  # either row may be the wrong one
            table.fault(at, "id", f"{quote(name)} is repeated in row {table.number(index)}")
    if repeats:
        sure = all(is_container_number(rows[index]["id"]) for index in repeats)
        (table.remark if sure else table.warn)(
            f"{rows_in_words(map(table.number, repeats))} with the same box as an earlier row, "
            "read as that one box"
        )
    return repeats


def _add_faults_between_fields(table: Table, draft: Draft, rows: list[Values]) -> None:
    """The model's own checks, placed at their rows. A plain delivery cannot fail them."""
    faulty = table.faulty_rows()
    asked = [
        at
        for at, row in enumerate(rows)
        if "terminal" not in row and table.number(at) not in faulty
    ]
    values = draft.values | {"orders": [rows[at] for at in asked]}
    for (_, position, *keys), cause in order_faults(values, table.reading.day):
        table.fault(asked[int(position)], "_".join(map(str, keys)).removesuffix("_site"), cause)


def _leave_out_faulty(table: Table, rows: list[Values]) -> set[int]:
    faults = table.take_row_faults()
    ids = {table.number(at): row.get("id", "") for at, row in enumerate(rows)} if faults else {}
    for number, found in faults.items():
        cause = "; ".join(fault.cause for fault in found)
        table.reading.unread.append(UnreadRow(ids.get(number, ""), found[0].place, cause))
    if faults:
        table.warn(f"{rows_in_words(faults)} left out, and listed with the boxes left over")
    return set(faults)
