"""Boxes to move."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from tas.model.fields import NO_TEXTS, Amount, BoxCount, DueTime, GateTime, Label, ReadyTime, Texts
from tas.model.records import also_called

Action = Literal["collect", "via", "drop"]
ACTIONS: tuple[Action, ...] = ("collect", "via", "drop")


@dataclass(frozen=True, slots=True, kw_only=True)
class Via:
    """A live load or unload on the way. `weight_t` is the box's from there on."""

    site: Label
    minutes: Amount
    earliest: ReadyTime | None = None
    latest: DueTime | None = None
    weight_t: Amount | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class HeldSlot:
    """An appointment that is booked already, from its start up to but not including its end."""

    start: GateTime
    end: GateTime


class Task(NamedTuple):
    """One thing to do with a box. `place` is None for the yard, and `type` is a transaction's."""

    action: Action
    place: str | None
    first: float | None
    last: float | None
    held: HeldSlot | None = None
    type: str = ""


@also_called(terminal="destination")
@dataclass(frozen=True, slots=True, kw_only=True)
class Order:
    """One or more like boxes to take from one place to another. An absent place is the yard.

    `terminal` is another name for `destination`. `notes` are the user's own columns, by header,
    which the reports show.
    """

    id: Label
    origin: Label | None = None
    terminal: Label | None = None
    if TYPE_CHECKING:
        destination: str | None = None
    size: Literal[20, 40, 45]
    count: BoxCount = 1
    ready: ReadyTime | None = None
    collect_by: DueTime | None = None
    deliver_from: ReadyTime | None = None
    due: DueTime | None = None
    weight_t: Amount | None = None
    via: Via | None = None
    collect_type: Label = "collect"
    drop_type: Label = "drop"
    collect_slot: HeldSlot | None = None
    drop_slot: HeldSlot | None = None
    needs: tuple[Label, ...] = ()
    skip_cost: Amount | None = None
    notes: Texts = NO_TEXTS

    def task(self, action: Action) -> Task:
        if action == "collect":
            held, kind = self.collect_slot, self.collect_type
            return Task(action, self.origin, self.ready, self.collect_by, held, kind)
        if action == "drop":
            held, kind = self.drop_slot, self.drop_type
            return Task(action, self.terminal, self.deliver_from, self.due, held, kind)
        assert self.via is not None
        return Task(action, self.via.site, self.via.earliest, self.via.latest)

    def tasks(self) -> list[Task]:
        return [self.task(action) for action in ACTIONS if action != "via" or self.via]

    def weight(self, worked: bool) -> float | None:
        """Tonnes before its live work, or after."""
        changes = worked and self.via is not None and self.via.weight_t is not None
        return self.via.weight_t if changes and self.via else self.weight_t

    @property
    def deadline(self) -> float | None:
        """The first time that it can miss: a window's end, or that of a slot that it holds."""
        if not (self.via or self.collect_slot or self.drop_slot or self.collect_by is not None):
            return self.due
        ends = [self.collect_by, self.via.latest if self.via else None, self.due]
        ends += [slot.end for slot in (self.collect_slot, self.drop_slot) if slot]
        return min((end for end in ends if end is not None), default=None)
