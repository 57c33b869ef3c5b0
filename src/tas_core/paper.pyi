import numpy as np
from numpy.typing import NDArray

from tas_core.day import Day

def move(genes: NDArray[np.intc], kind: int, source: int, target: int) -> None: ...

class Decoder:
    @property
    def shares_quota(self) -> bool: ...
    def __init__(self, day: Day, forties: int, fleet: int) -> None: ...
    def decode(
        self, genes: NDArray[np.intc]
    ) -> tuple[NDArray[np.intc], NDArray[np.intc], int, float, int]: ...
    def improve(
        self,
        genes: NDArray[np.intc],
        *,
        rounds: int,
        tries: list[int],
        reach: int,
        temperature: float,
        seed: int,
    ) -> tuple[int, float]: ...
