"""A broken rule."""

from typing import Any, NamedTuple

from tas.model.text import printable


class _ViolationFields(NamedTuple):
    rule: str
    message: str
    amount: float
    order: str | None = None
    truck: int | None = None
    trip: int | None = None


class Violation(_ViolationFields):
    """A broken rule. Trucks and trips count from 1; `amount` is how far it is broken.

    `truck_name` is an attribute only, and None unless the truck goes by more than its number.
    """

    truck_name: str | None = None

    def on(self, truck: int, name: str, trip: int | None = None) -> "Violation":
        placed = self._replace(truck=truck, trip=trip)
        if name != str(truck):
            placed.truck_name = name
        return placed

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"truck_name": self.truck_name}

    def __str__(self) -> str:
        truck = f"truck {printable(self.truck_name or str(self.truck))}" if self.truck else ""
        trip = f", trip {self.trip}" if self.trip else ""
        return f"{truck}{trip}: {self.message}" if truck else self.message
