"""What a search must honour besides the problem's own rules."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from tas.model.order import Order
from tas.model.risk import Stakes


class Past(NamedTuple):
    """A truck's day so far: when its shift `began`, when it last `rested` and came `back`."""

    began: float
    rested: float
    back: float
    km: float


class Outset(NamedTuple):
    """A truck that is not as good as new: free from a time on, and perhaps at work already."""

    free_at: float
    past: Past | None = None


class Holding(NamedTuple):
    """Boxes of one order that hold periods and a truck, which it costs money to change.

    A period is an index into those of the terminal at that end.
    """

    order: Order
    boxes: int
    collect_period: int | None = None
    drop_period: int | None = None
    truck: int | None = None


@dataclass(frozen=True, kw_only=True)
class Terms:
    margin_min: float = 0.0
    appointments: bool = True  # without them, a truck leaves as soon as it is back
    now: float = 0.0
    trucks: Mapping[int, str | None] | None = None  # each id's group; replaces the fleet's own
    most_fresh: int | None = None  # of those without a past; replaces the fleet's cap
    outsets: Mapping[int, Outset] = field(default_factory=dict)
    holdings: tuple[Holding, ...] | None = None  # replaces the orders' own counts
    rebooking_price: float = 0.0
    reassigning_price: float = 0.0
    stakes: Stakes | None = None  # only where some risk has a price
