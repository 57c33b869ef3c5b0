# A problem as read-only arrays. Place 0 is the yard; the terminals follow, and then the sites.

cimport cython

from tas_core.span cimport Span

cdef enum:
    NONE = -1
    NO_QUOTA = 1073741824
    CELLS = 128  # the resolution of look-ups by time
    # The columns of `quotas`; those for types of transaction follow. The first two are also sizes.
    FORTY = 0
    TWENTY = 1
    EITHER = 2
    # The tasks of a box, in their order.
    COLLECT = 0
    LIVE = 1
    DROP = 2

cdef extern from *:
    """
    /* Rounding noise: far above that of doubles, and far below the checker's tolerance. */
    #define TAS_NOISE 1e-7
    #define TAS_NEVER 1e12
    """
    const double NOISE "TAS_NOISE"
    const double NEVER "TAS_NEVER"

# One row serves all the boxes that are alike. Arrays of three have an entry for each task.
cdef struct Box:
    double first[3]     # the window, with both ends included
    double last[3]
    double share        # of a full load, on a plain day
    int place[3]        # NONE if it has no live work
    int size
    int column[3]       # the quota of its type, else EITHER; NONE if it takes no slot
    int feet
    int kept_period[3]  # the bookings and the truck that it has already, or NONE
    int kept_truck
    int needs           # a column of `Day.allowed`
    int gate            # the place by which it is listed: its terminal, if it has one
    double weight[2]    # before its live work and after; negative if unknown
    double live_min
    double skip_cost
    double slot_end[3]  # for the risk: the end of its held slot with any grace, and of its window
    double cutoff[3]
    long long rank      # what leaving it out counts for, ahead of any money; 0 if it may be skipped

# A time within which a place's period and turn time are constant. Both ends are included.
# A stop takes `turn` for one box and `extra` for each further one. A site has one stretch.
cdef struct Stretch:
    double first
    double last
    double turn
    double extra
    int period
    int place
    double slot_end   # for the risk: the end of its period with any grace, and of its turn time
    double turn_ends

cdef struct Leg:
    double minutes
    double km

# Trucks that differ only in name. A limit that they lack is NEVER.
cdef struct Kind:
    double per_tonne    # the share of a full load, or 0 if the payload is unknown
    double empty_price  # per kilometre
    double load_price   # what a full load adds to that
    double idle_price   # per minute, as is the next
    double shift_price
    double max_shift
    double back_by
    double max_km
    double break_min
    double break_after
    int base
    int feet
    int rates           # the first kind on which any load takes and costs the same as on this
    int walks           # whether its days need `walk` for their exact cost

# A truck before its first load. The last row stands for all further trucks.
cdef struct Outset:
    double fixed_cost
    double km
    Span span           # its shift so far, up to when it is free
    Span duty           # the part of that from its last break to its last return
    int kind
    int is_fresh        # it has not worked yet

# The prices of risk, and each time's variance as a share of its square.
cdef struct Stakes:
    double miss_price
    double cutoff_price
    double overtime_price  # per minute
    double miss_wait
    double drive_variance
    double gate_variance
    double site_variance


@cython.final
cdef class Day:
    cdef const Box[::1] boxes
    cdef const Stretch[::1] stretches  # by place, then by time
    cdef const int[::1] gate           # place p owns stretches gate[p] up to gate[p + 1]
    cdef const int[:, ::1] quotas
    cdef const Leg[:, ::1] legs
    cdef const int[:, ::1] neighbours  # each place, and then those nearest to it
    cdef const Kind[::1] kinds
    cdef const unsigned char[:, ::1] allowed  # whether a kind has what a box needs
    cdef const Outset[::1] outsets
    cdef int[:, ::1] stretch_in_cell
    cdef int terminals
    # Every load is a delivery from the yard to terminals, and a trip of its own. Such loads
    # have closed forms, which is all that sets these days apart.
    cdef bint plain
    cdef bint unlinked                 # plain, and a load costs the same on any truck
    cdef bint mixed                    # there are several kinds of truck
    cdef bint walks                    # some kind does
    cdef bint risky                    # a day's cost includes that of its delays
    cdef Stakes stakes
    cdef double loading_min
    cdef double waiting_price          # per minute, as is the next
    cdef double standing_price         # for all waits alike; 0 when trucks wait at their base
    cdef bint leaves_at_once           # a truck does not wait at its base for its slot
    cdef double rebooking_price        # these two are per box
    cdef double reassigning_price
    cdef double opens                  # the first and last entry at any terminal
    cdef double closes
    cdef double cells_per_min


cdef inline int cell_of(Day day, double time) noexcept nogil:
    cdef double cell = (time - day.opens) * day.cells_per_min
    cell = cell if cell > 0 else 0
    return <int>(cell if cell < CELLS - 1 else CELLS - 1)


cdef inline bint is_terminal(Day day, int place) noexcept nogil:
    return 0 < place <= day.terminals


cdef inline bint has_gate(Day day, int place) noexcept nogil:
    return day.gate[place] < day.gate[place + 1]


cdef inline int stretch_at(Day day, int place, double time) noexcept nogil:
    """The place's first stretch that is not over at this time, or else its last one."""
    cdef int stretch = day.stretch_in_cell[place, cell_of(day, time)]
    cdef int last = day.gate[place + 1] - 1
    while stretch < last and day.stretches[stretch].last < time - NOISE:
        stretch += 1
    return stretch


cdef inline const Outset* outset_of(Day day, int truck) noexcept nogil:
    return &day.outsets[min(truck, day.outsets.shape[0] - 1)]


cdef inline double share_of(const Kind* kind, const Box* box, bint worked) noexcept nogil:
    """How much of a full load the box is, before its live work or after."""
    if kind.per_tonne > 0 and box.weight[worked] >= 0:
        return box.weight[worked] * kind.per_tonne
    return 0.5 if box.size == TWENTY else 1.0
