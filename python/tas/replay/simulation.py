"""What the replays of a plan come to."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from tas.model.bulk import in_bulk
from tas.model.calendar import Calendar, in_local_time
from tas.model.risk import PRICES, SPREADS, Stakes, assumed_spreads
from tas.model.text import counted, printable
from tas.model.times import clock
from tas.replay.runs import Replay

_PERCENTILES = (5, 50, 95)
_RISKIEST_SHOWN = 5


class _RiskFields(NamedTuple):
    truck: int
    trip: int
    terminal: str
    orders: tuple[str, ...]
    enter: float
    slack_min: float
    mean_enter: float
    miss_chance: float
    cut_off_chance: float


class StopRisk(_RiskFields):
    """A stop of the plan, and how it fares. `slack_min` runs to the end of its slot.

    `terminal` is any place, and `orders` has every box that is handled there. `truck_name` is an
    attribute only, and None unless the fleet has groups.
    """

    truck_name: str | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class Simulation:
    """Means are per day. A miss is one stop that loses its slot; late boxes pass their cut-off.

    `risk_cost` is the misses, late boxes and overtime at the prices in `stakes`. `standard_error`
    is that of `expected_cost`. `assumed` names the spreads that neither site nor caller gave.
    """

    runs: int
    planned_cost: float
    mean_cost: float
    cost_percentiles: tuple[tuple[int, float], ...]
    expected_misses: float
    expected_late_boxes: float
    expected_overtime_min: float
    stops: tuple[StopRisk, ...]
    risk_cost: float = 0.0
    standard_error: float = 0.0
    stakes: Stakes = field(default=Stakes())
    assumed: tuple[str, ...] = field(default=SPREADS, compare=False)
    calendar: Calendar = field(default=Calendar(), compare=False)

    @property
    def expected_cost(self) -> float:
        return self.mean_cost + self.risk_cost

    def riskiest(self, count: int = 10) -> list[StopRisk]:
        """The stops most likely to miss their slot or a cut-off."""

        def risk(stop: StopRisk) -> float:
            return max(stop.miss_chance, stop.cut_off_chance)

        return sorted(filter(risk, self.stops), key=risk, reverse=True)[:count]

    def rows(self) -> list[dict[str, Any]]:
        """One dict per stop, ready for `pandas.DataFrame`."""
        return [
            {"truck": stop.truck}
            | ({"truck_name": stop.truck_name} if stop.truck_name else {})
            | stop._asdict()
            | {"orders": ", ".join(stop.orders)}
            for stop in self.stops
        ]

    @in_local_time
    def __repr__(self) -> str:
        spread = ", ".join(f"{share} %: {cost:,.2f}" for share, cost in self.cost_percentiles)
        lines = [
            f"{counted(self.runs, 'replay')} of {counted(len(self.stops), 'stop')}",
            f"Cost      {self.planned_cost:,.2f} planned, {self.mean_cost:,.2f} mean ({spread})",
            f"Misses    {self.expected_misses:,.2f} slots and {self.expected_late_boxes:,.2f} "
            "cut-offs a day",
            f"Overtime  {self.expected_overtime_min:,.0f} min a day",
            f"Based on  {spreads_in_words(self.stakes, self.assumed)}",
        ]
        if self.stakes.priced:
            lines.append(f"Expected  {self.expected_cost:,.2f} {prices_in_words(self.stakes)}")
        if riskiest := self.riskiest(_RISKIEST_SHOWN):
            lines += ["Riskiest trips:", *map(risk_line, riskiest)]
        return "\n".join(lines)


def spreads_in_words(stakes: Stakes, assumed: Collection[str]) -> str:
    """'your spreads: turn 0.31, hour 0.1; spreads assumed by tas, not measured: drive 0.15'."""
    parts = []
    for whose, ours in (("your spreads", False), ("spreads assumed by tas, not measured", True)):
        names = [name for name in SPREADS if (name in assumed) == ours]
        values = (f"{name.removesuffix('_spread')} {getattr(stakes, name):.3g}" for name in names)
        parts += [f"{whose}: {', '.join(values)}"] if names else []
    return "; ".join(parts)


def prices_in_words(stakes: Stakes) -> str:
    units = zip(PRICES, ("a missed slot", "a late box", "an hour of overtime"), strict=True)
    priced = (f"{price:,.10g} {unit}" for name, unit in units if (price := getattr(stakes, name)))
    return f"with delays and {', '.join(priced)}"


def chances_in_words(stop: StopRisk) -> str:
    chances = {"slot": stop.miss_chance, "cut-off": stop.cut_off_chance}
    told = [f"{name} {chance:.0%}" for name, chance in chances.items() if chance >= 0.005]
    return ", ".join(told) or "under 1%"


def risk_line(stop: StopRisk) -> str:
    return printable(
        f"  truck {stop.truck_name or stop.truck}, trip {stop.trip}, {stop.terminal} at "
        f"{clock(stop.enter)} ({', '.join(stop.orders)}): {chances_in_words(stop)}"
    )


@in_bulk()
def simulation(
    replay: Replay, planned_cost: float, runs: int, seed: int, stated: Collection[str] = ()
) -> Simulation:
    """Run the replay. `stated` names the values that the caller gave."""
    extras, fines = replay.run(runs, seed)
    costs, stops = planned_cost + extras, _risks(replay, runs)
    mean_cost = planned_cost + float(np.mean(costs - planned_cost))
    return Simulation(
        calendar=replay.problem.calendar,
        runs=runs,
        planned_cost=planned_cost,
        mean_cost=mean_cost,
        cost_percentiles=tuple(
            zip(_PERCENTILES, np.percentile(costs, _PERCENTILES).tolist(), strict=True)
        ),
        expected_misses=sum(stop.miss_chance for stop in stops),
        expected_late_boxes=replay.late_boxes / runs,
        expected_overtime_min=replay.overtime_min / runs,
        stops=tuple(stops),
        risk_cost=float(np.mean(fines)),
        standard_error=float(np.std(extras + fines)) / runs**0.5,
        stakes=replay.stakes,
        assumed=tuple(name for name in assumed_spreads(replay.problem) if name not in stated),
    )


def _risks(replay: Replay, runs: int) -> list[StopRisk]:
    risks = []
    means = np.stack([replay.delay_min, replay.misses, replay.cut_offs], axis=1) / runs
    for call, (delay, misses, cut_offs) in zip(replay.calls, means.tolist(), strict=True):
        day, trip, visit, orders, slack_min = call
        where = day.number, trip, visit.place.name, orders
        risks.append(
            StopRisk(*where, visit.enter, slack_min, visit.enter + delay, misses, cut_offs)
        )
        if day.group:
            risks[-1].truck_name = day.name
    return risks
