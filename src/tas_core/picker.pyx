"""Lists of loads by time and by place, from which the moves draw."""

cimport cython

import numpy as np

from tas_core cimport tuning
from tas_core.day cimport CELLS, TWENTY
from tas_core.routes cimport Node


@cython.final
cdef class Picker:
    def __init__(self, Routes routes not None):
        cdef int loads = routes.nodes.shape[0] - routes.first_load_node
        cdef int lists = BY_FIRST_PLACE if routes.day.plain else LISTS
        self.routes = routes
        self.reach = tuning.LEAST_REACH + routes.trucks_used // 2
        self.nodes = np.empty((lists, loads), np.intc)
        self.keys = np.empty((loads, lists), np.intc)
        self.begins = np.empty((lists, max(CELLS, 2 * routes.day.legs.shape[0]) + 2), np.intc)

    cdef void sort(self) noexcept nogil:
        """A counting sort of all the lists at once."""
        cdef int which, key, index, lists = self.nodes.shape[0]
        cdef int first = self.routes.first_load_node
        self.begins[:, :] = 0
        for index in range(self.routes.node_limit - first):
            if self.routes.nodes[first + index].truck == NONE:
                self.keys[index, :] = NONE
                continue
            _set_keys(self, index)
            for which in range(lists):
                self.begins[which, self.keys[index, which] + 2] += self.keys[index, which] != NONE

        for which in range(lists):
            for key in range(2, self.begins.shape[1]):
                self.begins[which, key] += self.begins[which, key - 1]
            self.size[which] = self.begins[which, self.begins.shape[1] - 1]
        for index in range(self.routes.node_limit - first):
            for which in range(BY_FIRST_PLACE):
                _file(self, which, first + index)
        for which in range(BY_FIRST_PLACE, lists):
            for index in range(self.size[BY_TIME]):
                _file(self, which, self.nodes[BY_TIME, index])


cdef inline void _set_keys(Picker picker, int index) noexcept nogil:
    cdef int at = picker.routes.first_load_node + index
    cdef const Node* node = &picker.routes.nodes[at]
    cdef const Load* load = &node.load
    cdef int cell = cell_of(picker.routes.day, start_of(node))
    cdef bint twenty = picker.routes.day.boxes[load.box[0]].size == TWENTY
    cdef bint odd = load.box[1] == NONE or (
        load.stretch[0][0] != load.stretch[0][1] or load.stretch[1][0] != load.stretch[1][1]
    )
    picker.keys[index, BY_TIME] = cell
    picker.keys[index, TWENTIES] = cell if twenty else NONE
    picker.keys[index, ODD] = cell if twenty and odd else NONE
    picker.keys[index, BY_GATE] = gate_key(picker, load.box[0])
    if not picker.routes.day.plain:
        picker.keys[index, BY_FIRST_PLACE] = first_place_of(picker.routes, at)
        picker.keys[index, BY_LAST_PLACE] = last_place_of(picker.routes, at)


cdef inline void _file(Picker picker, int which, int node) noexcept nogil:
    cdef int key = picker.keys[node - picker.routes.first_load_node, which]
    if key != NONE:
        picker.nodes[which, picker.begins[which, key + 1]] = node
        picker.begins[which, key + 1] += 1
