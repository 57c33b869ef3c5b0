"""The offers of a plain day.

A *seat* is a trip without its boxes: a size, and a stretch for each stop. Each is offered with the
boxes that pay most, so the offers do not grow with the boxes.
"""

cimport cython
from libc.math cimport INFINITY

import numpy as np

from tas_core cimport tuning
from tas_core.day cimport (
    COLLECT, DROP, EITHER, FORTY, NEVER, NONE, TWENTY, Box, Stretch, has_gate, stretch_at
)
from tas_core.delivery cimport hop_min, time_delivery
from tas_core.load cimport Load, fill, is_within_payload
from tas_core.offers cimport BLUR, Offer, Offers
from tas_core.pool cimport Pool, Row, has_left, place_pair_row, price_of, quota_row
from tas_core.rng cimport uniform
from tas_core.span cimport larger, smaller

cdef struct Seat:
    int size
    int first
    int second  # NONE for a lone box, and the same stretch for a pair with one stop

cdef struct Rider:
    double ready
    double due
    double share
    double fuel  # what its weight costs on the direct road
    long long box

cdef struct Bid:
    double share
    double worth
    long long box

_RIDER = np.dtype([*((name, "f8") for name in ("ready", "due", "share", "fuel")), ("box", "i8")])
_BID = np.dtype([("share", "f8"), ("worth", "f8"), ("box", "i8")])


@cython.final
cdef class Seats(Offers):
    cdef int[:, ::1] seats     # those with one stop come first
    cdef Rider[::1] riders     # by terminal and size, and then from light to heavy
    cdef int[::1] first_rider
    cdef Bid[:, ::1] bids      # of the 20 ft boxes for each stretch; two more rows are for any use
    cdef int[::1] bid_count

    def __init__(self, Pool pool not None):
        self.pool, self.day = pool, pool.day
        _list_riders(self)
        self.seats = np.empty((_list_seats(self, False) + 1, 3), np.intc)
        self.seats = self.seats[:_list_seats(self, True)]
        self.bids = np.empty((self.day.stretches.shape[0] + 2, tuning.BIDS), _BID)
        self.bid_count = np.zeros(self.day.stretches.shape[0], np.intc)
        Offers.__init__(self, pool, self.seats.shape[0])

    cdef void make(self, int kind) noexcept nogil:
        """Boxes are chosen for a random time in each stretch, so all times get their turn."""
        cdef int index
        cdef int boxes[2]
        cdef const Seat* seat
        cdef Load load
        cdef double price
        self.count = 0
        for index in range(self.seats.shape[0]):
            seat = <Seat*>&self.seats[index, 0]
            if seat.second == NONE or seat.second == seat.first:
                if not _man_any_time(self, seat, boxes):
                    continue
            elif not _best_pair(
                &self.bids[seat.first, 0], self.bid_count[seat.first],
                &self.bids[seat.second, 0], self.bid_count[seat.second], boxes,
            ):
                continue
            price = _reduced(self, seat, boxes, &load)
            if price < 0:
                self.offers[self.count] = Offer(
                    load.run.span.earliest, load.run.span.latest, load.run.busy, price, 0, 0, NONE,
                    index, NONE,
                )
                self.count += 1
        self.pool.work += 35 * self.seats.shape[0]

    cdef bint renew(self, Offer* offer, int kind, double start, Load* load) noexcept nogil:
        cdef int boxes[2]
        cdef const Seat* seat = <Seat*>&self.seats[offer.source, 0]
        cdef double reduced = INFINITY
        if _man(self, seat, start, boxes):
            reduced = _reduced(self, seat, boxes, load)
        if reduced < INFINITY:
            offer.reduced = reduced
        return reduced < INFINITY


cdef int _list_riders(Seats seats) except -1:
    cdef int box, at = 0, kinds = seats.day.boxes.shape[0]
    cdef const Box* its
    cdef double[::1] keys = np.full(kinds, np.inf)
    cdef int[::1] counts = np.zeros(2 * seats.day.legs.shape[0] + 1, np.intc)
    for box in range(kinds):
        its = &seats.day.boxes[box]
        if seats.pool.rows[box].left:
            keys[box] = 2 * its.place[DROP] + its.size + smaller(its.share, 1.5) / 2
            counts[2 * its.place[DROP] + its.size + 1] += 1
    seats.first_rider = np.cumsum(counts, dtype=np.intc)
    cdef Py_ssize_t[::1] order = np.argsort(keys, kind="stable")
    seats.riders = np.empty(kinds, _RIDER)
    for at in range(kinds):
        its = &seats.day.boxes[order[at]]
        seats.riders[at] = Rider(
            its.first[COLLECT], its.last[DROP], its.share,
            its.share * seats.day.legs[0, its.place[DROP]].km * seats.day.kinds[0].load_price,
            order[at],
        )
    return 0


cdef inline bint _is_wanted(Seats seats, int stretch, int size) noexcept nogil:
    cdef int group = 2 * seats.day.stretches[stretch].place + size
    return seats.first_rider[group] < seats.first_rider[group + 1] and (
        _slot_price(seats, stretch, size, 1) < INFINITY
    )


cdef int _list_seats(Seats seats, bint writes) noexcept nogil:
    """Returns their number."""
    cdef int stretch, size, count = 0
    cdef int first = seats.day.gate[1], end = seats.day.gate[seats.day.terminals + 1]
    cdef const Stretch* at
    cdef double out, home, loading = seats.day.loading_min
    seats.dawn, seats.dusk, seats.shortest = NEVER, 0, NEVER
    for stretch in range(first, end):
        at = &seats.day.stretches[stretch]
        out, home = seats.day.legs[0, at.place].minutes + loading, hop_min(seats.day, stretch, 0)
        for size in range(FORTY, TWENTY + 1):
            if _is_wanted(seats, stretch, size):
                seats.dawn = smaller(seats.dawn, larger(at.first - out - loading, 0))
                seats.dusk = larger(seats.dusk, at.last + home)
                seats.shortest = smaller(seats.shortest, out + home)
                count = _seat(seats, writes, count, Seat(size, stretch, NONE))
                if size == TWENTY:
                    count = _seat(seats, writes, count, Seat(size, stretch, stretch))
    for stretch in range(first, end):
        if _is_wanted(seats, stretch, TWENTY):
            count = _list_second_stops(seats, writes, count, stretch)
    return count


cdef int _list_second_stops(Seats seats, bint writes, int count, int stretch) noexcept nogil:
    """At the near terminals, where the truck would wait but briefly, or for the first slot."""
    cdef const Stretch* at = &seats.day.stretches[stretch]
    cdef const Stretch* then
    cdef int near, place, other, before
    cdef double hop
    for near in range(1, seats.day.neighbours.shape[1]):
        place = seats.day.neighbours[at.place, near]
        if place == 0 or not has_gate(seats.day, place):
            continue
        hop, before = hop_min(seats.day, stretch, place), count
        for other in range(stretch_at(seats.day, place, at.first + hop), seats.day.gate[place + 1]):
            then = &seats.day.stretches[other]
            if count > before and then.first > at.last + hop + tuning.SECOND_STOP_WAIT_MIN:
                break
            if then.last >= at.first + hop and _is_wanted(seats, other, TWENTY):
                count = _seat(seats, writes, count, Seat(TWENTY, stretch, other))
    return count


cdef inline int _seat(Seats seats, bint writes, int count, Seat seat) noexcept nogil:
    if writes:
        (<Seat*>&seats.seats[count, 0])[0] = seat
    return count + 1


cdef inline double _slot_price(Seats seats, int stretch, int size, int boxes) noexcept nogil:
    """Infinite if the slots are gone."""
    cdef int period = seats.day.stretches[stretch].period
    cdef const Row* own = &seats.pool.rows[quota_row(seats.pool, period, size)]
    cdef const Row* shared = &seats.pool.rows[quota_row(seats.pool, period, EITHER)]
    if has_left(own, boxes) and has_left(shared, boxes):
        return -boxes * (price_of(own) + price_of(shared))
    return INFINITY


cdef inline double _seat_price(Seats seats, const Seat* seat) noexcept nogil:
    cdef const Stretch* at = &seats.day.stretches[seat.first]
    if seat.second == seat.first:
        return (
            _slot_price(seats, seat.first, TWENTY, 2)
            - price_of(&seats.pool.rows[seats.pool.pair_rows + at.period])
            - price_of(&seats.pool.rows[place_pair_row(seats.pool, at.place)])
        )
    return _slot_price(seats, seat.first, seat.size, 1) + (
        0 if seat.second == NONE else _slot_price(seats, seat.second, TWENTY, 1)
    )


cdef inline double _reduced(
    Seats seats, const Seat* seat, const int* boxes, Load* load
) noexcept nogil:
    """Time the seat's trip with these boxes. Infinite if they cannot make it."""
    fill(seats.day, load, boxes[0], boxes[1], False)
    load.stretch[1][0], load.stretch[1][1] = seat.first, seat.second
    if not time_delivery(seats.day, load):
        return INFINITY
    return (
        load.run.cost + load.run.busy * seats.day.kinds[0].shift_price + _seat_price(seats, seat)
        - price_of(&seats.pool.rows[boxes[0]])
        - (0 if boxes[1] == NONE else price_of(&seats.pool.rows[boxes[1]]))
    )


cdef inline double _lead(Seats seats, const Seat* seat) noexcept nogil:
    return (
        seats.day.loading_min * (1 + (seat.second != NONE))
        + seats.day.legs[0, seats.day.stretches[seat.first].place].minutes
    )


cdef bint _man_any_time(Seats seats, const Seat* seat, int* boxes) noexcept nogil:
    """A lone 20 ft seat also keeps its bids, for the trips with two stops."""
    cdef const Stretch* at = &seats.day.stretches[seat.first]
    cdef double enter = at.first + uniform(&seats.pool.rng) * (at.last - at.first)
    cdef double start = larger(enter - _lead(seats, seat), 0)
    cdef int count = 0
    if seat.size == FORTY or seat.second != NONE:
        return _seat_price(seats, seat) < INFINITY and _man(seats, seat, start, boxes)
    if _seat_price(seats, seat) < INFINITY:
        count = _bid(seats, seat.first, TWENTY, start, enter, &seats.bids[seat.first, 0])
    seats.bid_count[seat.first] = count
    boxes[0], boxes[1] = seats.bids[seat.first, max(count - 1, 0)].box, NONE
    return count


cdef bint _man(Seats seats, const Seat* seat, double start, int* boxes) noexcept nogil:
    """The boxes that pay most for a seat, among those that suit this start."""
    cdef double enter = start + _lead(seats, seat)
    cdef Bid* bids = &seats.bids[seats.bids.shape[0] - 2, 0]
    if seat.second == seat.first:
        return _pair_for_one_stop(seats, seat.first, start, enter, bids, boxes)
    cdef int count = _bid(seats, seat.first, seat.size, start, enter, bids)
    if count == 0 or seat.second == NONE:
        boxes[0], boxes[1] = bids[max(count - 1, 0)].box, NONE
        return count
    cdef const Stretch* second = &seats.day.stretches[seat.second]
    cdef Bid* others = bids + tuning.BIDS
    enter = larger(enter + hop_min(seats.day, seat.first, second.place), second.first)
    return _best_pair(
        bids, count, others, _bid(seats, seat.second, TWENTY, start, enter, others), boxes
    )


cdef inline bint _suits(
    const Rider* rider, const Row* row, double start, double enter
) noexcept nogil:
    return has_left(row, 1) & (rider.ready <= start + BLUR) & (rider.due >= enter - BLUR)


cdef inline int _bid(
    Seats seats, int stretch, int size, double start, double enter, Bid* bids
) noexcept nogil:
    """The boxes for this start and entry that pay more than all lighter ones. Returns how many."""
    cdef int at, count = 0, group = 2 * seats.day.stretches[stretch].place + size
    cdef double worth, best = -INFINITY
    cdef const Rider* rider
    cdef const Row* rows = &seats.pool.rows[0]
    for at in range(seats.first_rider[group], seats.first_rider[group + 1]):
        rider = &seats.riders[at]
        worth = price_of(&rows[rider.box]) - rider.fuel
        if (worth > best) & _suits(rider, &rows[rider.box], start, enter):
            count = min(count, tuning.BIDS - 1)
            bids[count], best = Bid(rider.share, worth, rider.box), worth
            count += 1
    seats.pool.work += 3 * (seats.first_rider[group + 1] - seats.first_rider[group])
    return count


cdef inline bint _best_pair(
    const Bid* firsts, int first_count, const Bid* seconds, int second_count, int* boxes
) noexcept nogil:
    cdef int at, other = second_count - 1
    cdef double best = -INFINITY
    for at in range(first_count):
        while other >= 0 and not is_within_payload(firsts[at].share + seconds[other].share):
            other -= 1
        if other >= 0 and firsts[at].worth + seconds[other].worth > best:
            best = firsts[at].worth + seconds[other].worth
            boxes[0], boxes[1] = firsts[at].box, seconds[other].box
    return best > -INFINITY


cdef bint _pair_for_one_stop(
    Seats seats, int stretch, double start, double enter, Bid* bids, int* boxes
) noexcept nogil:
    """Each box is tried with the best of the lighter ones, and with another of its own kind."""
    cdef int at, count = 0, other = -1, group = 2 * seats.day.stretches[stretch].place + TWENTY
    cdef double worth, best = -INFINITY
    cdef const Rider* rider
    cdef const Row* row
    for at in range(seats.first_rider[group], seats.first_rider[group + 1]):
        rider = &seats.riders[at]
        row = &seats.pool.rows[rider.box]
        if not _suits(rider, row, start, enter):
            continue
        worth = price_of(row) - rider.fuel
        while other >= 0 and not is_within_payload(rider.share + bids[other].share):
            other -= 1
        if other >= 0 and worth + bids[other].worth > best:
            best, boxes[0], boxes[1] = worth + bids[other].worth, rider.box, bids[other].box
        if not is_within_payload(2 * rider.share):
            continue
        if has_left(row, 2) and 2 * worth > best:
            best, boxes[0], boxes[1] = 2 * worth, rider.box, rider.box
        if count == 0 or worth > bids[count - 1].worth:
            other = min(count, tuning.BIDS - 1)
            bids[other], count = Bid(rider.share, worth, rider.box), other + 1
    seats.pool.work += 5 * (seats.first_rider[group + 1] - seats.first_rider[group])
    return best > -INFINITY
