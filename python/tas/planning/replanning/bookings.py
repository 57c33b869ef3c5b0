"""The slots that a plan takes from the periods."""

import dataclasses
from collections import Counter
from collections.abc import Iterable
from typing import Any

from tas.model.limits import MAX_NUMBER
from tas.model.places import Period, Terminal
from tas.model.timed import TimedTrip, Visit

# A terminal's name, a period's start, and what `Period.limit` takes.
Key = tuple[str, float, int | str | None]


def needs(visit: Visit, period: Period) -> Counter[Key]:
    """What a stop takes if it is made in this period."""
    return Counter(
        (visit.place.name, period.start, key)
        for order, task, _ in visit.jobs()
        if task.action != "via" and task.held is None
        for key in (None, min(order.size, 40), task.type)
    )


def bookings(visits: Iterable[Visit]) -> Counter[Key]:
    booked = Counter[Key]()
    for visit in visits:
        if visit.period is not None:
            booked.update(needs(visit, visit.period))
    return booked


def visits_of(trips: Iterable[TimedTrip]) -> list[Visit]:
    return [visit for trip in trips for visit in trip.visits]


def has_room(visit: Visit, period: Period, *taken: Counter[Key]) -> bool:
    return all(
        (limit := period.limit(key[2])) is None or boxes + sum(used[key] for used in taken) <= limit
        for key, boxes in needs(visit, period).items()
    )


def with_slots(terminal: Terminal, used: Counter[Key], sign: int) -> Terminal:
    """The terminal with these bookings added to its quotas or, with -1, taken from them."""

    def quota(period: Period, key: int | str | None) -> int | None:
        if (limit := period.limit(key)) is None:
            return None
        return min(max(0, limit + sign * used[terminal.name, period.start, key]), MAX_NUMBER)

    periods = []
    for period in terminal.periods:
        quotas: dict[str, Any] = {"quota": None, "quota_20": 20, "quota_40": 40}
        quotas = {field: quota(period, key) for field, key in quotas.items()}
        if period.quota_by_type:
            quotas["quota_by_type"] = {kind: quota(period, kind) for kind in period.quota_by_type}
        periods.append(dataclasses.replace(period, **quotas))
    return dataclasses.replace(terminal, periods=tuple(periods))
