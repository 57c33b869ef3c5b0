"""The plan that the default method starts from."""

import numpy as np
from numpy.typing import NDArray

from tas.search import tuning
from tas.search.arrays import NO_LOADS, Arrays, Ints
from tas.search.individual import Individual
from tas.search.workers import draw_seed
from tas_core.decoder import decode
from tas_core.inserting_decoder import insert_all

_FEW_TRUCKS, _FEW_BOXES_PER_TRUCK = 1_000, 4


def first_plan(arrays: Arrays, rng: np.random.Generator) -> Individual:
    """Decode a random chromosome, in which the boxes with the least choice come first."""
    genes = rng.permutation(arrays.genes)
    boxes = arrays.boxes
    has_task = boxes["place"].T >= 0
    first = np.maximum.reduce(np.where(has_task, boxes["first"].T, 0.0).copy())
    last = np.minimum.reduce(np.where(has_task, boxes["last"].T, np.inf).copy())
    window = np.minimum(last, arrays.gate_stretches["last"].max(initial=0)) - first
    by_choice = _sorted(genes, boxes["rank"] == 0, _suits_most_kinds(arrays), window)
    cheap = decoded(arrays, by_choice, rng, thrifty=True)
    if cheap.left_over <= (0 if arrays.plain else tuning.FEW_LEFT * len(genes)):
        return cheap
    order = _sorted(genes, -boxes["rank"], last, -first) if arrays.plain else by_choice
    full = decoded(arrays, order, rng, thrifty=False)
    return full if full.beats(cheap) else cheap


def _sorted(genes: Ints, *keys: np.ndarray) -> Ints:
    """By these values of their rows, the first of which counts most."""
    return genes[np.lexsort([key[genes] for key in reversed(keys)])]


def _suits_most_kinds(arrays: Arrays) -> NDArray[np.bool_]:
    boxes, fleet = arrays.boxes, arrays.fleet
    if len(fleet.kinds) == 1 and arrays.plain:
        return np.ones(len(boxes), bool)
    has_tags = fleet.allowed.mean(axis=0)[boxes["needs"]]
    is_long_enough = (fleet.kinds["feet"] >= 45).mean() ** (boxes["feet"] == 45)
    suits: NDArray[np.bool_] = has_tags * is_long_enough > 0.5
    return suits


def decoded(arrays: Arrays, genes: Ints, rng: np.random.Generator, thrifty: bool) -> Individual:
    """For the fewest trucks if `thrifty`, and else for the most boxes."""
    seed, fleet = draw_seed(rng), arrays.fleet.ids
    if not arrays.plain:
        insert_all(routes := arrays.routes(NO_LOADS, genes, seed), thrifty)
        return Individual.of(routes)
    # The decoder takes the trucks in turn, and an idle one holds twice the memory of a trip.
    for trucks in (fleet[: _FEW_TRUCKS + len(genes) // _FEW_BOXES_PER_TRUCK], fleet):
        decode(routes := arrays.routes(NO_LOADS, genes, seed, trucks), thrifty)
        if routes.trucks_used < len(trucks) or len(trucks) == len(fleet):
            break
    return Individual.of(routes)
