"""What must be done to the boxes, as tasks that any truck's day may take a share of.

A truck remembers only the `Cargo` of a box: its length and where it must go. So the collection,
the live work and the drop of one box are separate tasks, and like tasks of several boxes are one.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tas.causes.lots import COLLECT, DROP, LIVE, Bools, Floats, Ints
from tas.causes.reach import Reach
from tas.exact.trips import TooLargeError
from tas.model.order import Order
from tas.model.quotas import Quota, limits, quotas_on

NO_ROW = NO_VIA = -1
NO_SLOT = 0  # the booking of a task at a site, or in a slot that it holds

# Weight bands in a payload, and minutes in a band of time. Weights matter more than windows.
_MERGES = ((4_096, 0.01), (64, 1), (32, 60), (32, 120), (32, 240), (32, 480), (32, 2_880))
_FEW_TASKS, _MOST_ROWS = 260, 4_000
_MOST_FEES = 2_000_000  # one for each order and kind of truck


class Cargo(NamedTuple):
    feet: int
    destination: int
    via: int = NO_VIA
    live_min: float = 0.0

    @property
    def next_place(self) -> int:
        return self.destination if self.via == NO_VIA else self.via

    @property
    def worked(self) -> "Cargo":
        return Cargo(self.feet, self.destination)


class Job(NamedTuple):
    """One step with one sort of cargo. Its tasks differ in window, booking, weight or trucks."""

    place: int
    step: int
    cargo: Cargo


class _Step(NamedTuple):
    """One step of one order."""

    order: int
    job: Job
    booking: int
    first: float
    last: float


class Tasks:
    """Task t is done `count[t]` times in job `job[t]`, entering from `first[t]` to `last[t]`.

    For each kind of truck it has a `share` of the payload, and a `fee`, which is infinite if the
    kind cannot do it. Each box costs a part of `constant` too. Rows come first for the tasks that
    need one, then for the quotas. Row r is covered at least `needs[r]` times; a quota is negative.
    """

    def __init__(self, reach: Reach) -> None:
        self.reach = reach
        lots = [lot for lot in reach.table.each if reach.able[:, lot.at].any()]
        self.orders = [order for lot in lots for order in lot.orders]
        if len(self.orders) * len(reach.table.kinds) > _MOST_FEES:
            raise TooLargeError
        self._lot = np.array([lot.at for lot in lots for _ in lot.orders], int)
        self._boxes = np.array([order.count for order in self.orders], int)
        self.boxes = int(self._boxes.sum())
        self._bookings: dict[tuple[int, str], int] = {}
        shares, fuel = self._loads()
        least = fuel.min(axis=0)
        steps = list(self._steps())
        merged = self._merged(steps)
        self.jobs = list(dict.fromkeys(some[0].job for some in merged))
        index = {job: at for at, job in enumerate(self.jobs)}
        self.job: Ints = np.array([index[some[0].job] for some in merged])
        self.place: Ints = np.array([some[0].job.place for some in merged])
        self.booking: Ints = np.array([some[0].booking for some in merged])
        self.first: Floats = np.array([min(step.first for step in some) for some in merged])
        self.last: Floats = np.array([max(step.last for step in some) for some in merged])
        self._members = members = [[step.order for step in some] for some in merged]
        self.count: Ints = np.array([self._boxes[some].sum() for some in members])
        collects = np.array([some[0].job.step == COLLECT for some in merged])
        paired = collects & np.array([some[0].job.cargo.feet == 20 for some in merged])
        self.share: Floats = np.array([shares[:, some].min(axis=1) for some in members]).T * paired
        fees = np.array([(fuel[:, some] - least[some]).min(axis=1) for some in members]).T
        self.fee: Floats = np.where(collects, fees, 0.0)

        self._number_rows(collects)
        self._number_quotas()
        self._price_skips(least)

    def names(self, lacking: Floats) -> tuple[str, ...]:
        """The orders in the rows that lack something, or else all."""
        short = np.append(lacking, 0.0)[self.row] > 0
        tasks = np.flatnonzero(short | ~short.any())
        orders = sorted({order for task in tasks for order in self._members[task]})
        return tuple(self.orders[order].id for order in orders)

    def _loads(self) -> tuple[Floats, Floats]:
        """Per kind and order: its share when collected, and what its weight burns at least."""
        reach, shares, fuel = self.reach, [], []
        legs = reach.roads.km(direct=False).legs[:, self._lot]
        for able, (spec, *_) in zip(reach.able, reach.table.kinds, strict=True):
            share = np.array([[spec.share(o, done) for o in self.orders] for done in (False, True)])
            per_km = max(spec.litres(0, 1, 0), 0.0) * spec.litre_price
            shares.append(share[0])
            fuel.append(np.where(able[self._lot], per_km * (share * legs).sum(axis=0), math.inf))
        return np.array(shares), np.array(fuel)

    def _steps(self) -> Iterator[_Step]:
        reach, table = self.reach, self.reach.table
        latest = np.vstack([reach.schedule.latest[:LIVE], reach.last[LIVE:]])
        typed = {quota.type for quota, _ in limits(reach.problem)}
        for at, (order, lot) in enumerate(zip(self.orders, self._lot.tolist(), strict=True)):
            places = table.place[:, lot].tolist()
            via = (places[LIVE], order.via.minutes) if order.via else ()
            cargo = Cargo(order.size, places[DROP], *via)
            for step in (COLLECT, LIVE, DROP) if via else (COLLECT, DROP):
                booking = NO_SLOT
                if table.at_gate[step, lot] and not table.held[step, lot]:
                    kind = order.drop_type if step == DROP else order.collect_type
                    key = min(order.size, 40), kind if kind in typed else ""
                    booking = self._bookings.setdefault(key, len(self._bookings) + 1)
                job = Job(places[step], step, cargo.worked if step == DROP else cargo)
                yield _Step(at, job, booking, reach.first[step, lot], latest[step, lot])

    def _merged(self, steps: list[_Step]) -> list[list[_Step]]:
        """The steps of each task, job by job, merged as little as keeps the tasks few."""
        fewest = self._alike(steps, *_MERGES[-1])
        if len(fewest) > _MOST_ROWS:
            raise TooLargeError
        merges = (self._alike(steps, *merge) for merge in _MERGES)
        merged = next(one for one in merges if len(one) <= max(_FEW_TASKS, 1.2 * len(fewest)))
        return sorted(merged, key=lambda some: some[0].job)

    def _alike(self, steps: list[_Step], bands: int, minutes: float) -> list[list[_Step]]:
        payload = max(kind.spec.payload_t or 0.0 for kind in self.reach.table.kinds)
        trucks = [able.tobytes() for able in self.reach.able.T[self._lot]]
        alike = defaultdict(list)
        for step in steps:
            order, last = self.orders[step.order], min(step.last, 1e9)
            if step.job.step == DROP and not order.drop_slot and minutes >= 1:
                last = 0.0  # the collection's window says most of what a cut-off does
            key: tuple[object, ...] = step.first // minutes, -last // minutes
            if step.job.step == COLLECT:
                key += trucks[step.order], _band(order, payload / bands)
            alike[step.job, step.booking, key].append(step)
        return list(alike.values())

    def _number_rows(self, collects: Bools) -> None:
        """Any box that is collected is also dropped, so the easiest way to do so needs no row."""
        counted, swaps = np.ones(len(self.job), bool), []
        for tasks in np.split(np.arange(len(self.job)), np.flatnonzero(np.diff(self.job)) + 1):
            own, other = tasks[:, None], tasks[None, :]
            harder = (self.first[own] >= self.first[other]) & (self.last[own] <= self.last[other])
            harder &= self.booking[own] == self.booking[other]
            harder &= (self.share[:, own] >= self.share[:, other]).all(axis=0)
            harder &= (self.fee[:, own] >= self.fee[:, other]).all(axis=0)
            if not collects[tasks[0]]:
                counted[tasks[harder.all(axis=0)][:1]] = False
            harder &= ~harder.T
            swaps.append(tasks[np.argwhere(harder & ~(harder @ harder))])
        self.row: Ints = np.where(counted, np.cumsum(counted) - 1, NO_ROW)
        self.task_rows = int(counted.sum())
        pairs = self.row[np.concatenate(swaps)]
        # A day that does the first of such a pair could as well do the second.
        self.swaps: Ints = pairs[(pairs != NO_ROW).all(axis=1)]

    def _number_quotas(self) -> None:
        """`slot_rows[period, booking]` are the rows of the quotas that one box counts against.

        `no_slot` marks where there is none. Period 0 is the time outside the terminals' periods.
        """
        problem = self.reach.problem
        self.first_period = np.cumsum([1] + [len(gate.periods) for gate in problem.terminals])
        self.slot_rows: Ints = np.full((self.first_period[-1], len(self._bookings) + 1, 3), NO_ROW)
        users: dict[Quota, list[tuple[int, int, int, int]]] = defaultdict(list)
        for key, booking in self._bookings.items():
            boxes = np.bincount(self.place, self.count * (self.booking == booking))
            for gate in (np.flatnonzero(boxes) - 1).tolist():
                for period in range(len(problem.terminals[gate].periods)):
                    for at, quota in enumerate(quotas_on(problem, gate, period, *key)):
                        slot = self.first_period[gate] + period, booking, at
                        users[quota].append((*slot, boxes[gate + 1]))
        needs = self.count[self.row != NO_ROW].tolist()
        self.no_slot = np.zeros(self.slot_rows.shape[:2], bool)
        self.no_slot[0, 1:] = True
        for quota, limit in limits(problem):
            if not limit:
                for period, booking, *_ in users[quota]:
                    self.no_slot[period, booking] = True
            elif limit < sum(boxes for *_, boxes in users[quota]):
                for period, booking, at, _ in users[quota]:
                    self.slot_rows[period, booking, at] = len(needs)
                needs.append(-limit)
        if len(needs) > _MOST_ROWS:
            raise TooLargeError
        self.needs: Floats = np.array(needs, float)

    def _price_skips(self, least: Floats) -> None:
        """Up to `skip_most[s]` boxes may cover `skip_rows[s]` at `skip_cost[s]` each."""
        rows: list[list[int]] = [[] for _ in self.orders]
        for row, members in zip(self.row.tolist(), self._members, strict=True):
            for order in members:
                rows[order].append(row)
        free = [at for at, order in enumerate(self.orders) if order.skip_cost is not None]
        self.skip_rows: Ints = np.array([[*rows[at], NO_ROW][:3] for at in free], int).reshape(
            -1, 3
        )
        self.skip_cost: Floats = np.array([self.orders[at].skip_cost for at in free]) - least[free]
        self.skip_most: Ints = self._boxes[free]
        barred = (lot for lot in self.reach.table.each if not self.reach.able[:, lot.at].any())
        skipped = sum((lot.order.skip_cost or 0.0) * lot.boxes for lot in barred)
        self.constant = float(least @ self._boxes) + skipped


def _band(order: Order, tonnes: float) -> int | None:
    """Bands include their upper ends, so two whose lower ends make a payload never pair."""
    if order.size != 20 or order.weight_t is None or not tonnes:
        return None
    return math.ceil(min(order.weight_t / tonnes, 1e9))
