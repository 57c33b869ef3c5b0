"""The plan that the default method starts from."""

import numpy as np
from numpy.typing import NDArray

from tas.search.arrays import NO_LOADS, Arrays, Ints
from tas.search.individual import Individual
from tas.search.workers import draw_seed
from tas_core.decoder import decode
from tas_core.inserting_decoder import insert_all


def first_plan(arrays: Arrays, rng: np.random.Generator) -> Individual:
    """Decode a random chromosome, in which the boxes with the least choice come first."""
    genes = rng.permutation(arrays.genes)
    boxes = arrays.boxes[genes]
    has_task = boxes["place"] >= 0
    firsts = np.where(has_task, boxes["first"], 0.0)
    lasts = np.where(has_task, boxes["last"], np.inf)
    closes = arrays.gate_stretches["last"].max(initial=0)
    window = np.minimum(lasts.min(axis=1), closes) - firsts.max(axis=1)
    by_choice = genes[np.lexsort((window, _suits_most_kinds(arrays)[genes], boxes["rank"] == 0))]
    level = _decoded(arrays, by_choice, rng, level=True)
    if not level.missing:
        return level
    by_due = genes[np.lexsort((-firsts.max(axis=1), lasts.min(axis=1), -boxes["rank"]))]
    early = _decoded(arrays, by_due, rng, level=False)
    return early if early.beats(level) else level


def _suits_most_kinds(arrays: Arrays) -> NDArray[np.bool_]:
    boxes, fleet = arrays.boxes, arrays.fleet
    has_tags = fleet.allowed.mean(axis=0)[boxes["needs"]]
    is_long_enough = (fleet.kinds["feet"] >= 45).mean() ** (boxes["feet"] == 45)
    suits: NDArray[np.bool_] = has_tags * is_long_enough > 0.5
    return suits


def _decoded(arrays: Arrays, genes: Ints, rng: np.random.Generator, level: bool) -> Individual:
    routes = arrays.routes(NO_LOADS, genes, draw_seed(rng))
    if arrays.plain:
        decode(routes, level)
    else:
        insert_all(routes)
    return Individual.of(routes)
