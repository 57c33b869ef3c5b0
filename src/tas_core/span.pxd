# The timing of a run of work, in a form that joins in O(1) (Vidal et al., 2013).
#
# Times are minutes. A run that cannot keep its bookings is allowed to jump back in time, and
# `warp` totals those jumps, so that the search can see how far a truck is from being on time.

cdef struct Span:
    double minutes   # from start to end, with any forced waits
    double warp
    double earliest  # starting in [earliest, latest] gives the least minutes and warp
    double latest


cdef inline double larger(double a, double b) noexcept nogil:
    return a if a > b else b


cdef inline double smaller(double a, double b) noexcept nogil:
    return a if a < b else b


cdef inline Span join(const Span* first, const Span* then) noexcept nogil:
    cdef double offset = first.minutes - first.warp
    cdef double earliest = then.earliest - offset
    cdef double latest = then.latest - offset
    cdef double wait = larger(earliest, first.latest) - first.latest
    cdef double warp = larger(first.earliest, latest) - latest
    cdef Span both
    both.minutes = first.minutes + then.minutes + wait
    both.warp = first.warp + then.warp + warp
    both.earliest = larger(earliest, first.earliest) - wait
    both.latest = smaller(latest, first.latest) + warp
    return both


cdef inline double earliest_end(const Span* span) noexcept nogil:
    return span.earliest + span.minutes - span.warp


# A span with the sums that go with it. Cython cannot view a nested struct that begins with another.
cdef struct Run:
    double cost
    double busy  # the minutes that are no wait
    Span span


cdef inline Run chain(const Run* first, const Run* then) noexcept nogil:
    return Run(first.cost + then.cost, first.busy + then.busy, join(&first.span, &then.span))
