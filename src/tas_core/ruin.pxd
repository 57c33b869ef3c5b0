# Ruin and recreate (after Christiaens and Vanden Berghe, 2020): take strings of loads off a few
# related trucks, and put each back in its cheapest place.

cimport cython

from tas_core.change cimport Price, Weights
from tas_core.insertion cimport Insertion
from tas_core.load cimport Load
from tas_core.picker cimport Picker
from tas_core.routes cimport Routes

cdef enum:
    MOST_LOOSE = 32  # boxes

# A load that is on no truck.
cdef struct Loose:
    Load load
    double start  # when it last started
    double order  # the higher, the sooner it goes back

cdef enum Deed:
    REMOVED
    INSERTED
    REPLACED

# What it takes to undo one edit.
cdef struct Undo:
    Deed deed
    int node  # for one that was removed, the node before it
    Load load


@cython.final
cdef class Ruin:
    cdef Routes routes
    cdef Picker picker
    cdef Insertion insertion
    cdef Price price  # of all the edits so far
    cdef Loose loose[MOST_LOOSE]
    cdef Undo undo[2 * MOST_LOOSE]
    cdef int trucks[2 * MOST_LOOSE]  # all that were edited, beginning with the ruined ones
    cdef int taken[MOST_LOOSE]       # unplaced boxes that it has picked up
    cdef int dropped[MOST_LOOSE]     # boxes that it has found no place for
    cdef int loose_count, loose_boxes, undo_count, truck_count, ruined_count
    cdef int taken_count, dropped_count

    # True if the routes have changed, by `price`.
    cdef bint attempt(self, const Weights* weights, double budget) noexcept nogil
