"""The offers of a linked day: booked loads, drawn at random and kept while they may pay."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

import numpy as np

from tas_core cimport tuning
from tas_core.booking cimport book_stops
from tas_core.change cimport Change, begin
from tas_core.day cimport COLLECT, DROP, NEVER, NONE, TWENTY, Box, Kind, share_of
from tas_core.gap cimport AT_ONCE, Gap
from tas_core.load cimport SHARED, Load, box_count, fill, is_within_payload
from tas_core.offers cimport Offer, Offers
from tas_core.pool cimport MOST_ROWS, UNLIMITED, Pool, Row, has_left, list_rows, price_of
from tas_core.rng cimport below, bits, uniform
from tas_core.routes cimport ROW, Routes, read_load, write_load
from tas_core.span cimport larger, smaller
from tas_core.stops cimport time_stops

cdef struct Item:
    Offer offer      # at the rates of the kind that it was first timed for, and without prices
    float per_km     # that kind's
    float tonnes     # the most on board, if known
    int feet
    int needs[2]
    int row_count
    int rows[MOST_ROWS]
    int decisions[ROW]
    uint64_t key


@cython.final
cdef class Catalogue(Offers):
    cdef Routes routes       # empty; it lends the moves' way of booking a load
    cdef Item* items
    cdef int item_count, singles, room
    cdef uint64_t[::1] keys  # of the items, each in the place that it names; one may hide another
    cdef int[::1] twenties   # in order of their journeys
    cdef Load nothing

    def __init__(self, Pool pool not None, Routes routes not None):
        cdef int box, boxes = 0, count = 0
        cdef const Box* its
        self.pool, self.day, self.routes = pool, pool.day, routes
        cdef int[::1] twenties = np.empty(pool.quota_rows, np.intc)
        cdef long long[::1] journeys = np.empty(pool.quota_rows, np.longlong)
        for box in range(pool.quota_rows):
            its = &self.day.boxes[box]
            boxes += pool.rows[box].left > 0
            if its.size == TWENTY and pool.rows[box].left:
                twenties[count] = box
                journeys[count] = its.place[COLLECT] * self.day.legs.shape[0] + its.place[DROP]
                count += 1
        self.twenties = twenties.base[np.argsort(journeys[:count], kind="stable")]
        self.room = tuning.LOADS_PER_BOX * (boxes + count) + tuning.LOADS_TO_SPARE
        Offers.__init__(self, pool, self.room)
        cdef unsigned char[::1] item_bytes = np.empty(self.room * sizeof(Item), np.uint8)
        self.memory.append(item_bytes)
        self.items = <Item*>&item_bytes[0]
        self.keys = np.zeros(4 * self.room + 1, np.uint64)
        self.nothing.first_place = self.nothing.last_place = NONE
        self.dawn, self.dusk, self.shortest = NEVER, 0, NEVER
        with nogil:
            for box in range(pool.quota_rows):
                if pool.rows[box].left:
                    _list_singles(self, box)
        self.singles = self.item_count

    cdef void make(self, int number) noexcept nogil:
        cdef const Kind* kind = &self.day.kinds[number]
        cdef const unsigned char* allowed = &self.day.allowed[number, 0]
        cdef const Item* item
        cdef double reduced
        cdef int _, index
        for _ in range(tuning.PAIRS_PER_TWENTY * self.twenties.shape[0]):
            _draw_pair(self, kind)
        self.count = 0
        for index in range(self.item_count):
            item = &self.items[index]
            if not (allowed[item.needs[0]] & allowed[item.needs[1]] & (item.feet <= kind.feet)):
                continue
            reduced = item.offer.reduced * (kind.empty_price / item.per_km if item.per_km else 1)
            reduced += item.offer.minutes * kind.shift_price - _price(self.pool, item)
            if reduced < 0 and is_within_payload(item.tonnes * kind.per_tonne - 1e-6):
                self.offers[self.count] = item.offer
                self.offers[self.count].reduced, self.offers[self.count].source = reduced, index
                self.count += 1
        self.pool.work += 20 * self.item_count

    cdef bint renew(self, Offer* offer, int number, double start, Load* load) noexcept nogil:
        cdef const Kind* kind = &self.day.kinds[number]
        cdef const Item* item = &self.items[offer.source]
        cdef double price = _price(self.pool, item)
        if price == -INFINITY:
            return False
        read_load(item.decisions, load)
        self.pool.work += 120
        if not time_stops(self.day, kind, load):
            return False
        offer.reduced = (
            _offer_of(self, kind, load).reduced + offer.minutes * kind.shift_price - price
        )
        return True

    cdef void note(self, const Load* load) noexcept nogil:
        _keep(self, &self.day.kinds[load.rates], load, False)


cdef inline double _price(Pool pool, const Item* item) noexcept nogil:
    """What the load's boxes pay, less its slots. Minus infinity if one of them is gone."""
    cdef double price = 0
    cdef int at
    cdef const Row* row
    for at in range(item.row_count):
        row = &pool.rows[item.rows[at]]
        if not has_left(row, 1):
            return -INFINITY
        price += price_of(row)
    return price


cdef inline Offer _offer_of(Catalogue own, const Kind* kind, const Load* load) noexcept nogil:
    cdef int first = kind.base if load.first_place == NONE else load.first_place
    cdef int last = kind.base if load.last_place == NONE else load.last_place
    cdef double out = own.day.legs[kind.base, first].minutes * (first != kind.base)
    cdef double home = own.day.legs[last, kind.base].minutes * (last != kind.base)
    cdef double km = own.day.legs[kind.base, first].km + own.day.legs[last, kind.base].km
    return Offer(
        load.run.span.earliest + out, smaller(load.run.span.latest + out, 1e6),
        load.run.span.minutes - out - home, load.run.cost - km * kind.empty_price, first, last,
        load.ends.first_stretch, NONE, NONE,
    )


cdef inline bint _book(Catalogue own, const Kind* kind, Load* load, double time) noexcept nogil:
    cdef Change change
    cdef Gap gap = Gap(time, NEVER, NEVER, kind, &own.nothing, &own.nothing, AT_ONCE)
    begin(&change)
    own.pool.work += 400
    return book_stops(own.routes, &change, load, &gap)


cdef void _list_singles(Catalogue own, int box) noexcept nogil:
    """Book the box for times all through the day, each on the first kind that can take it."""
    cdef Load load
    cdef int kind, first = own.item_count
    cdef double step = (own.day.closes - own.day.opens) / tuning.LOADS_PER_BOX
    step = larger(step, tuning.BOOKING_STEP_MIN)
    cdef double time = own.day.opens - step * (2 + uniform(&own.routes.rng))
    while time < own.day.closes and own.item_count < first + tuning.LOADS_PER_BOX:
        for kind in range(own.day.kinds.shape[0]):
            if not own.day.allowed[kind, own.day.boxes[box].needs]:
                continue
            fill(own.day, &load, box, NONE, False)
            if _book(own, &own.day.kinds[kind], &load, time):
                _keep(own, &own.day.kinds[kind], &load, False)
                if not load.has_choice or time > load.ends.unbooked_latest:
                    return
                time = larger(time, load.ends.unbooked_earliest - step)
                break
        time += step


cdef void _draw_pair(Catalogue own, const Kind* kind) noexcept nogil:
    """Two 20 ft boxes, mostly with like journeys, at any time that suits both."""
    cdef uint64_t* rng = &own.routes.rng
    cdef int count = own.twenties.shape[0], a = below(rng, count)
    cdef int reach = 1 + below(rng, 1 + below(rng, count))
    cdef int b = (a + count + below(rng, 2 * reach + 1) - reach) % count
    cdef const Box* one = &own.day.boxes[own.twenties[a]]
    cdef const Box* other = &own.day.boxes[own.twenties[b]]
    cdef Load load
    own.pool.work += 20
    a, b = own.twenties[a], own.twenties[b]
    if min(own.pool.rows[a].left, own.pool.rows[b].left) <= (a == b):
        return
    if not is_within_payload(share_of(kind, one, False) + share_of(kind, other, False)):
        return
    fill(own.day, &load, a, b, False)
    if _book(own, kind, &load, own.dawn + uniform(rng) * (own.dusk - own.dawn)):
        _keep(own, kind, &load, True)


cdef void _keep(Catalogue own, const Kind* kind, const Load* load, bint must_pay) noexcept nogil:
    cdef Item item
    cdef const Box* box
    cdef int side, at, index = own.item_count
    cdef uint64_t mixer = 0
    write_load(item.decisions, NONE, load)
    item.decisions[ROW - 1], item.key = SHARED, 0
    for at in range(ROW):
        mixer = item.key + item.decisions[at]
        item.key = bits(&mixer)
    if own.keys[item.key % own.keys.shape[0]] == item.key:
        return
    item.offer, item.per_km = _offer_of(own, kind, load), kind.empty_price
    item.tonnes = item.feet = item.row_count = 0
    for side in range(box_count(load)):
        box = &own.day.boxes[load.box[side]]
        item.tonnes += larger(smaller(box.weight[0], box.weight[1]), 0)
        item.feet += box.feet
        item.needs[side] = item.needs[1] = box.needs
    for at in range(list_rows(own.pool, load, item.rows)):
        item.rows[item.row_count] = item.rows[at]
        item.row_count += own.pool.rows[item.rows[at]].left < UNLIMITED
    if must_pay and _rate(own, kind, &item) > 0:
        return
    if index == own.room:
        index = _poorest(own, kind)
        own.keys[own.items[index].key % own.keys.shape[0]] = 0
    own.items[index], own.keys[item.key % own.keys.shape[0]] = item, item.key
    own.item_count = max(own.item_count, index + 1)
    own.dawn = smaller(own.dawn, larger(load.run.span.earliest, 0))
    cdef double last = larger(own.day.closes, load.run.span.earliest)
    own.dusk = larger(own.dusk, smaller(last, load.run.span.latest) + load.run.span.minutes)
    own.shortest = smaller(own.shortest, item.offer.minutes)


cdef inline double _rate(Catalogue own, const Kind* kind, const Item* item) noexcept nogil:
    """A load's reduced cost for each minute, with its share of the truck."""
    cdef double shift = larger(smaller(kind.max_shift, own.dusk - own.dawn), 1)
    return (
        (item.offer.reduced - _price(own.pool, item)) / larger(item.offer.minutes, 1)
        + kind.shift_price + own.day.outsets[0].fixed_cost / shift * tuning.PAIR_TRUCK_PERCENT / 100
    )


cdef int _poorest(Catalogue own, const Kind* kind) noexcept nogil:
    """Of a few of the loads that came after the lone boxes."""
    cdef int _, index, poorest = NONE
    for _ in range(tuning.RIVALS):
        index = own.singles + below(&own.routes.rng, own.room - own.singles)
        if poorest == NONE or (
            _rate(own, kind, &own.items[index]) > _rate(own, kind, &own.items[poorest])
        ):
            poorest = index
    return poorest
