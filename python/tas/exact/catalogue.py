"""The part of the model that no time grid changes: the trips, and the limits that they share."""

import math
from collections import Counter

import numpy as np

from tas.causes.reach import Reach
from tas.causes.shortages import slots_for
from tas.exact.demand import Demand
from tas.exact.trips import Floats, Ints, Tariff, list_trips
from tas.model.quotas import SIZES, Quota, limits

TRUCKS_ROW, MINUTES_ROW = 0, 1
NO_ROW = -1
_SPARE_HOURS = 1e-5  # keeps a day that is just full clear of the solver's tolerance


class Catalogue:
    """Trips and rows. Trip t puts `values[t, k]` into row `rows[t, k]`, unless that is NO_ROW.

    Rows, in order: the trucks, their minutes, one per kind of box, the quotas, the parity cuts.
    `full_periods` keeps the trips into periods with no slot, for a caller who will raise quotas.
    `ranked` tells apart the boxes that cannot wait.
    """

    def __init__(
        self,
        reach: Reach,
        relaxed: bool,
        parity: bool = True,
        full_periods: bool = False,
        ranked: bool = False,
    ) -> None:
        self.problem, self.relaxed = reach.problem, relaxed
        self.demand = demand = Demand(reach, relaxed, ranked)
        tariff = Tariff(self.problem)
        self.trips = trips = list_trips(demand, tariff, full_periods)
        self.boxes = sum(demand.counts)

        laden = {place: tariff.route(place).laden for place in demand.gates}
        self.load_costs = np.array(
            [
                laden[kind.place] * sum(self.problem.load_share(o) * o.count for o in orders)
                for kind, orders in demand.orders.items()
            ]
        )
        self.begin = float(trips["earliest"].min()) if len(trips) else 0.0
        self.end = float((trips["latest"] + trips["minutes"]).max(initial=self.begin))
        shift = self.problem.fleet.max_shift_min
        self.shift = shift if shift is not None and shift < self.end - self.begin else None
        day = self.end - self.begin if self.shift is None else self.shift
        self.day_hours = (day + reach.slack) / 60 + _SPARE_HOURS

        loads = np.abs(self.load_costs / demand.counts).max()
        trip = (trips["cost"] + np.abs(trips["detour"])).max(initial=0.0)
        self.dearest = float(self.problem.fleet.fixed_cost + trip + loads) or 1.0
        # The model's unit of money, so that the solver's tolerances suit any currency.
        self.unit = 2.0 ** round(math.log2(max(self.dearest, 1e-200) / 1_000))

        self.kind_rows = np.arange(len(demand.kinds)) + 2
        self.lower = [0.0, -math.inf, *map(float, demand.counts)]
        self.upper = [float(self.boxes), 0.0, *map(float, demand.counts)]
        self.quotas: dict[Quota, int] = {}
        self.odd_periods: dict[tuple[int, int], int] = {}
        self.group_boxes: Counter[tuple[int, int]] = Counter()
        for kind, count in zip(demand.kinds, demand.counts, strict=True):
            self.group_boxes[kind.place, kind.size] += count

        entries = [(np.full(len(trips), MINUTES_ROW), trips["minutes"] / 60)]
        entries += self._quota_entries()
        if parity:
            entries += self._parity_entries()
        self.rows: Ints = np.stack([rows for rows, _ in entries], axis=1)
        self.values: Floats = np.stack([values for _, values in entries], axis=1)

    def _add_row(self, limit: float, demand: int) -> int:
        """A row for a limit, unless the demand cannot pass it."""
        if limit >= demand:
            return NO_ROW
        self.lower.append(-math.inf)
        self.upper.append(limit)
        return len(self.upper) - 1

    def _period_table(self) -> Ints:
        longest = max(len(terminal.periods) for terminal in self.problem.terminals)
        return np.full((len(self.problem.terminals) + 1, longest), NO_ROW)

    def _quota_entries(self) -> list[tuple[Ints, Floats]]:
        tables = {field: self._period_table() for field in SIZES}
        for quota, limit in limits(self.problem):
            place = quota.terminal + 1
            boxes = sum(self.group_boxes[place, size] for size in SIZES[quota.field])
            if (row := self._add_row(limit, boxes)) != NO_ROW:
                self.quotas[quota] = tables[quota.field][place, quota.period] = row

        trips = self.trips
        together = trips["first"] == trips["second"]
        first = (trips["first"], trips["first_period"])
        second = (np.where(together, 0, trips["second"]), trips["second_period"])
        own = np.where(trips["size"] == 40, tables["quota_40"][first], tables["quota_20"][first])
        at_first, one = 1.0 + together, np.ones(len(trips))
        return [
            (own, at_first),
            (tables["quota"][first], at_first),
            (tables["quota_20"][second], one),
            (tables["quota"][second], one),
        ]

    def _parity_entries(self) -> list[tuple[Ints, Floats]]:
        """Pairs are at most half of an odd quota or an odd demand, rounded down."""
        by_period = self._period_table()
        by_place = np.full(len(by_period), NO_ROW)
        twenties = 0
        for place, terminal in enumerate(self.problem.terminals, 1):
            boxes = self.group_boxes[place, 20]
            twenties += boxes
            if boxes % 2:
                by_place[place] = self._add_row(boxes // 2, boxes)
            for index, period in enumerate(terminal.periods):
                if (slots := slots_for(period, 20)) < boxes and slots % 2:
                    row = self._add_row(slots // 2, boxes)
                    self.odd_periods[place - 1, index] = by_period[place, index] = row
        overall = self._add_row(twenties // 2, twenties) if twenties % 2 else NO_ROW

        trips, one = self.trips, np.ones(len(self.trips))
        place_of_pair = np.where(trips["first"] == trips["second"], trips["first"], 0)
        return [
            (by_period[place_of_pair, trips["first_period"]], one),
            (by_place[place_of_pair], one),
            (np.where(trips["second"] > 0, overall, NO_ROW), one),
        ]
