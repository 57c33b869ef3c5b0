"""Large steps between searches: ask more of the trucks, or put them back on time."""

from libc.math cimport INFINITY

from tas_core cimport tuning
from tas_core.change cimport Change, Price, begin, make, remove, true_price, weigh
from tas_core.day cimport NONE
from tas_core.moves cimport relocate_load
from tas_core.placing cimport place
from tas_core.rng cimport uniform
from tas_core.routes cimport head_of, is_load, unplace_all


def squeeze(Routes routes not None, int steps, double excess_price):
    """Take up to so many steps that leave trucks late, for the search to mend."""
    cdef Picker picker = Picker(routes)
    cdef Weights weights = Weights(excess_price, 0)
    with nogil:
        picker.sort()
        while steps and take_step(routes, picker, &weights):
            steps -= 1


cdef bint take_step(Routes routes, Picker picker, const Weights* weights) noexcept nogil:
    if routes.missing and not _has_spare_truck(routes) and _force_in(routes, picker, weights):
        return True
    return _empty_a_truck(routes, picker, weights)


def settle(Routes routes not None):
    """Unplace loads of the late trucks until all are on time."""
    cdef Change change
    cdef int node
    with nogil:
        while routes.late_count:
            node = _worst_load(routes, routes.late[0])
            unplace_all(routes, &routes.nodes[node].load)
            begin(&change)
            remove(routes, &change, node)
            make(routes, &change)


cdef bint _has_spare_truck(Routes routes) noexcept nogil:
    cdef int truck
    for truck in range(routes.own_outsets, routes.trucks.shape[0]):
        if routes.trucks[truck].loads == 0:
            return True
    return False


cdef bint _force_in(Routes routes, Picker picker, const Weights* weights) noexcept nogil:
    cdef Change change, best
    cdef Price price
    cdef double per_box, least = INFINITY
    cdef int _
    for _ in range(tuning.SPOTS_PER_BOX):
        begin(&change)
        if place(routes, picker, &change):
            price = true_price(routes, &change)
            if not price.fits or price.missing >= 0:
                continue
            per_box = (weigh(&price, weights) + weights.excess) / -price.missing
            if per_box < least:
                least, best = per_box, change
    if least < INFINITY:
        make(routes, &best)
    return least < INFINITY


cdef bint _empty_a_truck(Routes routes, Picker picker, const Weights* weights) noexcept nogil:
    cdef int truck = _idlest_truck(routes)
    if truck == NONE:
        return False
    while routes.trucks[truck].loads:
        if not _move_first_load(routes, picker, truck, weights):
            return False
    return True


cdef int _idlest_truck(Routes routes) noexcept nogil:
    """One of the trucks with the fewest loads, among those whose release saves money."""
    cdef int truck, idlest = NONE
    cdef double work, least = INFINITY
    for truck in range(routes.trucks.shape[0]):
        if routes.trucks[truck].loads and routes.trucks[truck].outset.fixed_cost > 0:
            work = routes.trucks[truck].loads + tuning.IDLEST_WITHIN * uniform(&routes.rng)
            if work < least:
                least, idlest = work, truck
    return idlest


cdef bint _move_first_load(
    Routes routes, Picker picker, int truck, const Weights* weights
) noexcept nogil:
    cdef Change change, best
    cdef Price price
    cdef double least = INFINITY
    cdef int _
    for _ in range(tuning.SPOTS_PER_LOAD):
        begin(&change)
        if not relocate_load(routes, picker, &change, routes.nodes[head_of(truck)].next):
            continue
        if routes.nodes[change.edit[1].before].truck == truck:
            continue
        price = true_price(routes, &change)
        if price.fits and price.trucks + (routes.trucks[truck].loads == 1) <= 0:
            if weigh(&price, weights) < least:
                least, best = weigh(&price, weights), change
    if least < INFINITY:
        make(routes, &best)
    return least < INFINITY


cdef int _worst_load(Routes routes, int truck) noexcept nogil:
    """The load without which the truck is least late."""
    cdef Change change
    cdef double excess, least = INFINITY
    cdef int node = routes.nodes[head_of(truck)].next, worst = node
    while is_load(routes, node):
        begin(&change)
        remove(routes, &change, node)
        excess = true_price(routes, &change).excess
        if excess < least:
            least, worst = excess, node
        node = routes.nodes[node].next
    return worst
