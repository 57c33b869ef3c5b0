"""Which causes a margin alone brings about."""

from functools import cached_property

from tas.causes.lots import Lot
from tas.causes.reach import Reach
from tas.causes.shortages import Shortage, slot_shortages
from tas.causes.truck_count import TruckShortage, truck_shortages


class MarginsPart:
    """Compares a day's causes with those that it has without its margin."""

    def __init__(self, reach: Reach) -> None:
        self._reach = reach

    def bars(self, lot: Lot) -> bool:
        return bool(self._reach.without_margin.counted[lot.at])

    def takes_slots(self, shortage: Shortage) -> bool:
        """Whether it makes the shortage, or makes it worse."""
        if not self._reach.margin_min:
            return False
        own = {lot.at for lot in shortage.lots}
        anyway = [one for one in self._slots if one.place == shortage.place]
        return shortage.short > sum(
            one.short for one in anyway if any(lot.at in own for lot in one.lots)
        )

    def takes_trucks(self, shortage: TruckShortage) -> bool:
        return bool(self._reach.margin_min) and not any(
            one.groups == shortage.groups and one.needs >= shortage.needs for one in self._trucks
        )

    @cached_property
    def _slots(self) -> list[Shortage]:
        return slot_shortages(self._reach.without_margin)

    @cached_property
    def _trucks(self) -> list[TruckShortage]:
        return truck_shortages(self._reach.without_margin)


def with_margin(margin_min: float) -> str:
    """The words to put after a cause."""
    return f", with a margin of {margin_min:g} min" if margin_min else ""
