# A pool of whole trucks' days, and the prices at which shares of them would cover the boxes.
#
# That is a linear program with a column for each day, and a row for each kind of box, each quota
# and each crew of trucks. It is solved by coordinate descent on its augmented Lagrangian, which
# keeps no factors, and so goes on from where it stands when days come and go.

cimport cython
from libc.stdint cimport uint64_t

from tas_core.day cimport COLLECT, DROP, EITHER, NONE, Box, Day
from tas_core.load cimport Load, box_count
from tas_core.span cimport larger, smaller

cdef enum:
    LONGEST_DAY = 128    # loads; a longer day stays out of the pool
    MOST_ROWS = 14       # that one load is in: two boxes, each with three quotas at either end
    UNLIMITED = 1 << 28  # a row with so much left is in no column

cdef struct Row:
    double pull       # the price, before it is held within the next two
    double least
    double most
    double stiffness  # how far a unit that is lacking raises the price
    double anchor     # the price when nothing is lacking
    int left          # what the days that are not yet chosen must cover, or may use
    int marked        # what the day in hand has of it

cdef struct Entry:
    int row
    int count

cdef struct Column:
    double cost
    double share
    double reduced    # its cost less its prices, when it was last looked at
    double stiffness
    uint64_t key
    int entry         # its entries and its loads begin here
    int entries
    int load
    int loads
    int crew


@cython.final
cdef class Pool:
    cdef Day day
    cdef Row[::1] rows
    cdef int quota_rows      # where each sort of row begins; the boxes' come first
    cdef int pair_rows
    cdef int crew_rows       # the trucks of a crew are alike
    cdef int fleet_row
    cdef int[::1] live_rows  # those that have something left, and a limit
    cdef int live_count
    cdef Column* columns
    cdef Entry* entries
    cdef int* loads          # rows of routes
    cdef int* table          # columns, by key
    cdef int count, entry_count, load_count
    cdef int room, entry_room, load_room
    cdef int[::1] draft      # the rows of the day in hand
    cdef int drafted
    cdef double stiffness
    cdef long long sweeps    # so far
    cdef int youth           # the sweeps for which prices move fast
    cdef long long work      # so far, in about nanoseconds, but never by the clock
    cdef uint64_t rng
    cdef object memory

    # A day is drafted load by load, and then added or discarded. `mark` is False, and marks
    # nothing, if too little is left.
    cdef bint mark(self, const Load* load) noexcept nogil
    cdef double drafted_price(self) noexcept nogil
    cdef void discard(self) noexcept nogil
    # Returns the column that has this day, or one like it that costs no more; or NONE.
    cdef int add(self, const Load* loads, int count, int crew, double cost) noexcept nogil

    cdef void descend(self, int column) noexcept nogil
    cdef void sweep(self) noexcept nogil
    # Take one whole day out of what is left. `tidy` must follow.
    cdef void choose(self, int column) noexcept nogil
    # Drop the days that no longer fit, and the idle ones that are far from paying.
    cdef void tidy(self) noexcept nogil
    cdef double shares(self) noexcept nogil


cdef inline double price_of(const Row* row) noexcept nogil:
    return smaller(larger(row.pull, row.least), row.most)


cdef inline bint has_left(const Row* row, int count) noexcept nogil:
    return row.left - row.marked >= count


cdef inline int quota_row(Pool pool, int period, int column) noexcept nogil:
    return pool.quota_rows + period * pool.day.quotas.shape[1] + column


cdef inline int place_pair_row(Pool pool, int place) noexcept nogil:
    return pool.pair_rows + pool.day.quotas.shape[0] + place


cdef inline int list_rows(Pool pool, const Load* load, int* rows) noexcept nogil:
    """Those of its boxes and slots, with or without a limit. Returns how many."""
    cdef int end, side, column, period = 0, count = 0
    cdef const Box* box = NULL
    for side in range(box_count(load)):
        box, rows[count] = &pool.day.boxes[load.box[side]], load.box[side]
        count += 1
        for end in range(pool.day.plain, 2):
            column = box.column[DROP if end else COLLECT]
            if column != NONE:
                period = pool.day.stretches[load.stretch[end][side]].period
                rows[count] = quota_row(pool, period, box.size)
                rows[count + 1] = quota_row(pool, period, EITHER)
                rows[count + 2] = quota_row(pool, period, column)
                count += 2 + (column != EITHER)
    if pool.day.plain and load.box[1] != NONE and load.stretch[1][0] == load.stretch[1][1]:
        rows[count] = pool.pair_rows + period
        rows[count + 1] = place_pair_row(pool, box.place[DROP])
        count += 2
    return count


cdef inline bint fits(Pool pool, const Column* column) noexcept nogil:
    cdef int at
    for at in range(column.entry, column.entry + column.entries):
        if pool.entries[at].count > pool.rows[pool.entries[at].row].left:
            return False
    return True
