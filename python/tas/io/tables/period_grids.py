"""Slot lists with a column for each terminal or for each slot, turned into one row for each."""

from collections.abc import Sequence

from tas.io.tables import cells, headers, time_cells
from tas.io.tables.context import Reading
from tas.io.tables.draft import Draft
from tas.io.tables.grids import Grid, Row
from tas.io.tables.table_finder import best_header

_KEPT = ("terminal", "period", "start", "end", "date", "size", "type")


def as_list(grid: Grid, draft: Draft, reading: Reading) -> Grid:
    """The grid itself, unless it is no list of slots and can be turned into one."""
    header = best_header(grid, headers.PERIODS, reading)
    if not header.missing and not any(map(draft.places.knows, header.titles)):
        return grid
    if not header.missing and "terminal" in header.fields:
        return grid
    for position, (_, row) in enumerate(grid.rows[:50]):
        titles = [cells.tidy(cell) for cell in row]
        if any(
            draft.places.knows(title) and draft.places.near(str(title)) != [draft.yard]
            for title in titles[1:]
        ):
            return _turned(grid, position, titles, "Terminal", "Slot")
        if titles[1:] and sum(map(_is_slot, titles[1:])) > len(list(filter(None, titles[1:]))) / 2:
            return _turned(grid, position, titles, "Slot", "Terminal")
    return grid


def _is_slot(cell: object) -> bool:
    start, _ = time_cells.split_range(cell)
    return time_cells.is_time(start) and time_cells.take_apart(start).minutes is not None


def _turned(grid: Grid, position: int, titles: Sequence[object], across: str, down: str) -> Grid:
    matches = {at: headers.recognise(str(t), headers.PERIODS) for at, t in enumerate(titles) if t}
    fields = {at: match.field for at, match in matches.items() if match}
    kept = {at: titles[at] for at, field in fields.items() if field in _KEPT}
    if 0 not in kept or fields[0] == across.lower():  # the corner may name either side, or none
        kept[0] = down
    spread = [at for at, t in enumerate(titles) if t is not None and at not in {*kept, *fields}]
    rows: list[Row] = [
        *grid.rows[:position],
        (grid.rows[position][0], [*kept.values(), across, "Open slots"]),
    ]
    for number, row in grid.rows[position + 1 :]:
        whole = [*row, *[None] * len(titles)]
        for at in spread if any(cells.tidy(whole[at]) is not None for at in spread) else ():
            is_dash = cells.tidy(whole[at]) is None and cells.fold(str(whole[at] or ""))
            rows.append(
                (number, [*(whole[key] for key in kept), titles[at], 0 if is_dash else whole[at]])
            )
    return grid._replace(rows=rows, rearranged=True, struck={}, spans={})
