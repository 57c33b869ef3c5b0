"""The plan that the default method starts from."""

import numpy as np

from tas.search.arrays import Arrays
from tas.search.individual import Individual
from tas.search.workers import draw_seed
from tas_core.decoder import decode


def first_plan(arrays: Arrays, rng: np.random.Generator) -> Individual:
    """Decode a random chromosome, in which the boxes with the least choice of slots come first."""
    genes = rng.permutation(arrays.genes)
    ready, due = arrays.boxes["ready"][genes], arrays.boxes["due"][genes]
    window = np.minimum(due, arrays.stretches["last"].max(initial=0)) - ready
    by_window = genes[window.argsort(kind="stable")]
    level = Individual.of(decode(arrays.day, by_window, arrays.truck_ids, draw_seed(rng)))
    if len(level.unplaced) == 0:
        return level
    by_due = genes[np.lexsort((-ready, due))]
    early = Individual.of(decode(arrays.day, by_due, arrays.truck_ids, draw_seed(rng), level=False))
    return early if early.beats(level) else level
