# Seat a few items in pairs, for about the most gain.

from tas_core.day cimport NOISE, NONE
from tas_core.tuning cimport PARTNERS

cdef struct Matching:
    double gains[PARTNERS][PARTNERS]  # a pair gains by the better of its two orders
    int seats[PARTNERS + 1]           # the pairs, in turn; an odd item sits with NONE


cdef inline double _gain(const Matching* matching, int a, int b) noexcept nogil:
    return 0 if a == NONE or b == NONE else max(matching.gains[a][b], matching.gains[b][a])


cdef inline void seat_in_pairs(Matching* matching, int count) noexcept nogil:
    """Two items change seats for as long as that gains."""
    cdef int* seats = matching.seats
    cdef int here, there, size = count + count % 2
    cdef double gain
    cdef bint has_gained = True
    for here in range(size):
        seats[here] = here if here < count else NONE
    while has_gained:
        has_gained = False
        for here in range(size):
            for there in range((here | 1) + 1, size):
                gain = _gain(matching, seats[there], seats[here ^ 1])
                gain += _gain(matching, seats[here], seats[there ^ 1])
                gain -= _gain(matching, seats[here], seats[here ^ 1])
                gain -= _gain(matching, seats[there], seats[there ^ 1])
                if gain > NOISE:
                    seats[here], seats[there], has_gained = seats[there], seats[here], True
