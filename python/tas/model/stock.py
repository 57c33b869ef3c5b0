"""The boxes that wait to be moved, among them those that were turned away and wait again."""

import dataclasses
from collections import Counter, defaultdict
from collections.abc import Iterable

from tas.model.journeys import Journey
from tas.model.order import Order
from tas.model.problem import Problem
from tas.model.times import TOLERANCE


class Stock:
    """A box that waits again is a copy of its order, with what is left to do."""

    def __init__(self, problem: Problem) -> None:
        self._places = problem.place_index
        self._taken = Counter[str]()
        self._again: dict[str, list[Order]] = defaultdict(list)

    def returned_to(self, base: int) -> set[str]:
        boxes = (box for again in self._again.values() for box in again)
        return {box.id for box in boxes if self._places[box.origin] == base}

    def waiting(self, order: Order) -> list[tuple[Order, int]]:
        """Each state that the order's boxes are in, and how many."""
        untouched, again = order.count - self._taken[order.id], self._again.get(order.id, ())
        states = [(order, untouched)] if untouched > 0 else []
        return states + list(Counter(again[max(0, -untouched) :]).items()) if again else states

    def take(self, order: Order, journey: Journey, base: int, start: float, begun: bool) -> Order:
        """The box of this order that best suits a journey, on a trip from `base` at `start`."""
        untouched = self._taken[order.id] < order.count
        again = self._again.get(order.id, [])
        choices = [order] * untouched + again + [order] * (begun or not again)
        box = max(choices, key=lambda b: self._suits(b, journey, base, start)) if again else order
        if box is order:
            self._taken[order.id] += 1
        else:
            again.remove(box)
        return box

    def take_new(self, *loads: Iterable[Order]) -> None:
        """Boxes of orders that have had none turned away."""
        for load in loads:
            for order in load:
                self._taken[order.id] += 1

    def bring_back(self, box: Order, base: str | None, time: float) -> None:
        """It was refused at its drop. Its live work is done, and its held slots are lost."""
        self._put(
            dataclasses.replace(
                box,
                origin=base,
                ready=time,
                collect_by=None,
                via=None,
                weight_t=box.weight(worked=True),
                collect_slot=None,
                drop_slot=None,
            )
        )

    def leave(self, box: Order) -> None:
        """It was not collected, and has lost any slot that it held for that."""
        self._put(dataclasses.replace(box, collect_slot=None))

    def _put(self, box: Order) -> None:
        self._again[box.id].append(box)
        self._again[box.id].sort(key=lambda box: box.ready or 0.0)

    def _suits(self, box: Order, journey: Journey, base: int, start: float) -> tuple[bool, ...]:
        collect, drop = journey.collect, journey.drop
        origin, taken = (
            (self._places.get(collect.place), collect.enter) if collect else (base, start)
        )
        held = ((box.collect_slot, collect), (box.drop_slot, drop))
        return (
            self._places[box.origin] == origin,
            journey.not_collected or bool(box.via) == bool(journey.via),
            all(s.start <= call.enter + TOLERANCE < s.end for s, call in held if s and call),
            (box.ready or 0.0) <= taken + TOLERANCE,
            box.collect_by is None or taken <= box.collect_by + TOLERANCE,
        )
