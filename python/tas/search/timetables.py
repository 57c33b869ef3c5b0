"""From the core's individuals to timetables."""

from collections import Counter

import numpy as np

from tas.model.timetable import Timetable
from tas.search.arrays import Arrays
from tas.search.box_arrays import NONE
from tas.search.individual import Individual
from tas_core.timetable import timetable

_DECIMALS = 8  # hides floating-point noise, and stays well inside the checker's tolerance


def to_timetable(arrays: Arrays, individual: Individual) -> tuple[Timetable, Counter[str]]:
    """With the boxes of each order that are left over, not skipped."""
    used = np.bincount(individual.loads[:, 0]).nonzero()[0].astype(np.intc)
    routes = arrays.routes(individual.loads, individual.unplaced, ids=used)
    # Of the boxes that share a row, the first to be carried is the first that was ordered.
    carried = routes.loads()[:, 1:3].ravel()
    seats = carried.argsort(kind="stable")[np.count_nonzero(carried == NONE) :]
    rows = carried[seats]
    counts = np.bincount(rows, minlength=len(arrays.boxes))
    spare = np.bincount(arrays.genes, minlength=len(counts)) - counts
    boxes = np.arange(len(rows)) + (spare.cumsum() - spare)[rows]
    owners = np.empty(len(carried), np.intc)
    owners[seats] = arrays.owners[boxes]

    entries = timetable(routes)
    times = (entries[name].round(_DECIMALS) for name in ("start", "enter"))
    marks = (entries[name].copy() for name in ("truck", "opens", "place", "task"))
    table = Timetable(arrays.orders, owners[entries["box"]], *times, *marks)
    if not spare.any():
        return table, Counter()
    is_left = arrays.boxes["rank"][arrays.genes] > 0
    is_left[boxes] = False
    return table, Counter(arrays.orders[at].id for at in arrays.owners[is_left].tolist())
