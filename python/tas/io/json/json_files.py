"""Problems and plans as JSON."""

import dataclasses
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from tas.model import limits
from tas.model.bulk import in_bulk
from tas.model.checked_plan import CheckedPlan
from tas.model.distances import without_estimates
from tas.model.errors import Fault, InputError
from tas.model.origin import Span
from tas.model.problem import Problem
from tas.model.text import quote
from tas.model.validation import Location, place

if TYPE_CHECKING:
    from tas.model.plan import Plan

_TOO_DEEP = f"is nested more than {limits.MAX_DEPTH} deep"


@in_bulk()
def load(text: str, formats: Sequence[str]) -> tuple[dict[str, Any], list[Fault]]:
    """The file's top object, and the faults that only its text shows."""
    file_format = formats[0]
    repeats: dict[int, tuple[object, list[str]]] = {}

    def to_dict(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        values = dict(pairs)
        if len(values) < len(pairs):
            keys = Counter(key for key, _ in pairs)
            repeats[id(values)] = values, [key for key, count in keys.items() if count > 1]
        return values

    if not text.strip():
        raise InputError("is empty")
    try:
        values = json.loads(text, object_pairs_hook=to_dict, strict=False)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        near = quote(text[max(0, error.pos - 15) : error.pos + 15].strip())
        raise InputError([Fault(where, f"not valid JSON: {error.msg}, near {near}")]) from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except ValueError:
        raise InputError("holds a number that is too long to read") from None

    if not isinstance(values, dict):
        raise InputError(f'must hold one JSON object, with "format": "{file_format}"')
    found = values.get("format")
    if isinstance(found, str) and found.startswith("tas-") and found not in formats:
        needed = " or ".join(map(quote, formats))
        raise InputError([Fault("format", f"is {quote(found)}, but {needed} is needed")])
    faults = [] if found else [Fault("format", f'is missing; add "format": "{file_format}"')]
    if repeats:
        faults += [
            Fault(place((*location, key), values), "the key is repeated")
            for location, record in _objects(values, ())
            for key in repeats.get(id(record), (None, []))[1]
        ]
    return values, faults


def _objects(value: object, location: Location) -> Iterator[tuple[Location, object]]:
    if len(location) > limits.MAX_DEPTH:
        raise InputError(_TOO_DEEP)
    if isinstance(value, dict):
        yield location, value
    if isinstance(value, dict | list):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _objects(item, (*location, step))


@in_bulk()
def to_json(item: "Problem | Plan | CheckedPlan") -> bytes:
    values = result_values(item) if isinstance(item, CheckedPlan) else item.to_dict()
    return (_layout(values, "") + "\n").encode()


def site_json(problem: Problem) -> bytes:
    """A site to keep and edit, in which an estimated distance stays an estimate."""
    return (_layout(problem.to_dict() | without_estimates(problem), "") + "\n").encode()


def result_values(result: CheckedPlan) -> dict[str, Any]:
    values = result.plan.to_dict()
    cost = dataclasses.asdict(result.cost)
    if not result.problem.newer_fields:
        del cost["running"], cost["skipped"]
    head = {"format": values["format"], "cost": cost}
    if result.report.skipped:
        head["skipped"] = dict(result.report.skipped)
    if result.problem.date is not None:
        head["date"] = result.problem.date.isoformat()
    if result.bound is not None:
        head["bound"] = result.bound
        if result.min_trucks is not None:
            head["min_trucks"] = result.min_trucks
        head["bound_for"] = _fingerprint(result.problem)
    return head | values | {"booked_periods": [list(span) for span in result.booked_periods]}


def saved_periods(values: dict[str, Any]) -> tuple[Span, ...]:
    """The periods of a plan file's bookings, for a replan from tables that no longer list them."""
    rows = values.get("booked_periods")
    return tuple(
        (row[0], float(row[1]), float(row[2]))
        for row in (rows if isinstance(rows, list) else ())
        if isinstance(row, list)
        and len(row) == 3
        and isinstance(row[0], str)
        and all(isinstance(t, int | float) and 0 <= t <= limits.MAX_GATE_MINUTE for t in row[1:])
    )


def saved_bound(values: dict[str, Any], problem: Problem) -> tuple[float | None, int | None]:
    """A plan file's bound and fewest trucks, if they were found for this very problem."""
    bound, trucks = values.get("bound"), values.get("min_trucks")
    usable = isinstance(bound, int | float) and 0 <= bound < 1e300
    if not usable or values.get("bound_for") != _fingerprint(problem):
        return None, None
    return bound, trucks if isinstance(trucks, int) else None


def _fingerprint(problem: Problem) -> str:
    from tas.io.digest import digest

    return digest(problem.to_dict(), 16)


_compact = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def _layout(value: object, indent: str) -> str:
    """JSON with one order, period, matrix row or trip per line, so that people can edit it."""
    inner = indent + "  "
    if isinstance(value, dict) and (
        not indent or "trips" in value or "periods" in value or "groups" in value
    ):
        lines = [f"{_compact(key)}: {_layout(item, inner)}" for key, item in value.items()]
        brackets = "{}"
    elif isinstance(value, list) and value and isinstance(value[0], dict | list):
        lines = [_layout(item, inner) for item in value]
        brackets = "[]"
    else:
        return _compact(value)
    return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{brackets[1]}"
