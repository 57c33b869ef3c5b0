import numpy as np
from numpy.typing import NDArray

from tas_core.day import Day

def slots_used(day: Day, trips: NDArray[np.intc]) -> NDArray[np.intc]: ...

class Routes:
    late_count: int
    unplaced_count: int
    trip_count: int
    trucks_used: int
    def __init__(
        self,
        day: Day,
        truck_ids: NDArray[np.intc],
        trips: NDArray[np.intc],
        unplaced: NDArray[np.intc],
        quotas: NDArray[np.intc],
        seed: int,
    ) -> None: ...
    def cost(self) -> float: ...
    def excess(self) -> float: ...
    def trips(self) -> NDArray[np.intc]: ...
    def unplaced_boxes(self) -> NDArray[np.intc]: ...
    def timetable(self) -> NDArray[np.float64]: ...
