"""Run pydantic's core over plain values, and word each of its errors as a fault with a place."""

import dataclasses
import datetime as dt
import functools
import math
import sys
import typing
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from tas.model import limits
from tas.model.core_schema import core_schema
from tas.model.errors import Fault, InputError
from tas.model.fields import Day
from tas.model.records import all_names, given
from tas.model.text import printable, quote, suggestion

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails, SchemaValidator

Record = TypeVar("Record")
Location = Sequence[str | int]

_SCALARS = frozenset({str, int, float, bool, type(None)})
# numpy turns these into bare counts of nanoseconds.
_FINER_THAN_PYTHON = ("datetime64[ns]", "timedelta64[ns]")
_UNKNOWN_KEY = ("unexpected_keyword_argument", "invalid_key")
_CAUSES = {
    "dataclass_type": "must be an object with named fields",
    "mapping_type": "must be an object with named fields",
    "dict_type": "must be an object with named fields",
    "tuple_type": "must be a list",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "string_type": "must be text",
    "bool_type": "must be true or false",
    "finite_number": "must be a finite number",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than_equal": "is past the limit: it must be at most {le:,.0f}",
    "literal_error": "must be {expected}",
    "string_too_long": "must be at most {max_length:,} characters long",
}


def plain(value: Any, depth: int = 0) -> Any:
    """Records, mappings, sequences and numpy values as dicts, lists and scalars.

    A field that is None is left out, as is one of a record that has its default.
    """
    if type(value) in _SCALARS:
        return value
    if depth > limits.MAX_DEPTH:
        raise InputError(f"values are nested more than {limits.MAX_DEPTH} deep")
    if type(value) is list:
        return [item if type(item) in _SCALARS else plain(item, depth + 1) for item in value]
    if isinstance(value, Mapping):
        return {key: plain(item, depth + 1) for key, item in value.items() if item is not None}
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return plain(given(value), depth)
    if _is_a(value, "uuid", "UUID"):
        return str(value)
    if _is_a(value, "decimal", "Decimal"):
        whole = value.is_finite() and abs(value) < 10**30 and value == value.to_integral_value()
        return int(value) if whole else math.nan if value.is_nan() else float(value)
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if hasattr(value, "tolist"):
        if (kind := str(getattr(value, "dtype", ""))) in _FINER_THAN_PYTHON:
            value = value.astype(kind.replace("[ns]", "[us]"))
        return plain(value.tolist(), depth + 1)
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [plain(item, depth + 1) for item in value]
    return value


def _is_a(value: object, module: str, kind: str) -> bool:
    """No value is of a type whose module is not imported yet."""
    return isinstance(value, getattr(sys.modules.get(module), kind, ()))


@functools.cache
def _validator(record_type: Any) -> "SchemaValidator":
    from pydantic_core import SchemaValidator

    return SchemaValidator(core_schema(record_type))


def validate(
    record_type: type[Record], values: object, day: dt.date | None, faults: list[Fault]
) -> Record:
    """Build a record from plain values, or raise their faults together with those given."""
    from pydantic_core import ValidationError

    kind: type = record_type
    try:
        record: Record = _validator(kind).validate_python(values, context=day)
    except ValidationError as error:
        found = [
            Fault(place(details["loc"], values), _cause(details, record_type))
            for details in error.errors(include_url=False)
        ]
        raise InputError(found + faults) from None
    if faults:
        raise InputError(faults)
    return record


def planning_day(values: Mapping[str, Any]) -> dt.date | None:
    """The day that dated times count from, if the values give a readable one."""
    try:
        day: dt.date = _validator(Day).validate_python(values.get("date"))
    except ValueError:
        return None
    return day


def place(location: Location, values: object) -> str:
    """'orders[3].size (id 'A7')': the path, and the user's own name for what it leads into."""
    path, label = "", ""
    for step in location:
        path += f"[{step}]" if isinstance(step, int) else f".{printable(step[:60])}"
        try:
            values = values[step]  # type: ignore[index]
        except (LookupError, TypeError):
            values = None
        if isinstance(step, int) and isinstance(values, dict):
            for key in ("name", "id"):
                if isinstance(values.get(key), str):
                    label = f" ({key} {quote(values[key])})"
    return path.lstrip(".") + label


def _cause(details: "ErrorDetails", root: type) -> str:
    kind, location, value = details["type"], details["loc"], details["input"]
    if kind in _UNKNOWN_KEY:
        known = _keys_at(root, location[:-1])
        if location[-1] in known:
            return "is another name for a key that is given too; keep one"
        return "unknown key" + (
            suggestion(str(location[-1]), known) or f"; the keys here are {', '.join(known)}"
        )
    if kind == "missing":
        strays = [str(key) for key in value if key not in _keys_at(root, location[:-1])]
        near = suggestion(str(location[-1]), strays).removeprefix("; did you mean ").rstrip("?")
        return "is missing" + (f"; is {near} a misspelling of it?" if near else "")
    if kind == "value_error":
        return str(details["ctx"]["error"])
    if kind.startswith("date_"):
        return f"must be a date such as 2026-03-02, not {quote(value)}"
    if kind == "greater_than_equal" and details["ctx"]["ge"] == 0:
        return f"must not be negative, but is {quote(value)}"
    cause = _CAUSES[kind].format(**details.get("ctx", {})) if kind in _CAUSES else details["msg"]
    return f"{cause}, not {quote(value)}"


def _keys_at(record_type: Any, location: Location) -> list[str]:
    for step in location:
        if isinstance(step, str):
            record_type = record_type.__dataclass_fields__[step].type
            while not dataclasses.is_dataclass(record_type):
                record_type = typing.get_args(record_type)[0]
    return list(all_names(record_type))
