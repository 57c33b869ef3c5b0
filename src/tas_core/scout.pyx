"""New days for the pool."""

cimport cython
from libc.string cimport memcpy

import numpy as np

from tas_core cimport tuning
from tas_core.day cimport NEVER, NOISE, NONE, Stretch, is_terminal, outset_of
from tas_core.load cimport Load, linked
from tas_core.offers cimport BLUR, Offer
from tas_core.pool cimport LONGEST_DAY, price_of
from tas_core.prospects cimport cell_at, fill_tables, list_offers, run_cost, run_min, saving
from tas_core.rng cimport below, uniform
from tas_core.span cimport Run, Span, chain, earliest_end, join, larger, smaller
from tas_core.walk cimport Toll, least_toll

# A day as far as it is built. Its loads are the scout's.
cdef struct Draft:
    int count
    int place
    double now      # when the truck is free there
    double rested   # the minutes of breaks that `span` has
    double reduced  # with the way home
    Span span       # within the shift in hand
    Run run         # as the rules have it

cdef struct Choice:
    Offer* offer
    double score
    double start


@cython.final
cdef class Scout:
    def __init__(self, Offers offers not None, crew_trucks, double cell_min):
        self.offers, self.pool, self.day = offers, offers.pool, offers.day
        self.crew_trucks, self.walk = crew_trucks, Walk(self.day, 2 * LONGEST_DAY)
        self.places = 1 if self.day.plain else self.day.legs.shape[0]
        self.dawn = smaller(offers.dawn, offers.dusk)
        self.cell_min = larger(cell_min, (offers.dusk - self.dawn) / tuning.MOST_CELLS)
        cdef int cells = cell_at(self, offers.dusk) + 2
        self.block_cells = max(
            <int>(smaller(offers.shortest, tuning.BLOCK_MIN) / self.cell_min),
            cells // tuning.MOST_BLOCKS, tuning.FEWEST_BLOCK_CELLS,
        )
        self.blocks = cells // self.block_cells + 1
        self.loading, self.leaving = (
            np.empty((self.places, self.blocks * self.block_cells + 1), np.float32) for _ in "12"
        )
        self.first_listed = np.empty(self.places * self.blocks + 2, np.intc)
        self.listed = np.empty(offers.offers.shape[0] * self.blocks, np.intc)
        self.onward = np.full((self.places, self.places + 1), NONE, np.intc)
        _list_ways(self)

    cdef void search(self) noexcept nogil:
        """Try some shifts of one crew."""
        cdef int _, shifts = tuning.SHIFTS, more = 1 + self.places // tuning.PLACES_PER_MORE_DAYS
        cdef int days = more * tuning.DAYS_PER_SHIFT, failures = more * tuning.FAILURES_PER_SHIFT
        cdef double luck, ends = tuning.END_SHIFT_PERCENT / 100.0
        shifts = max(shifts // more, 1)
        if not _draw_crew(self):
            return
        cdef double first = larger(self.dawn, earliest_end(&self.outset.span))
        cdef double last = smaller(self.offers.dusk, self.kind.back_by)
        last = smaller(last, self.dawn + (self.loading.shape[1] - 3) * self.cell_min)
        cdef double spare = last - first - self.kind.max_shift
        if last < first:
            return
        self.offers.make(self.outset.kind)
        list_offers(self)
        if spare <= 0:
            shifts, days, failures = 1, days * shifts, tuning.FAILURES_IF_NO_SHIFT
        for _ in range(shifts):
            luck = smaller(larger((1 + 2 * ends) * uniform(&self.pool.rng) - ends, 0), 1)
            self.begin = first + luck * larger(spare, 0)
            self.begin = larger(self.dawn + cell_at(self, self.begin) * self.cell_min, first)
            self.end = smaller(self.begin + self.kind.max_shift, last)
            fill_tables(self)
            _build_days(self, days, failures)


cdef int _list_ways(Scout scout) except -1:
    """A truck goes to a near place, or to a base or a terminal. From a base it goes anywhere."""
    cdef int here, there, at, count
    cdef unsigned char[::1] is_base = np.zeros(scout.places, np.uint8)
    cdef bint wanted
    for at in range(scout.day.kinds.shape[0]):
        is_base[scout.day.kinds[at].base] = True
    for here in range(scout.places):
        count = 0
        for there in range(scout.places):
            wanted = is_base[here] or is_base[there]
            wanted |= there <= min(scout.day.terminals, tuning.HUBS)
            for at in range(scout.day.neighbours.shape[1]):
                wanted |= scout.day.neighbours[here, at] == there
            if wanted:
                scout.onward[here, count], count = there, count + 1
    return 0


cdef bint _draw_crew(Scout scout) noexcept nogil:
    cdef int _, crews = scout.crew_trucks.shape[0]
    scout.crew = below(&scout.pool.rng, crews)
    for _ in range(crews):
        if scout.pool.rows[scout.pool.crew_rows + scout.crew].left:
            scout.outset = outset_of(scout.day, scout.crew_trucks[scout.crew])
            scout.kind = &scout.day.kinds[scout.outset.kind]
            return scout.pool.rows[scout.pool.fleet_row].left
        scout.crew = (scout.crew + 1) % crews
    return False


cdef inline double _stiffnesses(Scout scout, int percent) noexcept nogil:
    return scout.pool.stiffness * percent / 100


cdef inline double _truck_price(Scout scout) noexcept nogil:
    return (
        price_of(&scout.pool.rows[scout.pool.crew_rows + scout.crew])
        + price_of(&scout.pool.rows[scout.pool.fleet_row])
    )


cdef void _build_days(Scout scout, int days, int failures) noexcept nogil:
    cdef int _, known = scout.pool.count
    cdef double best = scout.leaving[scout.kind.base, cell_at(scout, scout.begin)]
    best += scout.outset.fixed_cost - _stiffnesses(scout, tuning.WORTH_KEEPING_PERCENT)
    for _ in range(days):
        if failures == 0 or best >= _truck_price(scout):
            return
        _build_day(scout)
        failures, known = failures - (scout.pool.count == known), scout.pool.count


cdef void _build_day(Scout scout) noexcept nogil:
    """Add one day that pays, if a short search finds any."""
    cdef Draft draft = Draft(
        0, scout.kind.base, scout.begin, 0, scout.outset.fixed_cost - _truck_price(scout),
        Span(0, 0, scout.begin, NEVER), Run(0, 0, scout.outset.span),
    )
    scout.loads[0].last_place = NONE
    scout.best_count, scout.best_reduced = 0, _stiffnesses(scout, tuning.WORTH_KEEPING_PERCENT)
    scout.patience = tuning.BACKTRACKS if scout.day.plain else tuning.BACKTRACKS_IF_LINKED
    _extend(scout, &draft)
    _mark_only(scout, scout.best, scout.best_count)
    cdef int column = NONE
    if scout.best_count:
        column = scout.pool.add(scout.best, scout.best_count, scout.crew, scout.best_cost)
    if column != NONE:
        scout.pool.descend(column)


cdef inline void _mark_only(Scout scout, const Load* loads, int count) noexcept nogil:
    cdef int index
    scout.pool.discard()
    for index in range(count):
        scout.pool.mark(&loads[index])
    scout.pool.work += 25 * count


cdef void _extend(Scout scout, const Draft* draft) noexcept nogil:
    """Depth first, and back only for as long as no day pays.

    Prices have moved since the offers were made, so the best is renewed until it stays best.
    """
    cdef Offer* tried[tuning.OFFERS_TRIED]
    cdef Offer* fresh = NULL
    cdef Choice choice
    cdef Draft longer
    cdef double before, slip = _stiffnesses(scout, tuning.SLIP_PERCENT)
    cdef int tries, index, count = 0, branches = 0
    for tries in range(tuning.OFFERS_TRIED if draft.count < LONGEST_DAY else 0):
        scout.steps += 1
        for index in range(count):
            tried[index].barred = scout.steps
        choice = _best_offer(scout, draft)
        if choice.offer == NULL:
            return
        before = choice.offer.reduced
        if choice.offer == fresh or scout.offers.renew(
            choice.offer, scout.outset.kind, choice.start, &scout.loads[draft.count + 1]
        ):
            fresh = choice.offer
            if fresh.reduced > before + slip and tries < tuning.OFFERS_TRIED // 2:
                continue
            if _append(scout, draft, &longer):
                _extend(scout, &longer)
                scout.patience, branches = scout.patience - 1, branches + 1
                if scout.best_reduced < 0 or scout.patience <= 0 or branches == tuning.BRANCHES:
                    return
                _mark_only(scout, &scout.loads[1], draft.count)
        tried[count], count, fresh = choice.offer, count + 1, NULL


cdef bint _append(Scout scout, const Draft* draft, Draft* longer) noexcept nogil:
    """Take the load that waits after the draft's last, if the day then keeps every rule."""
    cdef int index, count = draft.count + 1
    cdef const Load* load = &scout.loads[count]
    cdef Run step = linked(scout.day, scout.kind, load - 1, load), run = chain(&draft.run, &step)
    cdef Span span = join(&draft.span, &step.span)
    cdef Toll toll = least_toll(scout.day, scout.outset, &run)
    scout.pool.work += 100
    if span.warp > NOISE or toll.excess > NOISE:
        return False
    if scout.kind.walks:
        scout.walk.load_count = 0
        for index in range(count):
            scout.walk.add(&scout.loads[index + 1])
        toll = scout.walk.toll(scout.outset, &run)
        scout.pool.work += 100 * draft.count
    if toll.excess > NOISE or not scout.pool.mark(load):
        return False
    longer.count, longer.run, longer.rested = count, run, draft.rested
    if run.busy > scout.kind.break_after * (1 + draft.rested / scout.kind.break_min):
        longer.rested += scout.kind.break_min
        span.minutes += scout.kind.break_min
    longer.span = span
    longer.place = scout.kind.base if load.last_place == NONE else load.last_place
    longer.now = earliest_end(&span) - run_min(scout, longer.place, scout.kind.base)
    longer.reduced = toll.cost - scout.pool.drafted_price() - _truck_price(scout)
    if longer.reduced < scout.best_reduced:
        scout.best_reduced, scout.best_cost, scout.best_count = longer.reduced, toll.cost, count
        memcpy(scout.best, &scout.loads[1], count * sizeof(Load))
    return True


cdef Choice _best_offer(Scout scout, const Draft* draft) noexcept nogil:
    """By the table, if it promises a better day than the best so far."""
    cdef double home = run_cost(scout, draft.place, scout.kind.base)
    cdef double hope = scout.best_reduced - draft.reduced + _stiffnesses(scout, tuning.HOPE_PERCENT)
    cdef Choice best = Choice(NULL, home + smaller(hope, 0), 0)
    cdef const Load* last = &scout.loads[draft.count]
    cdef const Stretch* stop
    cdef int there, at = 0
    cdef double entered
    if last.last_place != NONE and is_terminal(scout.day, draft.place):
        stop = &scout.day.stretches[last.ends.last_stretch]
        entered = draft.now - stop.turn - stop.extra * (last.ends.last_boxes - 1)
        _look(
            scout, draft, &best, draft.place, entered, -saving(scout, stop),
            last.ends.last_stretch, stop.extra * last.ends.last_boxes,
        )
    while scout.onward[draft.place, at] != NONE:
        there, at = scout.onward[draft.place, at], at + 1
        _look(
            scout, draft, &best, there, draft.now + run_min(scout, draft.place, there),
            run_cost(scout, draft.place, there), NONE, 0,
        )
    scout.pool.work += 6 * at
    return best


cdef inline void _look(
    Scout scout, const Draft* draft, Choice* best, int place, double now, double cost, int shared,
    double longer
) noexcept nogil:
    """At the offers of one place or, if a stop is `shared`, of that stretch."""
    cdef Offer* offer
    cdef double start, end, score, wait = scout.kind.shift_price
    now = larger(now, scout.begin)
    if now > scout.end:
        return
    cdef int index, key, block, cell = cell_at(scout, now), last = cell_at(scout, scout.end)
    for block in range(cell // scout.block_cells, last // scout.block_cells + 1):
        cell = max(cell, block * scout.block_cells)
        if cost + scout.loading[place, cell] >= best.score:
            return
        key = place * scout.blocks + block
        scout.pool.work += 3 * (scout.first_listed[key + 1] - scout.first_listed[key])
        for index in range(scout.first_listed[key], scout.first_listed[key + 1]):
            offer = &scout.offers.offers[scout.listed[index]]
            start = larger(now, offer.earliest)
            end = start + offer.minutes + longer
            if larger(start - offer.latest, end - scout.end) > BLUR or offer.barred == scout.steps:
                continue
            score = cost + offer.reduced + wait * (start - now)
            score += scout.leaving[offer.last_place, min(cell_at(scout, end), last)]
            if score < best.score and (shared == NONE or shared == offer.first_stretch):
                best[0] = Choice(offer, score, start)
