"""Lists of trips by time and by gate, from which the moves draw."""

cimport cython

import numpy as np

from tas_core cimport tuning
from tas_core.day cimport CELLS, TWENTY
from tas_core.routes cimport Node, start_of


@cython.final
cdef class Picker:
    def __init__(self, Routes routes not None):
        cdef int trips = routes.nodes.shape[0] - routes.first_trip_node
        self.routes = routes
        self.reach = tuning.LEAST_REACH + routes.trucks_used // 2
        self.nodes = np.empty((LISTS, trips), np.intc)
        self.keys = np.empty((trips, LISTS), np.intc)
        self.begins = np.empty((LISTS, max(CELLS, 2 * routes.day.legs.shape[0]) + 2), np.intc)

    cdef void sort(self) noexcept nogil:
        """A counting sort of all the lists at once."""
        cdef int which, key, index, cell
        cdef int first = self.routes.first_trip_node
        cdef const Node* node
        cdef bint twenty
        self.begins[:, :] = 0
        for index in range(self.routes.node_limit - first):
            node = &self.routes.nodes[first + index]
            if node.truck == NONE:
                self.keys[index, :] = NONE
                continue
            cell = cell_of(self.routes.day, start_of(node))
            twenty = self.routes.day.boxes[node.trip.box[0]].size == TWENTY
            self.keys[index, BY_TIME] = cell
            self.keys[index, TWENTIES] = cell if twenty else NONE
            self.keys[index, ODD] = (
                cell if twenty and node.trip.stretch[0] != node.trip.stretch[1] else NONE
            )
            self.keys[index, BY_GATE] = gate_key(self, node.trip.box[0])
            for which in range(LISTS):
                self.begins[which, self.keys[index, which] + 2] += self.keys[index, which] != NONE

        for which in range(LISTS):
            for key in range(2, self.begins.shape[1]):
                self.begins[which, key] += self.begins[which, key - 1]
            self.size[which] = self.begins[which, self.begins.shape[1] - 1]
        for index in range(self.routes.node_limit - first):
            for which in range(LISTS):
                key = self.keys[index, which]
                if key != NONE:
                    self.nodes[which, self.begins[which, key + 1]] = first + index
                    self.begins[which, key + 1] += 1
