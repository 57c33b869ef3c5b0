"""What was learned in reading a problem or a plan, for the reports to show."""

import warnings
from typing import NamedTuple

from tas.model.errors import InputWarning

Span = tuple[str, float, float]  # a terminal's name, and a period's start and end


class UnreadRow(NamedTuple):
    """A row of orders that a partial reading left out. `id` is empty if it could not be read."""

    id: str
    place: str
    cause: str


class Origin(NamedTuple):
    """It travels with a problem or plan, but is no part of its value or of its file."""

    warnings: tuple[str, ...] = ()
    periods: str = "the site"
    unread: tuple[UnreadRow, ...] = ()
    booked: tuple[Span, ...] = ()  # the periods of a plan's bookings, as far as its file tells

    def warn(self) -> None:
        """Issue the warnings at the line that called the public function which calls this."""
        for text in self.warnings:
            warnings.warn(text, InputWarning, stacklevel=3)
