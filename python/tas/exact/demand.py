"""The orders as a few kinds of box, so that the model's size does not grow with their number."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from tas.causes.reach import Reach
from tas.model.order import Order
from tas.model.stretches import admitted, stretches
from tas.model.times import TOLERANCE

# (weight classes, minutes to which times are rounded), from the finest to the coarsest.
_ROUNDINGS = ((16, 0), (8, 0), (4, 0), (4, 15), (4, 60), (2, 120), (2, 480), (1, 10**7))
_FEW_KINDS = 100
_MANY_KINDS = 800
_HIGHEST_RANK = 1_000  # past this, the solver could no longer tell the costs apart


class Kind(NamedTuple):
    """Boxes that the model does not tell apart. `weight` indexes the weight classes."""

    place: int
    size: int
    ready: float
    due: float
    weight: int
    urgent: bool


class Demand:
    """The boxes that some trip may deliver, by kind.

    Where kinds are merged, a `relaxed` demand takes the kindest values of those merged, and a
    strict one the harshest. A strict demand merges weights only.
    """

    def __init__(self, reach: Reach, relaxed: bool, ranked: bool = False) -> None:
        self.reach, self.relaxed, self._ranked = reach, relaxed, ranked
        cut, self.slack = (admitted, reach.slack) if relaxed else (stretches, 0.0)
        places = sorted({reach.problem.place_index[lot.order.terminal] for lot in reach.lots})
        self.gates = {place: cut(reach.terminal(place), reach.margin_min) for place in places}
        share = reach.problem.load_share
        shares = {share(box) for lot in reach.lots if lot.order.size == 20 for box in lot.orders}
        for classes, minutes in _ROUNDINGS:
            if minutes and not relaxed:
                break
            groups = _weight_classes(sorted(shares), classes)
            self.orders = self._sort(groups, minutes)
            if len(self.orders) <= (_FEW_KINDS if classes > 4 else _MANY_KINDS):
                break
        self.kinds = list(self.orders)
        self.counts = [sum(order.count for order in orders) for orders in self.orders.values()]
        # What a box left over counts for: one that cannot wait outranks all that can.
        others = sum(n for kind, n in zip(self.kinds, self.counts, strict=True) if not kind.urgent)
        self.ranks = [1 + min(others, _HIGHEST_RANK) * kind.urgent for kind in self.kinds]
        self.lightest = [group[0] for group in groups]
        self.heaviest = [group[-1] for group in groups]

    def heaviest_partner(self, weight: int) -> int:
        """The heaviest class that may ride with this one, or -1."""
        shares = self.lightest if self.relaxed else self.heaviest
        return sum(share + shares[weight] <= 1 + TOLERANCE for share in shares) - 1

    def _sort(self, groups: list[list[float]], minutes: int) -> dict[Kind, list[Order]]:
        problem, share = self.reach.problem, self.reach.problem.load_share
        classes = {value: index for index, group in enumerate(groups) for value in group}
        kinds = defaultdict(list)
        for lot in self.reach.lots:
            place, size = problem.place_index[lot.order.terminal], lot.order.size
            times = self._times(lot.order, place, minutes)
            urgent = self._ranked and problem.is_urgent(lot.order)
            for order in lot.orders:
                weight = classes[share(order)] if size == 20 else 0
                kinds[Kind(place, size, *times, weight, urgent)].append(order)
        return dict(kinds)

    def _times(self, order: Order, place: int, minutes: int) -> tuple[float, float]:
        ready = order.ready or 0.0
        due = math.inf if order.due is None else order.due - self.reach.margin_min
        if minutes:
            ready, due = ready // minutes * minutes, -(-min(due, 1e9) // minutes) * minutes
        gate = self.gates[place]
        return ready, due if gate and due < gate[-1].last else math.inf


def _weight_classes(shares: Sequence[float], classes: int) -> list[list[float]]:
    """Equal bands of the payload, so that the lightest band pairs with the heaviest but one."""
    if len(shares) <= classes:
        return [[share] for share in shares]
    bands = defaultdict(list)
    for share in shares:
        bands[min(max(math.ceil(share * classes), 1), classes)].append(share)
    return list(bands.values())
