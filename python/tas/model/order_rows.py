"""Orders as programs hold them: database rows, named tuples and plain objects."""

from collections.abc import Iterable, Mapping
from typing import Any

from tas.model.order import HeldSlot, Order, Via
from tas.model.records import all_names
from tas.model.text import quote, suggestion

_FIELDS: dict[type, tuple[str, ...]] = {kind: all_names(kind) for kind in (Order, Via, HeldSlot)}
_PARTS = {"via": Via, "collect_slot": HeldSlot, "drop_slot": HeldSlot}


def order_rows(orders: object) -> tuple[object, tuple[str, ...]]:
    """The orders with such records as dicts, and warnings.

    A program's records have columns of its own, which are passed over. One that looks like a
    misspelt field gets a warning.
    """
    if isinstance(orders, str | bytes | Mapping) or not isinstance(orders, Iterable):
        return orders, ()
    others = set[tuple[str, type]]()
    rows = [_as_dict(order, Order, others) for order in orders]
    hints = {name: suggestion(name, set(_FIELDS[kind]) - {"notes"}) for name, kind in others}
    doubts = (f"orders: {quote(name)} is not used{hint}" for name, hint in hints.items() if hint)
    return rows, tuple(sorted(doubts))


def _as_dict(record: Any, kind: type, others: set[tuple[str, type]]) -> Any:
    """Adds the columns that it passes over to `others`."""
    if record is None or isinstance(record, kind):
        return record
    if not isinstance(record, dict | Mapping):
        fields = _FIELDS[kind]
        columns = _columns(record, fields)
        if not columns:
            return record
        others.update((name, kind) for name in columns.keys() - fields)
        record = {name: value for name, value in columns.items() if name in fields}
        if not isinstance(record.get("notes"), Mapping):  # a column of the program's own
            record.pop("notes", None)
    if kind is not Order or _PARTS.keys().isdisjoint(record):
        return record
    parts = {name: _as_dict(record.get(name), part, others) for name, part in _PARTS.items()}
    return {**record, **parts}


def _columns(record: Any, fields: tuple[str, ...]) -> dict[str, Any]:
    """Empty if it is no record of such fields."""
    if hasattr(record, "_asdict"):
        return dict(record._asdict())
    if callable(getattr(record, "keys", None)):
        return {str(name): record[name] for name in record.keys()}  # noqa: SIM118
    if names := getattr(getattr(record, "dtype", None), "names", None):
        return {name: record[name] for name in names}
    own = (*getattr(record, "__dict__", ()), *getattr(record, "__slots__", ()))
    values = {name: getattr(record, name, None) for name in (*fields, *own) if name[:1] != "_"}
    values = {name: value for name, value in values.items() if not callable(value)}
    return values if any(values.get(name) is not None for name in fields) else {}
