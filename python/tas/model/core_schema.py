"""A record's annotations as the schema that pydantic's core validates by.

pydantic itself would derive the same, but takes longer to import than a small day takes to plan.
"""

import dataclasses
import datetime as dt
from collections.abc import Callable, Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from tas.model.records import second_names

Schema = dict[str, Any]
Refinement = Callable[[Schema], Schema]  # what an `Annotated` type holds

_SCALARS = {float: "float", int: "int", str: "str", bool: "bool", dt.date: "date"}


def strict(**limits: object) -> Refinement:
    """No value of another type is converted."""
    return lambda schema: {**schema, "strict": True, **limits}


def before(function: Callable[..., object], with_info: bool = False) -> Refinement:
    call = {"type": "with-info" if with_info else "no-info", "function": function}
    return lambda schema: {"type": "function-before", "function": call, "schema": schema}


def after(function: Callable[[Any], object]) -> Refinement:
    call = {"type": "no-info", "function": function}
    return lambda schema: {"type": "function-after", "function": call, "schema": schema}


def published_as(json_schema: Schema) -> Refinement:
    return lambda schema: {**schema, "metadata": {"published_as": json_schema}}


def core_schema(kind: Any, extra: str = "ignore") -> Schema:
    """`extra` is what becomes of an unknown key, unless a record has `_unknown_keys` of its own."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Annotated:
        schema = core_schema(parts[0], extra)
        for refine in parts[1:]:
            schema = refine(schema)
        return schema
    if origin in (Union, UnionType):
        (only,) = (part for part in parts if part is not NoneType)
        return {"type": "nullable", "schema": core_schema(only, extra)}
    if origin is Literal:
        return {"type": "literal", "expected": list(parts)}
    if origin is tuple:
        items = [core_schema(parts[0], extra)]
        return {"type": "tuple", "items_schema": items, "variadic_item_index": 0}
    if origin is Mapping:
        keys, values = (core_schema(part, extra) for part in parts)
        return {"type": "dict", "keys_schema": keys, "values_schema": values}
    if kind in _SCALARS:
        return {"type": _SCALARS[kind]}
    return _record(kind, getattr(kind, "_unknown_keys", extra))


def _record(kind: Any, extra: str) -> Schema:
    fields = [_field(kind, field, extra) for field in dataclasses.fields(kind)]
    return {
        "type": "dataclass",
        "cls": kind,
        "fields": [field["name"] for field in fields],
        "schema": {"type": "dataclass-args", "dataclass_name": kind.__name__, "fields": fields},
        "post_init": hasattr(kind, "__post_init__"),
        "slots": hasattr(kind, "__slots__"),
        "config": {"title": kind.__name__, "extra_fields_behavior": extra},
        "ref": kind.__name__,
    }


def _field(kind: Any, field: dataclasses.Field[Any], extra: str) -> Schema:
    schema = core_schema(field.type, extra)
    if field.default is not dataclasses.MISSING:
        schema = {"type": "default", "schema": schema, "default": field.default}
    whole: Schema = {"type": "dataclass-field", "name": field.name, "schema": schema}
    if other := second_names(kind).get(field.name):
        whole["validation_alias"] = [[other], [field.name]]
    return whole | {"kw_only": field.kw_only}
