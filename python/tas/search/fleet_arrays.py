"""A day's trucks as the rows that the core reads."""

from collections.abc import Collection, Mapping

import numpy as np
from numpy.typing import NDArray

from tas.model.fleet import TruckSpec
from tas.model.problem import Problem
from tas.search.terms import Outset, Terms
from tas_core import day as core

_MOST_TRUCKS = 2_000_000  # over all groups, of which each may have as many as there are boxes


class FleetArrays:
    """Groups that differ only in name, price of a truck and unneeded tags are one kind."""

    def __init__(
        self,
        problem: Problem,
        terms: Terms,
        boxes: int,
        needs: Collection[tuple[str, ...]],
        plain: bool,
    ) -> None:
        self._problem, self._terms, self._plain = problem, terms, plain
        self.groups = self._groups(boxes) if terms.trucks is None else terms.trucks
        self.ids = np.array(sorted(self.groups), np.intc)
        self.most_fresh = min(
            len(self.ids), problem.fleet.size if terms.most_fresh is None else terms.most_fresh
        )
        self._rates: dict[tuple[float, ...], int] = {}
        kinds: dict[tuple[tuple[float, ...], tuple[bool, ...]], int] = {}
        self._kind_of = {
            name: kinds.setdefault(
                (self._kind(spec, len(kinds)), tuple(map(spec.tags.issuperset, needs))), len(kinds)
            )
            for name, spec in problem.specs.items()
        }
        self.kinds = np.array([kind for kind, _ in kinds], core.KIND)
        self.allowed = np.array([allowed for _, allowed in kinds], np.uint8)

    def _groups(self, boxes: int) -> Mapping[int, str | None]:
        specs = self._problem.specs.values()
        most = min(boxes, self._problem.fleet.size, _MOST_TRUCKS // len(specs))
        return dict(enumerate(spec.name for spec in specs for _ in range(min(spec.trucks, most))))

    def _kind(self, spec: TruckSpec, number: int) -> tuple[float, ...]:
        """Its row, which gets this number if it is a new one."""
        empty = spec.fuel_empty_l_per_km * spec.litre_price
        rates = (
            0.0 if spec.payload_t is None else 1 / spec.payload_t,
            empty + spec.cost_per_km,
            spec.fuel_full_l_per_km * spec.litre_price - empty,
            spec.fuel_idle_l_per_h * spec.litre_price / 60,
        )
        limits = (
            spec.max_shift_min,
            spec.back_by,
            spec.max_km,
            spec.break_min,
            spec.break_after_min,
        )
        waits_cost = self._terms.appointments and self._problem.prices.waiting_per_h > 0
        walks = waits_cost or spec.max_km is not None or spec.break_min is not None
        return (
            *rates,
            spec.cost_per_h / 60,
            *(core.UNLIMITED if limit is None else limit for limit in limits),
            spec.base,
            spec.length_ft,
            self._rates.setdefault((*rates, spec.base, spec.length_ft), number),
            (walks and not self._plain) or self._terms.stakes is not None,
        )

    def outsets(self, dawn: float | None) -> NDArray[np.void]:
        """A row for each truck up to the last that differs from the rest, and one for the rest.

        Without appointments, trucks that are free to do so all begin at `dawn`.
        """
        terms, specs = self._terms, self._problem.specs
        own = [*terms.outsets, *(self.groups if len(specs) > 1 else ())]
        rest = next(iter(specs))
        rows = [
            self._outset(self.groups.get(truck, rest), terms.outsets.get(truck), dawn)
            for truck in range(max(own, default=-1) + 2)
        ]
        return np.array(rows, core.OUTSET)

    def _outset(
        self, group: str | None, outset: Outset | None, dawn: float | None
    ) -> tuple[object, ...]:
        spec, kind = self._problem.specs[group], self._kind_of[group]
        free_at, past = outset or Outset(self._terms.now)
        if past is not None:
            # What is past cannot be mended, and must not bar the trips to come.
            rested = max(past.rested, past.back - (spec.break_after_min or core.UNLIMITED))
            shift = (free_at - past.began, 0.0, past.began, past.began)
            paid = (past.back - past.began) * spec.cost_per_h / 60
            return -paid, past.km, shift, (past.back - rested, 0.0, rested, rested), kind, False
        first, last = max(free_at, spec.starts_from or 0.0), core.UNLIMITED
        timed = spec.max_shift_min is not None or spec.cost_per_h
        if dawn is not None and not (self._terms.appointments or timed):
            first = last = max(first, dawn)
        span = (0.0, 0.0, first, last)
        return spec.fixed_cost, 0.0, span, span, kind, True
