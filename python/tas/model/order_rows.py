"""Orders as programs hold them: database rows, named tuples and plain objects."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

from tas.model.order import Order
from tas.model.text import quote, suggestion

_FIELDS = (*(field.name for field in dataclasses.fields(Order)), "destination")


def order_rows(orders: object) -> tuple[object, tuple[str, ...]]:
    """The orders with such records as dicts, and warnings.

    A program's records have columns of its own, which are passed over. One that looks like a
    misspelt field gets a warning.
    """
    if isinstance(orders, str | bytes | Mapping) or not isinstance(orders, Iterable):
        return orders, ()
    rows, others = [], set[str]()
    for order in orders:
        if not isinstance(order, dict | Order | Mapping) and (columns := _columns(order)):
            others |= columns.keys() - _FIELDS
            order = {name: value for name, value in columns.items() if name in _FIELDS}
            if not isinstance(order.get("notes"), Mapping):  # a column of the program's own
                order.pop("notes", None)
        rows.append(order)
    hints = ((name, suggestion(name, set(_FIELDS) - {"notes"})) for name in sorted(others))
    return rows, tuple(f"orders: {quote(name)} is not used{hint}" for name, hint in hints if hint)


def _columns(record: Any) -> dict[str, Any]:
    if hasattr(record, "_asdict"):
        return dict(record._asdict())
    if callable(getattr(record, "keys", None)):
        return {str(name): record[name] for name in record.keys()}  # noqa: SIM118
    if names := getattr(getattr(record, "dtype", None), "names", None):
        return {name: record[name] for name in names}
    own = [name for name in getattr(record, "__dict__", ()) if not name.startswith("_")]
    values = {name: getattr(record, name, None) for name in (*_FIELDS, *own)}
    if values["id"] is None:
        return {}
    return {name: value for name, value in values.items() if not callable(value)}
