"""A whole problem as one workbook. `site_workbook_writer` writes what this reads."""

import dataclasses
import re
from collections.abc import Sequence
from typing import Any

from tas.io.tables import cells, headers, place_tables, road_tables, time_cells
from tas.io.tables.amounts import parser
from tas.io.tables.context import Reading
from tas.io.tables.draft import Draft
from tas.io.tables.grids import Grid
from tas.io.tables.headers import Layout
from tas.io.tables.site_fields import MATRICES, SETTINGS, Setting
from tas.io.tables.table import Table
from tas.io.tables.table_finder import find_table
from tas.io.tables.truck_table import read_trucks
from tas.model.clock_change import calendar_of
from tas.model.consistency import refuse_oversize
from tas.model.errors import Fault, InputError
from tas.model.raw_values import Values
from tas.model.table_settings import DateOrder
from tas.model.text import quote, suggestion

_PAIRS = {"tables.columns": str.rpartition, "tables.defaults": str.partition}


class SiteWorkbook:
    """The sheets of a problem. What the site remembers is for other files, and not for these."""

    def __init__(self, sheets: Sequence[Grid], path: str, reading: Reading) -> None:
        self.sheets = {cells.fold(grid.sheet): grid for grid in sheets if grid.rows}
        self.path, self.reading = path, dataclasses.replace(reading, in_site=True)

    def has(self, name: str) -> bool:
        return cells.fold(name) in self.sheets

    def sheet(self, name: str) -> Grid:
        if not self.has(name):
            raise InputError(
                f"has no sheet {quote(name)}, or it is empty. `tas example --output day.xlsx` "
                "writes a whole problem to copy; a table of orders goes after --orders",
                self.path,
            )
        return self.sheets[cells.fold(name)]

    def table(self, layout: Layout) -> Table:
        return find_table([self.sheet(layout.name.capitalize())], layout, self.reading)

    def values(self) -> Values:
        """The problem's fields, but for its orders, its periods and a list of distances."""
        values = self._settings()
        with calendar_of(values).in_force():
            fleet = values["fleet"]
            if (start := fleet.get("starts_from")) and (end := fleet.get("back_by")):
                fleet["back_by"] = end.after(start, strictly=True)
            fleet |= {key: fleet[key].minutes for key in fleet.keys() & {"starts_from", "back_by"}}
            values["terminals"] = place_tables.read_terminals(self.table(headers.TERMINALS))
            if self.has("Sites"):
                values["sites"] = place_tables.read_own_sites(self.table(headers.SITES), values)
            refuse_oversize(values)
            draft = Draft(values)
            place_tables.read_turn_times(self.table(headers.TURN_TIMES), draft)
            if self.has("Trucks"):
                read_trucks(self.table(headers.TRUCKS), draft)
        for key, title in MATRICES.items():
            if self.has(title) and title not in self.lists():
                values[key] = road_tables.read_matrix(self.sheet(title), key, draft, self.reading)
        return values

    def lists(self) -> list[str]:
        """The sheets that hold their distances or times as a list."""
        titles = filter(self.has, MATRICES.values())
        return [title for title in titles if road_tables.is_list(self.sheet(title), self.reading)]

    def _settings(self) -> Values:
        table = self.table(headers.SITE)
        table.titles = table.titles[: max(column.at for column in table.columns.values()) + 1]
        known = {_key(s.path.split(".")[-1]): s for s in reversed(SETTINGS)}
        known |= {_key(setting.title): setting for setting in SETTINGS}
        values: Values = {"yard": {}, "fleet": {}, "prices": {}}
        if self.reading.day:
            values["date"] = self.reading.day
        titles, seen = table.read("setting", cells.label, required=True), set()
        for index, title in enumerate(titles):
            setting = known.get(_key(title or ""))
            if title and setting is None:
                hint = suggestion(title, (each.title for each in SETTINGS))
                table.fault(index, "setting", f"unknown setting {quote(title)}{hint}")
            elif setting in seen and setting and setting.kind != "texts":
                table.fault(index, "setting", f"{quote(title)} is repeated")
            elif setting:
                seen.add(setting)
                table.fills(setting.path, index, "value")
                try:
                    self._set(values, setting, table, index)
                except ValueError as error:
                    table.fault(index, "value", str(error))
        table.finish(always=False)
        for setting in filter(self._is_required, SETTINGS):
            if setting not in seen:
                fault = Fault(
                    f"sheet {quote(table.grid.sheet)}", f"has no row for {quote(setting.title)}"
                )
                self.reading.faults.append((self.path, fault))
        self.reading.date_order = self.reading.date_order or _date_order(values)
        return values

    def _is_required(self, setting: Setting) -> bool:
        return setting.required and not (setting.path == "fleet.trucks" and self.has("Trucks"))

    def _set(self, values: Values, setting: Setting, table: Table, index: int) -> None:
        cell = table.cell(index, "value")
        cells.require_calculated(cell)
        if cell is None:
            if self._is_required(setting):
                raise ValueError(f"is empty, but {quote(setting.title)} needs a value")
            return
        part, _, name = setting.path.rpartition(".")
        record = values.setdefault(part, {}) if part else values
        if setting.kind == "date":
            self.reading.day = self.reading.day or time_cells.read_date(
                cell, self.reading.date_order
            )
            value: Any = self.reading.day
        elif setting.kind == "time":
            written = time_cells.take_apart(cell)
            value = time_cells.moment(cell, written, self.reading.day, "dmy", None)
            if written.zone or written.date:
                raise ValueError(f"{quote(cell)} must be a time of day, such as 07:30")
        else:
            amounts = [c for c in table.cells("value") if not isinstance(c, str) or len(c) < 30]
            value = parser(setting.kind, setting.title, amounts)(cell)
        if setting.path in _PAIRS:
            key, equals, value = _PAIRS[setting.path](value, "=")
            if not equals:
                raise ValueError(f"{quote(cell)} must be {setting.meaning.partition(',')[0]}")
            record.setdefault(name, {})[key] = value
        elif setting.kind == "texts":
            record.setdefault(name, []).append(value)
        else:
            record[name] = value


def _date_order(values: Values) -> DateOrder | None:
    order = values.get("tables", {}).get("date_order")
    return next((known for known in time_cells.ORDERS if known == order), None)


def _key(title: str) -> str:
    return re.sub(r"[\W_]", "", title.casefold())
