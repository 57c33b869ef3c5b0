"""Routes as the stops that a plan lists, with their times."""

import numpy as np

from tas_core.day cimport NONE, Kind
from tas_core.load cimport BY_BASE, link_between
from tas_core.routes cimport Routes, hand_to_walk
from tas_core.stops cimport Itinerary, Task, list_stops
from tas_core.walk cimport Walk

cdef struct Entry:
    double start  # of its trip
    double enter
    int truck
    int opens     # 0 if it shares the stop of the entry before it, 1 a stop, 2 a trip
    int place
    int task
    int box       # twice its load's row, plus its side
    int unused

ENTRY = np.dtype(
    [(name, "f8") for name in ("start", "enter")]
    + [(name, "i4") for name in ("truck", "opens", "place", "task", "box", "unused")]
)


def timetable(Routes routes not None):
    """An entry for each task that is not at its truck's base, in the order of `routes.loads()`."""
    entries = np.zeros(6 * routes.load_count, ENTRY)
    cdef Entry[::1] view = entries
    cdef Walk walk = routes.walk
    cdef int truck, count = 0, row = 0
    with nogil:
        for truck in range(routes.trucks.shape[0]):
            hand_to_walk(routes, truck)
            if walk.load_count:
                walk.time(&routes.trucks[truck].outset)
                count = _list_entries(routes, walk, truck, row, view, count)
                row += walk.load_count
    return entries[:count]


cdef int _list_entries(
    Routes routes, Walk walk, int truck, int row, Entry[::1] entries, int count
) noexcept nogil:
    cdef const Kind* kind = &routes.day.kinds[routes.trucks[truck].kind]
    cdef Itinerary way
    cdef const Task* task
    cdef int index, at, step, last_step = NONE
    cdef double start = 0
    for index in range(walk.load_count):
        list_stops(routes.day, kind, walk.loads[index], &way)
        if index == 0 or link_between(walk.loads[index - 1], walk.loads[index]) == BY_BASE:
            step = walk.first_step[index] - (way.stops[0].place != kind.base)
            start, last_step = walk.steps[step].time, NONE
        for at in range(way.task_count):
            task = &way.tasks[at]
            step = walk.first_step[index] + task.stop
            if task.place != kind.base:
                entries[count] = Entry(
                    start,
                    walk.steps[step].time,
                    routes.trucks[truck].id,
                    (step != last_step) + (last_step == NONE),
                    task.place,
                    task.task,
                    2 * (row + index) + task.side,
                    0,
                )
                count, last_step = count + 1, step
    return count
