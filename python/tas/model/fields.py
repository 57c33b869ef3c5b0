"""The kinds of value that problem and plan files hold, and how each is validated."""

import datetime as dt
import re
from collections.abc import Mapping
from typing import Annotated, Any

from tas.model import limits
from tas.model.core_schema import Refinement, after, before, published_as, strict
from tas.model.text import quote
from tas.model.times import DAY, to_minutes
from tas.model.zones import site_zone


class _Frozen(dict[str, Any]):
    """A mapping that hashes and cannot change, like all parts of a problem."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _Frozen, (dict(self),)

    def _refuse(self, *_: Any, **__: Any) -> Any:
        raise TypeError("a problem cannot be changed; use its replace()")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


NO_TEXTS: Mapping[str, str] = _Frozen()


def _zone(name: str) -> str:
    site_zone(name)
    return name


def _text(value: object) -> object:
    return str(value) if type(value) in (int, float) and abs(value) < 10**30 else value  # type: ignore[arg-type]


def whole_if_possible(value: Any) -> Any:
    """Spreadsheets and numpy arrays hold 20 as 20.0."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _label(value: object) -> object:
    if isinstance(value, str) and not value.strip():
        raise ValueError("must not be empty")
    return str(value) if type(value) is int and abs(value) < 10**30 else value


def _not_a_number(value: object) -> object:
    """pydantic would take a number for the seconds since 1970."""
    if isinstance(value, dt.date) or (isinstance(value, str) and re.match(r"\d{4}-", value)):
        return value
    raise ValueError(f"must be a date such as 2026-03-02, not {quote(value)}")


def _time(latest: int, *, before_the_day: str = "refuse") -> Refinement:
    def read(value: object, info: Any) -> float:
        minutes = to_minutes(value, info.context)
        if abs(minutes) > latest:
            raise ValueError(f"{quote(value)} is past the limit of {latest // DAY} days")
        if minutes >= 0 or before_the_day == "keep":
            return minutes
        if isinstance(value, int | float) or str(value).lstrip().startswith("-"):
            raise ValueError(f"must not be negative, but is {quote(value)}")
        if before_the_day == "midnight":
            return 0.0
        raise ValueError(f"{quote(value)} is before the planning day, {info.context}")

    return before(read, with_info=True)


_TIME_SCHEMA = published_as(
    {
        "description": 'Minutes from midnight, "07:30", "25:30" or an ISO date-time',
        "anyOf": [{"type": "number", "minimum": 0}, {"type": "string"}],
    }
)

Flag = Annotated[bool, strict()]
Amount = Annotated[float, strict(ge=0, le=limits.MAX_NUMBER, allow_inf_nan=False)]
Positive = Annotated[float, strict(ge=1e-3, le=limits.MAX_NUMBER, allow_inf_nan=False)]
Count = Annotated[int, strict(ge=0, le=limits.MAX_NUMBER), before(whole_if_possible)]
BoxCount = Annotated[int, strict(ge=0, le=limits.MAX_BOXES), before(whole_if_possible)]
Text = Annotated[str, strict(max_length=limits.MAX_TEXT)]
Label = Annotated[Text, before(_label)]
Quotas = Annotated[Mapping[Label, Count], after(lambda quotas: _Frozen(quotas))]
Texts = Annotated[
    Mapping[Label, Annotated[Text, before(_text)]],
    after(lambda texts: _Frozen(texts)),
]
Latitude = Annotated[float, strict(ge=-90, le=90, allow_inf_nan=False)]
Longitude = Annotated[float, strict(ge=-180, le=180, allow_inf_nan=False)]
Detour = Annotated[float, strict(ge=1, le=10, allow_inf_nan=False)]
Spread = Annotated[float, strict(ge=0, le=limits.MAX_SPREAD, allow_inf_nan=False)]
Wait = Annotated[float, strict(ge=0, le=limits.MAX_GATE_MINUTE, allow_inf_nan=False)]
Zone = Annotated[Label, after(_zone)]
Day = Annotated[dt.date, before(_not_a_number)]
GateTime = Annotated[float, _time(limits.MAX_GATE_MINUTE), _TIME_SCHEMA]
DueTime = Annotated[float, _time(limits.MAX_MINUTE), _TIME_SCHEMA]
# A box that has been ready since yesterday is ready at midnight.
ReadyTime = Annotated[float, _time(limits.MAX_MINUTE, before_the_day="midnight"), _TIME_SCHEMA]
# A plan that starts too early is readable; `check` reports it.
PlanTime = Annotated[float, _time(limits.MAX_MINUTE, before_the_day="keep"), _TIME_SCHEMA]
