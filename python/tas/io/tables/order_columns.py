"""Settle by their values the columns of orders that a header alone does not.

"From" may hold times, "Customer" may only be who pays, and "Type" may say Import or Export.
"""

import re
from collections.abc import Callable

from tas.io.tables import cells, order_words, time_cells
from tas.io.tables.draft import Draft
from tas.io.tables.headers import words_of
from tas.io.tables.table import Table
from tas.model.text import quote

PLACES = ("terminal", "origin", "destination", "customer", "via", "empty_return", "empty_from")
_ONLY_WITH_CUSTOMERS = (
    "live", "tare", "via_min", "empty_return", "empty_from", "latitude", "longitude",
    "handling_min", "appointment", "appointment_end", "appointment_date",
)  # fmt: skip
_MAY_BE_DIRECTION = re.compile(
    r"\b(category|dir|move|type|trade|transaction|operacion|movimiento|tipo)\b|sart$|类型"
)
_SAMPLE = 200


def settle_columns(table: Table, draft: Draft) -> None:
    has = table.columns.__contains__
    own = [table.columns[name].header for name in ("origin", "terminal") if has(name)]
    if own == ["origin", "terminal"] and not (has("direction") or has("destination")):
        table.rename("terminal", "destination")  # as in a problem file
    if not (draft.sites or draft.tags):
        _spare_a_plain_site(table)
    _discover(table, "direction", order_words.direction, share=0.5)
    _settle_customer(table)
    if table.is_guessed("ready") and not has("origin") and _names_places(table, draft, "ready"):
        table.rename("ready", "origin")  # Pickup may say when, or where
    if table.is_guessed("customer") and not (has("direction") or (has("origin") and has("live"))):
        table.ignore("customer")
    for name in PLACES:
        if table.is_guessed(name):
            _settle_place(table, draft, name)
    if has("direction") or has("origin"):
        _discover(table, "live", order_words.live)
        _discover(table, "empty", order_words.empty)
    else:
        _warn_of_imports(table, draft)
    if table.is_guessed("empty") and not _some(table, "empty", empty_reader(table)):
        table.ignore("empty")
    if not (has("customer") or has("via") or has("origin") or (has("destination") and draft.sites)):
        said = [cell for cell in table.values("live") if cells.fits(order_words.live, cell)]
        if any(map(order_words.live, said)) and table.is_guessed("live"):
            table.warn(f"{table.header('live')} is ignored, since no column gives the customer")
        for name in filter(table.is_guessed, _ONLY_WITH_CUSTOMERS):
            table.ignore(name)


def _spare_a_plain_site(table: Table) -> None:
    """A yard with one kind of truck is not stopped by words of its own in these columns."""
    checks = {"direction": order_words.direction, "hazardous": order_words.hazardous}
    for name in filter(table.is_guessed, (*checks, "needs")):
        fitting = [name in checks and cells.fits(checks[name], c) for c in table.values(name)]
        if fitting and not (all if name == "hazardous" else any)(fitting):
            header = table.columns[name].header
            table.warn(
                f"{quote(header)} is ignored, as tas cannot act on its words; "
                f"--columns {quote(header + '=ignore')} says that this is right"
            )
            table.ignore(name)


def empty_reader(table: Table) -> Callable[[object], bool]:
    """Yes and no make sense only under the header Empty."""
    if "empty" in table.columns and words_of(table.columns["empty"].header) in (
        "empty",
        "set empty",
    ):
        return lambda cell: (cells.yes if cells.fits(cells.yes, cell) else order_words.empty)(cell)
    return order_words.empty


def _some(table: Table, name: str, parse: Callable[[object], object]) -> bool:
    return any(cells.fits(parse, cell) for cell in table.values(name)[:_SAMPLE])


def _discover(table: Table, name: str, parse: Callable[[object], object], share: float = 1) -> None:
    """Take a column of any name if this share of its different values spell the field out."""

    def spells_it_out(may_be_short: bool, cell: object) -> bool:
        is_word = isinstance(cell, str) and (len(cell) > 2 or not cell.isascii() or may_be_short)
        # Drop alone may as well say how the customer takes the box.
        other = order_words.live if name == "direction" else cells.yes
        return is_word and cells.fits(parse, cell) and not cells.fits(other, cell)

    for at, title in () if name in table.columns else table.unread().items():
        hinted = name == "direction" and bool(_MAY_BE_DIRECTION.search(words_of(title)))
        found = [cell for cell in dict.fromkeys(row[at] for _, row in table.rows) if cell]
        if 0 < len(found) <= 20 and sum(spells_it_out(hinted, c) for c in found) >= share * len(
            found
        ):
            table.take(name, at)
            return


def _settle_customer(table: Table) -> None:
    """Of a consignee and a shipper, the truck visits the one on this side of the sea."""
    both = table.columns.keys() >= {"consignee", "shipper", "direction"}
    if both and "customer" not in table.columns:
        imports = _imports(table)
        rows = zip(*map(table.cells, ("direction", "consignee", "shipper")), strict=True)
        visited = [consignee if move in imports else shipper for move, consignee, shipper in rows]
        table.add("customer", table.columns["consignee"], visited)
        return
    for name in ("consignee", "shipper"):
        if "customer" not in table.columns:
            table.rename(name, "customer")
        table.ignore(name)


def _names_places(table: Table, draft: Draft, name: str) -> bool:
    found = table.values(name)[:_SAMPLE]
    return any(draft.places.knows(cell) and not time_cells.is_time(cell) for cell in found)


def _settle_place(table: Table, draft: Draft, name: str) -> None:
    """Ignore a column that names no place at all, where the table makes sense without it."""
    found, has = table.values(name), table.columns.__contains__
    others = any(map(has, {"terminal", "destination"} - {name}))
    if not others or not found or any(map(draft.places.knows, found)):
        return
    if any(map(time_cells.is_time, found[:_SAMPLE])) and name != "customer":
        table.ignore(name)
    elif name == "terminal":
        if any(map(draft.places.knows, table.values("destination"))):
            table.ignore(name)
    elif name == "destination" and not (has("origin") or _imports(table)):
        table.ignore(name)  # the port that a ship takes the box to
    elif not (draft.sites or has("latitude")):
        header = table.columns[name].header
        table.warn(
            f"{quote(header)} names no place that the site has, and is ignored; add its places "
            f"with --sites, or use --columns {quote(header + '=ignore')}"
        )
        table.ignore(name)


def _imports(table: Table) -> set[object]:
    """The directions that collect a box, as the table spells them."""
    moves = (c for c in table.values("direction") if cells.fits(order_words.direction, c))
    return {cell for cell in moves if order_words.direction(cell).collects}


def _warn_of_imports(table: Table, draft: Draft) -> None:
    """Without a direction or an origin, all boxes leave from the yard. Some columns say not."""
    if {"terminal", "destination"} <= table.columns.keys():
        return
    hints = [table.header("lfd")] if table.is_guessed("lfd") and table.values("lfd") else []
    if table.is_guessed("lfd"):
        table.ignore("lfd")
    for at, title in table.unread().items() if draft.sites and "terminal" in table.columns else ():
        texts = {str(row[at])[:200] for _, row in table.rows[:_SAMPLE] if row[at]}
        if any(name in draft.sites for text in texts for name in draft.places.near(text)):
            hints.append(quote(title))
    if hints:
        table.warn(
            f"no column gives a direction, so every box leaves from the yard, in spite of "
            f"{' and '.join(hints)}; use --set direction=import or export, or name the column"
        )
