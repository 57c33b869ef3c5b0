# A change to routes: described first, then priced, and made only if it is accepted.

from tas_core.day cimport COLLECT, DROP, EITHER, NEVER, NOISE, NONE, Box, Day
from tas_core.load cimport Load, box_count, copy_load, either
from tas_core.routes cimport (
    Node, Routes, Truck, head_of, is_load, refresh_truck, run_on, tail_of, take_slots
)
from tas_core.span cimport Run, chain, earliest_end
from tas_core.stops cimport fit, is_allowed
from tas_core.walk cimport Toll, least_toll, toll_of

cdef enum:
    LONGEST_EDIT = 16  # loads
    MOST_CLAIMS = 16 * LONGEST_EDIT

# The loads between two nodes of a truck give way to others. Either may be none.
cdef struct Edit:
    int before
    int after
    int removed
    int count
    Load loads[LONGEST_EDIT]

cdef struct Claim:
    int period
    int size
    int column
    int sign  # -1 frees a slot, and +1 takes it

# What the search charges on top of money: per minute of excess, and per late truck.
cdef struct Weights:
    double excess
    double late

# Either up to two edits, or the exchange of all loads after the nodes in `cut`. Two edits of one
# truck each remove one load at most, and if one only inserts, it is the second.
cdef struct Change:
    double budget       # a move may give up on a change that would weigh more
    Weights weights
    int edits
    int cut[2]
    int taken           # unplaced boxes that it places, by their position in the list
    int taken_at[2]
    int ejected         # boxes that it unplaces
    int ejected_box[2]
    int claims
    Claim claim[MOST_CLAIMS]
    Edit edit[2]

cdef struct Price:
    double cost
    double excess
    long long missing
    int late    # trucks with excess
    int trucks  # that have a fixed cost
    int called  # fresh trucks
    bint fits   # if not, the change may not be made at any price


cdef inline double weigh(const Price* price, const Weights* weights) noexcept nogil:
    return price.cost + weights.excess * price.excess + weights.late * price.late


cdef inline bint is_accepted(
    const Price* price, const Weights* weights, double budget
) noexcept nogil:
    if not price.fits or price.missing > 0:
        return False
    if price.missing < 0:
        return price.excess <= NOISE  # a box more is worth any cost, but not lateness
    if weigh(price, weights) > budget:
        return False
    # Lateness must not decide the number of trucks.
    return price.trucks == 0 or (price.cost <= budget and price.excess <= NOISE)


cdef inline void begin(Change* change) noexcept nogil:
    change.edits = change.taken = change.ejected = change.claims = 0
    change.budget, change.weights = NEVER, Weights(0, 0)


cdef inline void claim_one(
    Day day, Change* change, const Box* box, int task, int stretch, int sign
) noexcept nogil:
    if box.column[task] != NONE:
        change.claim[change.claims] = Claim(
            day.stretches[stretch].period, box.size, box.column[task], sign
        )
        change.claims += 1


cdef inline void claim(Day day, Change* change, const Load* load, int sign) noexcept nogil:
    cdef int side, size, stretch
    cdef Claim* claims
    if day.plain:  # a lone box writes a second claim too, but does not count it
        size, stretch = day.boxes[load.box[0]].size, load.stretch[1][0]
        claims = &change.claim[change.claims]
        change.claims += box_count(load)
        claims[0] = Claim(day.stretches[stretch].period, size, EITHER, sign)
        stretch = either(load.box[1] == NONE, stretch, load.stretch[1][1])
        claims[1] = Claim(day.stretches[stretch].period, size, EITHER, sign)
        return
    for side in range(box_count(load)):
        claim_one(day, change, &day.boxes[load.box[side]], DROP, load.stretch[1][side], sign)
        if load.stretch[0][side] != NONE:
            claim_one(day, change, &day.boxes[load.box[side]], COLLECT, load.stretch[0][side], sign)


cdef inline bint has_room(
    Routes routes, const Change* change, int stretch, const Box* box, int task, int boxes
) noexcept nogil:
    cdef int period = routes.day.stretches[stretch].period, column = box.column[task]
    if column == NONE:
        return True
    cdef int of_size = routes.room[period, box.size], of_either = routes.room[period, EITHER]
    cdef int index, used, of_type = routes.room[period, column]
    cdef const Claim* other
    for index in range(change.claims):
        other = &change.claim[index]
        used = other.sign * (other.period == period)
        of_either -= used
        of_size -= used * (other.size == box.size)
        of_type -= used * (other.column == column or column == EITHER)
    return min(of_size, of_either, of_type) >= boxes


cdef inline Edit* add_edit(Change* change, int before, int after, int removed) noexcept nogil:
    cdef Edit* edit = &change.edit[change.edits]
    change.edits += 1
    edit.before, edit.after, edit.removed, edit.count = before, after, removed, 0
    return edit


cdef inline double relief_of(Routes routes, const Change* change, int a, int b) noexcept nogil:
    """What the lateness of these two nodes' trucks weighs, which a change might mend."""
    if routes.late_count == 0:
        return 0
    cdef const Truck* one = &routes.trucks[routes.nodes[a].truck]
    cdef const Truck* other = &routes.trucks[routes.nodes[b].truck]
    return (one.excess + other.excess) * change.weights.excess + change.weights.late * (
        (one.late_at != NONE) + (other.late_at != NONE)
    )


cdef inline Edit* remove(Routes routes, Change* change, int node) noexcept nogil:
    return add_edit(change, routes.nodes[node].prev, routes.nodes[node].next, 1)


# These two return the new load, for the caller to fill in.
cdef inline Load* replace(Routes routes, Change* change, int node) noexcept nogil:
    cdef Edit* edit = remove(routes, change, node)
    edit.count = 1
    return &edit.loads[0]


cdef inline Load* insert_after(Routes routes, Change* change, int node) noexcept nogil:
    cdef Edit* edit = add_edit(change, node, routes.nodes[node].next, 0)
    edit.count = 1
    return &edit.loads[0]


cdef inline bint changes_bookings(Routes routes, const Edit* edit) noexcept nogil:
    """Whether an edit that puts back the loads that it removes comes to anything."""
    cdef int index, node = edit.before
    cdef const Load* old
    cdef const Load* new
    for index in range(edit.count):
        node = routes.nodes[node].next
        old, new = &routes.nodes[node].load, &edit.loads[index]
        if (
            old.box[0] + old.box[1] != new.box[0] + new.box[1]
            or old.link != new.link
            or old.run.cost != new.run.cost
            or old.run.span.earliest != new.run.span.earliest
            or old.run.span.latest != new.run.span.latest
        ):
            return True
    return False


cdef inline void charge(const Truck* truck, Toll toll, bint used, Price* price) noexcept nogil:
    cdef int opened = used - (truck.loads > 0)
    price.cost += toll.cost - truck.cost
    price.excess += toll.excess - truck.excess
    price.late += (toll.excess > NOISE) - (truck.late_at != NONE)
    if opened:
        price.trucks += opened * (truck.outset.fixed_cost > 0)
        price.called += opened * truck.outset.is_fresh


cdef inline void _price_joint(
    Routes routes, const Truck* truck, Run whole, const Load* last, int after, bint used,
    Price* price
) noexcept nogil:
    """A day of `whole`, which ends with `last`, and then of all from the node `after` on."""
    cdef const Node* node = &routes.nodes[after]
    cdef Run step
    if node.load.first_place != NONE:  # its own run depends on the load before it
        step = run_on(routes.day, truck, last, &node.load)
        whole, node = chain(&whole, &step), &routes.nodes[node.next]
    whole = chain(&whole, &node.onward)
    used = used or is_load(routes, after)
    cdef Toll toll = least_toll(routes.day, &truck.outset, &whole) if used else Toll(0, 0)
    charge(truck, toll, used, price)


cdef inline void _price_lone_edit(Routes routes, const Edit* edit, Price* price) noexcept nogil:
    cdef const Node* before = &routes.nodes[edit.before]
    cdef const Truck* truck = &routes.trucks[before.truck]
    cdef const Load* last = &before.load
    cdef Run step, whole = before.upto
    cdef int index
    for index in range(edit.count):
        step = run_on(routes.day, truck, last, &edit.loads[index])
        whole = chain(&whole, &step)
        last = &edit.loads[index]
    cdef bint used = edit.count or is_load(routes, edit.before)
    _price_joint(routes, truck, whole, last, edit.after, used, price)


cdef inline void _price_tail(Routes routes, int keeper, int giver, Price* price) noexcept nogil:
    cdef const Node* last = &routes.nodes[keeper]
    _price_joint(
        routes, &routes.trucks[last.truck], last.upto, &last.load, routes.nodes[giver].next,
        is_load(routes, keeper), price,
    )


cdef inline void _price_listed(Routes routes, int number, bint exact, Price* price) noexcept nogil:
    """Price the day that the walk has been handed, load by load."""
    cdef const Truck* truck = &routes.trucks[number]
    cdef const Load* last = &routes.nodes[head_of(number)].load
    cdef Run step, whole = routes.nodes[head_of(number)].upto
    cdef Toll toll = Toll(0, 0)
    cdef int index, count = routes.walk.load_count
    for index in range(count):
        step = run_on(routes.day, truck, last, routes.walk.loads[index])
        whole, last = chain(&whole, &step), routes.walk.loads[index]
    if count and exact and routes.day.kinds[truck.kind].walks:
        toll = routes.walk.toll(&truck.outset, &whole)
    elif count:
        toll = least_toll(routes.day, &truck.outset, &whole)
    charge(truck, toll, count > 0, price)


cdef inline void _price_edited(
    Routes routes, const Change* change, int truck, bint exact, Price* price
) noexcept nogil:
    cdef int index, at, node = head_of(truck), skipped = 0
    cdef const Edit* edit
    routes.walk.load_count = 0
    while True:
        for at in range(change.edits - 1, -1, -1):
            edit = &change.edit[at]
            if edit.before == node:
                skipped += edit.removed
                for index in range(edit.count):
                    routes.walk.add(&edit.loads[index])
        node = routes.nodes[node].next
        if not is_load(routes, node):
            break
        if skipped:
            skipped -= 1
        else:
            routes.walk.add(&routes.nodes[node].load)
    _price_listed(routes, truck, exact, price)


cdef inline void _price_crossed(
    Routes routes, int keeper, int giver, bint exact, Price* price
) noexcept nogil:
    cdef int truck = routes.nodes[keeper].truck, kind = routes.trucks[truck].kind
    cdef int node = head_of(truck), refitted = 0
    cdef Load* load
    routes.walk.load_count = 0
    while node != keeper:
        node = routes.nodes[node].next
        routes.walk.add(&routes.nodes[node].load)
    node = routes.nodes[giver].next
    while is_load(routes, node):
        load = &routes.nodes[node].load
        if load.rates != routes.day.kinds[kind].rates and is_allowed(routes.day, kind, load):
            routes.refitted[refitted] = load[0]
            load, refitted = &routes.refitted[refitted], refitted + 1
        if not fit(routes.day, kind, load):
            price.fits = False
            return
        routes.walk.add(load)
        node = routes.nodes[node].next
    _price_listed(routes, truck, exact, price)


cdef inline bint _fit_edits(Routes routes, Change* change) noexcept nogil:
    cdef int at, index, kind
    for at in range(change.edits):
        kind = routes.trucks[routes.nodes[change.edit[at].before].truck].kind
        for index in range(change.edit[at].count):
            if not fit(routes.day, kind, &change.edit[at].loads[index]):
                return False
    return True


cdef inline void price_unplaced(Routes routes, const Change* change, Price* price) noexcept nogil:
    cdef const Box* box
    cdef int index
    for index in range(change.taken):
        box = &routes.day.boxes[routes.unplaced[change.taken_at[index]]]
        price.missing, price.cost = price.missing - box.rank, price.cost - box.skip_cost
    for index in range(change.ejected):
        box = &routes.day.boxes[change.ejected_box[index]]
        price.missing, price.cost = price.missing + box.rank, price.cost + box.skip_cost


cdef inline Price price_of(Routes routes, Change* change, bint exact) noexcept nogil:
    """Unless it is `exact`, it walks no day, and so gives a floor where the day has walks."""
    cdef Price price = Price(0, 0, 0, 0, 0, 0, True)
    cdef int at, a, b
    if change.edits == 0:
        a, b = change.cut[0], change.cut[1]
        if exact or routes.day.reassigning_price > 0 or (
            routes.day.mixed
            and routes.trucks[routes.nodes[a].truck].kind
            != routes.trucks[routes.nodes[b].truck].kind
        ):
            for at in range(2):
                if price.fits:
                    _price_crossed(routes, change.cut[at], change.cut[1 - at], exact, &price)
        else:
            _price_tail(routes, a, b, &price)
            _price_tail(routes, b, a, &price)
    elif routes.day.mixed and not _fit_edits(routes, change):
        price.fits = False
    else:
        a = routes.nodes[change.edit[0].before].truck
        b = routes.nodes[change.edit[change.edits - 1].before].truck
        if exact or (a == b and change.edits == 2):
            for at in range(1 + (a != b)):
                _price_edited(routes, change, b if at else a, exact, &price)
        else:
            for at in range(change.edits):
                _price_lone_edit(routes, &change.edit[at], &price)
        if change.taken or change.ejected:
            price_unplaced(routes, change, &price)
    price.fits = price.fits and price.called <= routes.callable
    return price


cdef inline void _price_trip(
    Routes routes, int before, const Load* load, int after, Price* price
) noexcept nogil:
    """A day on which each load is a trip: all up to one node, a load or none, all from another."""
    cdef const Truck* truck = &routes.trucks[routes.nodes[before].truck]
    cdef Run whole = routes.nodes[before].upto
    cdef bint used = load != NULL or is_load(routes, before) or is_load(routes, after)
    if load != NULL:
        whole = chain(&whole, &load.run)
    whole = chain(&whole, &routes.nodes[after].onward)
    cdef Toll toll = toll_of(
        routes.day, &truck.outset, &whole, whole.span.minutes, earliest_end(&whole.span)
    )
    charge(truck, toll if used else Toll(0, 0), used, price)


cdef inline Price quick_price(Routes routes, Change* change) noexcept nogil:
    """As `price_of` without a walk, but with a short cut for the commonest moves of plain days."""
    cdef Edit* edit = &change.edit[0]
    if not routes.day.unlinked or change.taken or (
        change.edits == 2
        and routes.nodes[edit.before].truck == routes.nodes[change.edit[1].before].truck
    ):
        return price_of(routes, change, False)
    cdef Price price = Price(0, 0, 0, 0, 0, 0, True)
    cdef int at
    for at in range(change.edits):
        edit = &change.edit[at]
        _price_trip(routes, edit.before, &edit.loads[0] if edit.count else NULL, edit.after, &price)
    for at in range(0 if change.edits else 2):
        _price_trip(routes, change.cut[at], NULL, routes.nodes[change.cut[1 - at]].next, &price)
    price.fits = price.called <= routes.callable
    return price


cdef inline Price true_price(Routes routes, Change* change) noexcept nogil:
    return price_of(routes, change, routes.day.walks)


cdef inline void _apply(Routes routes, const Edit* edit, int node) noexcept nogil:
    """`node` is the first that the edit removes, or else the one that it inserts after."""
    cdef int index, gone, last = routes.nodes[node].prev if edit.removed else node
    for index in range(edit.removed):
        gone, node = node, routes.nodes[node].next
        take_slots(routes, &routes.nodes[gone].load, -1)
        if index < edit.count:
            copy_load(routes.day, &routes.nodes[gone].load, &edit.loads[index])
            last = gone
        else:
            routes.unlink(gone)
    for index in range(edit.count):
        take_slots(routes, &edit.loads[index], 1)
        if index >= edit.removed:
            last = routes.link(&edit.loads[index], last)


cdef inline void _make_edits(Routes routes, const Change* change) noexcept nogil:
    cdef int node[2]
    cdef int at, truck = routes.nodes[change.edit[0].before].truck
    cdef bint one_truck = change.edits == 2 and routes.nodes[change.edit[1].before].truck == truck
    for at in range(change.edits):
        node[at] = change.edit[at].before
        if change.edit[at].removed:
            node[at] = routes.nodes[node[at]].next
    for at in range(change.edits):
        _apply(routes, &change.edit[at], node[at])
        if not one_truck:
            routes.refresh(change.edit[at].before, change.edit[at].after)
    if one_truck:
        refresh_truck(routes, truck)


cdef inline void _make_cross(Routes routes, int a, int b) noexcept nogil:
    cdef int _
    routes.cross(a, b)
    for _ in range(2):
        if routes.day.mixed or routes.day.reassigning_price > 0:  # the tail's costs change too
            routes.refresh(a, tail_of(routes.nodes[a].truck))
        else:
            routes.refresh(a, routes.nodes[a].next)
        a = b


cdef inline void make(Routes routes, const Change* change) noexcept nogil:
    """Make a change that has been priced, and that fits."""
    cdef int index
    if change.edits:
        _make_edits(routes, change)
    else:
        _make_cross(routes, change.cut[0], change.cut[1])
    for index in range(change.taken):  # `taken_at` descends, so filling a hole moves no other
        routes.take_unplaced(change.taken_at[index])
    for index in range(change.ejected):
        routes.unplace(change.ejected_box[index])
