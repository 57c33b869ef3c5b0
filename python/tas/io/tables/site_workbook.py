"""A whole problem as one workbook. `site_workbook_writer` writes what this reads."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from tas.io.files import blaming
from tas.io.tables import cells, headers, time_cells
from tas.io.tables.context import Reading
from tas.io.tables.grids import Grid
from tas.io.tables.headers import Layout
from tas.io.tables.table import Table, column_letter
from tas.io.tables.table_finder import find_table
from tas.io.tables.time_columns import read_times
from tas.model import limits
from tas.model.errors import Fault, InputError
from tas.model.text import quote, suggestion
from tas.model.times import DAY


class Setting(NamedTuple):
    """A row of the Site sheet, and the field of the problem that it fills."""

    title: str
    path: str
    meaning: str
    required: bool = True


SETTINGS = (
    Setting("Name", "name", "A label for the reports", False),
    Setting("Date", "date", "The planning day, such as 2026-03-02", False),
    Setting("Yard", "yard.name", "The yard's name", False),
    Setting("Loading (min)", "yard.loading_min", "Time to load one box"),
    Setting("Trucks", "fleet.trucks", "Trucks available"),
    Setting("Speed (km/h)", "fleet.speed_kmh", "Used unless there is a sheet 'Travel times'"),
    Setting("Cost per truck", "fleet.fixed_cost", "Paid for each truck used"),
    Setting("Fuel, empty (l/km)", "fleet.fuel_empty_l_per_km", "Burnt without a load"),
    Setting("Fuel, full (l/km)", "fleet.fuel_full_l_per_km", "Burnt with a full load"),
    Setting("Fuel, idling (l/h)", "fleet.fuel_idle_l_per_h", "Burnt in the yard and terminals"),
    Setting("CO2 (kg/l)", "fleet.co2_kg_per_l", "Given off per litre of fuel"),
    Setting("Payload (t)", "fleet.payload_t", "The most that a truck carries", False),
    Setting("Longest shift (min)", "fleet.max_shift_min", "First loading to last return", False),
    Setting("Currency", "prices.currency", "Shown beside the cost", False),
    Setting("Fuel price (per l)", "prices.fuel_per_l", "Price of a litre"),
    Setting("Carbon price (per kg)", "prices.carbon_per_kg", "Price of a kilogram of CO2"),
    Setting("Waiting price (per h)", "prices.waiting_per_h", "Price of waiting outside a gate"),
)
MATRICES = {"distance_km": "Distances", "travel_min": "Travel times"}
_TEXTS = ("name", "yard.name", "prices.currency")


def read_date(cell: object, order: time_cells.DateOrder | None = None) -> dt.date:
    """A whole date that can be read in one way only."""
    try:
        written = time_cells.take_apart(cell)
    except ValueError:
        written = time_cells.Written()
    days = set()
    if written.date and written.date[0]:
        orders = [order] if order else time_cells.ORDERS
        days = {time_cells.calendar_day(written, each, dt.date.min) for each in orders}
    found = sorted(filter(None, days))
    if len(found) > 1:
        raise ValueError(
            f"{quote(cell)} could be {found[0]} or {found[1]}; write it as one of those"
        )
    if not found:
        raise ValueError(f"{quote(cell)} is not a date such as 2026-03-02")
    return found[0]


class SiteWorkbook:
    """The sheets of a problem. `places` tells which cell filled a field."""

    def __init__(self, sheets: Sequence[Grid], path: str, reading: Reading) -> None:
        self.sheets = {cells.fold(grid.sheet): grid for grid in sheets}
        self.path, self.reading = path, reading
        self.places: dict[str, str] = {}

    def table(self, layout: Layout) -> Table:
        with blaming(self.path):
            table = find_table([self._sheet(layout.name.capitalize())], layout, self.reading)
        table.in_site = True
        return table

    def _sheet(self, name: str) -> Grid:
        grid = self.sheets.get(cells.fold(name))
        if grid is None or not grid.rows:
            raise InputError(
                f"has no sheet {quote(name)}, or it is empty. `tas example --output day.xlsx` "
                "writes a whole problem to copy; a table of orders goes after --orders",
                self.path,
            )
        return grid

    def values(self) -> dict[str, Any]:
        """The problem's fields, but for its orders and periods."""
        values = self._settings()
        self.reading.day = self.reading.day or values.get("date")
        values["terminals"] = terminals = self._terminals()
        names = cells.Names("terminal", (terminal["name"] for terminal in terminals))
        self._add_turn_times(terminals, names)
        for key, title in MATRICES.items():
            grid = self.sheets.get(cells.fold(title))
            if key == "distance_km" or (grid and grid.rows):
                values[key] = self._matrix(self._sheet(title), names)
        return values

    def _settings(self) -> dict[str, Any]:
        table = self.table(headers.SITE)
        table.titles = []  # the other columns only explain
        known = {_key(name): s for s in SETTINGS for name in (s.title, s.path.split(".")[-1])}
        known[_key("Name")] = SETTINGS[0]
        values: dict[str, Any] = {"yard": {}, "fleet": {}, "prices": {}}
        mark = cells.decimal_mark(table.cells("value"))
        titles = table.read("setting", cells.label, required=True)
        for index, (title, cell) in enumerate(zip(titles, table.cells("value"), strict=True)):
            setting = known.get(_key(title or ""))
            if title and setting is None:
                hint = suggestion(title, (each.title for each in SETTINGS))
                table.fault(index, "setting", f"unknown setting {quote(title)}{hint}")
            elif setting and setting.path in self.places:
                table.fault(index, "setting", f"{quote(title)} is repeated")
            elif setting:
                self.places[setting.path] = table.place(index, "value")
                part, _, name = setting.path.rpartition(".")
                try:
                    (values[part] if part else values)[name] = self._value(setting, cell, mark)
                except ValueError as error:
                    table.fault(index, "value", str(error))
        table.finish(always=False)
        for setting in SETTINGS:
            if setting.required and setting.path not in self.places:
                self._fault(table.grid, "", f"has no row for {quote(setting.title)}")
        return values

    def _value(self, setting: Setting, cell: object, mark: str | None) -> object:
        cells.require_calculated(cell)
        if cell is None:
            if setting.required:
                raise ValueError(f"is empty, but {quote(setting.title)} needs a value")
            return None
        if setting.path == "date":
            return self.reading.day or read_date(cell, self.reading.date_order)
        return cells.label(cell) if setting.path in _TEXTS else cells.number(cell, mark)

    def _terminals(self) -> list[dict[str, Any]]:
        table = self.table(headers.TERMINALS)
        both = ("opens", "closes")
        times = read_times(table, both, both, limits.MAX_GATE_MINUTE)
        terminals: dict[str, dict[str, Any]] = {}
        for index, name in enumerate(table.read("name", cells.label, required=True)):
            opens, closes = times["opens"][index], times["closes"][index]
            if name in terminals:
                table.fault(index, "name", f"{quote(name)} is repeated")
            elif name is not None:
                for key in both:
                    self.places[f"terminals[{len(terminals)}].{key}"] = table.place(index, key)
                terminals[name] = {"name": name, "turn_times": []}
                if opens and closes:
                    overnight = closes.minutes <= opens.minutes and not closes.names_day
                    terminals[name]["opens"] = opens.minutes
                    terminals[name]["closes"] = closes.minutes + (DAY if overnight else 0)
        table.finish(always=False)
        if len(terminals) > limits.MAX_TERMINALS:
            raise InputError(
                f"has more than the limit of {limits.MAX_TERMINALS} terminals", self.path
            )
        return list(terminals.values())

    def _add_turn_times(self, terminals: list[dict[str, Any]], names: cells.Names) -> None:
        table = self.table(headers.TURN_TIMES)
        starts = read_times(table, ["start"], ["start"], limits.MAX_GATE_MINUTE)["start"]
        minutes = {}
        for key in ("queue_min", "operation_min"):
            read = partial(cells.number, mark=cells.decimal_mark(table.cells(key)))
            minutes[key] = table.read(key, read, required=True)
        by_name = {terminal["name"]: (at, terminal) for at, terminal in enumerate(terminals)}
        for index, name in enumerate(table.read("terminal", names, required=True)):
            if name is None:
                continue
            (at, terminal), start = by_name[name], starts[index]
            steps = terminal["turn_times"]
            begins = start.minutes if start else 0.0
            overnight = begins + DAY <= terminal.get("closes", 0) and begins < terminal["opens"]
            if (
                start
                and not start.names_day
                and overnight
                and steps
                and steps[-1]["start"] > begins
            ):
                table.remark("times that run on past midnight are read as the next day's")
                begins += DAY
            self.places[f"terminals[{at}].turn_times[{len(steps)}]"] = table.place(index, "start")
            steps.append({"start": begins, **{key: found[index] for key, found in minutes.items()}})
        table.finish(always=False)
        for terminal in terminals:
            if not terminal["turn_times"]:
                self._fault(table.grid, "", f"has no row for {quote(terminal['name'])}")

    def _matrix(self, grid: Grid, names: cells.Names) -> list[list[float]]:
        """The yard comes first, across and down; the terminals follow in any order."""
        rows = [(n, [cells.tidy(cell) for cell in row]) for n, row in grid.rows]
        top = next((at for at, (_, row) in enumerate(rows) if any(row[1:])), 0)
        (number, header), body = rows[top], rows[top + 1 :]
        across = [
            (at, f"row {number}, column {column_letter(at)}", cell)
            for at, cell in enumerate(header)
        ]
        down = [(at, f"row {n}, column A", row[0]) for at, (n, row) in enumerate(body)]
        columns = dict(self._places(grid, "column", across[1:], names))
        matrix = [[0.0] * (len(names.names) + 1) for _ in range(len(names.names) + 1)]
        mark = cells.decimal_mark(cell for _, row in body for cell in row[1:])
        for origin, row_at in self._places(grid, "row", down, names):
            number, row = body[row_at]
            for destination, at in columns.items():
                cell = row[at] if at < len(row) else None
                try:
                    if cell is None and origin != destination:
                        raise ValueError("is empty, but needs a value")
                    matrix[origin][destination] = cells.number(0 if cell is None else cell, mark)
                except ValueError as error:
                    place = f"row {number}, column {column_letter(at)} {quote(header[at])}"
                    self._fault(grid, place, str(error))
        return matrix

    def _places(
        self, grid: Grid, kind: str, labels: list[tuple[int, str, object]], names: cells.Names
    ) -> Iterator[tuple[int, int]]:
        """Each place's number in the problem, with its position on the sheet."""
        left = {name: number for number, name in enumerate(names.names, 1)}
        labels = [label for label in labels if label[2] is not None]
        if labels:
            yield 0, labels[0][0]
        for at, place, cell in labels[1:]:
            try:
                name = names(cell)
                if name not in left:
                    raise ValueError(f"{quote(cell)} is repeated")
                yield left.pop(name), at
            except ValueError as error:
                self._fault(grid, place, str(error))
        for name in left:
            self._fault(grid, "", f"has no {kind} for {quote(name)} after the yard's")

    def _fault(self, grid: Grid, place: str, cause: str) -> None:
        where = f"sheet {quote(grid.sheet)}" + (f", {place}" if place else "")
        self.reading.faults.append((self.path, Fault(where, cause)))

    def placed(self, fault: Fault) -> Fault:
        """A fault of the problem, moved from its field to the cell that filled it."""
        path = fault.place.partition(" ")[0]
        place = self.places.get(path) or self.places.get(path.rpartition(".")[0])
        return Fault(place or fault.place, fault.cause)


def _key(title: str) -> str:
    return re.sub(r"[\W_]", "", title.casefold())
