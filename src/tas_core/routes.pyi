import numpy as np
from numpy.typing import NDArray

from tas_core.day import Day

ROW_LENGTH: int
SHARED: int
DIRECT: int
BY_BASE: int
APART: int

def slots_used(day: Day, loads: NDArray[np.intc]) -> NDArray[np.intc]: ...

class Routes:
    late_count: int
    unplaced_count: int
    load_count: int
    trucks_used: int
    missing: int
    def __init__(
        self,
        day: Day,
        truck_ids: NDArray[np.intc],
        loads: NDArray[np.intc],
        unplaced: NDArray[np.intc],
        quotas: NDArray[np.intc],
        most_fresh: int,
        seed: int,
    ) -> None: ...
    def cost(self) -> float: ...
    def excess(self) -> float: ...
    def loads(self) -> NDArray[np.intc]: ...
    def unplaced_boxes(self) -> NDArray[np.intc]: ...
