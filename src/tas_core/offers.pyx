"""What the two sources of offers have in common."""

import numpy as np


cdef class Offers:
    def __init__(self, Pool pool not None, int most):
        cdef unsigned char[::1] offer_bytes = np.empty((most + 1) * sizeof(Offer), np.uint8)
        self.pool, self.day, self.memory = pool, pool.day, [offer_bytes]
        self.offers = <Offer[:most + 1]><Offer*>&offer_bytes[0]

    cdef void make(self, int kind) noexcept nogil:
        self.count = 0

    cdef bint renew(self, Offer* offer, int kind, double start, Load* load) noexcept nogil:
        return False

    cdef void note(self, const Load* load) noexcept nogil:
        pass
