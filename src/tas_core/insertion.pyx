"""The cheapest place for a load, for the decoder and for ruin and recreate."""

cimport cython

from tas_core cimport tuning
from tas_core.booking cimport book_into
from tas_core.change cimport begin, claim, insert_after, price_of, replace, weigh
from tas_core.day cimport NOISE, NONE
from tas_core.gap cimport AT_LAST, AT_ONCE, EARLY, LATE, Gap, gap_after, gap_around, reaches
from tas_core.load cimport SHARED, fill
from tas_core.outlook cimport is_promising
from tas_core.rng cimport below
from tas_core.routes cimport head_of, is_load, take_slots
from tas_core.stops cimport is_allowed


@cython.final
cdef class Insertion:
    def __init__(self, Routes routes not None):
        self.routes = routes

    cdef void start(self, const Load* load, double to_beat) noexcept nogil:
        self.load, self.best, self.score = load, NULL, to_beat

    cdef void try_after(self, int node) noexcept nogil:
        if self.blinks and below(&self.routes.rng, tuning.BLINK_SIDES) < tuning.BLINK:
            return
        cdef Change* change = _draft(self)
        cdef Load* load = insert_after(self.routes, change, node)
        cdef Gap gap
        load[0] = self.load[0]
        load.link = SHARED
        if load.shape != NONE and load.has_choice and not is_promising(self.routes, change):
            return
        if load.shape == NONE or load.has_choice:
            gap = _aimed(self, gap_after(self.routes, node))
            if not (
                load.shape != NONE and reaches(self.routes.day, load, &gap) and _has_slots(self)
            ) and not book_into(self.routes, change, load, gap):
                return
        elif not _has_slots(self):
            return
        _consider(self, change)

    cdef void try_with(self, int node) noexcept nogil:
        cdef const Load* other = &self.routes.nodes[node].load
        if self.load.box[1] != NONE or other.box[1] != NONE:
            return
        cdef Change* change = _draft(self)
        cdef Load* load = replace(self.routes, change, node)
        if fill(self.routes.day, load, other.box[0], self.load.box[0], below(&self.routes.rng, 2)):
            claim(self.routes.day, change, other, -1)
            if book_into(self.routes, change, load, _aimed(self, gap_around(self.routes, node))):
                _consider(self, change)

    cdef void try_truck(self, int truck) noexcept nogil:
        cdef int node = head_of(truck)
        if not is_allowed(self.routes.day, self.routes.trucks[truck].kind, self.load):
            return
        self.try_after(node)
        while is_load(self.routes, self.routes.nodes[node].next):
            node = self.routes.nodes[node].next
            self.try_after(node)
            self.try_with(node)


cdef inline Change* _draft(Insertion insertion) noexcept nogil:
    cdef Change* change = &insertion.changes[insertion.best == &insertion.changes[0]]
    begin(change)
    change.budget, change.weights = insertion.score, insertion.weights
    return change


cdef inline Gap _aimed(Insertion insertion, Gap gap) noexcept nogil:
    if insertion.abuts:
        gap.aim = AT_ONCE if gap.aim == EARLY else AT_LAST if gap.aim == LATE else gap.aim
    return gap


cdef inline bint _has_slots(Insertion insertion) noexcept nogil:
    """Whether the slots that the load had are still free."""
    if not insertion.routes.book(insertion.load):
        return False
    take_slots(insertion.routes, insertion.load, -1)
    return True


cdef inline void _consider(Insertion insertion, Change* change) noexcept nogil:
    cdef Price price
    cdef int exact
    for exact in range(1 + insertion.routes.day.walks):
        price = price_of(insertion.routes, change, exact)
        if not price.fits or (insertion.on_time and price.excess > NOISE):
            return
        if weigh(&price, &insertion.weights) >= insertion.score:
            return
    insertion.best, insertion.price = change, price
    insertion.score = weigh(&price, &insertion.weights)
