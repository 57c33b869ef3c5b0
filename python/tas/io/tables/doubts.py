"""Warnings about what a table says in its title, and in the columns that no field reads."""

import datetime as dt
import re
from collections.abc import Callable, Container, Iterator, Mapping
from itertools import chain
from typing import NamedTuple

from tas.io.tables import cells, time_cells
from tas.io.tables.grids import rows_in_words
from tas.io.tables.headers import words_of
from tas.io.tables.row_filter import comparable
from tas.io.tables.table import Table, column_letter
from tas.model.table_settings import DateOrder
from tas.model.text import quote

_STATUS = re.compile(r"status|\b(customs|state|stage|stat|estado|etat|statut|stato)\b|状态|狀態")
# These say in any column that a row is off. The words below do so in a status or as a header.
_CALLED_OFF = (
    r"cancel+(ed|ado|ada|ato)?|canc|canx|cncl|cnx|cxl|cxld|void(ed)?|storn\w*|annul+\w*"
    r"|anulad[oa]|geannuleerd|已?取消|作废|취소|キャンセル|отмен\w*"
    r"|(on|customs?|line|freight) hold|do not (ship|deliver|move|load|dispatch)"
)
NOT_TO_MOVE = (
    r"delivered|done|completed?|finished|closed|deleted|rejected|withdrawn|rolled|postponed|holds?"
    r"|held|blocked|inactive|shipped|departed|gated in|in ?gated|erledigt|(aus)?geliefert|gesperrt"
    r"|unreleased|not (yet )?(released|cleared|available|ready|discharged)|on (board|vessel|water)"
    r"|(pending|awaiting) (release|clearance|customs|discharge)|zugestellt|entregad[oa]|livre"
    r"|已?完成|已送达|已进港|扣留"
)
NOT_TO_BOOK = (
    r"closed|full|fully booked|sold out|blocked|unavailable|not available|suspended|expired"
    r"|locked|disabled|geschlossen|ausgebucht|gesperrt|cerrado|completo|已满|关闭"
)
NO_HEADER = "(?!)"  # a pattern for a lookalike that only its values give away
_UNDONE = re.compile(r"\b(not|no|non|nicht|to be|released|cleared|lifted|removed|if|off)\b")
_NO = frozenset(("", "0", "no", "n", "false", "nein", "non", "否", "ok", "clear", "released"))
_SWITCH = re.compile(
    r"(is )?(active|enabled|valid|confirmed|open|bookable|(customs )?cleared|aktiv)"
)
_SWITCHED_OFF = frozenset(("0", "no", "n", "false", "nein", "non", "否"))
# Times that tell of the past or of a ship, and bind no truck.
_FOR_THE_RECORD = re.compile(
    r"\b([ea]t[abd]|vessel|ship\w*|sail\w*|depart\w*|arriv\w*|discharg\w*|creat\w*|enter\w*"
    r"|order\w*|book\w*|updat\w*|modif\w*|chang\w*|print\w*|export\w*|invoic\w*|receiv\w*"
    r"|issu\w*|as of|timestamp|erstellt|stand|abfahrt|ankunft)\b|船|创建|更新"
)
_WEEKDAY = re.compile(r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?")
_STAMP = re.compile(
    r"\b(exported|printed|created|updated|generated|downloaded|issued|as (of|at)|stand|erstellt"
    r"|gedruckt|impreso|generado|actualizado|version|rev)\b( \w+){0,2}$|导出|打印|更新"
)
_OPEN_ENDED = re.compile(r"\b(from|since|until|effective|ab|bis|desde|hasta)\b", re.I)
_CLOCK = re.compile(r"\d:[0-5]\d")


def warn_of_dead_rows(
    table: Table, words: str, *, anywhere: bool = False, but_for: Container[int] = ()
) -> None:
    """Rows that a status or a remark calls off. `words` are those of this kind of table.

    If they count `anywhere`, they do so where they stand alone in any column, or for a name.
    """
    off, dead = (re.compile(rf"\b({w})\b") for w in (_CALLED_OFF, f"{words}|{_CALLED_OFF}"))
    asked = {cells.fold(condition.header): condition.wanted for condition in table.reading.where}
    alone = re.compile(rf"((on|in|en|im|de|day) )?({words})( leave| day| today)?")
    titles, live = table.unread(), [pair for pair in table.rows if pair[0] not in but_for]
    if anywhere and (name := table.columns.get("name")) and name.at < len(table.titles):
        titles[name.at] = name.header
    for at, title in titles.items():
        header, wanted = words_of(title), asked.get(cells.fold(title), set())
        is_flag = dead.fullmatch(header.removeprefix("is "))
        pattern = dead if _STATUS.search(header) else off
        column = [row[at] for _, row in live]
        counts = any(re.fullmatch(r"[2-9]|\d\d+", comparable(cell)) for cell in set(column))
        marks = [
            cell
            for cell in dict.fromkeys(column)
            if comparable(cell) not in wanted
            and (
                (comparable(cell) not in _NO if is_flag else _says(pattern, cell))
                or (_SWITCH.fullmatch(header) and comparable(cell) in _SWITCHED_OFF and not counts)
                or (anywhere and any(map(alone.fullmatch, _phrases(cell))))
            )
        ]
        if marks:
            marked = set(marks)
            rows = rows_in_words(n for n, row in live if row[at] in marked)
            shown = " or ".join(quote(str(mark), 30) for mark in marks[:4])
            table.warn(
                f"{rows} marked {shown} in {quote(title)}, but read like any other; "
                f"choose rows with --where, as in --where {quote(f'{title}!={marks[0]}')}"
            )


def _says(pattern: re.Pattern[str], cell: object) -> bool:
    text = words_of(cell[:200]) if isinstance(cell, str) else ""
    found = pattern.search(text)
    return found is not None and not _UNDONE.search(text.replace(found[0], " "))


def _phrases(cell: object) -> Iterator[str]:
    return map(words_of, re.split(r"[(),;:/]| [-–] ", cell[:200]) if isinstance(cell, str) else ())


def warn_of_another_day(table: Table) -> None:
    """For rows without dates, which are read as the planning day's whatever the title says."""
    if table.reading.in_site or (day := table.reading.day) is None:
        return
    for title in (table.heading, table.grid.sheet):
        days = list(_days_in(title, day, table.reading.date_order))
        nearest = [min(readings, key=lambda found: abs(found - day)) for readings in days]
        if len(days) == 1 and _OPEN_ENDED.search(title):
            continue
        if nearest and not min(nearest) <= day <= max(nearest):
            table.warn(
                f"the title {quote(title)} names another day, but the rows are read as today's"
                f"{table.day_hint()}"
            )


def _days_in(title: str, day: dt.date, order: DateOrder | None) -> Iterator[list[dt.date]]:
    """The readings of each date in a text, but for those that tell when it was written."""
    text = re.sub(
        r"[,;:()\[\]_：（）]| del? |(?<=日)|(?<=[一-鿿])(?<![年月])(?=\d)", " ", title[:500]
    )
    words = text.split()
    at = 0
    while at < len(words):
        phrases = (" ".join(words[at : at + length]) for length in (3, 2, 1))
        date = next(filter(_is_date, phrases), "")
        if date and not _STAMP.search(words_of(" ".join(words[max(0, at - 3) : at]))):
            written, orders = time_cells.take_apart(date), [order] if order else time_cells.ORDERS
            if days := [d for each in orders if (d := time_cells.calendar_day(written, each, day))]:
                yield days
        at += len(date.split()) or 1


def _is_date(text: str) -> bool:
    """Without a year, 3-4 or "2 may" need be none."""
    written = time_cells.take_apart(text) if time_cells.is_time(text) else None
    if written is None or written.date is None:
        return False
    return bool(written.date[0] or (written.ordered and "may" not in text.split()))


class Lookalike(NamedTuple):
    """What a field is called, its headers' pattern in words, and a test of a column's values."""

    kind: str
    pattern: str
    fits: Callable[[str, list[object]], bool] | None = None


def warn_of_lookalikes(table: Table, kinds: Mapping[str, Lookalike]) -> None:
    """Ignored columns that seem to matter, by their header or else by what they hold."""
    for at, title in table.unread().items():
        column, words = [row[at] for _, row in table.rows], words_of(title)
        filled = [cell for cell in column if cell is not None]
        if not title and any(map(_is_time, filled)):
            table.warn(f"column {column_letter(at)} holds times, but is ignored: it has no header")
        if not (title and filled):
            continue
        named = (field for field, like in kinds.items() if re.search(like.pattern, words))
        held = (field for field, like in kinds.items() if like.fits and like.fits(words, column))
        if field := next(chain(named, held), None):
            table.warn(
                f"{quote(title)} looks like {kinds[field].kind}, but is ignored; settle it with "
                f"--columns {quote(f'{title}={field}')} or {quote(f'{title}=ignore')}"
            )


def times_ahead(table: Table, dates_only: bool, words: str, column: list[object]) -> bool:
    """Whether a column holds times after the planning day's start, or else dates after that day."""
    values, day = [cell for cell in dict.fromkeys(column) if cell is not None], table.reading.day
    if _FOR_THE_RECORD.search(words):
        return False
    if dates_only and all(_WEEKDAY.fullmatch(comparable(cell)) for cell in values):
        return len(values) > 1
    if not all(map(time_cells.is_time, values)):
        return False
    for written in map(time_cells.take_apart, values):
        if written.date and written.date[0] and day:  # 1-2 or 3.5 need be no date
            days = (time_cells.calendar_day(written, order, day) for order in time_cells.ORDERS)
            nearest = min(filter(None, days), key=lambda found: abs(found - day), default=day)
            if nearest > day or (nearest == day and written.minutes and not dates_only):
                return True
        elif written.minutes and not (written.elapsed or dates_only):
            return True
    return False


def _is_time(cell: object) -> bool:
    return isinstance(cell, dt.time | dt.date) or bool(_CLOCK.search(str(cell)))
