# Find the cheapest of many places for a load that is on no truck.

cimport cython

from tas_core.change cimport Change, Price, Weights
from tas_core.load cimport Load
from tas_core.routes cimport Routes


@cython.final
cdef class Insertion:
    cdef Routes routes
    cdef Weights weights
    cdef bint on_time      # whether a place that makes a truck later is out of the question
    cdef bint abuts        # whether a load at either end of a day starts next to its neighbour
    cdef bint blinks       # whether a few places are passed over, for variety
    cdef const Load* load  # it holds no slots, and its shape is NONE if it was never timed
    cdef Change changes[2]
    cdef Change* best      # NULL until a place is found
    cdef Price price       # these two are the best place's
    cdef double score

    # Only a place that scores below `to_beat` is kept.
    cdef void start(self, const Load* load, double to_beat) noexcept nogil
    cdef void try_after(self, int node) noexcept nogil
    # A lone 20 ft box tries to ride with another.
    cdef void try_with(self, int node) noexcept nogil
    cdef void try_truck(self, int truck) noexcept nogil
