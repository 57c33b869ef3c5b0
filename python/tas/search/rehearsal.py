"""How long the records of a plan take, measured on a sample of its trucks."""

import time

import numpy as np

from tas.model.bulk import in_bulk
from tas.model.plan import Truck
from tas.model.timeline import Timeline
from tas.model.truck_rules import truck_rules
from tas.search.arrays import Arrays
from tas.search.box_arrays import NONE
from tas.search.first_plan import decoded
from tas.search.individual import Individual
from tas.search.plans import trips_of
from tas.search.timetables import to_timetable

_WHOLE_PER_REHEARSED = 1.3  # for the rules that bind the trucks together, and a margin
_SAMPLED_SHARE, _FEWEST_LOADS, _MOST_LOADS = 1 / 32, 8, 200


def records_seconds(arrays: Arrays, first: Individual | None = None) -> float:
    """How long it takes to build the records of a whole plan and to check them."""
    per_box = _rehearsed(arrays, _sample(arrays, first))
    return _WHOLE_PER_REHEARSED * per_box * len(arrays.genes)


def _sample(arrays: Arrays, first: Individual | None) -> Individual:
    size = int(min(max(len(arrays.genes) * _SAMPLED_SHARE, _FEWEST_LOADS), _MOST_LOADS))
    if first is None or len(first.loads) < size:
        spread = arrays.genes[:: max(1, len(arrays.genes) // size)].copy()
        first = decoded(arrays, spread, np.random.default_rng(0), thrifty=False)
    return first._replace(loads=first.loads[:size], unplaced=first.unplaced[:0])


@in_bulk()
def _rehearsed(arrays: Arrays, sample: Individual) -> float:
    """The seconds that it takes, for each box, to build these trucks' records and check them."""
    table, timeline = to_timetable(arrays, sample)[0], Timeline(arrays.problem)
    began = time.monotonic()
    trips = trips_of(arrays.problem, table)
    trucks = [Truck(tuple(day), group=arrays.fleet.groups[truck]) for truck, day in trips.items()]
    for truck, day in zip(trucks, timeline.days(trucks), strict=True):
        list(truck_rules(timeline, truck, day))
    return (time.monotonic() - began) / max(1, int((sample.loads[:, 1:3] != NONE).sum()))
