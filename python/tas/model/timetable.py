"""A plan as arrays, which are far cheaper to make than its records."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tas.model.order import Order


class Timetable(NamedTuple):
    """Each array has an entry for each task that is not at its truck's base, by truck and time.

    `opens` is 2 where a trip begins, 1 where a further stop does, and else 0. Only such an entry's
    `truck`, `start`, `place` and `enter` count. `order`, `place` and `task` are indexes into
    `orders`, the problem's `places` and `ACTIONS`.
    """

    orders: Sequence[Order]
    order: NDArray[np.intc]
    start: NDArray[np.float64]
    enter: NDArray[np.float64]
    truck: NDArray[np.intc]
    opens: NDArray[np.intc]
    place: NDArray[np.intc]
    task: NDArray[np.intc]
