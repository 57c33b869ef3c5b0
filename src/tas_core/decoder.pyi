import numpy as np
from numpy.typing import NDArray

from tas_core.day import Day
from tas_core.routes import Routes

def decode(
    day: Day, genes: NDArray[np.intc], truck_ids: NDArray[np.intc], seed: int, level: bool = True
) -> Routes: ...
