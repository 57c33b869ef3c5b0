"""Quotas by name, so that they can be raised and compared with a plan's bookings."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from tas.model.day_rules import booked_slots
from tas.model.limits import MAX_NUMBER
from tas.model.problem import Problem
from tas.model.text import counted, quote
from tas.model.timed import TruckDay

SIZES = {"quota_40": (40,), "quota_20": (20,), "quota": (20, 40)}
_BY_TYPE = "quota_by_type"


class Quota(NamedTuple):
    """One of a period's quotas, by the indexes of its terminal and period and its field's name.

    `type` says which, where the field is `quota_by_type`.
    """

    terminal: int
    period: int
    field: str
    type: str = ""

    @property
    def size(self) -> Literal[20, 40] | None:
        return 20 if self.field == "quota_20" else 40 if self.field == "quota_40" else None


def limits(problem: Problem) -> Iterator[tuple[Quota, int]]:
    for at, terminal in enumerate(problem.terminals):
        for index, period in enumerate(terminal.periods):
            for field in SIZES:
                if (limit := getattr(period, field)) is not None:
                    yield Quota(at, index, field), limit
            for kind, limit in (period.quota_by_type or {}).items():
                yield Quota(at, index, _BY_TYPE, kind), limit


def quotas_on(
    problem: Problem, terminal: int, period: int, size: int, kind: str
) -> tuple[Quota, ...]:
    """The quotas that a box of this size and type of transaction counts against."""
    limited, feet = problem.terminals[terminal].periods[period], min(size, 40)
    quotas = {
        feet: Quota(terminal, period, f"quota_{feet}"),
        None: Quota(terminal, period, "quota"),
        kind: Quota(terminal, period, _BY_TYPE, kind),
    }
    return tuple(quota for key, quota in quotas.items() if limited.limit(key) is not None)


def openings(problem: Problem) -> list[tuple[Quota, ...]]:
    """Each set of quotas that must rise together to let in one more of the day's boxes."""
    wanted = defaultdict(set)
    for order in problem.orders:
        for task in order.tasks() if order.count else ():
            if task.held is None:
                wanted[task.place].add((min(order.size, 40), task.type))
    found = (
        quotas_on(problem, at, index, size, kind)
        for at, terminal in enumerate(problem.terminals)
        for index in range(len(terminal.periods))
        for size, kind in sorted(wanted[terminal.name], reverse=True)
    )
    return list(dict.fromkeys(filter(None, found)))


def with_more_slots(problem: Problem, extra: Mapping[Quota, int]) -> Problem:
    periods = [list(terminal.periods) for terminal in problem.terminals]
    for quota, slots in extra.items():
        period = periods[quota.terminal][quota.period]
        raised: Any = min((period.limit(quota.type or quota.size) or 0) + slots, MAX_NUMBER)
        if quota.type:
            raised = {**(period.quota_by_type or {}), quota.type: raised}
        periods[quota.terminal][quota.period] = dataclasses.replace(period, **{quota.field: raised})
    terminals = [
        dataclasses.replace(terminal, periods=tuple(own))
        for terminal, own in zip(problem.terminals, periods, strict=True)
    ]
    return problem.replace(terminals=terminals)


def free_slots(problem: Problem, days: Sequence[TruckDay]) -> dict[Quota, int]:
    """What these trucks' days leave of each quota. It is negative where they book too many."""
    booked, free = booked_slots(days), {}
    for quota, limit in limits(problem):
        terminal = problem.terminals[quota.terminal]
        start = terminal.periods[quota.period].start
        keys: Sequence[int | str] = (quota.type,) if quota.type else SIZES[quota.field]
        free[quota] = limit - sum(booked[terminal.name, start, key] for key in keys)
    return free


def more_slots(extra: int, size: int | None, kind: str | None) -> str:
    """Such as "2 more 40 ft 'import' slots"."""
    return counted(
        extra, f"more {f'{size} ft ' if size else ''}{f'{quote(kind)} ' if kind else ''}slot"
    )


def overbooked(problem: Problem, days: Sequence[TruckDay]) -> dict[Quota, int]:
    return {quota: -free for quota, free in free_slots(problem, days).items() if free < 0}
