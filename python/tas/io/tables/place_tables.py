"""Tables of terminals, their turn times, and sites."""

from collections.abc import Callable, Sequence
from typing import Any

from tas.io.tables import cells, doubts, site_fields
from tas.io.tables.amounts import read_column
from tas.io.tables.draft import Draft
from tas.io.tables.site_fields import Field
from tas.io.tables.table import Table
from tas.io.tables.time_columns import read_times, split_ranges
from tas.model import limits
from tas.model.errors import Fault
from tas.model.raw_values import Values, items
from tas.model.text import counted, listed_briefly, quote
from tas.model.times import DAY

_POINT = ("latitude", "longitude")
_SAME_SPOT = 0.01  # degrees, about a kilometre
_LOOKALIKES = {
    "opens": doubts.Lookalike("opening hours", r"\b(open\w*|clos\w*|hours|receiving)\b"),
    "handling_min": doubts.Lookalike(
        "a handling time", r"\b(handling|service|dwell|(un)?loading)\b"
    ),
}


def read_records(
    table: Table,
    fields: Sequence[Field],
    required: Sequence[str] = ("name",),
    same: Callable[[str], str] | None = None,
) -> list[tuple[int, Values]]:
    """Each name's row and record. Its two times are a start and the end that follows.

    Names that are the `same` may have several rows, if these agree.
    """
    timed = [field.key for field in fields if field.kind == "time"]
    split_ranges(table, *timed)
    times = read_times(table, timed, required, limits.MAX_GATE_MINUTE)
    columns: dict[str, list[Any]] = {
        field.key: read_column(table, field.key, field.kind, required=field.key in required)
        for field in fields
        if field.kind != "time"
    }
    pairs = list(zip(times[timed[0]], times[timed[1]], strict=True))
    columns[timed[0]] = [start and start.minutes for start, _ in pairs]
    columns[timed[1]] = [
        end and (end.after(start, strictly=True) if start else end).minutes for start, end in pairs
    ]
    found: dict[str, tuple[int, Values]] = {}
    for index, row in enumerate(zip(*columns.values(), strict=True)):
        record = {key: value for key, value in zip(columns, row, strict=True) if value is not None}
        if (name := record.get("name")) is None:
            continue
        at, first = found.setdefault(same(name) if same else name, (index, record))
        record = record | {"name": first["name"]}
        if at != index and not (same and first | record == record | first):
            table.fault(index, "name", f"{quote(name)} is repeated from row {table.number(at)}")
        first |= record
    return list(found.values())


def mark_cells(table: Table, index: int, path: str) -> None:
    table.fills(path, index)
    for name in table.columns:
        table.fills(f"{path}.{name}", index, name)


def read_terminals(table: Table) -> list[Values]:
    terminals: list[Values] = []
    for index, record in read_records(table, site_fields.TERMINALS, ("name", "opens", "closes")):
        mark_cells(table, index, f"terminals[{len(terminals)}]")
        terminals.append(record | {"turn_times": []})
    table.finish(always=False)
    return terminals


def read_turn_times(table: Table, draft: Draft) -> None:
    starts = read_times(table, ["start"], ["start"], limits.MAX_GATE_MINUTE)["start"]
    keys = ("queue_min", "operation_min")
    minutes = {key: read_column(table, key, "minutes", required=True) for key in keys}
    names = cells.Names("terminal", draft.terminals, terminal_aliases(draft))
    positions = {name: at for at, name in enumerate(draft.terminals)}
    for index, name in enumerate(table.read("terminal", names, required=True)):
        if name is None:
            continue
        terminal, start = draft.terminals[name], starts[index]
        steps, begins = terminal["turn_times"], start.minutes if start else 0.0
        overnight = begins + DAY <= terminal.get("closes", 0) and begins < terminal.get("opens", 0)
        if start and not start.names_day and overnight and steps and steps[-1]["start"] > begins:
            table.remark("times that run on past midnight are read as the next day's")
            begins = start.later(DAY).minutes
        table.fills(f"terminals[{positions[name]}].turn_times[{len(steps)}]", index, "start")
        steps.append({"start": begins, **{key: found[index] for key, found in minutes.items()}})
    table.finish(always=False)
    for name, terminal in draft.terminals.items():
        if not terminal["turn_times"]:
            fault = Fault(f"sheet {quote(table.grid.sheet)}", f"has no row for {quote(name)}")
            table.reading.faults.append((table.grid.source, fault))


def terminal_aliases(draft: Draft) -> dict[str, str]:
    return {a: name for a, name in (draft.places.aliases or {}).items() if name in draft.terminals}


def read_own_sites(table: Table, values: Values) -> list[Values]:
    """The sites of a site's own workbook."""
    sites: list[Values] = []
    for index, record in read_records(table, site_fields.SITES):
        mark_cells(table, index, f"sites[{len(sites)}]")
        sites.append(_with_handling(table, values, record))
    table.finish(always=False)
    return sites


def read_sites(table: Table, draft: Draft) -> None:
    """Add sites to the draft. A row for a place that it has already changes what the row gives."""

    def known(name: str) -> str | None:
        return found[0] if len(found := draft.places.near(name)) == 1 else None

    def same(name: str) -> str:
        return known(name) or cells.fold(name)

    for index, record in read_records(table, site_fields.SITES, same=same):
        if (name := known(record["name"])) is None:
            mark_cells(table, index, f"sites[{len(draft.sites)}]")
            draft.add_site(_with_handling(table, draft.values, record))
        else:
            place, aliases = draft.record(name), record.pop("aliases", [])
            keys = record.keys() - {"name"} if name in draft.sites else record.keys() & _POINT
            if name not in draft.sites and record.keys() - {"name", "handling_min", *_POINT}:
                table.warn(f"the hours of {quote(name)} are ignored: the site file sets them")
            place |= {key: record[key] for key in keys}
            place["aliases"] = list(dict.fromkeys([*items(place, "aliases"), *aliases]))
            draft.add_aliases(name, aliases)
    doubts.warn_of_lookalikes(table, _LOOKALIKES)
    table.finish("sites")


def _with_handling(table: Table, values: Values, site: Values) -> Values:
    if "handling_min" not in site:
        table.remark("a site with no handling time takes the yard's loading time for each box")
        yard = values.get("yard")
        site["handling_min"] = yard.get("loading_min", 0) if isinstance(yard, dict) else 0
    return site


def add_customers(table: Table, draft: Draft) -> None:
    """Make a site of each new customer that a row of orders gives coordinates for."""
    if not table.columns.keys() >= set(_POINT):
        return
    points = zip(*(read_column(table, key, key) for key in ("latitude", "longitude")), strict=True)
    handling, added = read_column(table, "handling_min", "minutes"), []
    for index, point in enumerate(points):
        if None in point or not any(point) or (found := _located(table, draft, index)) is None:
            continue
        column, name = found
        if not (known := draft.places.near(name)):
            site = {"name": name, **dict(zip(_POINT, point, strict=True))}
            site |= {} if handling[index] is None else {"handling_min": handling[index]}
            draft.add_site(_with_handling(table, draft.values, site))
            added.append(quote(name))
        elif any(
            isinstance(own := draft.record(known[0]).get(key), int | float)
            and abs(own - degrees) > _SAME_SPOT
            for key, degrees in zip(_POINT, point, strict=True)
        ):
            cause = "is known at other coordinates; give each address a name of its own"
            table.fault(index, column, f"{quote(name)} {cause}")
    if added:
        table.remark(f"{counted(len(added), 'new site')}: {listed_briefly(added)}")


def _located(table: Table, draft: Draft, index: int) -> tuple[str, str] | None:
    """The column and name of the one place that a row's coordinates can be meant for."""
    for columns in (("via",), ("customer",), ("origin", "destination")):
        filled = ((key, table.cell(index, key)) for key in columns if key in table.columns)
        named = [(key, cells.label(cell)) for key, cell in filled if cells.fits(cells.label, cell)]
        sites = [
            pair for pair in named if all(n in draft.sites for n in draft.places.near(pair[1]))
        ]
        if sites:
            return sites[0] if len(sites) == 1 else None
    return None
