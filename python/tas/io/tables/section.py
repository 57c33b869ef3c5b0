"""A table on its way into a workbook, a CSV file or a page."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

Cell = str | int | float | None


class Section(NamedTuple):
    """A titled table. `columns` has each header with its width in characters."""

    title: str
    columns: dict[str, int]
    rows: Sequence[Sequence[Cell]]

    def without_empty(self, optional: Collection[str]) -> "Section":
        """Without those of the `optional` columns that hold nothing."""
        kept = {
            at: column
            for at, column in enumerate(self.columns.items())
            if column[0] not in optional or any(row[at] is not None for row in self.rows)
        }
        rows = [[row[at] for at in kept] for row in self.rows]
        return Section(self.title, dict(kept.values()), rows)

    def fitted(self, most: int = 32) -> "Section":
        """With each column of width 0 as wide as its text, up to `most`."""
        columns = dict(self.columns)
        for at, (header, width) in enumerate(self.columns.items()):
            if not width:
                longest = max(
                    len(str(text)) for text in (header, *(r[at] or "" for r in self.rows))
                )
                columns[header] = min(most, int(longest * 1.15) + 2)
        return self._replace(columns=columns)
