# A problem as read-only arrays. Place 0 is the yard; terminal i is place i + 1.

cimport cython

from tas_core.span cimport Span

cdef enum:
    NONE = -1
    NO_QUOTA = 1073741824
    CELLS = 128  # the resolution of look-ups by time
    # The columns of `quotas`. The first two are also a box's size.
    FORTY = 0
    TWENTY = 1
    EITHER = 2

cdef extern from *:
    """
    /* Rounding noise: far above that of doubles, and far below the checker's tolerance. */
    #define TAS_NOISE 1e-7
    #define TAS_NEVER 1e12
    """
    const double NOISE "TAS_NOISE"
    const double NEVER "TAS_NEVER"

# One row serves all the boxes that are alike.
cdef struct Box:
    double share     # of a full load
    double ready
    double due
    int place
    int size
    int kept_period  # the booking and the truck that it has already, or NONE
    int kept_truck

# A time within which a terminal's period and turn time are constant. Both ends are included.
cdef struct Stretch:
    double first
    double last
    double turn
    int period
    int place

cdef struct Leg:
    double minutes
    double empty_cost
    double load_cost  # what a full load adds

# A truck before its first trip. The last row stands for all further trucks.
cdef struct Outset:
    Span span
    double fixed_cost


@cython.final
cdef class Day:
    cdef const Box[::1] boxes
    cdef const Stretch[::1] stretches  # by place, then by time
    cdef const int[::1] gate           # place p owns stretches gate[p] up to gate[p + 1]
    cdef const int[:, ::1] quotas
    cdef const Leg[:, ::1] legs
    cdef const Outset[::1] outsets
    cdef int[:, ::1] stretch_in_cell
    cdef double loading_min
    cdef double max_shift
    cdef double idle_price             # these three are per minute
    cdef double waiting_price
    cdef double standing_price         # for time between trips; 0 when trucks wait in the yard
    cdef bint leaves_at_once           # a truck does not wait in the yard for its slot
    cdef double rebooking_price        # these two are per box
    cdef double reassigning_price
    cdef double opens                  # the first and last entry at any gate
    cdef double closes
    cdef double cells_per_min


cdef inline int cell_of(Day day, double time) noexcept nogil:
    cdef double cell = (time - day.opens) * day.cells_per_min
    cell = cell if cell > 0 else 0
    return <int>(cell if cell < CELLS - 1 else CELLS - 1)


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
