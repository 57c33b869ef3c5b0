"""What lets records grow without breaking the programs and files that know them as they were."""

import dataclasses
import functools
from collections.abc import Callable
from operator import attrgetter
from typing import Any, TypeVar

Record = TypeVar("Record")


def also_called(**names: str) -> Callable[[type[Record]], type[Record]]:
    """Give fields a second name each, as an attribute and as a keyword that wins over the first."""

    def decorate(kind: Any) -> Any:
        generated = kind.__init__

        @functools.wraps(generated)
        def init(self: object, *values: object, **fields: object) -> None:
            for stored, other in names.items():
                if other in fields:
                    fields[stored] = fields.pop(other)
            generated(self, *values, **fields)

        kind.__init__, kind._second_names = init, names
        for stored, other in names.items():
            setattr(kind, other, property(attrgetter(stored)))
        return kind

    return decorate


def second_names(kind: Any) -> dict[str, str]:
    """By the fields' own."""
    return getattr(kind, "_second_names", {})


def all_names(kind: Any) -> tuple[str, ...]:
    return (*(field.name for field in dataclasses.fields(kind)), *second_names(kind).values())


@functools.cache
def _defaults(kind: Any) -> dict[str, object]:
    own = kind.__module__.startswith("tas.")  # the defaults of another's record are not ours
    return {field.name: field.default if own else None for field in dataclasses.fields(kind)}


def given(record: Any) -> dict[str, Any]:
    """The fields that differ from their defaults."""
    kind: type = type(record)
    return {
        name: value
        for name, default in _defaults(kind).items()
        if (value := getattr(record, name)) is not default
        and not (type(value) is type(default) and value == default)
    }
