import numpy as np
from numpy.typing import NDArray

BOX: np.dtype[np.void]
STRETCH: np.dtype[np.void]
LEG: np.dtype[np.void]
OUTSET: np.dtype[np.void]
UNLIMITED: float
UNLIMITED_QUOTA: int

class Day:
    def __init__(
        self,
        *,
        boxes: NDArray[np.void],
        stretches: NDArray[np.void],
        quotas: NDArray[np.intc],
        legs: NDArray[np.void],
        outsets: NDArray[np.void],
        loading_min: float,
        max_shift: float,
        idle_price: float,
        waiting_price: float,
        leaves_at_once: bool,
        rebooking_price: float,
        reassigning_price: float,
    ) -> None: ...
