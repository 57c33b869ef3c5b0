import numpy as np
from numpy.typing import NDArray

from tas_core.routes import Routes

ENTRY: np.dtype[np.void]

def timetable(routes: Routes) -> NDArray[np.void]: ...
