"""A table of trucks: the groups of a site, or who is working today."""

from tas.io.tables import cells, doubts, site_fields
from tas.io.tables.draft import Draft
from tas.io.tables.grids import rows_in_words
from tas.io.tables.order_words import HAZARD_TAGS
from tas.io.tables.place_tables import mark_cells, read_records
from tas.io.tables.table import Table
from tas.model.raw_values import Values, items, yard_name
from tas.model.text import quote, suggestion

_NOT_WORKING = (
    r"off( duty| road)?|out( of service)?|sick|ill|leave|holiday|vacation|absent|workshop|repair"
    r"|vor|oos|maintenance|broken( down)?|unavailable|inactive|krank|urlaub|werkstatt|defekt"
    r"|frei|libre|descanso|enfermo|taller|baja|vacaciones|维修|休息|请假"
)
_LOOKALIKES = {
    "back_by": doubts.Lookalike(
        "the hours of a shift", r"\b(shift|hours|start\w*|end|finish\w*|until|back)\b"
    ),
    "payload_t": doubts.Lookalike("a payload", r"\b(payload|capacity|weight|tonnes|kg)\b"),
    "cost_per_h": doubts.Lookalike("a cost", r"\b(costs?|rate)\b"),
    "max_km": doubts.Lookalike("a range", r"\b(range|max\w* (km|miles))\b"),
}


def read_trucks(table: Table, draft: Draft) -> None:
    """Replace the fleet's groups. A row takes what it leaves empty from the group that it names."""
    known, fleet = draft.groups, draft.fleet
    names = cells.Names("group", known, {})
    if "name" not in table.columns:
        table.rename("group", "name")
    elif table.is_guessed("group") and not any(map(names.knows, table.values("group"))):
        table.ignore("group")
    groups: list[Values] = []
    strangers, resting = [], set()
    for index, row in read_records(table, site_fields.TRUCKS + site_fields.ROSTER):
        try:
            group = _group(row, names, known, fleet)
        except ValueError as error:
            table.fault(index, "group", str(error))
            continue
        if known and group["name"] not in known and "group" not in table.columns:
            strangers.append((table.number(index), group["name"]))
        if group.get("trucks") == 0:
            resting.add(table.number(index))
        if "base" in row:
            _place_base(table, index, group, draft)
        mark_cells(table, index, f"fleet.groups[{len(groups)}]")
        groups.append(group)
    if strangers:
        table.warn(
            f"{rows_in_words(number for number, _ in strangers)} with a truck that the site lacks, "
            f"such as {quote(strangers[0][1])}, read as one of no group; a column Group names "
            f"its kind{suggestion(strangers[0][1], known)}"
        )
    marks = table.cells("working")
    if None in marks and (said := table.values("working")) and all(map(_is_yes, said)):
        blank = (table.number(index) for index, mark in enumerate(marks) if mark is None)
        table.warn(
            f"{rows_in_words(blank)} with nothing in {table.header('working')}, read as working; "
            "write no for a truck that is not"
        )
    doubts.warn_of_dead_rows(
        table, _NOT_WORKING, anywhere=not table.reading.in_site, but_for=resting
    )
    doubts.warn_of_another_day(table)
    doubts.warn_of_lookalikes(table, _LOOKALIKES)
    table.finish("trucks", always=not table.reading.in_site)
    if not (table.reading.in_site or (known and groups)):  # its number was the count, and not a cap
        fleet["trucks"] = None if groups else 0
    fleet["groups"] = groups


def _is_yes(cell: object) -> bool:
    return cells.fits(cells.yes, cell) and cells.yes(cell)


def _group(row: Values, names: cells.Names, known: dict[str, Values], fleet: Values) -> Values:
    kind = names(row.pop("group")) if "group" in row else None
    working, hazardous = row.pop("working", True), row.pop("hazardous", None)
    if len(own := names.near(row["name"])) == 1 and kind in (None, own[0]):
        group = known[own[0]] | row | {"name": own[0]}
    else:
        group = known.get(kind or "", {}) | {"trucks": 1} | row
    tags = items(group if group.get("tags") is not None else fleet, "tags")
    if kind and kind != group["name"]:  # so that a box which needs the group may take this truck
        group["tags"] = tags = [*tags, kind]
    if hazardous is not None:
        marked = [tag for tag in tags if cells.fold(str(tag)) in HAZARD_TAGS]
        others = [tag for tag in tags if tag not in marked]
        group["tags"] = others + (marked or [HAZARD_TAGS[0]]) * hazardous
    return group if working else group | {"trucks": 0}


def _place_base(table: Table, index: int, group: Values, draft: Draft) -> None:
    try:
        group["base"] = draft.places(group["base"])
    except ValueError as error:
        table.fault(index, "base", str(error))
    if group["base"] == draft.yard != yard_name(draft.values) and not draft.fleet.get("base"):
        del group["base"]
