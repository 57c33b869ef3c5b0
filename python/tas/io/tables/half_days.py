"""AM and PM in a column of their own."""

import re
from collections.abc import Mapping

from tas.io.tables.grids import rows_in_words
from tas.io.tables.headers import words_of
from tas.io.tables.table import Table, column_letter
from tas.io.tables.time_cells import Written
from tas.model.text import quote

_NOON = 720
_STARTS = {"am": 0, "pm": _NOON, "上午": 0, "下午": _NOON}
_HEADER = re.compile(r"^$|\ba ?m (or )?p ?m\b|\b(ampm|meridi[ea][mn])\b|上午 ?下午|上下午")


def settle_half_days(table: Table, written: Mapping[str, list[Written | None]]) -> None:
    """Read such columns into `written` if each time has its own. Warn of rows that disagree."""
    halves = {at: found for at in table.unread() if (found := _halves(table, at))}
    if not halves:
        return
    clocks = [name for name, column in written.items() if any(map(_on_the_clock, column))]
    places = {name: table.columns[name].at for name in clocks}
    # Each belongs to the nearest time on its left. Of a range, that is the end.
    owners = {
        at: min(reversed(clocks), key=lambda name: (places[name] > at, abs(places[name] - at)))
        for at in (halves if clocks else ())
    }
    one_each = sorted(owners.values()) == sorted(clocks)
    for at, name in owners.items():
        title, column = table.titles[at], written[name]
        if one_each and _HEADER.search(words_of(title)):
            table.take(f"AM or PM of {name}", at)
            column[:] = map(_in_half, column, halves[at])
        pairs = enumerate(zip(column, halves[at], strict=True))
        if rows := [table.number(index) for index, pair in pairs if _disagree(*pair)]:
            table.warn(
                f"{rows_in_words(rows)} where the AM or PM in "
                f"{quote(title) if title else f'column {column_letter(at)}'} is ignored, though "
                f"{table.header(name)} is in the other half of the day; write 14:30 or 2:30 PM"
            )


def _halves(table: Table, at: int) -> list[int | None]:
    """When each row's half of the day starts, if the column holds nothing else."""
    starts: list[int | None] = []
    for _, row in table.rows:
        starts.append(_STARTS.get(re.sub(r"[. ]", "", str(row[at]).lower())))
        if starts[-1] is None and row[at] is not None:
            return []
    return starts if any(start is not None for start in starts) else []


def _on_the_clock(time: Written | None) -> bool:
    return bool(time and time.minutes and not time.elapsed)


def _in_half(time: Written | None, start: int | None) -> Written | None:
    if time is None or start is None or time.elapsed or not 60 <= (time.minutes or 0) < _NOON + 60:
        return time
    return time._replace(minutes=(time.minutes or 0) % _NOON + start)


def _disagree(time: Written | None, start: int | None) -> bool:
    if time is None or start is None or not _on_the_clock(time):
        return False
    return ((time.minutes or 0) - start) % (2 * _NOON) > _NOON  # a half includes its end
