"""The planning day in a site's time zone, where minutes count real time from its midnight.

One calendar is in force while tas works on a problem, and `clock` and `to_minutes` follow it.
"""

import datetime as dt
import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple, ParamSpec, TypeVar

from tas.model.text import quote
from tas.model.zones import find_zone, site_zone

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_MINUTE = dt.timedelta(minutes=1)
_FARTHEST = 10**7  # minutes; such a time is refused elsewhere


class Calendar(NamedTuple):
    """A `wall` time is what the clocks show, in minutes from 00:00 on the planning day."""

    day: dt.date | None = None
    zone: str | None = None

    def minutes(self, wall: float, zone: dt.tzinfo | None = None, fold: int = 0) -> float:
        """Real minutes at a wall time: the site's own, or that of another zone.

        An hour that comes twice is the first, unless `fold` is 1. One that is skipped is the
        moment at which the clocks change.
        """
        if not self._counts(wall):
            return wall
        assert self.zone
        shown = self._midnight().replace(tzinfo=None) + wall * _MINUTE
        local = shown.replace(tzinfo=zone or site_zone(self.zone), fold=fold)
        minutes = wall - _offset(local) + _offset(self._midnight())
        if zone is None and (skipped := self.wall(minutes) - wall) > 1e-3:
            tried = range(int(minutes - skipped), int(minutes) + 1)
            return float(next((at for at in tried if self.wall(at) > wall), minutes))
        return minutes

    def named(self, wall: float, name: str) -> float:
        """Real minutes at a wall time that names its zone, as in CET, -05:00 or Asia/Tokyo."""
        if self.zone is None:
            raise ValueError("has a time zone; give the yard's local time, or set its time_zone")
        if self.day is None:
            raise ValueError("has a time zone, so the planning day must be given")
        if name.upper() not in self._own_names():
            return self.minutes(wall, find_zone(name, self.zone))
        second = self.minutes(wall, fold=1)
        return second if self.name_at(second) == name.upper() else self.minutes(wall)

    def out_of_season(self, minutes: float, name: str) -> str:
        """Why the site's own zone name is doubtful, as EST is in July, or else nothing."""
        if name.upper() not in self._own_names() or self.name_at(minutes) == name.upper():
            return ""
        return f"names {quote(name.upper())}, but the site's clocks show {self.name_at(minutes)}"

    def wall(self, minutes: float) -> float:
        if not self._counts(minutes):
            return minutes
        return minutes + _offset(self.moment(minutes)) - _offset(self._midnight())

    def moment(self, minutes: float) -> dt.datetime:
        """The date and time, with the site's zone if it has one."""
        midnight = self._midnight()
        if self.zone is None:
            return midnight + minutes * _MINUTE
        return (midnight.astimezone(dt.UTC) + minutes * _MINUTE).astimezone(midnight.tzinfo)

    def is_repeated(self, minutes: float) -> bool:
        """Whether the clocks show this time for the second time."""
        return self._counts(minutes) and self.moment(minutes).fold == 1

    def name_at(self, minutes: float) -> str:
        name = self.moment(minutes).tzname() or ""
        return name if name.isalpha() else f"UTC{name}"

    def _own_names(self) -> set[str]:
        return {self.name_at(days * 1440) for days in (0, 91, 182, 273)}

    def _counts(self, minutes: float) -> bool:
        dated = self.day is not None and 100 < self.day.year < 9900
        return self.zone is not None and dated and abs(minutes) < _FARTHEST

    def _midnight(self) -> dt.datetime:
        assert self.day
        return dt.datetime.combine(self.day, dt.time(), site_zone(self.zone) if self.zone else None)

    @contextmanager
    def in_force(self) -> Iterator[None]:
        token = IN_FORCE.set(self)
        try:
            yield
        finally:
            IN_FORCE.reset(token)


def _offset(moment: dt.datetime) -> float:
    return (moment.utcoffset() or dt.timedelta()) / _MINUTE


IN_FORCE = ContextVar("calendar", default=Calendar())  # noqa: B039


def in_local_time(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Run a function on the calendar of its first argument: a problem, or what holds one."""

    @functools.wraps(function)
    def run(*values: Arguments.args, **keywords: Arguments.kwargs) -> Value:
        first: Any = values[0] if values else keywords.get("problem", keywords.get("item"))
        first = getattr(first, "result", first)
        calendar = getattr(getattr(first, "problem", first), "calendar", None)
        with (calendar if isinstance(calendar, Calendar) else IN_FORCE.get()).in_force():
            return function(*values, **keywords)

    return run
