import numpy as np
from numpy.typing import NDArray

from tas_core.offers import Offers

class Scout:
    def __init__(self, offers: Offers, crew_trucks: NDArray[np.intc], cell_min: float) -> None: ...
