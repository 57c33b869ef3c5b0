"""The part of a day that tables taken at noon no longer list, and that a replanned plan keeps."""

from dataclasses import dataclass
from typing import Literal

from tas.model.fields import Amount, BoxCount, GateTime, Label


@dataclass(frozen=True, slots=True, kw_only=True)
class Done:
    """`count` boxes of an order that had gone, beside the `listed` ones that were still to move.

    The other fields stand in for the order where the tables lack it.
    """

    order: Label
    count: BoxCount
    listed: BoxCount = 0
    size: Literal[20, 40, 45] = 40
    origin: Label | None = None
    destination: Label | None = None
    via: Label | None = None
    via_min: Amount = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Booked:
    """Slots that were no longer open, since the plan in force had them."""

    terminal: Label
    start: GateTime
    end: GateTime
    size: Literal[20, 40]
    type: Label
    count: BoxCount


@dataclass(frozen=True, slots=True)
class Unlisted:
    """What to add to the tables that a plan was made from, to have its whole day."""

    done: tuple[Done, ...] = ()
    booked: tuple[Booked, ...] = ()
