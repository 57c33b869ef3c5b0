"""Warnings about orders that can be read, but that may not be what was meant."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from tas.io.tables import cells, doubts, time_cells
from tas.io.tables.amounts import LIGHTEST_T
from tas.io.tables.draft import Hours
from tas.io.tables.grids import rows_in_words
from tas.io.tables.headers import words_of
from tas.io.tables.table import Table
from tas.io.tables.time_columns import Times
from tas.model.frame_times import is_midnight, midnight_doubt
from tas.model.raw_values import Values
from tas.model.text import counted, quote
from tas.model.times import DAY, clock


def _names_hazards(_: str, column: list[object]) -> bool:
    return any(isinstance(cell, str) and _UN_NUMBER.search(cell) for cell in set(column))


_LOOKALIKES = {
    "due": doubts.Lookalike(
        "a deadline",
        r"cut ?off|deadline|\b(cuts?|due|closing|close|latest|lfd|lrd|last free|free time|expir\w*"
        r"|(deliver\w*|need\w*|requir\w*|arrive|return|in) (by|before)|no later|until|appt"
        r"|appointment|(delivery|required) (date|time|window)|limite|cierre|vencimiento|cloture"
        r"|(liefer)?termin|spatestens)\b|^delivery$|frist|schluss|截|最晚|期限",
    ),
    "slot": doubts.Lookalike(
        "an appointment already held", r"^(time ?)?(slot|window)( time)?$|^zeitfenster$"
    ),
    "hazardous": doubts.Lookalike(
        "a mark of hazardous goods", r"\b(haz\w*|dangerous|imdg|adr|dg)\b|gefahr|危", _names_hazards
    ),
    "ready": doubts.Lookalike(
        "a ready time", r"\b(erd|earliest|ready|avail\w* (from|date|time)|not before)\b"
    ),
    "weight": doubts.Lookalike(
        "a weight",
        r"weight|gewicht|\b(wt|wgt|wght|[gn] ?w|vgm|mass|tare|tara|gross|net|netto|brutto|payload"
        r"|kgs?|kilos?|lbs?|tons?|tonnes|tonnage|poids|peso)\b|重",
    ),
}
_CARGO_ONLY = re.compile(r"\b(cargo|net+o?|goods|payload|commodity)|净重|货重")
_PACKAGES = re.compile(
    r"\b(cartons?|ctns?|pallets?|plts?|pieces|pcs|packages?|pkgs?|bags|drums|cases|colli|stuck)\b|件"
)
_DEADLINES = ("due", "due_date", "collect_by", "lfd", "appointment", "slot", "via_latest")
_STARTS = ("from", "start", "after", "von", "ab", "desde")
_BOX_HEADER = re.compile(r"container|\b(cntr|ctr|box|unit|twin|2nd|second)|箱")
_NUMBER_IN_TEXT = re.compile(r"\b[a-z]{3}u ?\d{6}(?:-?\d)?\b", re.I)
_UN_NUMBER = re.compile(r"\bUN ?\d{4}\b|\b(?i:(imo|imdg|adr|dg) class) ?[1-9]")
_CONTAINER_NUMBER = re.compile(r"[a-z]{3}[ujz]\d{6,7}")


def warn_of_orders(table: Table, columns: Mapping[str, Sequence[Any]]) -> None:
    doubts.warn_of_dead_rows(table, doubts.NOT_TO_MOVE)
    doubts.warn_of_lookalikes(table, _lookalikes(table))
    keys = [_id_key(name or "") for name in columns["id"]]
    _further_boxes(table, columns["id"], keys, columns.get("count") or [None] * len(keys))
    _spellings(table, columns["id"], keys)
    _counts(table, keys, columns.get("count", ()))
    _weights(table, columns.get("weight_t", ()))
    for name, key in (("count", "count"), ("weight", "weight_t")):
        zeros = [table.number(at) for at, value in enumerate(columns.get(key, ())) if value == 0]
        if zeros and not table.reading.in_site:
            table.warn(f"{rows_in_words(zeros)} with 0 in {table.header(name)}")


def _lookalikes(table: Table) -> dict[str, doubts.Lookalike]:
    """No list has every word for a deadline, so any times count if the table has no other."""
    kinds = dict(_LOOKALIKES)
    if "hazardous" in table.columns:
        del kinds["hazardous"]
    if table.columns.keys().isdisjoint(_DEADLINES):
        ahead = partial(doubts.times_ahead, table, False)
        kinds["due"] = kinds["due"]._replace(fits=lambda h, c: h not in _STARTS and ahead(h, c))
        kinds["ready"] = kinds["ready"]._replace(fits=ahead)
    for name in ("due", "ready"):
        first = next((cell for cell in table.cells(name) if time_cells.is_time(cell)), None)
        undated = first is not None and time_cells.take_apart(first).date is None
        if undated and f"{name}_date" not in table.columns:
            kind, fits = (
                f"the date of {table.header(name)}",
                partial(doubts.times_ahead, table, True),
            )
            kinds = {f"{name}_date": doubts.Lookalike(kind, doubts.NO_HEADER, fits)} | kinds
    return kinds


def _further_boxes(
    table: Table, ids: Sequence[str | None], keys: Sequence[str], counts: Sequence[int | None]
) -> None:
    """Two boxes that share a truck are often given one row."""
    others = [at for at, title in table.unread().items() if _BOX_HEADER.search(words_of(title))]
    known, found = set(keys), []
    for index, (name, count) in enumerate(zip(ids, counts, strict=True)):
        if others or len(name or "") > 20:
            beside = (str(table.rows[index][1][at] or "") for at in others)
            own = set(map(_id_key, _NUMBER_IN_TEXT.findall(name or "")))
            more = set(map(_id_key, _NUMBER_IN_TEXT.findall(" ".join(beside)))) - known
            if own and len(own | more) > (count or 1):
                found.append(table.number(index))
    if found and not table.reading.in_site:
        table.warn(
            f"{rows_in_words(found)} with more container numbers than boxes; give each box a row"
        )


def is_container_number(name: str) -> bool:
    return bool(_CONTAINER_NUMBER.fullmatch(_id_key(name)))


def _id_key(name: str) -> str:
    """An id without case, spaces or punctuation. 1-11 and 11-1 stay apart."""
    folded = cells.fold(name)
    bare = re.sub(r"[\W_]", "", folded)
    if bare == folded or _CONTAINER_NUMBER.fullmatch(bare):
        return bare
    return re.sub(r"(?<=[^\W\d_])[-./_](?=\w)|(?<=\w)[-./_](?=[^\W\d_])", "", folded)


def _spellings(table: Table, ids: Sequence[str | None], keys: Sequence[str]) -> None:
    rows: dict[str, list[int]] = defaultdict(list)
    for index, key in enumerate(keys):
        rows[key].append(index)
    for key in list(rows):  # a container number may be written without its check digit
        if key[:-1] in rows and _CONTAINER_NUMBER.fullmatch(key[:-1]):
            rows[key] += rows.pop(key[:-1])
    alike = [found for key, found in rows.items() if key and len({ids[at] for at in found}) > 1]
    if alike:
        spellings = " and ".join(quote(ids[at]) for at in alike[0][:3])
        numbers = sorted(table.number(at) for found in alike for at in found)
        table.warn(
            f"{rows_in_words(numbers)} with ids that differ only in spelling, such as "
            f"{spellings}; each is planned as a box of its own"
        )


def _counts(table: Table, keys: Sequence[str], counts: Sequence[int | None]) -> None:
    """A quantity beside one container's number counts its cargo, not boxes."""
    several = [index for index, count in enumerate(counts) if count and count > 1]
    if not several:
        return
    header = table.columns["count"].header
    named = "id" in table.columns and table.columns["id"].rank == 0
    of_cargo = _PACKAGES.search(words_of(header)) or (named and cells.fold(header) != "count")
    others = table.unread()

    def is_doubtful(index: int) -> bool:
        row = table.rows[index][1]
        beside = " ".join(words_of(str(row[at])[:200]) for at in others)
        return bool(
            of_cargo or _CONTAINER_NUMBER.fullmatch(keys[index]) or _PACKAGES.search(beside)
        )

    if table.columns["count"].rank >= 0 and (found := list(filter(is_doubtful, several))):
        boxes = counted(sum(counts[index] or 0 for index in found), "box")
        table.warn(
            f"{quote(header)} makes {boxes} of {rows_in_words(map(table.number, found))}; "
            f"if it counts the cargo in a box, use --columns {quote(header + '=ignore')}"
        )


def _weights(table: Table, weights: Sequence[float | None]) -> None:
    if not (known := [weight for weight in weights if weight]):
        return
    header = table.columns["weight"].header
    if max(known) < LIGHTEST_T:
        table.warn(f"no box weighs over {max(known):g} t; is {quote(header)} in tonnes?")
    if _CARGO_ONLY.search(words_of(header)) and "gross" not in words_of(header):
        table.warn(
            f"{quote(header)} is read as the whole weight, but a cargo weight leaves out the box "
            "itself, some 2 to 4 t; give the gross weight"
        )


def warn_of_types(table: Table, orders: Sequence[Values], limited: set[str]) -> None:
    """A quota holds nothing back if the orders call its type something else."""
    if table.reading.in_site or not (
        own := limited - {"import", "export", "empty", "collect", "drop"}
    ):
        return
    used = {order[key] for order in orders for key in ("collect_type", "drop_type") if key in order}
    if own - used and used - limited:
        table.warn(
            f"no order has the type {quote(min(own - used))}, which has a quota, and "
            f"{quote(min(used - limited))} has none; add the columns Collect type and Drop type"
        )


def warn_of_times(
    table: Table, orders: Sequence[Values], hours: Hours, times: Mapping[str, Times]
) -> None:
    ready, due = (times.get(name) or [None] * len(orders) for name in ("ready", "due"))
    early, late = [], 0
    for order, ready_at, due_at in zip(orders, ready, due, strict=True):
        gate = hours.get(order.get("terminal") or order.get("destination", ""))
        if gate and due_at and not due_at.names_day and due_at.minutes < gate[0]:
            early.append(due_at.minutes)
        gate = hours.get(order.get("origin", ""), gate)
        late += bool(gate and ready_at and order.get("ready", 0) > gate[1])
    if early:
        table.warn(
            f"{counted(len(early), 'cut-off')} before the gate opens; "
            f"if {clock(early[0])} means the next day, write {clock(early[0] + DAY)}"
        )
    if late:
        table.warn(f"{counted(late, 'order')} ready only after the gate closes{table.day_hint()}")
    _midnights(table, due)
    dated = [time.wall for time in due if time and time.has_date]
    closing = max((closes for _, closes in hours.values()), default=0)
    own_day = table.reading.day and not (table.reading.day_is_given or table.reading.in_site)
    if own_day and dated and min(dated) >= max(closing, DAY):
        table.warn(
            f"no cut-off falls on the site's date, {table.reading.day}, and the first is "
            f"{counted(int(min(dated) // DAY), 'day')} later; give the planning day with --date"
        )


def _midnights(table: Table, due: Times) -> None:
    """Programs write a date alone as 00:00. Only a file that has other times tells them apart."""
    pairs = zip(table.cells("due"), due, strict=True)
    timed = [(cell, t.wall) for cell, t in pairs if t and t.has_date and t.names_time]
    midnights = [cell for cell, minutes in timed if minutes % DAY == 0]
    if table.from_python and len(midnights) < len(timed):
        midnights = list(filter(is_midnight, midnights))
    elif len(midnights) < len(timed):
        midnights = [cell for cell, minutes in timed if minutes == 0]
    if midnights:
        table.warn(midnight_doubt(len(midnights)))
