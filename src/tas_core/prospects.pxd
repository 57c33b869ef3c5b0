# A scout's tables: what the rest of one shift is worth, from each place and cell of time.

from libc.math cimport INFINITY

from tas_core cimport tuning
from tas_core.day cimport NONE, Stretch, is_terminal, stretch_at
from tas_core.offers cimport Offer
from tas_core.scout cimport Scout
from tas_core.span cimport larger, smaller

cdef extern from *:
    """
    static void tas_lower(float* __restrict to, const float* __restrict from, float add, int n) {
        for (int at = 0; at < n; at++) {
            float sum = from[at] + add;
            to[at] = sum < to[at] ? sum : to[at];
        }
    }
    """
    # In C, since Cython cannot promise that the two do not overlap, which lets the loop vectorise.
    void lower "tas_lower"(float* to, const float* source, float add, int count) noexcept nogil


cdef inline int cell_at(Scout scout, double time) noexcept nogil:
    return <int>((time - scout.dawn) / scout.cell_min + 0.5)


cdef inline int _cells(Scout scout, double minutes) noexcept nogil:
    return <int>(smaller(minutes / scout.cell_min, tuning.MOST_CELLS) + 0.5)


cdef inline void list_offers(Scout scout) noexcept nogil:
    """A counting sort, by place and then by block."""
    cdef int index, key, first, last, writes
    cdef const Offer* offer
    cdef double dusk = scout.dawn + (scout.blocks * scout.block_cells - 1) * scout.cell_min
    scout.first_listed[:] = 0
    for writes in range(2):
        for index in range(scout.offers.count):
            offer = &scout.offers.offers[index]
            key = offer.first_place * scout.blocks
            first = cell_at(scout, larger(offer.earliest, scout.dawn)) // scout.block_cells
            last = cell_at(scout, smaller(larger(offer.latest, scout.dawn), dusk))
            last //= scout.block_cells
            for key in range(key + first, key + last + 1):
                if writes:
                    scout.listed[scout.first_listed[key + 1]] = index
                scout.first_listed[key + 2 - writes] += 1
        for key in range(2, 0 if writes else scout.first_listed.shape[0]):
            scout.first_listed[key] += scout.first_listed[key - 1]
    scout.pool.work += 20 * scout.offers.count + 3 * scout.first_listed[scout.places * scout.blocks]


cdef inline void fill_tables(Scout scout) noexcept nogil:
    cdef int first = cell_at(scout, scout.begin), last = cell_at(scout, scout.end)
    cdef int block, place, bottom, top
    for place in range(scout.places):
        scout.loading[place, last + 1] = scout.leaving[place, last + 1] = INFINITY
    for block in range(last // scout.block_cells, first // scout.block_cells - 1, -1):
        bottom = max(block * scout.block_cells, first)
        top = min((block + 1) * scout.block_cells - 1, last)
        for place in range(scout.places):
            _go_home(scout, place, bottom, top, last)
        for place in range(scout.places):
            _take_loads(scout, place, block, bottom, top, last)
        for place in range(scout.places):
            _run_empty(scout, place, bottom, top, last)


cdef inline double run_cost(Scout scout, int here, int there) noexcept nogil:
    if here == there:
        return 0
    return (
        scout.day.legs[here, there].km * scout.kind.empty_price
        + scout.day.legs[here, there].minutes * scout.kind.shift_price
    )


cdef inline double run_min(Scout scout, int here, int there) noexcept nogil:
    return 0 if here == there else scout.day.legs[here, there].minutes


cdef inline void _go_home(Scout scout, int place, int bottom, int top, int last) noexcept nogil:
    cdef int cell, by = last - _cells(scout, run_min(scout, place, scout.kind.base))
    cdef float cost = run_cost(scout, place, scout.kind.base)
    cdef float* leaving = &scout.leaving[place, 0]
    cdef float* loading = &scout.loading[place, 0]
    for cell in range(bottom, top + 1):
        leaving[cell], loading[cell] = cost if cell <= by else INFINITY, INFINITY


cdef inline void _take_loads(
    Scout scout, int place, int block, int bottom, int top, int last
) noexcept nogil:
    cdef int index, cells, low, high, key = place * scout.blocks + block
    cdef float* loading = &scout.loading[place, 0]
    cdef float least = loading[top + 1], wait = scout.kind.shift_price * scout.cell_min
    cdef const float* leaving
    cdef const Offer* offer
    for index in range(scout.first_listed[key], scout.first_listed[key + 1]):
        offer = &scout.offers.offers[scout.listed[index]]
        cells = _cells(scout, offer.minutes)
        low = max(cell_at(scout, offer.earliest), bottom)
        high = cell_at(scout, larger(offer.latest - scout.cell_min / 2, offer.earliest))
        high = min(high, top, last - cells)
        leaving = &scout.leaving[offer.last_place, 0]
        lower(loading + low, leaving + low + cells, offer.reduced, high - low + 1)
    for index in range(top, bottom - 1, -1):
        loading[index] = least = min(loading[index], least + wait)
    scout.pool.work += (top - bottom) * 2 + (
        (scout.first_listed[key + 1] - scout.first_listed[key]) * (12 + (top - bottom) // 8)
    )


cdef inline void _run_empty(Scout scout, int place, int bottom, int top, int last) noexcept nogil:
    cdef int cell, cells, there, at = 0
    cdef float* leaving = &scout.leaving[place, 0]
    cdef const Stretch* stop
    while scout.onward[place, at] != NONE:
        there, at = scout.onward[place, at], at + 1
        cells = _cells(scout, run_min(scout, place, there))
        if bottom + cells <= last:
            lower(
                &leaving[bottom], &scout.loading[there, bottom + cells],
                run_cost(scout, place, there), min(top, last - cells) - bottom + 1,
            )
    scout.pool.work += 10 * at
    if scout.places == 1 or not is_terminal(scout.day, place):
        return
    # A load that shares the stop begins, in effect, before the last one has ended.
    for cell in range(bottom, top + 1):
        if scout.loading[place, cell] < INFINITY:
            stop = &scout.day.stretches[
                stretch_at(scout.day, place, scout.dawn + cell * scout.cell_min)
            ]
            cells = cell + _cells(scout, larger(stop.turn - stop.extra, 0))
            if cells <= last:
                leaving[cells] = min(
                    leaving[cells], scout.loading[place, cell] - saving(scout, stop)
                )


cdef inline double saving(Scout scout, const Stretch* stop) noexcept nogil:
    return (stop.turn - stop.extra) * (scout.kind.idle_price + scout.kind.shift_price)
