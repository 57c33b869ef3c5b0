"""A table on its way into a workbook, a CSV file or a page."""

from collections.abc import Sequence
from typing import NamedTuple

Cell = str | int | float | None


class Section(NamedTuple):
    """A titled table. `columns` has each header with its width in characters."""

    title: str
    columns: dict[str, int]
    rows: Sequence[Sequence[Cell]]
