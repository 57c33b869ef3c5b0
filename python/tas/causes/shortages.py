"""Shortages of slots that counting alone proves."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tas.causes.lots import COLLECT, DROP, Lot
from tas.causes.reach import Reach
from tas.model.places import Period

Span = tuple[int, int]  # the first and last of a run of periods


class Claim(NamedTuple):
    """Boxes that each take a slot of one terminal, in one of a run of its periods."""

    place: int
    size: int
    type: str
    span: Span


class Shortage(NamedTuple):
    """More boxes are tied to a run of a terminal's periods than those periods admit.

    `size` and `type` are None where all count together. `wanted` holds the boxes without a slot,
    by the periods that they can enter. A lot is listed for each of its ends that is there.
    """

    place: int
    size: int | None
    type: str | None
    lots: list[Lot]
    wanted: list[tuple[Span, int]]

    @property
    def boxes(self) -> int:
        return sum(lot.boxes for lot in self.lots)

    @property
    def short(self) -> int:
        return sum(boxes for _, boxes in self.wanted)


class Claims:
    """The slots that a day's lots must book, at both their ends."""

    def __init__(self, reach: Reach) -> None:
        self._reach, table, times, gates = reach, reach.table, reach.schedule, reach.gates
        self._longest_turn: dict[tuple[int, int], float] = defaultdict(float)
        self._stretches: dict[int, slice] = {}
        alike, spare = defaultdict(list), reach.spare_min()
        for step, field in ((COLLECT, "collect_type"), (DROP, "drop_type")):
            rows = np.flatnonzero(reach.counted & table.at_gate[step] & ~table.held[step])
            places, sizes = table.place[step, rows], np.minimum(table.size[rows], 40)
            spans = gates.period[[times.start[step, rows], times.stop[step, rows] - 1]]
            lots = [table.each[at] for at in rows.tolist()]
            types = [getattr(lot.orders[0], field) for lot in lots]
            keys = zip(places.tolist(), sizes.tolist(), types, *spans.tolist(), strict=True)
            for key, lot in zip(keys, lots, strict=True):
                alike[key].append(lot)
            for code in np.unique(codes := places * 100 + sizes).tolist():
                own, pair = rows[codes == code], divmod(code, 100)
                longest = float((times.turn[step, own] + spare[own]).max())
                self._longest_turn[pair] = max(self._longest_turn[pair], longest)
                self._stretches[pair[0]] = slice(gates.begin[step, own[0]], gates.end[step, own[0]])
        self.lots = {Claim(key[0], key[1], key[2], key[3:]): lots for key, lots in alike.items()}

    def usable(self, place: int, size: int) -> set[int]:
        """The periods with a stretch whose turn time some trip has room for."""
        gates, own = self._reach.gates, self._stretches[place]
        return set(gates.period[own][gates.turn[own] <= self._longest_turn[place, size]].tolist())


def slot_shortages(reach: Reach) -> list[Shortage]:
    """At each terminal, by size, together, by type or by both: whichever proves the most."""
    claims, by_place = Claims(reach), defaultdict(list)
    for claim in claims.lots:
        by_place[claim.place].append(claim)
    found = []
    for place, own in sorted(by_place.items()):
        periods, mixed = reach.terminal(place).periods, len({claim.size for claim in own}) > 1
        ways = [(mixed, False)]
        if mixed and any(period.quota is not None for period in periods):
            ways.append((False, False))
        if any(period.quota_by_type for period in periods):
            ways += [(False, True)] + [(True, True)] * mixed
        options = [list(_by_parts(claims, own, periods, *way)) for way in ways]
        found += max(options, key=lambda some: sum(one.short for one in some))
    return found


def _by_parts(
    claims: Claims, own: list[Claim], periods: Sequence[Period], by_size: bool, by_type: bool
) -> Iterator[Shortage]:
    parts = defaultdict(list)
    for claim in own:
        parts[claim.size if by_size else None, claim.type if by_type else None].append(claim)
    for (size, kind), part in parts.items():
        place = part[0].place
        room = [0.0] * len(periods)
        for feet in {claim.size for claim in part}:
            for at in claims.usable(place, feet):
                room[at] += _most(periods[at], feet)
        for at, period in enumerate(periods):
            if period.quota is not None or kind:
                room[at] = min(room[at], _most(period, None), _most(period, kind))
        for lots, wanted in _shortages([(one.span, claims.lots[one]) for one in part], room):
            yield Shortage(
                place, size, kind, sorted(lots, key=lambda lot: (lot.order.size, lot.at)), wanted
            )


def _most(period: Period, key: int | str | None) -> float:
    return math.inf if (limit := period.limit(key)) is None else limit


def slots_for(period: Period, size: int) -> float:
    """How many boxes of one size a period admits, if no other box comes."""
    return min(_most(period, size), _most(period, None))


def _shortages(
    claims: Sequence[tuple[Span, list[Lot]]], room: Sequence[float]
) -> list[tuple[list[Lot], list[tuple[Span, int]]]]:
    demand: Counter[Span] = Counter()
    for span, lots in claims:
        demand[span] += sum([lot.boxes for lot in lots])
    unserved, leftmost = _deal_slots(demand, room)

    # A box without a slot competes with the holders of its periods, and they with theirs.
    runs: list[tuple[int, int, list[tuple[Span, int]]]] = []
    for (first, last), boxes in unserved:
        wanted, at = [((first, last), boxes)], last
        while at >= first:
            if runs and at <= runs[-1][1]:
                begin, _, earlier = runs.pop()
                earlier += wanted
                first, at, wanted = min(first, begin), begin - 1, earlier
            else:
                first, at = min(first, leftmost[at]), at - 1
        runs.append((first, last, wanted))

    found = [(list[Lot](), wanted) for *_, wanted in runs]
    run_at = {at: n for n, (first, last, _) in enumerate(runs) for at in range(first, last + 1)}
    for (first, last), lots in claims:
        if first in run_at and run_at[first] == run_at.get(last):
            found[run_at[first]][0].extend(lots)
    return found


def _deal_slots(
    demand: Counter[Span], room: Sequence[float]
) -> tuple[list[tuple[Span, int]], list[int]]:
    """Give each period to the boxes whose last chance is nearest, which serves the most.

    Returns the boxes left, and per period the earliest period that one of its holders could take.
    """
    coming = sorted(demand, reverse=True)
    waiting: list[tuple[int, int]] = []
    unserved, leftmost = [], list(range(len(room)))
    for at, free in enumerate(room):
        while coming and coming[-1][0] == at:
            heapq.heappush(waiting, (coming.pop()[1], -at))
        while waiting and (free or waiting[0][0] == at):
            span = (-waiting[0][1], waiting[0][0])
            if free:
                served = int(min(free, demand[span]))
                free -= served
                demand[span] -= served
                leftmost[at] = min(leftmost[at], span[0])
            else:
                unserved.append((span, demand.pop(span)))
            if not demand[span]:
                heapq.heappop(waiting)
    return unserved, leftmost
