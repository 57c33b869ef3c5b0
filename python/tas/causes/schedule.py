"""The earliest and latest time of each step of each lot, whatever the other boxes do."""

import numpy as np

from tas.causes.gates import Gates
from tas.causes.lots import COLLECT, DROP, LIVE, Floats, Lots
from tas.causes.roads import Roads


class Schedule:
    """For trucks that are at the origins from `arrive` on, and leave the drops by `leave_by`.

    Loading or unloading at a base is like a stop at any other site. Per step and lot, a truck can
    `arrive` and `enter` no sooner, and enters by `latest`, in a stretch from `start` up to `stop`.
    `missed` marks a step that it is too late for; later steps go on as if it were not.
    """

    def __init__(
        self,
        lots: Lots,
        gates: Gates,
        roads: Roads,
        window: tuple[Floats, Floats],
        slack: float,
        arrive: Floats,
        leave_by: Floats,
    ) -> None:
        first, last = window
        legs = np.vstack([roads.legs, np.zeros(len(arrive))])
        self.arrive, self.enter, self.latest = (np.empty(first.shape) for _ in range(3))
        self.start, self.stop = (np.empty(first.shape, int) for _ in range(2))
        for step in (COLLECT, LIVE, DROP):
            self.arrive[step] = arrive
            enter = np.maximum(arrive, first[step])
            at = self.start[step] = gates.ending_from(step, enter - slack)
            is_open = at < gates.end[step]
            enter = self.enter[step] = np.where(is_open, np.maximum(enter, gates.first[at]), enter)
            leave = np.minimum(enter + gates.turn[at], gates.leave_if_later[at])
            leave = np.where(is_open, leave, enter + gates.shortest_turn[step])
            arrive = leave + lots.live_min[step] + legs[step]
        self.leave = arrive
        self.missed = (self.start == gates.end) | (self.enter > last + slack)

        for step in (DROP, LIVE, COLLECT):
            takes = gates.shortest_turn[step] + lots.live_min[step] + legs[step]
            latest = np.minimum(last[step], leave_by - takes)
            at = self.stop[step] = gates.beginning_after(step, latest + slack)
            closes = np.where(at > gates.begin[step], gates.last[at - 1], -np.inf)
            leave_by = self.latest[step] = np.minimum(latest, closes)
        self.in_time = (~self.missed & (self.enter <= self.latest + slack)).all(axis=0)

        self.turn = gates.least_turn(self.start, self.stop)
        stops = self.turn + lots.live_min
        self.busy_min: Floats = (stops + legs).sum(axis=0)
        # Windows far apart keep a truck waiting with the box.
        waits = np.where(self.in_time, self.leave - self.latest[COLLECT], 0.0)
        self.minutes: Floats = np.maximum(self.busy_min, waits)
        duty = np.where(
            roads.alone, stops[:-1] + roads.legs, np.maximum(stops[:-1], roads.unbroken)
        )
        self.duty_min: Floats = np.maximum(duty.max(axis=0), stops[DROP])
