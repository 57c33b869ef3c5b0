import numpy as np
from numpy.typing import NDArray

from tas_core.routes import Routes

NAMES: tuple[str, ...]

def improve(
    routes: Routes,
    *,
    moves: int,
    tries: list[int],
    reach: float,
    temperature: float,
    excess_price: float,
    late_price: float,
    focus: float,
    sheds: bool = False,
) -> tuple[NDArray[np.intc], NDArray[np.intc], int, float, int] | None: ...
