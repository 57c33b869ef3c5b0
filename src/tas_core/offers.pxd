# The loads from which a scout builds days, at the pool's prices.

from tas_core.day cimport Day
from tas_core.load cimport Load
from tas_core.pool cimport Pool

cdef extern from *:
    """
    #define TAS_BLUR 1e-3
    """
    const double BLUR "TAS_BLUR"  # minutes by which an offer's times may be off

# A load from its first place to its last, without the ways from and to the base.
cdef struct Offer:
    float earliest
    float latest
    float minutes
    float reduced    # its cost with its minutes, less the prices of its boxes and slots
    int first_place
    int last_place
    int first_stretch
    int source       # says to `renew` which load it is
    int barred       # the last step of a scout at which it could not be taken


cdef class Offers:
    cdef Pool pool
    cdef Day day
    cdef Offer[::1] offers
    cdef int count
    cdef double dawn, dusk  # no day begins sooner or ends later
    cdef double shortest    # about the minutes of the shortest load
    cdef object memory

    # List the loads that would pay on this kind of truck.
    cdef void make(self, int kind) noexcept nogil
    # An offer's load, timed for this kind, as the prices and the day in hand now are. False if
    # there is none that may begin at `start` or soon after.
    cdef bint renew(self, Offer* offer, int kind, double start, Load* load) noexcept nogil
    # Hear of a load that the VNS has found.
    cdef void note(self, const Load* load) noexcept nogil
