"""Distances and travel times, as a matrix or as a list of From, To, km and minutes."""

from collections.abc import Iterator
from typing import Any

from tas.io.tables import cells, headers
from tas.io.tables.amounts import parser, read_column
from tas.io.tables.context import Reading
from tas.io.tables.draft import Draft
from tas.io.tables.grids import Grid
from tas.io.tables.table import Table, column_letter
from tas.io.tables.table_finder import best_header
from tas.model.distances import padded
from tas.model.errors import Fault
from tas.model.text import counted, listed_briefly, quote

Matrix = list[list[Any]]
_LISTED = {"distance_km": "km", "travel_min": "minutes"}


def is_list(grid: Grid, reading: Reading) -> bool:
    """A matrix of places called To and km would still have another word in its corner."""
    return not best_header(grid._replace(rows=grid.rows[:10]), headers.ROADS, reading).missing


def read_roads(table: Table, draft: Draft) -> None:
    """Lay a list over the draft's matrices. A road that is listed one way holds for both."""
    numbers = {name: at for at, name in enumerate(draft.in_order)}
    ends = [table.read(key, cells.label, required=True) for key in ("origin", "destination")]
    found = {name: draft.places.near(name) for name in dict.fromkeys(ends[0] + ends[1]) if name}
    at = {name: numbers[near[0]] for name, near in found.items() if len(near) == 1}
    if strangers := [quote(name) for name in found if name not in at]:
        say = table.remark if at else table.warn
        places = counted(len(strangers), "unknown place")
        say(f"left out the rows of {places}: {listed_briefly(strangers)}")
    for key, name in _LISTED.items():
        roads: dict[tuple[int, int], tuple[float, int]] = {}
        amounts = read_column(table, name, "km" if name == "km" else "minutes")
        for index, (start, end, amount) in enumerate(zip(*ends, amounts, strict=True)):
            if start in at and end in at and amount is not None:
                first, row = roads.setdefault((at[start], at[end]), (amount, index))
                if first != amount:
                    table.fault(
                        index, name, f"row {table.number(row)} gives {first:g} for this road"
                    )
        if roads and (matrix := padded(draft.values.get(key) or [], len(numbers))):
            for (a, b), (amount, _) in roads.items():
                matrix[a][b] = amount
                if (b, a) not in roads:
                    matrix[b][a] = amount
                    table.remark("a road that is listed one way is taken to be the same both ways")
            draft.values[key] = matrix
    draft.grew = True
    table.finish("distances", always=not table.reading.in_site)


def read_matrix(grid: Grid, key: str, draft: Draft, reading: Reading) -> Matrix:
    """The yard comes first, across and down. The other places follow in any order.

    A cell may be empty, and a place may be missing, where coordinates allow an estimate.
    """

    def fault(place: str, cause: str) -> None:
        where = f"sheet {quote(grid.sheet)}" + (f", {place}" if place else "")
        reading.faults.append((grid.source, Fault(where, cause)))

    def places(kind: str, labels: list[tuple[int, str, object]]) -> Iterator[tuple[int, int]]:
        """Each place's number in the problem, with its position on the sheet."""
        left = {name: number for number, name in enumerate(names) if number}
        labels = [label for label in labels if label[2] is not None]
        if labels:
            yield 0, labels[0][0]
        for at, place, cell in labels[1:]:
            try:
                name = draft.places(cell, "place" if draft.sites else "terminal")
                if name not in left:
                    raise ValueError(f"{quote(cell)} is repeated")
                yield left.pop(name), at
            except ValueError as error:
                fault(place, str(error))
        for name, number in left.items():
            if not located[number]:
                fault("", f"has no {kind} for {quote(name)} after the yard's")

    names = draft.in_order
    located = [draft.record(name).get("latitude") is not None for name in names]
    rows = [(n, [cells.tidy(cell) for cell in row]) for n, row in grid.rows]
    top = next((at for at, (_, row) in enumerate(rows) if any(row[1:])), 0)
    (number, header), body = rows[top], rows[top + 1 :]
    across = [(at, f"row {number}, column {column_letter(at)}", c) for at, c in enumerate(header)]
    down = [(at, f"row {n}, column A", row[0]) for at, (n, row) in enumerate(body)]
    columns = dict(places("column", across[1:]))
    matrix: Matrix = [[None] * len(names) for _ in names]
    filled = [cell for _, row in body for cell in row[1:]]
    parse = parser("km" if key == "distance_km" else "minutes", str(header[0]), filled)
    for origin, row_at in places("row", down):
        number, row = body[row_at]
        for destination, at in columns.items():
            cell = row[at] if at < len(row) else None
            try:
                if cell is not None:
                    matrix[origin][destination] = parse(cell)
                elif origin != destination and not (located[origin] and located[destination]):
                    raise ValueError("is empty, but needs a value")
            except ValueError as error:
                fault(f"row {number}, column {column_letter(at)} {quote(header[at])}", str(error))
    return matrix
