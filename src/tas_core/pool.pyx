"""A pool of whole trucks' days, and their prices."""

cimport cython
from libc.math cimport INFINITY
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy, memmove

import numpy as np

from tas_core cimport tuning
from tas_core.day cimport DROP, EITHER, NO_QUOTA, NONE, TWENTY
from tas_core.rng cimport below, bits
from tas_core.routes cimport ROW, write_load


@cython.final
cdef class Pool:
    def __init__(
        self,
        Day day not None,
        const int[::1] boxes not None,
        const int[:, ::1] quotas not None,
        const int[::1] crews not None,
        int most_trucks,
        const double[::1] prices not None,
        const double[::1] ceilings not None,
        double stiffness,
    ):
        """An empty pool for so many boxes of each kind, and so many trucks of each crew.

        `prices` are a first guess for the boxes. One is left out sooner than pass its ceiling.
        """
        cdef int index, periods = quotas.shape[0], columns = quotas.shape[1]
        self.day, self.stiffness, self.quota_rows = day, stiffness, boxes.shape[0]
        self.youth = tuning.YOUTH + tuning.YOUTH_KINDS / (self.quota_rows + tuning.FEW_KINDS)
        self.pair_rows = self.quota_rows + periods * columns
        self.crew_rows = self.pair_rows + (periods + day.legs.shape[0]) * day.plain
        self.fleet_row = self.crew_rows + crews.shape[0]
        cdef int count = self.fleet_row + 1
        cdef unsigned char[::1] row_bytes = np.zeros(count * sizeof(Row), np.uint8)
        self.memory, self.rows = row_bytes, <Row[:count]><Row*>&row_bytes[0]
        self.draft, self.live_rows = np.empty(count, np.intc), np.empty(count, np.intc)
        for index in range(self.quota_rows):
            self.rows[index] = Row(0, 0, ceilings[index], 0, prices[index], boxes[index], 0)
        for index in range(self.quota_rows, count):
            self.rows[index].least = -INFINITY
        for index in range(periods * columns):
            self.rows[self.quota_rows + index].left = quotas[index // columns, index % columns]
        for index in range(crews.shape[0]):
            self.rows[self.crew_rows + index].left = crews[index]
        if crews.shape[0] == 1:
            self.rows[self.crew_rows].left = NO_QUOTA  # the fleet's row says it all
        self.rows[self.fleet_row].left = most_trucks
        self.tidy()

    def __dealloc__(self):
        free(self.columns)
        free(self.entries)
        free(self.loads)
        free(self.table)

    def blend(self, pools):
        """Become the mean of these other pools for the same boxes: in days, shares and prices."""
        cdef Pool other
        cdef double part = 1.0 / len(pools)
        cdef int index
        self.count = self.entry_count = self.load_count = 0
        _index(self)
        for index in range(self.rows.shape[0]):
            self.rows[index].anchor = 0
        for other in pools:
            with nogil:
                _adopt(self, other, part)
        with nogil:
            self.tidy()

    def estimate(self):
        """About the least cost and its trucks, if days could be split."""
        cdef double cost = 0
        cdef int index
        for index in range(self.live_count):
            cost += self.rows[self.live_rows[index]].anchor * self.rows[self.live_rows[index]].left
        for index in range(self.count):
            cost += self.columns[index].share * self.columns[index].reduced
        return cost, self.shares()

    def prices(self):
        """Of each kind of box."""
        cdef double[::1] prices = np.empty(self.quota_rows)
        cdef int index
        for index in range(self.quota_rows):
            prices[index] = self.rows[index].anchor
        return prices.base

    def program(self):
        """For another solver: the days' costs; where their entries begin, with their rows and
        counts; what each row has left; and each day's loads."""
        cdef int at
        cdef const Column* days = self.columns
        cdef const Entry* entries = self.entries
        loads = np.array([self.loads[at] for at in range(self.load_count * ROW)], np.intc)
        return (
            np.array([days[at].cost for at in range(self.count)]),
            (
                np.array([days[at].entry for at in range(self.count)], np.intc),
                np.array([entries[at].row for at in range(self.entry_count)], np.intc),
                np.array([entries[at].count for at in range(self.entry_count)], np.intc),
            ),
            np.array([self.rows[at].left for at in range(self.rows.shape[0])], np.intc),
            np.split(loads.reshape(-1, ROW), [days[at].load for at in range(1, self.count)]),
        )

    cdef bint mark(self, const Load* load) noexcept nogil:
        cdef int rows[MOST_ROWS]
        cdef int index, count = list_rows(self, load, rows)
        cdef bint enough = True
        for index in range(count):
            enough &= has_left(&self.rows[rows[index]], 1)
            self.rows[rows[index]].marked += 1
        for index in range(count):
            self.rows[rows[index]].marked -= 1
        for index in range(count if enough else 0):
            _mark_row(self, rows[index], 1)
        return enough

    cdef double drafted_price(self) noexcept nogil:
        cdef double price = 0
        cdef int index
        for index in range(self.drafted):
            price += price_of(&self.rows[self.draft[index]]) * self.rows[self.draft[index]].marked
        return price

    cdef void discard(self) noexcept nogil:
        while self.drafted:
            self.drafted -= 1
            self.rows[self.draft[self.drafted]].marked = 0

    cdef int add(self, const Load* loads, int count, int crew, double cost) noexcept nogil:
        cdef int index
        _mark_row(self, self.crew_rows + crew, 1)
        _mark_row(self, self.fleet_row, 1)
        if not _make_room(self, count):
            self.discard()
            return NONE
        for index in range(count):
            write_load(&self.loads[(self.load_count + index) * ROW], NONE, &loads[index])
        return _enter(self, count, crew, cost)

    cdef void descend(self, int column) noexcept nogil:
        _descend(self, &self.columns[column])

    cdef void sweep(self) noexcept nogil:
        """Move each share downhill, and then the prices; and again, with the likely days."""
        cdef int _, time, index, at, stride, entries = 0
        cdef Row* row
        cdef Column* column
        cdef double step, near = self.stiffness * tuning.NEAR_PERCENT / 100
        cdef double pace = tuning.ANCHOR_STEP_PERMILLE / 1000.0
        pace += tuning.FIRST_STEP_PERMILLE / 1000.0 * self.youth / (self.youth + self.sweeps)
        self.sweeps += 1
        for time in range(2):
            at = below(&self.rng, self.count)
            stride = _PRIMES[below(&self.rng, 8)] % max(self.count, 1)
            for _ in range(self.count):
                column = &self.columns[at]
                if time == 0 or column.share > 0 or column.reduced < near:
                    _descend(self, column)
                    entries += column.entries
                at = at + stride - self.count if at + stride >= self.count else at + stride
            for index in range(self.live_count):
                row = &self.rows[self.live_rows[index]]
                step = (price_of(row) - row.anchor) * pace
                row.anchor += step
                row.pull += step
        self.work += 3 * entries + 4 * self.live_count + 8 * self.count

    cdef void choose(self, int column) noexcept nogil:
        cdef Column* chosen = &self.columns[column]
        cdef int at
        for at in range(chosen.entry, chosen.entry + chosen.entries):
            self.rows[self.entries[at].row].left -= self.entries[at].count
        chosen.share = larger(chosen.share - 1, 0)

    cdef void tidy(self) noexcept nogil:
        cdef int index, at, count = self.count
        cdef double dearest = self.stiffness * (
            tuning.KEPT_STIFFNESSES if self.day.plain else tuning.KEPT_STIFFNESSES_IF_LINKED
        )
        cdef Column column
        cdef Row* row
        if self.day.plain:
            _limit_pairs(self)
        self.count = self.entry_count = self.load_count = self.live_count = 0
        for index in range(self.rows.shape[0]):
            row = &self.rows[index]
            row.stiffness = self.stiffness / max(row.left, 1)
            if index >= self.quota_rows:
                row.stiffness *= tuning.LIMIT_STIFFNESS_PERCENT / 100.0
            row.pull = row.anchor + row.stiffness * row.left
            self.live_rows[self.live_count] = index
            self.live_count += 0 < row.left < UNLIMITED
            row.pull *= row.left < UNLIMITED
        for index in range(count):
            column = self.columns[index]
            if (column.share == 0 and column.reduced > dearest) or not fits(self, &column):
                continue
            memmove(
                &self.entries[self.entry_count], &self.entries[column.entry],
                column.entries * sizeof(Entry),
            )
            memmove(
                &self.loads[self.load_count * ROW], &self.loads[column.load * ROW],
                column.loads * ROW * sizeof(int),
            )
            _append(self, &column)
            for at in range(column.entry, column.entry + column.entries):
                row = &self.rows[self.entries[at].row]
                row.pull -= row.stiffness * self.entries[at].count * column.share
        _index(self)
        self.work += 5 * self.entry_count + 4 * self.rows.shape[0]

    cdef double shares(self) noexcept nogil:
        cdef double total = 0
        cdef int index
        for index in range(self.count):
            total += self.columns[index].share
        return total


# Strides that visit every column, since no count is a multiple of one.
cdef int[8] _PRIMES = [
    1000000007, 1190494759, 1299709001, 1500450271, 1645333507, 1800000011, 1987654337, 2038074743
]


cdef inline void _mark_row(Pool pool, int row, int count) noexcept nogil:
    if pool.rows[row].left >= UNLIMITED:
        return
    if pool.rows[row].marked == 0:
        pool.draft[pool.drafted] = row
        pool.drafted += 1
    pool.rows[row].marked += count


cdef inline void _descend(Pool pool, Column* column) noexcept nogil:
    cdef const Entry* entries = &pool.entries[column.entry]
    cdef Row* rows = &pool.rows[0]
    cdef double reduced = column.cost
    cdef int at
    for at in range(column.entries):
        reduced -= price_of(&rows[entries[at].row]) * entries[at].count
    column.reduced = reduced
    cdef double step = larger(-reduced / column.stiffness, -column.share)
    if step != 0:
        column.share += step
        for at in range(column.entries):
            rows[entries[at].row].pull -= rows[entries[at].row].stiffness * entries[at].count * step


cdef void _adopt(Pool pool, Pool other, double part) noexcept nogil:
    """Add this part of the other's shares and prices."""
    cdef int index, at
    cdef const Column* its
    pool.sweeps = other.sweeps
    for index in range(pool.rows.shape[0]):
        pool.rows[index].left = other.rows[index].left
        pool.rows[index].anchor += part * other.rows[index].anchor
    for index in range(other.count):
        its = &other.columns[index]
        for at in range(its.entry, its.entry + its.entries):
            _mark_row(pool, other.entries[at].row, other.entries[at].count)
        if not _make_room(pool, its.loads):
            pool.discard()
            return
        memcpy(
            &pool.loads[pool.load_count * ROW], &other.loads[its.load * ROW],
            its.loads * ROW * sizeof(int),
        )
        at = _enter(pool, its.loads, its.crew, its.cost)
        pool.columns[at].share += part * its.share
        pool.columns[at].reduced = its.reduced


cdef void _limit_pairs(Pool pool) noexcept nogil:
    """Pairs for one stop are at most half of an odd quota or an odd demand, rounded down."""
    cdef int index, place
    for index in range(pool.day.quotas.shape[0]):
        pool.rows[pool.pair_rows + index].left = min(
            pool.rows[quota_row(pool, index, TWENTY)].left,
            pool.rows[quota_row(pool, index, EITHER)].left,
        ) // 2
    for place in range(pool.day.legs.shape[0]):
        pool.rows[place_pair_row(pool, place)].left = 0
    for index in range(pool.quota_rows):
        if pool.day.boxes[index].size == TWENTY:
            place = pool.day.boxes[index].place[DROP]
            pool.rows[place_pair_row(pool, place)].left += pool.rows[index].left
    for place in range(pool.day.legs.shape[0]):
        pool.rows[place_pair_row(pool, place)].left //= 2


cdef int _enter(Pool pool, int loads, int crew, double cost) noexcept nogil:
    """Make the day in hand a column. Its loads are in place, after the last column's."""
    cdef Column column = Column(cost, 0, 0, 0, loads, 0, pool.drafted, 0, loads, crew)
    cdef int index, row
    cdef uint64_t mixer
    for index in range(pool.drafted):
        row = pool.draft[index]
        pool.entries[pool.entry_count + index] = Entry(row, pool.rows[row].marked)
        mixer = <uint64_t>row << 32 | pool.rows[row].marked
        column.key += bits(&mixer)
    pool.discard()
    cdef int slot = _slot(pool, column.key), twin = pool.table[slot]
    if twin == NONE:
        pool.table[slot] = pool.count
        _append(pool, &column)
        return pool.count - 1
    if cost < pool.columns[twin].cost:
        pool.columns[twin].cost = cost
        memcpy(
            &pool.loads[pool.columns[twin].load * ROW], &pool.loads[pool.load_count * ROW],
            loads * ROW * sizeof(int),
        )
    return twin


cdef inline void _append(Pool pool, Column* column) noexcept nogil:
    cdef int at
    column.entry, column.load, column.stiffness = pool.entry_count, pool.load_count, 0
    for at in range(column.entry, column.entry + column.entries):
        column.stiffness += pool.rows[pool.entries[at].row].stiffness * pool.entries[at].count ** 2
    pool.columns[pool.count] = column[0]
    pool.count += 1
    pool.entry_count += column.entries
    pool.load_count += column.loads


cdef inline int _slot(Pool pool, uint64_t key) noexcept nogil:
    cdef int mask = 2 * pool.room - 1, slot = key & mask
    while pool.table[slot] != NONE and pool.columns[pool.table[slot]].key != key:
        slot = (slot + 1) & mask
    return slot


cdef void _index(Pool pool) noexcept nogil:
    cdef int index
    for index in range(2 * pool.room):
        pool.table[index] = NONE
    for index in range(pool.count):
        pool.table[_slot(pool, pool.columns[index].key)] = index


cdef bint _make_room(Pool pool, int loads) noexcept nogil:
    """For one more day. False if there is no memory for it."""
    cdef int room = max(2 * pool.room, 256)
    if pool.count == pool.room:
        if not (
            _resize(<void**>&pool.columns, room * sizeof(Column))
            and _resize(<void**>&pool.table, 2 * room * sizeof(int))
        ):
            return False
        pool.room = room
        _index(pool)
    if pool.entry_count + pool.drafted > pool.entry_room:
        room = 2 * (pool.entry_count + pool.drafted)
        if not _resize(<void**>&pool.entries, room * sizeof(Entry)):
            return False
        pool.entry_room = room
    if pool.load_count + loads > pool.load_room:
        room = 2 * (pool.load_count + loads)
        if not _resize(<void**>&pool.loads, room * ROW * sizeof(int)):
            return False
        pool.load_room = room
    return True


cdef inline bint _resize(void** block, size_t size) noexcept nogil:
    cdef void* moved = realloc(block[0], size)
    if moved != NULL:
        block[0] = moved
    return moved != NULL
