"""One field of many records, as an array."""

from collections.abc import Mapping, Sequence
from itertools import repeat
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

Column = NDArray[np.float64] | float


class Columns:
    """A column may be a single number, which then holds for all. A record may be None."""

    def __init__(self, records: Sequence[object], whole: bool = True) -> None:
        self._records, self._whole = records, whole

    def values(self, name: str) -> list[Any]:
        if self._whole:
            return list(map(attrgetter(name), self._records))
        return list(map(getattr, self._records, repeat(name), repeat(None)))

    def numbers(self, name: str, absent: Column = np.nan) -> Column:
        values = self.values(name)
        if (gaps := values.count(None)) == len(values):
            return absent
        numbers = np.array(values, float)
        return np.where(np.isnan(numbers), absent, numbers) if gaps else numbers

    def coded(self, name: str, codes: Mapping[Any, int], other: int = -1) -> Column:
        """Each value's code."""
        values = self.values(name)
        if not values:
            return other
        if values[0] == values[-1] and values.count(values[0]) == len(values):
            return codes.get(values[0], other)
        return np.fromiter(map(codes.get, values, repeat(other)), float, len(values))

    def part(self, name: str) -> "Columns":
        """The columns of the records in this field."""
        parts = self.values(name)
        return Columns(parts if any(parts) else (), whole=False)
