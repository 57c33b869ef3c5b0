import numpy as np
from numpy.typing import NDArray

ARC: np.dtype[np.void]
VISIT: np.dtype[np.void]
SPELL: np.dtype[np.void]
TASK: np.dtype[np.void]

class DayPricer:
    tables: int
    def __init__(
        self,
        arcs: NDArray[np.void],
        first_arc: NDArray[np.intp],
        state_order: NDArray[np.intp],
        visits: NDArray[np.void],
        spells: NDArray[np.void],
        open_spells: NDArray[np.int32],
        tasks: NDArray[np.void],
        first_task: NDArray[np.intp],
        shift: int,
        stride: int,
        lanes: int,
        wage: float,
    ) -> None: ...
    def table_size(self) -> int: ...
    def set_prices(
        self,
        running: float,
        task_prices: NDArray[np.float64],
        slot_prices: NDArray[np.float64],
        values: NDArray[np.float64],
    ) -> None: ...
    def fill(self, table: int) -> list[float]: ...
    def follow(
        self,
        lane: int,
        task_extras: NDArray[np.float64],
        slot_extras: NDArray[np.float64],
        task_rises: NDArray[np.float64],
        slot_rises: NDArray[np.float64],
    ) -> tuple[float, list[int]] | None: ...
