"""Warnings about what a table says in the columns that no field reads."""

import datetime as dt
import re
from collections.abc import Mapping

from tas.io.tables import cells
from tas.io.tables.headers import words_of
from tas.io.tables.row_filter import comparable
from tas.io.tables.table import Table, column_letter, rows_in_words
from tas.model.text import quote

_STATUS = re.compile(r"status|\b(state|stage|stat|estado|etat|statut|stato)\b|状态|狀態")
# These say in any column that a row is off. The words below do so in a status or as a header.
_CALLED_OFF = (
    r"cancel+(ed|ado|ada|ato)?|canc|cxl|cxld|void(ed)?|storn\w*|annul+\w*|anulad[oa]|geannuleerd"
    r"|(on|customs?|line|freight) hold|do not (ship|deliver|move|load|dispatch)|已?取消|作废"
)
NOT_TO_MOVE = (
    r"delivered|done|completed?|finished|closed|deleted|rejected|withdrawn|rolled|postponed|holds?"
    r"|held|blocked|inactive|shipped|departed|gated in|in ?gated|erledigt|(aus)?geliefert|gesperrt"
    r"|zugestellt|entregad[oa]|livre|已?完成|已送达|已进港|扣留"
)
NOT_TO_BOOK = (
    r"closed|full|fully booked|sold out|blocked|unavailable|not available|suspended|expired"
    r"|geschlossen|ausgebucht|gesperrt|cerrado|completo|已满|关闭"
)
_UNDONE = re.compile(r"\b(not|no|non|nicht|to be|released|cleared|lifted|removed|if|off)\b")
_NO = frozenset(("", "0", "no", "n", "false", "nein", "non", "否", "ok", "clear", "released"))
_CLOCK = re.compile(r"\d:[0-5]\d")


def warn_of_dead_rows(table: Table, words: str) -> None:
    """Rows that a status or a remark calls off. `words` are those of this kind of table."""
    off, dead = (re.compile(rf"\b({w})\b") for w in (_CALLED_OFF, f"{words}|{_CALLED_OFF}"))
    asked = {cells.fold(condition.header): condition.wanted for condition in table.reading.where}
    for at, title in table.unread().items():
        header, wanted = words_of(title), asked.get(cells.fold(title), set())
        is_flag = dead.fullmatch(header.removeprefix("is "))
        pattern = dead if _STATUS.search(header) else off
        column = [row[at] for _, row in table.rows]
        marks = [
            cell
            for cell in dict.fromkeys(column)
            if comparable(cell) not in wanted
            and (comparable(cell) not in _NO if is_flag else _says(pattern, cell))
        ]
        if marks:
            marked = set(marks)
            rows = rows_in_words(n for n, row in table.rows if row[at] in marked)
            shown = " or ".join(quote(str(mark), 30) for mark in marks[:4])
            table.warn(
                f"{rows} marked {shown} in {quote(title)}, but read like any other; "
                f"choose rows with --where, as in --where {quote(f'{title}!={marks[0]}')}"
            )


def _says(pattern: re.Pattern[str], cell: object) -> bool:
    text = words_of(cell[:200]) if isinstance(cell, str) else ""
    found = pattern.search(text)
    return found is not None and not _UNDONE.search(text.replace(found[0], " "))


def warn_of_lookalikes(table: Table, kinds: Mapping[str, tuple[str, str]]) -> None:
    """Ignored columns that seem to matter. `kinds` has each field's name and pattern in words."""
    for at, title in table.unread().items():
        filled = [row[at] for _, row in table.rows if row[at] is not None]
        if not title and any(map(_is_time, filled)):
            table.warn(f"column {column_letter(at)} holds times, but is ignored: it has no header")
        for field, (kind, pattern) in kinds.items():
            if filled and re.search(pattern, words_of(title)):
                table.warn(
                    f"{quote(title)} looks like {kind}, but is ignored; settle it with "
                    f"--columns {quote(f'{title}={field}')} or {quote(f'{title}=ignore')}"
                )
                break


def _is_time(cell: object) -> bool:
    return isinstance(cell, dt.time | dt.date) or bool(_CLOCK.search(str(cell)))
