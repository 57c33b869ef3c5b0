"""Warnings about edits to a saved plan that have no effect, since tas works those cells out."""

import re
from collections.abc import Iterator, Sequence

from tas.io.tables import cells, time_cells
from tas.io.tables.grids import Grid, rows_in_words
from tas.io.tables.table import Table
from tas.model.places import Terminal
from tas.model.steps import period_text
from tas.model.text import printable, quote
from tas.model.times import DAY, clock

# For each sheet that is made from Boxes: the columns that place a box, and those that follow.
_DERIVED = {
    "dispatch": (("truck", "trip"), ("terminal", "period", "load", "leave", "gate", "back")),
    "bookings": (("terminal",), ("period",)),
}
_SAME_COLUMN = {"place": "terminal", "start": "gate"}
_AT_STOPS = (None, "drop", "live", "collect")
_NAMESAKE = re.compile(r"( #\d+)+$")
_Fact = tuple[str, ...]


def period_holds(cell: object, time: float, terminal: Terminal | None) -> bool:
    """Whether a cell of the column Period agrees with a gate time."""
    if cell == period_text(None):
        return True
    at = terminal.period_at(time) if terminal else None
    if terminal and at is not None:
        period = terminal.periods[at]
        if _plain(cell) in map(_plain, (period_text(period), clock(period.start))):
            return True
    try:
        start, end = map(time_cells.take_apart, time_cells.split_range(cell))
    except ValueError:
        return False
    if start.minutes is None or end.minutes is None:
        return False
    since = time - start.minutes if start.names_day else (time - start.minutes) % DAY
    length = end.minutes - start.minutes + (DAY if end.minutes <= start.minutes else 0)
    # The end is shown rounded down, and only the terminal knows it in full.
    return 0 <= since < length + (at is None)


def period_span(cell: object) -> tuple[float, float] | None:
    """The start and end in a cell of the column Period."""
    try:
        start, end = (time_cells.take_apart(part).minutes for part in time_cells.split_range(cell))
    except ValueError:
        return None
    return None if start is None or end is None else (start, end + DAY * (end <= start))


def warn_of_other_sheets(table: Table, sheets: Sequence[Grid]) -> None:
    for grid in sheets:
        if grid is table.grid or (columns := _DERIVED.get(cells.fold(grid.sheet))) is None:
            continue
        theirs = list(_facts(grid, "containers", *columns))
        ours = list(_facts(table.grid, "container", *columns))
        if not (theirs and ours):
            continue
        known, listed = {fact for _, fact in ours}, {fact for _, fact in theirs}
        shared = {fact[0] for fact in known}
        differing = {n for n, fact in theirs if fact[0] in shared and fact not in known}
        lacking = {n for n, fact in ours if fact[0] == columns[1][0] and fact not in listed}
        if differing or lacking:
            where = (
                f"in its {rows_in_words(sorted(differing))}"
                if differing
                else f"on {rows_in_words(sorted(lacking))} that it lacks"
            )
            table.warn(
                f"disagrees with the sheet {quote(grid.sheet)} {where}; only "
                f"{quote(table.grid.sheet)} is read, so make any change there"
            )


def _facts(
    grid: Grid, boxes: str, placing: Sequence[str], following: Sequence[str]
) -> Iterator[tuple[int, _Fact]]:
    """What each row says of each of its boxes, as (column, value, box, where the box is)."""
    titles: list[str] = []
    for number, row in grid.rows:
        if boxes not in titles:
            titles = [_SAME_COLUMN.get(title := cells.fold(str(cell)), title) for cell in row]
            continue
        values = dict(zip(titles, row, strict=False))
        names = str(values.get(boxes) or "")
        unbooked = values.get("period") in (None, period_text(None))
        if not names or (not values.get("truck") if "truck" in placing else unbooked):
            continue
        if values.get("action") == "load":
            values["load"] = values.get("gate")
        # A box that is missed, or that is not on board, has no size or no stop to compare.
        at_stop = values.get("action") in _AT_STOPS and values.get("size", 0) is not None
        compared = following if at_stop and not names.endswith("missed)") else ("load",)
        place = [_plain(values.get(title)) for title in placing]
        said = [(t, _plain(values[t])) for t in compared if values.get(t) is not None]
        names = re.sub(r" \((\d+ )?missed\)$", "", names)
        for name in (cells.unguard(names) if boxes == "container" else names).split(","):
            box = cells.fold(printable(re.sub(r" ×\d+$", "", name))).lstrip("'")
            yield from ((number, (*pair, box, *place)) for pair in said)


def _plain(cell: object) -> str:
    """A cell without what saving it again can change."""
    cell = _NAMESAKE.sub("", cell) if isinstance(cell, str) else cell
    try:
        minutes = time_cells.take_apart(cell).minutes
    except ValueError:
        minutes = None
    text = clock(minutes) if minutes is not None else cells.unguard(str(cell))
    return cells.fold(printable(text)).lstrip("'")
