"""Turn a chromosome, an order of the boxes, into trucks' days on a day that is not plain."""

from libc.math cimport INFINITY

import numpy as np

from tas_core cimport tuning
from tas_core.backlog cimport ALONG, BEFORE, Backlog, Job
from tas_core.change cimport make
from tas_core.day cimport NONE, TWENTY
from tas_core.insertion cimport Insertion
from tas_core.load cimport Load, fill
from tas_core.rng cimport below
from tas_core.routes cimport Routes, head_of, tail_of


def insert_all(Routes routes not None, bint fills=True):
    """Give each unplaced box in turn its cheapest place among some trucks, or else a new truck.

    If it `fills`, a new truck's day is filled at once, with boxes that come later. That takes far
    fewer trucks, but may leave a box without the only trucks that could carry it.
    """
    cdef Backlog backlog = Backlog(routes)
    cdef int[::1] used = np.empty(routes.trucks.shape[0], np.intc)
    cdef Insertion insertion = Insertion(routes)
    cdef int index, box, count = 0
    insertion.on_time = insertion.abuts = True
    with nogil:
        for index in range(routes.trucks.shape[0]):
            if routes.trucks[index].loads:
                used[count], count = index, count + 1
        box = backlog.pop()
        while box != NONE:
            index = count
            _insert(routes, insertion, box, used, &count)
            if fills and count > index:
                _fill_day(routes, insertion, backlog, used[index])
            box = backlog.pop()


cdef void _fill_day(Routes routes, Insertion insertion, Backlog backlog, int truck) noexcept nogil:
    """Add the boxes that waste the least time at either end, and a partner for each 20 ft box."""
    cdef int node = routes.nodes[head_of(truck)].next
    while node != NONE:
        if routes.day.boxes[routes.nodes[node].load.box[0]].size == TWENTY:
            backlog.shortlist(truck, node)
            _take_a_pick(routes, insertion, backlog, truck, node)
        backlog.shortlist(truck, NONE)
        node = _take_a_pick(routes, insertion, backlog, truck, NONE)


cdef int _take_a_pick(
    Routes routes, Insertion insertion, Backlog backlog, int truck, int lone
) noexcept nogil:
    """The first that can be booked. Returns its node, or NONE."""
    cdef Load load
    cdef Job* job
    cdef int index, side, node
    for index in range(backlog.picked):
        job, side = &backlog.jobs[backlog.picks[index].job], backlog.picks[index].side
        fill(routes.day, &load, job.box, NONE, False)
        insertion.start(&load, INFINITY)
        node = head_of(truck) if side == BEFORE else routes.nodes[tail_of(truck)].prev
        if side == ALONG:
            insertion.try_with(lone)
        else:
            insertion.try_after(node)
        if insertion.best != NULL:
            make(routes, insertion.best)
            job.box = NONE
            return routes.nodes[node].next
    return NONE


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
