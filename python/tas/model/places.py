"""The yard, the terminals with their appointments, and the sites without."""

from bisect import bisect_right
from dataclasses import dataclass
from operator import attrgetter

from tas.model.fields import Amount, Count, GateTime, Label, Latitude, Longitude, Quotas, Text, Wait
from tas.model.times import TOLERANCE

_start = attrgetter("start")


@dataclass(frozen=True, slots=True, kw_only=True)
class Yard:
    """Where trucks are based, unless they have another base. It is always open."""

    name: Text | None = None
    loading_min: Amount
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    aliases: tuple[Label, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Period:
    """An appointment period, from its start up to but not including its end."""

    start: GateTime
    end: GateTime
    quota_40: Count | None = None
    quota_20: Count | None = None
    quota: Count | None = None
    quota_by_type: Quotas | None = None

    def limit(self, key: int | str | None) -> int | None:
        """The quota for a size, for a type of transaction or, with None, for all boxes."""
        if isinstance(key, str):
            return self.quota_by_type.get(key) if self.quota_by_type else None
        return self.quota if key is None else self.quota_20 if key == 20 else self.quota_40


@dataclass(frozen=True, slots=True, kw_only=True)
class TurnTime:
    """The minutes that a stop takes, from this start until the next one."""

    start: GateTime
    queue_min: Amount
    operation_min: Amount


@dataclass(frozen=True, slots=True, kw_only=True)
class Terminal:
    """A place that admits boxes by appointment."""

    name: Label
    opens: GateTime
    closes: GateTime
    extra_box_min: Amount = 0.0
    grace_min: Wait = 0.0
    periods: tuple[Period, ...]
    turn_times: tuple[TurnTime, ...]
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    aliases: tuple[Label, ...] = ()

    def __post_init__(self) -> None:
        for name in ("periods", "turn_times"):
            object.__setattr__(self, name, tuple(sorted(getattr(self, name), key=_start)))

    def period_at(self, time: float) -> int | None:
        """The index of the period that holds this time, if one does."""
        index = bisect_right(self.periods, time + TOLERANCE, key=_start) - 1
        return index if index >= 0 and time + TOLERANCE < self.periods[index].end else None

    def turn_time_at(self, time: float) -> TurnTime:
        index = bisect_right(self.turn_times, time + TOLERANCE, key=_start) - 1
        return self.turn_times[max(index, 0)]


@dataclass(frozen=True, slots=True, kw_only=True)
class Site:
    """A place without appointments, such as a customer or another depot."""

    name: Label
    handling_min: Amount
    opens: GateTime | None = None
    closes: GateTime | None = None
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    aliases: tuple[Label, ...] = ()


Place = Terminal | Site
