"""A table on its way into a workbook, a CSV file or a page."""

import math
from collections.abc import Collection, Iterable, Sequence
from operator import itemgetter
from typing import NamedTuple

Cell = str | int | float | None

PAGE_WIDTH = 180  # characters across an A4 page at which the print is still about 8 points high
_WIDEST_COLUMN, _WIDEST_WORD = 40, 20
_MEASURED = 200  # of a column's longest texts


class Section(NamedTuple):
    """A titled table. `columns` has each header with its width in characters.

    `marks`, if given, has words for each row that set it apart: "stop", "rest", "risky", "done".
    """

    title: str
    columns: dict[str, int]
    rows: Sequence[Sequence[Cell]]
    marks: Sequence[str] = ()

    def without_empty(self, optional: Collection[str]) -> "Section":
        """Without those of the `optional` columns that hold nothing."""
        kept = {
            at: column
            for at, column in enumerate(self.columns.items())
            if column[0] not in optional or self._values(at)
        }
        rows = list(map(itemgetter(*kept), self.rows))
        return self._replace(columns=dict(kept.values()), rows=rows)

    def fitted(self, room: int = PAGE_WIDTH) -> "Section":
        """With each column of width 0 as wide as its text.

        Past `room` for them all, the widest wrap between words.
        """
        texts = {
            header: {header, *map(str, self._values(at))}
            for at, (header, width) in enumerate(self.columns.items())
            if not width
        }
        widths = {header: _widest(found) for header, found in texts.items()}
        least = {
            header: min(_WIDEST_WORD, _widest({word for text in found for word in text.split()}))
            for header, found in texts.items()
        }
        for most in range(_WIDEST_COLUMN, 0, -1):
            columns = self.columns | {h: max(least[h], min(most, widths[h])) for h in texts}
            if sum(columns.values()) <= room:
                break
        return self._replace(columns=columns)

    def _values(self, at: int) -> set[Cell]:
        return set(map(itemgetter(at), self.rows)) - {None}


def width_of(text: str) -> float:
    """In a spreadsheet's unit, a digit. Capitals are wider, and Chinese is twice as wide."""
    wide = 0 if text.isascii() else sum(char >= "\u2e80" for char in text)
    return len(text) + wide + 0.3 * sum(map(str.isupper, text)) + 1.5


def _widest(texts: Iterable[str]) -> int:
    longest = sorted(texts, key=lambda text: (len(text), text))[-_MEASURED:]
    return math.ceil(max(map(width_of, longest), default=1))
