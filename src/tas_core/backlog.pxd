# The boxes that a decoder has yet to place, and a quick look at which of them suit a truck.

cimport cython

from tas_core.routes cimport Routes
from tas_core.tuning cimport SHORTLIST

cdef enum:
    AFTER, BEFORE, ALONG  # a truck's last load, its first one, or a lone 20 ft box

# A box by rough times, which know no slots.
cdef struct Job:
    int box          # NONE once it is placed
    int origin
    int end
    int feet
    int needs
    float earliest   # to enter its first stop
    float latest
    float minutes    # from then until it leaves its last

cdef struct Pick:
    int job
    int side
    float waste      # about the minutes that it would lose


@cython.final
cdef class Backlog:
    cdef Routes routes
    cdef Job* jobs            # in the chromosome's order
    cdef int first, count     # those that are left lie between
    cdef int passed           # placed ones that were looked at since the list was last closed up
    cdef double last_waste    # what a box is charged for being last in that order
    cdef float[::1] turns     # each place's usual turn time, and what a shared stop saves
    cdef float[::1] savings
    cdef Pick picks[SHORTLIST]  # the best first
    cdef int picked
    cdef object memory

    # Take the first box that is left, or NONE.
    cdef int pop(self) noexcept nogil
    # Fill `picks` for either end of the truck's day or, if `lone` is a node, to ride with that.
    cdef void shortlist(self, int truck, int lone) noexcept nogil
