# Finds trucks' days that cost less than the pool's prices for their boxes.
#
# For one shift, a table says what the rest of it is worth from each place and time, if every offer
# could be taken again and again. Days are then built from morning to night with the table as a
# guide, in exact times and at the prices of the moment.

cimport cython

from tas_core.day cimport Day, Kind, Outset
from tas_core.load cimport Load
from tas_core.offers cimport Offers
from tas_core.pool cimport LONGEST_DAY, Pool
from tas_core.walk cimport Walk


@cython.final
cdef class Scout:
    cdef Pool pool
    cdef Day day
    cdef Offers offers
    cdef Walk walk
    cdef const int[::1] crew_trucks  # one truck of each crew
    cdef int[:, ::1] onward          # the places to which a truck may go from each, then NONE
    cdef int[::1] listed             # the offers that may begin at each place, in each block
    cdef int[::1] first_listed
    cdef float[:, ::1] loading       # the least reduced cost from each cell on, with a load next
    cdef float[:, ::1] leaving       # and with an empty run next
    cdef double dawn, cell_min
    cdef int blocks, block_cells, places, steps
    # The crew and the shift in hand.
    cdef int crew
    cdef const Outset* outset
    cdef const Kind* kind
    cdef double begin, end
    # The day in hand, after a marker, and the best one of this search.
    cdef Load loads[LONGEST_DAY + 1]
    cdef Load best[LONGEST_DAY]
    cdef int best_count, patience
    cdef double best_cost, best_reduced

    cdef void search(self) noexcept nogil
