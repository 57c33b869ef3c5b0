# A change to routes: described first, then priced, and made only if it is accepted.

from tas_core.day cimport EITHER, NOISE, NONE, Day
from tas_core.routes cimport (
    Node, Routes, Truck, cost_of, excess_of, head_of, is_trip, take_slots
)
from tas_core.span cimport Span, join
from tas_core.trip cimport Trip, box_count, reassigning_cost

cdef enum Action:
    REMOVE
    REPLACE
    INSERT  # after the node

cdef struct Edit:
    Action action
    int node
    Trip trip

# Either up to two edits, or the exchange of all trips after the nodes in `cut`.
cdef struct Change:
    int edits
    Edit edit[2]
    int cut[2]
    int taken           # unplaced boxes that it places, by their position in the list
    int taken_at[2]
    int ejected         # boxes that it unplaces
    int ejected_box[2]
    int claims          # the slots that it frees (-1) and takes (+1), so far
    int claim_period[8]
    int claim_size[8]
    int claim_sign[8]

cdef struct Price:
    double cost
    double excess
    int late        # trucks with excess
    int trucks      # that have a fixed cost

# What the search charges on top of money: per minute of excess, and per late truck.
cdef struct Weights:
    double excess
    double late


cdef inline double weigh(const Price* price, const Weights* weights) noexcept nogil:
    return price.cost + weights.excess * price.excess + weights.late * price.late


cdef inline void begin(Change* change) noexcept nogil:
    change.edits = change.taken = change.ejected = change.claims = 0


cdef inline void claim(Day day, Change* change, const Trip* trip, int sign) noexcept nogil:
    cdef int side
    for side in range(box_count(trip)):
        change.claim_period[change.claims] = day.stretches[trip.stretch[side]].period
        change.claim_size[change.claims] = day.boxes[trip.box[side]].size
        change.claim_sign[change.claims] = sign
        change.claims += 1


cdef inline bint has_room(
    Routes routes, const Change* change, int stretch, int size, int boxes
) noexcept nogil:
    cdef int period = routes.day.stretches[stretch].period
    cdef int of_size = routes.room[period, size], of_either = routes.room[period, EITHER]
    cdef int index, used
    for index in range(change.claims):
        used = change.claim_sign[index] * (change.claim_period[index] == period)
        of_either -= used
        of_size -= used * (change.claim_size[index] == size)
    return min(of_size, of_either) >= boxes


cdef inline Trip* add_edit(Change* change, Action action, int node) noexcept nogil:
    """Returns the edit's trip, for the caller to fill in."""
    cdef Edit* edit = &change.edit[change.edits]
    change.edits += 1
    edit.action, edit.node = action, node
    return &edit.trip


cdef inline void _charge(
    Day day, const Truck* truck, const Span* whole, bint used, Price* price
) noexcept nogil:
    price.cost -= truck.cost
    price.excess -= truck.excess
    price.late -= truck.late_at != NONE
    price.trucks += (used - (truck.trips > 0)) * (truck.fixed_cost > 0)
    if used:
        price.cost += cost_of(day, truck, whole)
        price.excess += excess_of(day, whole)
        price.late += excess_of(day, whole) > NOISE


cdef inline void _count_trip(
    Day day, const Trip* trip, const Truck* truck, double sign, Price* price
) noexcept nogil:
    price.cost += sign * trip.cost
    if day.reassigning_price > 0:
        price.cost += sign * reassigning_cost(day, trip, truck.id)


cdef inline void _price_lone_edit(Routes routes, const Edit* edit, Price* price) noexcept nogil:
    cdef const Node* node = &routes.nodes[edit.node]
    cdef const Truck* truck = &routes.trucks[node.truck]
    cdef Span whole = node.upto if edit.action == INSERT else routes.nodes[node.prev].upto
    if edit.action != REMOVE:
        whole = join(&whole, &edit.trip.span)
    whole = join(&whole, &routes.nodes[node.next].onward)
    _charge(routes.day, truck, &whole, edit.action != REMOVE or truck.trips > 1, price)


cdef inline void _price_one_truck(Routes routes, const Change* change, Price* price) noexcept nogil:
    """Two edits of one truck share its spans, so its day is walked through."""
    cdef int truck = routes.nodes[change.edit[0].node].truck
    cdef int index, node = head_of(truck)
    cdef Span whole = routes.nodes[node].upto
    cdef const Span* here
    while True:
        for index in range(2):
            if change.edit[index].node == node and change.edit[index].action == INSERT:
                whole = join(&whole, &change.edit[index].trip.span)
        node = routes.nodes[node].next
        if not is_trip(routes, node):
            break
        here = &routes.nodes[node].trip.span
        for index in range(2):
            if change.edit[index].node == node and change.edit[index].action == REMOVE:
                here = NULL
            if change.edit[index].node == node and change.edit[index].action == REPLACE:
                here = &change.edit[index].trip.span
        if here != NULL:
            whole = join(&whole, here)
    _charge(routes.day, &routes.trucks[truck], &whole, True, price)


cdef inline void _price_tail(Routes routes, int keeper, int giver, Price* price) noexcept nogil:
    cdef const Truck* truck = &routes.trucks[routes.nodes[keeper].truck]
    cdef int node = routes.nodes[giver].next
    cdef Span whole = join(&routes.nodes[keeper].upto, &routes.nodes[node].onward)
    cdef const Trip* trip
    _charge(routes.day, truck, &whole, is_trip(routes, keeper) or is_trip(routes, node), price)
    while routes.day.reassigning_price > 0 and is_trip(routes, node):
        trip = &routes.nodes[node].trip
        _count_trip(routes.day, trip, &routes.trucks[routes.nodes[giver].truck], -1, price)
        _count_trip(routes.day, trip, truck, 1, price)
        node = routes.nodes[node].next


cdef inline Price price_of(Routes routes, const Change* change) noexcept nogil:
    cdef Price price = Price(0, 0, 0, 0)
    cdef const Edit* edit
    cdef const Node* node
    cdef int index
    if change.edits == 0:
        _price_tail(routes, change.cut[0], change.cut[1], &price)
        _price_tail(routes, change.cut[1], change.cut[0], &price)
        return price
    cdef bint one_truck = change.edits == 2 and (
        routes.nodes[change.edit[0].node].truck == routes.nodes[change.edit[1].node].truck
    )
    for index in range(change.edits):
        edit = &change.edit[index]
        node = &routes.nodes[edit.node]
        if edit.action != INSERT:
            _count_trip(routes.day, &node.trip, &routes.trucks[node.truck], -1, &price)
        if edit.action != REMOVE:
            _count_trip(routes.day, &edit.trip, &routes.trucks[node.truck], 1, &price)
        if not one_truck:
            _price_lone_edit(routes, edit, &price)
    if one_truck:
        _price_one_truck(routes, change, &price)
    return price


cdef inline void make(Routes routes, const Change* change) noexcept nogil:
    cdef int truck[2]
    cdef int index
    cdef const Edit* edit
    if change.edits == 0:
        truck[0], truck[1] = routes.nodes[change.cut[0]].truck, routes.nodes[change.cut[1]].truck
        routes.cross(change.cut[0], change.cut[1])
    else:
        truck[0] = routes.nodes[change.edit[0].node].truck
        truck[1] = routes.nodes[change.edit[change.edits - 1].node].truck
    for index in range(change.edits):
        edit = &change.edit[index]
        if edit.action != INSERT:
            take_slots(routes, &routes.nodes[edit.node].trip, -1)
        if edit.action != REMOVE:
            take_slots(routes, &edit.trip, 1)
        if edit.action == REMOVE:
            routes.unlink(edit.node)
        elif edit.action == REPLACE:
            routes.nodes[edit.node].trip = edit.trip
        else:
            routes.link(&edit.trip, edit.node)
    routes.refresh(truck[0])
    if truck[1] != truck[0]:
        routes.refresh(truck[1])

    for index in range(change.taken):  # `taken_at` descends, so filling a hole moves no other
        routes.unplaced_count -= 1
        routes.unplaced[change.taken_at[index]] = routes.unplaced[routes.unplaced_count]
    for index in range(change.ejected):
        routes.unplaced[routes.unplaced_count] = change.ejected_box[index]
        routes.unplaced_count += 1
