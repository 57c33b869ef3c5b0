"""A decoder for days whose boxes have fixed times, like a roster.

There lateness is a poor guide, since a load either fits or overlaps, and few trucks could take the
rest of another's day. So the boxes are placed in time order. When one finds no truck, trucks
exchange their last few loads, which is easy while nothing follows, until one that may take it is
free.
"""

from libc.math cimport INFINITY

from tas_core cimport tuning
from tas_core.change cimport Change, Price, begin, make, remove, true_price
from tas_core.day cimport COLLECT, DROP, LIVE, NOISE, NONE, Box
from tas_core.insertion cimport Insertion
from tas_core.load cimport Load, fill
from tas_core.rng cimport below
from tas_core.routes cimport Node, Routes, is_load, start_of, tail_of, unplace_all
from tas_core.span cimport earliest_end, join
from tas_core.stops cimport is_allowed


def fill_roster(Routes routes not None, long long moves):
    """Place the unplaced boxes from the last of them back, for as long as the moves last."""
    cdef Insertion insertion = Insertion(routes)
    cdef Load load
    cdef long long most = moves
    cdef long long patience = tuning.ROSTER_PATIENCE * <long long>routes.trucks.shape[0] ** 2
    insertion.on_time = True
    with nogil:
        while routes.unplaced_count and moves > 0:
            if not fill(routes.day, &load, routes.unplaced[routes.unplaced_count - 1], NONE, False):
                break
            insertion.start(&load, INFINITY)
            moves -= _find_truck(routes, insertion, min(patience, most))
            if insertion.best != NULL:
                make(routes, insertion.best)
                routes.take_unplaced(routes.unplaced_count - 1)
            else:
                moves -= _go_back(routes)


cdef int _go_back(Routes routes) noexcept nogil:
    """Unplace the latest loads: mostly a few, and half as often twice as many."""
    cdef int _, truck, node, latest, count = 1 + below(&routes.rng, 1 + routes.trucks_used // 2)
    cdef Change change
    while count < routes.load_count and below(&routes.rng, 2):
        count *= 2
    for _ in range(min(count, routes.load_count)):
        latest = NONE
        for truck in range(routes.trucks.shape[0]):
            node = routes.nodes[tail_of(truck)].prev
            if is_load(routes, node) and (
                latest == NONE or start_of(&routes.nodes[node]) > start_of(&routes.nodes[latest])
            ):
                latest = node
        unplace_all(routes, &routes.nodes[latest].load)
        begin(&change)
        remove(routes, &change, latest)
        make(routes, &change)
    return count


cdef long long _find_truck(Routes routes, Insertion insertion, long long moves) noexcept nogil:
    """Returns the moves that it took."""
    cdef int _, index, used, truck, other, count = routes.trucks.shape[0]
    cdef long long done = 0
    cdef double due = _deadline(routes, insertion.load.box[0])
    for used in range(1, -1, -1):
        other = below(&routes.rng, count)
        for index in range(count if insertion.best == NULL else 0):
            truck = (other + index) % count
            if (routes.trucks[truck].loads > 0) == used:
                done += _try_end(routes, insertion, truck, due)
    while insertion.best == NULL and done < moves:
        done += 1
        truck, other = below(&routes.rng, count), below(&routes.rng, count)
        for _ in range(tuning.FREE_TRUCK_DRAWS * below(&routes.rng, 2)):
            if routes.trucks[truck].loads and _free_at(routes, truck) <= due:
                break
            truck = below(&routes.rng, count)
        if truck != other and _exchange_ends(routes, truck, other):
            done += _try_end(routes, insertion, truck, due)
            done += _try_end(routes, insertion, other, due)
    return done + 1


cdef inline double _deadline(Routes routes, int box) noexcept nogil:
    cdef const Box* row = &routes.day.boxes[box]
    return min(
        row.last[COLLECT], row.last[DROP], row.last[LIVE] if row.place[LIVE] != NONE else INFINITY
    )


cdef inline double _free_at(Routes routes, int truck) noexcept nogil:
    """No later than its last load's last stop."""
    cdef const Node* last = &routes.nodes[routes.nodes[tail_of(truck)].prev]
    cdef double end = earliest_end(&last.upto.span)
    if last.load.last_place == NONE:
        return end
    return end - last.load.run.span.minutes


cdef inline int _try_end(Routes routes, Insertion insertion, int truck, double due) noexcept nogil:
    cdef int last = routes.nodes[tail_of(truck)].prev
    if not is_allowed(routes.day, routes.trucks[truck].kind, insertion.load):
        return 0
    if is_load(routes, last):
        insertion.try_with(last)
    if _free_at(routes, truck) > due + NOISE:
        return 0
    insertion.try_after(last)
    return 1


cdef bint _exchange_ends(Routes routes, int truck, int other) noexcept nogil:
    """Go back through both days to the first cut that suits both, and cross them there."""
    cdef int a = routes.nodes[tail_of(truck)].prev, b = routes.nodes[tail_of(other)].prev
    cdef Change change
    cdef Price price
    while is_load(routes, a) or is_load(routes, b):
        if not is_load(routes, a) or (
            is_load(routes, b) and start_of(&routes.nodes[b]) > start_of(&routes.nodes[a])
        ):
            a, b, truck, other = b, a, other, truck
        if not is_allowed(routes.day, routes.trucks[other].kind, &routes.nodes[a].load):
            return False
        a = routes.nodes[a].prev
        if _may_follow(routes, a, b) and _may_follow(routes, b, a):
            begin(&change)
            change.cut[0], change.cut[1] = a, b
            price = true_price(routes, &change)
            if price.fits and price.excess <= NOISE and price.trucks <= 0:
                make(routes, &change)
                return True
    return False


cdef inline bint _may_follow(Routes routes, int keeper, int giver) noexcept nogil:
    cdef const Node* following = &routes.nodes[routes.nodes[giver].next]
    return (
        following.load.first_place != NONE
        or join(&routes.nodes[keeper].upto.span, &following.onward.span).warp <= NOISE
    )
