"""What keeps a box from being delivered at all, in words, with a change that removes it."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tas.causes.lots import COLLECT, DROP, LIVE, Floats, Lot, heaviest
from tas.causes.reach import Reach
from tas.model.left_over import Reason
from tas.model.places import Site
from tas.model.text import quote
from tas.model.times import NOISE, clock

_DEADLINES = {COLLECT: "last time to collect", LIVE: "end of the live window", DROP: "cut-off"}
_LIMITS = {
    "max_shift_min": "fits in a shift",
    "starts_from": "fits in a truck's hours",
    "back_by": "fits in a truck's hours",
    "max_km": "fits in a truck's kilometres",
    "break_after_min": "fits between breaks",
}
_NAMES_SHOWN = 4


class Obstacle(NamedTuple):
    """`brief` is for a box that is left over. `cause` has the figures, and `mend` the change."""

    reason: Reason
    brief: str
    cause: str
    mend: str


class Obstacles:
    """Tells the obstacle of any lot that no truck is able to deliver."""

    def __init__(self, reach: Reach) -> None:
        self._reach, self._table = reach, reach.table
        self._excesses: dict[tuple[int, bool], dict[str, Floats]] = {}

    def of(self, lot: Lot) -> Obstacle:
        if not self._table.carriers[:, lot.at].any():
            return self._no_fit(lot)
        missed = self._reach.any_hours.missed[:, lot.at]
        return self._too_late(lot, int(missed.argmax())) if missed.any() else self._past_limits(lot)

    def _no_fit(self, lot: Lot) -> Obstacle:
        order, specs = lot.order, [kind.spec for kind in self._table.kinds]
        tags = " and ".join(map(quote, order.needs))
        tagged = [spec for spec in specs if spec.tags.issuperset(order.needs)]
        if not tagged:
            cause = f"no truck has the tag{'s' * (len(order.needs) > 1)} {tags}"
            return Obstacle("no_fit", cause, cause, "tag one so, or correct what the box needs")
        long = [spec for spec in tagged if spec.length_ft >= order.size]
        if not long:
            cause = f"no truck{f' with {tags}' * bool(tags)} takes a {order.size} ft box"
            return Obstacle("no_fit", cause, cause, f"it takes a length_ft of {order.size}")
        payload = max(spec.payload_t or 0.0 for spec in long)
        before = max(box.weight_t or 0.0 for box in lot.orders) > payload
        cause = f"too heavy{' after its live work' * (not before)} for the payload of {payload:g} t"
        if any((spec.payload_t or math.inf) > payload for spec in specs):
            cause += " of the trucks that may carry it"
        return Obstacle("too_heavy", cause, cause, payload_mend([lot]))

    def _too_late(self, lot: Lot, step: int) -> Obstacle:
        reach, at = self._reach, (step, lot.at)
        place, direct = reach.problem.places[self._table.place[at]], reach.direct
        name, gates, times = place.name, direct.gates, direct.any_hours
        if gates.begin[at] == gates.end[at]:
            return self._never_open(lot, step)
        if times.start[at] < gates.end[at]:
            enter = clock(math.ceil(times.enter[at] + reach.margin_min - NOISE))
            if self._table.held_to[at] <= self._table.last[at] and self._table.held[at]:
                slot = f"{clock(self._table.held_from[at])}-{clock(self._table.held_to[at])}"
                brief = f"its slot at {name} cannot be reached"
                cause = f"{name}: the slot held for {slot} cannot be reached"
                return Obstacle("no_slot", brief, cause, f"book one that ends after {enter}")
            deadline = _DEADLINES[step]
            cause = f"{name}: the {deadline} at {clock(self._table.last[at])} cannot be reached"
            brief = f"the {deadline} at {name} cannot be reached"
            return Obstacle("cut_off", brief, cause, f"move it to {enter}")

        closes, enter = gates.last[gates.end[at] - 1], clock(times.enter[at])
        entry = "the last entry" + " that keeps the margin" * bool(reach.margin_min)
        by_road = times.arrive[at] >= reach.first[at]
        who = f"a truck arrives at {enter}" if by_road else f"the box must wait until {enter}"
        cause = f"{name}: {entry} is at {clock(closes)}, but {who}"
        brief = f"{name} cannot be reached before it closes"
        if reach.last[at] < closes:
            brief = f"the {_DEADLINES[step]} at {name} cannot be reached"
        ready = times.latest[COLLECT, lot.at]
        if by_road and times.arrive[COLLECT, lot.at] - NOISE <= ready < (lot.order.ready or 0.0):
            return Obstacle("cut_off", brief, cause, f"have the load ready by {clock(ready)}")
        books = self._table.at_gate[at] and not self._table.held[at]
        needed = clock(times.enter[at] + reach.margin_min)
        mend = f"get a slot after {needed}" if books else f"have it open past {needed}"
        if reach.last[at] < times.enter[at]:
            mend += f" and move the {_DEADLINES[step]}"
        return Obstacle("cut_off", brief, cause, mend)

    def _never_open(self, lot: Lot, step: int) -> Obstacle:
        at, plain = (step, lot.at), self._reach.without_margin.gates
        place = self._reach.problem.places[self._table.place[at]]
        brief = f"{place.name} has no open period"
        if plain.begin[at] == plain.end[at] or not self._reach.margin_min:
            cause = f"{place.name}: no period lies in its opening hours"
            return Obstacle("no_slot", brief, cause, "add one")
        if not self._reach.without_margin.counted[lot.at]:  # the margin hides a deeper cause
            return Obstacles(self._reach.without_margin).of(lot)
        if isinstance(place, Site) or self._table.held[at]:
            cause = f"{place.name} is open too briefly"
            return Obstacle("cut_off", cause, cause, "lengthen its hours")
        cause = f"{place.name}: every period is too short"
        return Obstacle("no_slot", f"{brief} that is long enough", cause, "lengthen one")

    def _past_limits(self, lot: Lot) -> Obstacle:
        """Names the limits of the kind of truck that comes nearest."""
        reach, kinds = self._reach, self._table.kinds
        broken = {
            index: self._broken(index, lot, direct=False)
            for index in np.flatnonzero(self._table.carriers[:, lot.at]).tolist()
        }
        nearest = min(
            broken, key=lambda at: (not kinds[at].trucks, len(broken[at]), sum(broken[at].values()))
        )
        order = lot.order
        name = reach.problem.places[self._table.place[DROP, lot.at]].name
        trip = f"no trip{f' from {order.origin}' * bool(order.origin)} to {name}"
        if not broken[nearest]:
            cause = f"{trip} {_LIMITS['back_by']}"
            return Obstacle("shift", cause, cause, "widen starts_from and back_by")

        spec, limit = kinds[nearest].spec, next(iter(broken[nearest]))
        overs = broken[nearest] | self._broken(nearest, lot, direct=True)
        mend = " and ".join(_moved(key, getattr(spec, key), over) for key, over in overs.items())
        cause = f"{name}: no trip {_within(limit, getattr(spec, limit))}"
        brief = f"{trip} {_LIMITS[limit]}"
        if reach.problem.fleet.groups:
            whose = group_names(kinds[nearest].groups)
            cause += f" for {whose}" + ", and no other group can take it" * (len(kinds) > 1)
            if len({next(iter(some), None) for some in broken.values()}) > 1:
                brief = f"{trip} keeps the limits of any group"
        return Obstacle("shift", brief, cause, mend)

    def _broken(self, kind: int, lot: Lot, direct: bool) -> dict[str, float]:
        reach = self._reach.direct if direct else self._reach
        if (kind, direct) not in self._excesses:
            self._excesses[kind, direct] = reach.excesses(self._table.kinds[kind].spec)
        overs = {limit: float(over[lot.at]) for limit, over in self._excesses[kind, direct].items()}
        return {limit: over for limit, over in overs.items() if reach.slack < over < math.inf}


def _within(limit: str, value: float) -> str:
    return {
        "max_shift_min": f"fits in a shift of {value:g} min",
        "starts_from": f"can start as late as {clock(value)}",
        "back_by": f"can be back by {clock(value)}",
        "max_km": f"fits in {value:g} km",
        "break_after_min": f"fits in {value:g} min between breaks",
    }[limit]


def _moved(limit: str, value: float, over: float) -> str:
    if limit == "starts_from":
        return f"move {limit} to {clock(max(value - over, 0.0))}"
    needed = math.ceil(value + over - NOISE)
    return (
        f"move {limit} to {clock(needed)}" if limit == "back_by" else f"raise {limit} to {needed}"
    )


def payload_mend(lots: Iterable[Lot]) -> str:
    return f"it takes a payload of {max(heaviest(box) for lot in lots for box in lot.orders):g} t"


def group_names(groups: Iterable[str | None]) -> str:
    """The first few in a list that ends with "or", and a count of the rest."""
    names = [quote(name) for name in groups]
    if len(names) > _NAMES_SHOWN:
        names[_NAMES_SHOWN - 1 :] = [f"{len(names) - _NAMES_SHOWN + 1:,} more groups"]
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
