"""Quotas by name, so that they can be raised and compared with a plan's bookings."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from tas.model.day_rules import booked_slots
from tas.model.problem import Problem
from tas.model.timed import TruckDay

SIZES = {"quota_40": (40,), "quota_20": (20,), "quota": (20, 40)}


class Quota(NamedTuple):
    """One of a period's quotas, by the indexes of its terminal and period and its field's name."""

    terminal: int
    period: int
    field: str


def limits(problem: Problem) -> Iterator[tuple[Quota, int]]:
    for at, terminal in enumerate(problem.terminals):
        for index, period in enumerate(terminal.periods):
            for field in SIZES:
                if (limit := getattr(period, field)) is not None:
                    yield Quota(at, index, field), limit


def quotas_on(problem: Problem, terminal: int, period: int, size: int) -> tuple[Quota, ...]:
    """The quotas that a box of this size counts against."""
    limited = problem.terminals[terminal].periods[period]
    fields = (f"quota_{size}", "quota")
    return tuple(Quota(terminal, period, f) for f in fields if getattr(limited, f) is not None)


def openings(problem: Problem) -> list[tuple[Quota, ...]]:
    """Each set of quotas that must rise together to let in one more of the day's boxes."""
    wanted = {(order.terminal, order.size) for order in problem.orders if order.count}
    found = (
        quotas_on(problem, at, index, size)
        for at, terminal in enumerate(problem.terminals)
        for index in range(len(terminal.periods))
        for size in (40, 20)
        if (terminal.name, size) in wanted
    )
    return list(dict.fromkeys(filter(None, found)))


def with_more_slots(problem: Problem, extra: Mapping[Quota, int]) -> Problem:
    periods = [list(terminal.periods) for terminal in problem.terminals]
    for (terminal, index, field), slots in extra.items():
        period = periods[terminal][index]
        raised: dict[str, Any] = {field: min(getattr(period, field) + slots, 10**9)}
        periods[terminal][index] = dataclasses.replace(period, **raised)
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
        free[quota] = limit - sum(booked[terminal.name, start, size] for size in SIZES[quota.field])
    return free


def overbooked(problem: Problem, days: Sequence[TruckDay]) -> dict[Quota, int]:
    return {quota: -free for quota, free in free_slots(problem, days).items() if free < 0}
