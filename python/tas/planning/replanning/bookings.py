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


def with_quotas(terminal: Terminal, period: Period, used: Counter[Key], sign: int) -> Period:
    """The period with these bookings added to its quotas or, with -1, taken from them."""

    def quota(key: int | str | None) -> int | None:
        if (limit := period.limit(key)) is None:
            return None
        return min(max(0, limit + sign * used[terminal.name, period.start, key]), MAX_NUMBER)

    quotas: dict[str, Any] = {"quota": quota(None), "quota_20": quota(20), "quota_40": quota(40)}
    if period.quota_by_type:
        quotas["quota_by_type"] = {kind: quota(kind) for kind in period.quota_by_type}
    return dataclasses.replace(period, **quotas)


def lessened(terminal: Terminal, used: Counter[Key]) -> Terminal:
    """The terminal with the slots that are left."""
    periods = (with_quotas(terminal, period, used, -1) for period in terminal.periods)
    return dataclasses.replace(terminal, periods=tuple(periods))
