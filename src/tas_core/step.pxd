# One step of a truck's day: a stop, or the start or the unloading of a trip.

from tas_core.span cimport Span

cdef enum:
    MOST_CUTOFFS = 6  # of the boxes of one stop

cdef struct Step:
    Span span        # its window, and the minutes until the truck reaches the next
    double arrive
    double time
    bint at_base
    bint unloads
    bint rests       # a break comes just before it

    # For placing the breaks.
    int last_break   # of `upto`
    Span onward      # from here to the end of the day, with no break
    Span upto        # the best day so far that has a break just before this step
    Span duty        # from here to the next break
    Span piece       # from here to the next break or free wait
    double overrun   # of `upto`: its minutes of duty past the limit
    double paid      # of `upto`: its minutes of breaks away from the base
    double score     # of `upto`

    # For the risk.
    double drive     # the minutes of its span that are driving
    double slot_end  # the last time at which the place lets the truck in
    int stretch
    int cutoff_count
    double cutoffs[MOST_CUTOFFS]
