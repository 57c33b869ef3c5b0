"""The fields that a sweep can vary, and the day at one point of its grid."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from tas.model.errors import InputError
from tas.model.fields import whole_if_possible
from tas.model.fleet import Fleet, Group
from tas.model.places import Yard
from tas.model.problem import Prices, Problem
from tas.model.risk import Risk
from tas.model.text import printable, quote, suggestion
from tas.model.validation import plain

MAX_RUNS = 100_000

Point = Mapping[str, float]  # by a field's own name, or by "group.field"


def _numeric(record: Any) -> list[str]:
    hints = get_type_hints(record)
    return [name for name, hint in hints.items() if _is_number(hint)]


def _is_number(hint: object) -> bool:
    if get_origin(hint) in (Union, UnionType, Literal):
        return any(map(_is_number, get_args(hint)))
    return hint in (int, float) or isinstance(hint, int)


_SECTIONS = {
    name: section
    for section, record in (("fleet", Fleet), ("prices", Prices), ("yard", Yard), ("risk", Risk))
    for name in _numeric(record)
    if name not in ("latitude", "longitude")  # the distances are settled by now
}
_OF_A_GROUP = _numeric(Group)


def varies_risk(names: Iterable[str]) -> bool:
    return any(_SECTIONS.get(name) == "risk" for name in names)


def axes_of(problem: Problem, vary: Mapping[str, Iterable[float]]) -> dict[str, list[float]]:
    if not isinstance(vary, Mapping) or not vary:
        raise InputError("vary must map fields to values, as in {'speed_kmh': [50, 60]}")
    axes = {}
    for given, values in vary.items():
        name = _axis_name(problem, given)
        if name in axes:
            raise InputError(f"{printable(name)} is varied twice")
        _refuse_idle(problem, name)
        listed = isinstance(values, Iterable) and not isinstance(values, str)
        numbers = plain(list(itertools.islice(values, MAX_RUNS + 1))) if listed else []
        if not numbers or not all(type(value) in (int, float) for value in numbers):
            raise InputError(f"{printable(name)} needs a list of numbers, not {quote(values)}")
        axes[name] = list(dict.fromkeys(map(whole_if_possible, numbers)))
    return axes


def _axis_name(problem: Problem, given: object) -> str:
    """A group wins over a section of its name, whose fields need no prefix."""
    owner, _, field = str(given).strip().rpartition(".")
    groups = [group.name for group in problem.fleet.groups]
    if owner in groups and field in _OF_A_GROUP:
        return f"{owner}.{field}"
    if field in _SECTIONS and owner in ("", _SECTIONS[field]):
        return field
    if owner in groups or owner in ("", *_SECTIONS.values()):
        known = _OF_A_GROUP if owner in groups else list(_SECTIONS)
        hint = suggestion(field, known) or f"; choose from {', '.join(known)}"
    else:
        hint = f": the fleet has no group {quote(owner)}{suggestion(owner, groups)}"
    raise InputError(f"cannot vary {quote(given)}{hint}")


def _refuse_idle(problem: Problem, name: str) -> None:
    if name == "speed_kmh" and problem.travel_min is not None:
        raise InputError("speed_kmh changes nothing, because the problem gives travel_min")
    groups = problem.fleet.groups
    replaceable = groups and name in _OF_A_GROUP and name != "trucks"
    if replaceable and all(getattr(group, name) is not None for group in groups):
        example = quote(f"{groups[0].name}.{name}")
        raise InputError(f"{name} changes nothing, because each group has its own; vary {example}")


def co2_axis(problem: Problem, axes: Collection[str], given: str | None) -> str | None:
    if given is None:
        of_groups = (name for name in axes if name not in _SECTIONS)
        return "carbon_per_kg" if "carbon_per_kg" in axes else next(of_groups, None)
    with suppress(InputError):
        if (name := _axis_name(problem, given)) in axes:
            return name
    varied = printable(", ".join(axes))
    raise InputError(f"co2_along: {quote(given)} is not varied; choose from {varied}")


def at_point(problem: Problem, point: Point) -> Problem:
    sections: dict[str, Any] = defaultdict(dict)
    own: dict[str, dict[str, float]] = defaultdict(dict)
    for name, value in point.items():
        group, _, field = name.rpartition(".")
        (own[group] if group else sections[_SECTIONS[field]])[field] = value
    if own:
        groups = problem.fleet.groups
        sections["fleet"]["groups"] = [plain(group) | own[group.name] for group in groups]
    return problem.replace(**sections)
