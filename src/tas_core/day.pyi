import numpy as np
from numpy.typing import NDArray

BOX: np.dtype[np.void]
STRETCH: np.dtype[np.void]
LEG: np.dtype[np.void]
KIND: np.dtype[np.void]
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
        neighbours: NDArray[np.intc],
        kinds: NDArray[np.void],
        allowed: NDArray[np.uint8],
        outsets: NDArray[np.void],
        terminals: int,
        plain: bool,
        waiting_price: float,
        leaves_at_once: bool,
        rebooking_price: float,
        reassigning_price: float,
        stakes: dict[str, float] | None,
    ) -> None: ...
