"""From what a haulier's row says to an order: its two ends, its live work and their windows."""

from collections import defaultdict
from typing import Any

from tas.io.tables import cells
from tas.io.tables.draft import Draft
from tas.io.tables.grids import rows_in_words
from tas.io.tables.headers import words_of
from tas.io.tables.order_words import HAZARD_TAGS, Move
from tas.io.tables.table import Table
from tas.model.raw_values import Values, yard_name
from tas.model.text import quote

_LIVE_MIN, _LONG_LIVE_MIN = 60.0, 300
_TARE_T = {20: 2.2, 40: 3.8, 45: 4.7}
_WINDOWS = {
    "origin": ("ready", "collect_by"),
    "via": ("via_earliest", "via_latest"),
    "destination": ("deliver_from", "due"),
}
_VIA = {"via_earliest": "earliest", "via_latest": "latest", "via_weight": "weight_t"}
_AS_THEY_ARE = frozenset(
    ("id", "terminal", "size", "count", "weight_t", "ready", "due", "skip_cost", "notes")
)


class _RowError(Exception):
    """The field at fault, and the cause."""


class Journeys:
    """Turns each row's fields, in place, into those of an order."""

    def __init__(self, table: Table, draft: Draft, collects_any: bool) -> None:
        self.table, self.draft, has = table, draft, table.columns.__contains__
        self.types = cells.Names("type", draft.types)
        self.tags = cells.Names("tag", draft.tags)
        # Plain deliveries on a day of version 1 get no types, so that it stays one.
        self._names_types = bool(self.types.names or collects_any or draft.sites or draft.groups)
        self._guesses_types = bool(self.types.names) and not (
            has("collect_type") or has("drop_type")
        )
        self._doubts: dict[str, list[int]] = defaultdict(list)
        self._number = 0

    def complete(self, rows: list[Values]) -> None:
        table, faulty = self.table, self.table.faulty_rows()
        simple = not (self._guesses_types or "direction" in table.columns)
        for index, row in enumerate(rows):
            self._number = table.number(index)
            if self._number in faulty:
                continue
            if (
                simple
                and row.keys() <= _AS_THEY_ARE
                and row.get("terminal") in self.draft.terminals
            ):
                continue
            try:
                self._complete(row)
            except _RowError as error:
                table.fault(index, *error.args)
        for doubt, numbers in self._doubts.items():
            table.warn(f"{rows_in_words(numbers)} {doubt}")

    def _doubt(self, text: str) -> None:
        self._doubts[text].append(self._number)

    def _complete(self, row: Values) -> None:
        move: Move | None = row.pop("direction", None)
        empty = row.pop("empty", move.empty if move else None)
        collects = self._place_terminal(row, move)
        live = self._place_customer(row, move, collects)
        starts_empty = (not collects or bool(empty)) if live else bool(empty)
        self._weigh(row, live, starts_empty)
        self._set_windows(row, collects, live)
        self._hold_slot(row, collects)
        if self._guesses_types or (self._names_types and (live or empty is not None)):
            self._set_type(row, "origin", "collect", "empty" if starts_empty else "import")
            self._set_type(
                row, "destination", "drop", "empty" if starts_empty != live else "export"
            )
        self._set_needs(row)
        self._set_via(row)
        named = self.table.reading.in_site and self.draft.yard == yard_name(self.draft.values)
        for end in ("origin", "destination"):
            if row.get(end) == self.draft.yard and not named:
                del row[end]

    def _place_terminal(self, row: Values, move: Move | None) -> bool | None:
        """Put the terminal at its end. Returns whether the box is collected there, if known."""
        gate = row.pop("terminal", None)
        if move:
            end = "origin" if move.collects else "destination"
            if gate and row.setdefault(end, gate) != gate:
                raise _RowError(end, f"{quote(row[end])} is not the row's terminal, {quote(gate)}")
            if end not in row:
                raise _RowError(self._column("terminal", end), "is empty, but needs a value")
            return move.collects
        if not row.keys() & {"origin", "destination"}:
            if gate is None and "via" not in row:
                column = self._column("terminal", "destination", "origin")
                raise _RowError(column, "is empty, but needs a value")
            if gate and "direction" in self.table.columns:
                raise _RowError("direction", "is empty, but needs Import or Export")
        if gate and gate != row.get("origin"):
            row.setdefault(
                "destination" if row.get("destination", gate) == gate else "origin", gate
            )
        first, last = (row.get(end) in self.draft.terminals for end in ("origin", "destination"))
        return first if first != last else None

    def _column(self, *names: str) -> str:
        return next(filter(self.table.columns.__contains__, names), "")

    def _place_customer(self, row: Values, move: Move | None, collects: bool | None) -> bool:
        """Put the customer at the other end, or on the way. Returns whether it is on the way."""
        customer, said = row.pop("customer", None), row.pop("live", None)
        back, source = row.pop("empty_return", None), row.pop("empty_from", None)
        far = "destination" if collects else "origin"
        site = row.get("via") or customer or (collects is not None and row.get(far))
        live = bool(said or (move and move.live))
        if live and site not in self.draft.sites:
            if not (move and move.live) and not self.table.is_guessed("live"):
                live = False  # said of all rows, so only of those that have a customer
            else:
                raise _RowError(self._column("live", "direction"), "live work needs a customer")
        if not live:
            if move and customer:
                row.setdefault(far, customer)
            if back and collects and customer and said is None:
                self._doubt(
                    "with a place for the empty, but read as dropped at the customer; "
                    "say which with --set live=yes or --set live=no"
                )
            elif back or source:
                self.table.remark("the empty of a box that is dropped needs a row of its own")
            return False
        row["via"] = site
        if collects is not None and row.get(far, site) == site:
            row[far] = (back or row["origin"]) if collects else (source or back or self.draft.yard)
            if not (back if collects else source or back):
                where = "go back to its terminal" if collects else "come from the yard"
                self.table.remark(f"an empty with no place given is taken to {where}")
        return collects is not None

    def _weigh(self, row: Values, live: bool, starts_empty: bool) -> None:
        """A live row gives the weight of the full box, whichever leg that is."""
        tare = row.pop("tare", None)
        if live and "weight_t" in row and "via_weight" not in row:
            if tare is None:
                self.table.remark("an empty box is taken to weigh 2.2, 3.8 or 4.7 t, by its size")
            weights = [row["weight_t"], _TARE_T[row["size"]] if tare is None else tare]
            row["weight_t"], row["via_weight"] = reversed(weights) if starts_empty else weights

    def _set_windows(self, row: Values, collects: bool | None, live: bool) -> None:
        if live and collects and "due" in row:
            header = self.table.columns[self._column("due", "due_date")].header
            if "deliver" in words_of(header):  # to the customer, not the empty's return
                _narrow(row, "via", None, row.pop("due"))
        if "lfd" in row:
            _narrow(row, "destination" if collects is False else "origin", None, row.pop("lfd"))
        if first := row.pop("erd", None):
            if row.get("destination") in self.draft.terminals or not collects:
                _narrow(row, "destination", first, None)
            else:
                self._doubt("with an ERD, which is ignored: the box goes to no terminal")
        if window := row.pop("appointment", None):
            ends = (
                ("via", "origin", "destination")
                if collects is False
                else ("via", "destination", "origin")
            )
            if end := next((end for end in ends if row.get(end) in self.draft.sites), None):
                _narrow(row, end, *window)
            else:
                self._doubt(
                    "with an appointment but no customer, so it is ignored; "
                    "if it is the terminal's, use --columns 'HEADER=slot'"
                )

    def _hold_slot(self, row: Values, collects: bool | None) -> None:
        if slot := row.pop("slot", None):
            if collects is None:
                raise _RowError("slot", "could be at either end; use Collect slot or Drop slot")
            row.setdefault("collect_slot" if collects else "drop_slot", slot)

    def _set_type(self, row: Values, end: str, action: str, kind: str) -> None:
        if row.get(end) in self.draft.terminals:
            known = self.types.near(kind) or self.types.near(action)
            row.setdefault(f"{action}_type", known[0] if known else kind)

    def _set_needs(self, row: Values) -> None:
        needs = [_spelt(self.tags, tag) for tag in row.pop("needs", ())]
        if row.pop("hazardous", False):
            known = [tag for word in HAZARD_TAGS for tag in self.tags.near(word)]
            if self.tags.names:
                needs = list(dict.fromkeys([*needs, (known or HAZARD_TAGS)[0]]))
            else:
                self._doubt(
                    "with a hazardous box, which any truck may take: the fleet has no tags; "
                    "give hazmat to the trucks that may"
                )
        if needs:
            row["needs"] = needs
        for key in row.keys() & {"collect_type", "drop_type"}:
            row[key] = row[key] if self.table.reading.in_site else _spelt(self.types, row[key])

    def _set_via(self, row: Values) -> None:
        minutes = row.pop("via_min", None)
        via: dict[str, Any] = {name: row.pop(key) for key, name in _VIA.items() if key in row}
        if "via" not in row:
            if via:
                raise _RowError(
                    self._column("via", *_VIA), "the row has a time or weight for a via, but no via"
                )
            return
        if minutes is None:
            self._doubt(
                f"with live work of no given length, read as {_LIVE_MIN:g} minutes; "
                "add a column Live (min), or use --set via_min=MINUTES"
            )
        elif minutes > _LONG_LIVE_MIN and not self.table.reading.in_site:
            self._doubt(
                f"with live work of over {_LONG_LIVE_MIN // 60} hours; is it a time of day?"
            )
        row["via"] = {
            "site": row["via"],
            "minutes": _LIVE_MIN if minutes is None else minutes,
            **via,
        }


def _narrow(row: Values, end: str, first: float | None, last: float | None) -> None:
    for key, time, tighter in zip(_WINDOWS[end], (first, last), (max, min), strict=True):
        if time is not None:
            row[key] = tighter(time, row.get(key, time))


def _spelt(names: cells.Names, word: str) -> str:
    found = names.near(word)
    return found[0] if len(found) == 1 else word
