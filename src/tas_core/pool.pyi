from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tas_core.day import Day

class Pool:
    def __init__(
        self,
        day: Day,
        boxes: NDArray[np.intc],
        quotas: NDArray[np.intc],
        crews: NDArray[np.intc],
        most_trucks: int,
        prices: NDArray[np.float64],
        ceilings: NDArray[np.float64],
        stiffness: float,
    ) -> None: ...
    def blend(self, pools: Sequence[Pool]) -> None: ...
    def estimate(self) -> tuple[float, float]: ...
    def prices(self) -> NDArray[np.float64]: ...
    def program(
        self,
    ) -> tuple[
        NDArray[np.float64],
        tuple[NDArray[np.intc], NDArray[np.intc], NDArray[np.intc]],
        NDArray[np.intc],
        list[NDArray[np.intc]],
    ]: ...
