"""Turn a chromosome, an order of the boxes, into trucks' days on a day that is not plain."""

from libc.math cimport INFINITY

import numpy as np

from tas_core cimport tuning
from tas_core.change cimport make
from tas_core.day cimport NONE
from tas_core.insertion cimport Insertion
from tas_core.load cimport Load, fill
from tas_core.rng cimport below
from tas_core.routes cimport Routes


def insert_all(Routes routes not None):
    """Give each unplaced box in turn its cheapest place among some trucks, or else a new truck."""
    cdef const int[::1] genes = routes.unplaced_boxes()
    cdef int[::1] used = np.empty(routes.trucks.shape[0], np.intc)
    cdef Insertion insertion = Insertion(routes)
    cdef int index, count = 0
    insertion.on_time = True
    with nogil:
        routes.unplaced_count = routes.missing = 0
        for index in range(routes.trucks.shape[0]):
            if routes.trucks[index].loads:
                used[count], count = index, count + 1
        for index in range(genes.shape[0]):
            _insert(routes, insertion, genes[index], used, &count)


cdef void _insert(
    Routes routes, Insertion insertion, int box, int[::1] used, int* count
) noexcept nogil:
    cdef Load load
    cdef int _, index, truck, older = max(count[0] - tuning.DECODER_TRUCKS, 0)
    if not fill(routes.day, &load, box, NONE, False):
        routes.unplace(box)
        return
    insertion.start(&load, INFINITY)
    for index in range(older, count[0]):
        insertion.try_truck(used[index])
    for _ in range(min(older, tuning.DECODER_TRUCKS)):
        insertion.try_truck(used[below(&routes.rng, older)])
    for _ in range(tuning.DECODER_ATTEMPTS if insertion.best == NULL else 0):
        truck = routes.empty_truck()
        if truck != NONE:
            insertion.try_truck(truck)
    if insertion.best == NULL and routes.day.boxes[box].rank:
        truck = below(&routes.rng, routes.trucks.shape[0])
        for _ in range(routes.trucks.shape[0]):
            truck = truck + 1 if truck + 1 < routes.trucks.shape[0] else 0
            if routes.trucks[truck].loads or truck < routes.own_outsets:
                insertion.try_truck(truck)
            if insertion.best != NULL:
                break
    if insertion.best == NULL:
        routes.unplace(box)
        return
    truck = routes.nodes[insertion.best.edit[0].before].truck
    if routes.trucks[truck].loads == 0:
        used[count[0]] = truck
        count[0] += 1
    make(routes, insertion.best)
