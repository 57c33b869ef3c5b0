"""The quotas in a table of periods."""

from functools import partial

from tas.io.tables import cells, doubts
from tas.io.tables.headers import counts_free_slots, words_of
from tas.io.tables.table import Table, rows_in_words
from tas.model.errors import Fault
from tas.model.text import quote

_BOOKED = {"quota_40": "booked_40", "quota_20": "booked_20", "quota": "booked"}
_LOOKALIKES = {
    "booked": ("slots already taken", r"book|\b(used|taken|reserv\w*|occup\w*|utili[sz]\w*)\b"),
    "quota": ("the slots still open", r"\b(free|avail\w*|remain\w*|left|spare|vacan\w*)\b"),
}
# Under these, an empty cell plainly sets no limit.
_LIMITS = {"quota", "limit", "max"}


def read_quotas(table: Table) -> list[dict[str, int]]:
    """Each row's quotas. Beside a size column, the quota is for that size."""
    rows: list[dict[str, int]] = [{} for _ in table.rows]
    sizes = table.read("size", cells.size)
    given = [name for name in _BOOKED if name in table.columns]
    for name in given:
        for row, size, quota in zip(rows, sizes, _open_slots(table, name), strict=True):
            if quota is not None:
                row[f"quota_{size}" if size and name == "quota" else name] = quota
    for name, booked in _BOOKED.items():
        if name not in given:
            table.ignore(booked)
    unread = [title for title in table.unread().values() if title]
    if table.rows and not given and unread and len(unread) == len(table.ignored):
        cause = (
            f"no column for the quota among {', '.join(map(quote, unread))}; name it "
            f"with --columns 'HEADER=quota', or use --columns {quote(unread[0] + '=ignore')}"
        )
        table.reading.faults.append((table.grid.source, Fault("", cause)))
        return rows
    headers = [table.columns[name].header for name in given]
    if unlimited := [table.number(at) for at, row in enumerate(rows) if not row]:
        plain = all(_LIMITS.intersection(words_of(header).split()) for header in headers)
        say = table.remark if plain and not any(map(counts_free_slots, headers)) else table.warn
        say(f"{rows_in_words(unlimited)} without a quota, read as no limit")
    settled = headers and all(map(counts_free_slots, headers))
    doubts.warn_of_lookalikes(table, {} if settled else _LOOKALIKES)
    return rows


def _open_slots(table: Table, name: str) -> list[int | None]:
    quotas, header, booked = _numbers(table, name), table.header(name), _BOOKED[name]
    worded = table.worded_blanks(name)
    if counts_free_slots(table.columns[name].header):
        table.ignore(booked)
        for index in worded:
            quotas[index] = 0
            table.remark(f"a dash or N/A in {header} is read as no slot")
        if name != "quota" and None in quotas and "quota" not in table.columns:
            table.warn(f"an empty cell in {header} is read as no limit for that size")
        return quotas
    if worded:
        table.warn(
            f"{rows_in_words(map(table.number, worded))} with a dash or N/A in {header}, "
            "read as no limit; write 0 for no slot, or leave the cell empty"
        )
    if booked in table.columns:
        table.remark(f"the quota is {header} less {table.header(booked)}")
    return [
        None if quota is None else max(0, quota - (taken or 0))
        for quota, taken in zip(quotas, _numbers(table, booked), strict=True)
    ]


def _numbers(table: Table, name: str) -> list[int | None]:
    return table.read(name, partial(cells.whole, mark=cells.decimal_mark(table.cells(name))))
