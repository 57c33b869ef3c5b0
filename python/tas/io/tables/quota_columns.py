"""The quotas in a table of periods."""

import re
from functools import partial

from tas.io.tables import cells, doubts, order_words, time_cells
from tas.io.tables.grids import rows_in_words
from tas.io.tables.header_words import TYPES
from tas.io.tables.headers import counts_free_slots, words_of
from tas.io.tables.table import Table
from tas.model.errors import Fault
from tas.model.raw_values import Values
from tas.model.text import quote

# By size, by type of transaction or, under None, for all boxes.
Quotas = dict[int | str | None, int]

_FIELDS: dict[int | str | None, str] = {40: "quota_40", 20: "quota_20", None: "quota"}
_BOOKED = {"quota_40": "booked_40", "quota_20": "booked_20", "quota": "booked"}
_LOOKALIKES = {
    "booked": doubts.Lookalike(
        "slots already taken", r"book|\b(used|taken|reserv\w*|occup\w*|utili[sz]\w*)\b"
    ),
    "quota": doubts.Lookalike(
        "the slots still open", r"\b(free|avail\w*|remain\w*|left|spare|vacan\w*)\b"
    ),
}
# Under these, an empty cell plainly sets no limit.
_LIMITS = {"quota", "limit", "max"}
_NO_COUNT = re.compile(
    r"^$|\b(no|nr|num|number|id|row|line|seq\w*|index|lanes?|gates?|berth|block|zone|shift|slot"
    r"|period|hours?|\w*day|week|month|min\w*|duration|priority|price|fee|cost|unnamed)\b|序号"
)
_NO_SLOT = re.compile(
    f"{doubts.NOT_TO_BOOK}|no( slots?)?|n|false|booked( out)?|voll|belegt|nein|lleno|否|满"
)
_NO_LIMIT = re.compile(r"unlimited|no limit|unbegrenzt|sin limite|不限")
_SOME = re.compile(r"yes|y|true|open|available|free|frei|ja|si|disponible|libre|是|可预?约")
_FRACTION = re.compile(r"(\d{1,9}) ?(?:/|of|von|de) ?(\d{1,9})")
_AT_LEAST = re.compile(r"(?:>=? ?|≥ ?)?(\d{1,9}) ?(?:\+|slots?|left|free|available)?", re.I)


def read_quotas(table: Table) -> list[Quotas]:
    """Each row's quotas. Beside a column for size or type, the quota is for that kind."""
    rows: list[Quotas] = [{} for _ in table.rows]
    kinds = _kinds(table)
    fields = _FIELDS | {name: f"quota_{name}" for name in TYPES}
    fields |= table.prefixed("quota[ _](?:by[ _])?type").items()
    given = {key: name for key, name in fields.items() if name in table.columns}
    for key, name in given.items():
        for row, kind, quota in zip(rows, kinds, _open_slots(table, name), strict=True):
            if quota is not None:
                row[kind if key is None else key] = quota
    for name, booked in _BOOKED.items():
        if name not in table.columns:
            table.ignore(booked)
    unread = [title for title in table.unread().values() if title]
    if table.rows and not given and unread and len(unread) == len(table.ignored):
        cause = (
            f"no column for the quota among {', '.join(map(quote, unread))}; name it "
            f"with --columns 'HEADER=quota', or use --columns {quote(unread[0] + '=ignore')}"
        )
        table.reading.faults.append((table.grid.source, Fault("", cause)))
        return rows
    headers = [table.columns[name].header for name in given.values()]
    if unlimited := [table.number(at) for at, row in enumerate(rows) if not row]:
        plain = all(_LIMITS.intersection(words_of(header).split()) for header in headers)
        free = any(map(counts_free_slots, headers)) and not table.reading.in_site
        say = table.remark if plain and not free else table.warn
        say(f"{rows_in_words(unlimited)} without a quota, read as no limit")
    settled = headers and all(map(counts_free_slots, headers))
    lookalikes = {} if settled else dict(_LOOKALIKES)
    if lookalikes and "booked" not in table.columns:
        lookalikes["booked"] = lookalikes["booked"]._replace(fits=partial(_counts_slots, rows))
    first = next((cell for cell in table.cells("start") if time_cells.is_time(cell)), None)
    if "date" not in table.columns and not (first and time_cells.take_apart(first).date):
        fits = partial(doubts.times_ahead, table, True)
        lookalikes["date"] = doubts.Lookalike("the slots' day", doubts.NO_HEADER, fits)
    doubts.warn_of_lookalikes(table, lookalikes)
    return rows


def _counts_slots(rows: list[Quotas], words: str, column: list[object]) -> bool:
    """Whole numbers that all fit within their row's quota, whatever they are called."""
    pairs = [(row, cell) for row, cell in zip(rows, column, strict=True) if cell is not None]
    return (
        not _NO_COUNT.search(words)
        and all(
            row and cells.fits(partial(cells.whole, most=sum(row.values())), cell)
            for row, cell in pairs
        )
        and any(cells.whole(cell) for _, cell in pairs)
    )


def _kinds(table: Table) -> list[int | str | None]:
    """The size or the type that each row is for. A column called Type may hold either."""
    words = map(str, table.values("size") if table.is_guessed("size") else ())
    named = (order_words.transaction(word) for word in words if cells.fits(cells.label, word))
    if "type" not in table.columns and any(name in TYPES for name in named):
        table.rename("size", "type")
    kinds: list[int | str | None] = []
    pairs = zip(
        table.read("size", cells.size), table.read("type", order_words.transaction), strict=True
    )
    for index, (size, kind) in enumerate(pairs):
        if size and kind:
            table.fault(index, "type", "a quota is for a size or for a type, but not for both")
        kinds.append(min(size, 40) if size else kind)
    return kinds


def as_period(table: Table, quotas: Quotas) -> Values:
    """The quotas of a period's rows as its fields. A kind that has no row has no slot."""
    for name, kinds in (("size", (20, 40)), ("type", tuple(TYPES))):
        listed = quotas.keys() & set(kinds)
        if name in table.columns and None not in quotas and 0 < len(listed) < len(kinds):
            table.remark(f"a period listed for one {name} has no slot for a {name} without a row")
            quotas = {**dict.fromkeys(kinds, 0), **quotas}
    period: Values = {_FIELDS[key]: quota for key, quota in quotas.items() if key in _FIELDS}
    by_type = {key: quota for key, quota in quotas.items() if key not in _FIELDS}
    return period | ({"quota_by_type": by_type} if by_type else {})


def _open_slots(table: Table, name: str) -> list[int | None]:
    column, header, booked = table.columns[name], table.header(name), _BOOKED.get(name, "")
    parse = partial(_slots, table, name, cells.decimal_mark(table.cells(name)))
    quotas, worded = table.read(name, parse), table.worded_blanks(name)
    if counts_free_slots(column.header) or column.unit.endswith("slots"):
        table.ignore(booked)
        for index in worded:
            quotas[index] = 0
            table.remark(f"a dash or N/A in {header} is read as no slot")
        if None in quotas and "quota" not in table.columns:
            table.warn(f"an empty cell in {header} is read as no limit for that kind")
        return quotas
    if worded:
        table.warn(
            f"{rows_in_words(map(table.number, worded))} with a dash or N/A in {header}, "
            "read as no limit; write 0 for no slot, or leave the cell empty"
        )
    if booked in table.columns:
        table.remark(f"the quota is {header} less {table.header(booked)}")
    taken = table.read(booked, partial(cells.whole, mark=cells.decimal_mark(table.cells(booked))))
    return [
        None if quota is None else max(0, quota - (used or 0))
        for quota, used in zip(quotas, taken, strict=True)
    ]


def _slots(table: Table, name: str, mark: str | None, cell: object) -> int | None:
    """A number of slots, as a portal shows it: 3, Full, 10+, Yes or 3/10."""
    if not isinstance(cell, str | bool):
        return cells.whole(cell, mark)
    text, column = str(cell), table.columns[name]
    if found := _AT_LEAST.fullmatch(text):
        return cells.whole(found[1])
    if _NO_SLOT.fullmatch(words := words_of(text[:200])):
        return 0
    if _NO_LIMIT.fullmatch(words):
        return None
    if _SOME.fullmatch(words):
        table.warn(
            f"{quote(text)} in {table.header(name)} gives no number, and is read as no limit"
        )
        return None
    if (found := _FRACTION.fullmatch(text)) and int(found[1]) <= int(found[2]):
        readings = {"free slots": int(found[1]), "taken slots": int(found[2]) - int(found[1])}
        if column.unit not in readings:
            flags = " or ".join(
                quote(f"{column.header}=quota_{part}") for part in ("free", "taken")
            )
            example = next(c for c in table.values(name) if _FRACTION.fullmatch(str(c)))
            table.warn(
                f"{quote(example)} in {table.header(name)} is ambiguous: its first number may be "
                "the slots free or those taken, so the fewer are used; "
                f"settle it with --columns {flags}"
            )
        return readings.get(column.unit, min(readings.values()))
    return cells.whole(cell, mark)
