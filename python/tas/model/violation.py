"""A broken rule."""

from typing import NamedTuple


class Violation(NamedTuple):
    """A broken rule. Trucks and trips count from 1; `amount` is how far it is broken."""

    rule: str
    message: str
    amount: float
    order: str | None = None
    truck: int | None = None
    trip: int | None = None

    def __str__(self) -> str:
        truck = f"truck {self.truck}" if self.truck else ""
        trip = f", trip {self.trip}" if self.trip else ""
        return f"{truck}{trip}: {self.message}" if truck else self.message
