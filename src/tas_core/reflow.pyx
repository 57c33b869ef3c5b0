"""Rearrange one truck's day or two, and book them again from start to end."""

from tas_core cimport tuning
from tas_core.booking cimport book_into
from tas_core.chains cimport String, draw_strings, string_at
from tas_core.change cimport LONGEST_EDIT, Edit, Price, add_edit, changes_bookings, claim, weigh
from tas_core.day cimport NEVER, NONE, Kind
from tas_core.gap cimport AT_ONCE, Gap, link_min, reaches
from tas_core.load cimport SHARED, Load, linked
from tas_core.moves cimport empty_spot
from tas_core.outlook cimport add_outlook
from tas_core.picker cimport urgent_load
from tas_core.rng cimport below, falls_in, uniform
from tas_core.routes cimport Truck, head_of, is_load, tail_of
from tas_core.span cimport Run, Span, earliest_end, larger, smaller
from tas_core.stops cimport fit


cdef bint reflow(Routes routes, Picker picker, Change* change) noexcept nogil:
    cdef int side = below(&routes.rng, tuning.REFLOW_SIDES)
    cdef String given, taken
    if falls_in(&side, tuning.REFLOW_ONE_DAY):
        return _reorder(routes, change, urgent_load(picker))
    if not draw_strings(routes, picker, &given, &taken):
        return False
    if falls_in(&side, tuning.REFLOW_ONTO_EMPTY_TRUCK):
        taken.last = empty_spot(routes)
        if taken.last == NONE:
            return False
        taken.first = routes.nodes[taken.last].next
        given.first = routes.nodes[head_of(routes.nodes[given.first].truck)].next
        _to_end(routes, &given)
    elif falls_in(&side, tuning.REFLOW_TAILS):
        _to_end(routes, &given)
        _to_end(routes, &taken)
    return (
        _splice(routes, change, given, taken)
        and _splice(routes, change, taken, given)
        and _book_days(routes, change, 0)
    )


cdef inline void _to_end(Routes routes, String* string) noexcept nogil:
    string.last = routes.nodes[tail_of(routes.nodes[string.last].truck)].prev


cdef bint _reorder(Routes routes, Change* change, int node) noexcept nogil:
    """A string changes places with the loads after it, or the day only starts at another time."""
    if node == NONE:
        return False
    cdef String string = string_at(routes, node, tuning.LONGEST_EXCHANGE)
    cdef int _, truck = routes.nodes[node].truck, last = string.last
    for _ in range(below(&routes.rng, 2) * below(&routes.rng, routes.trucks[truck].loads)):
        last = routes.nodes[last].next if is_load(routes, routes.nodes[last].next) else last
    cdef Edit* edit = _whole_day(routes, change, truck)
    cdef double shift = (2 * uniform(&routes.rng) - 1) * tuning.LONGEST_SHIFT_MIN
    return (
        _append(routes, edit, head_of(truck), routes.nodes[string.first].prev)
        and _append(routes, edit, string.last, last)
        and _append(routes, edit, routes.nodes[string.first].prev, string.last)
        and _append(routes, edit, last, routes.nodes[tail_of(truck)].prev)
        and _book_days(routes, change, shift * (last == string.last))
        and changes_bookings(routes, edit)
    )


cdef inline Edit* _whole_day(Routes routes, Change* change, int truck) noexcept nogil:
    return add_edit(change, head_of(truck), tail_of(truck), routes.trucks[truck].loads)


cdef bint _splice(Routes routes, Change* change, String gone, String come) noexcept nogil:
    cdef int truck = routes.nodes[gone.last].truck
    cdef Edit* edit = _whole_day(routes, change, truck)
    return (
        _append(routes, edit, head_of(truck), routes.nodes[gone.first].prev)
        and _append(routes, edit, routes.nodes[come.first].prev, come.last)
        and _append(routes, edit, gone.last, routes.nodes[tail_of(truck)].prev)
    )


cdef inline bint _append(Routes routes, Edit* edit, int node, int last) noexcept nogil:
    """The loads after one node, up to another. False if they are too many, or may not go there."""
    cdef int kind = routes.trucks[routes.nodes[edit.before].truck].kind
    cdef Load* load
    while node != last:
        if edit.count == LONGEST_EDIT:
            return False
        node, load = routes.nodes[node].next, &edit.loads[edit.count]
        load[0] = routes.nodes[node].load
        load.link = SHARED
        edit.count += 1
        if routes.day.kinds[load.rates].base != routes.day.kinds[kind].base:
            if not fit(routes.day, kind, load):
                return False
    return True


cdef bint _book_days(Routes routes, Change* change, double shift) noexcept nogil:
    cdef Price price = Price(0, 0, 0, 0, 0, 0, True)
    cdef double hope = uniform(&routes.rng) * tuning.HOPED_PERCENT_OF_DAY / 100
    cdef Run days[2]
    cdef int at
    for at in range(change.edits):
        if not add_outlook(routes, &change.edit[at], hope, &days[at], &price):
            return False
    if change.budget < NEVER and weigh(&price, &change.weights) > change.budget:
        return False
    for at in range(change.edits):
        if not _book_day(routes, change, &change.edit[at], &days[at].span, shift):
            return False
    return True


cdef double _draw_start(Routes routes, int number, const Span* new, double shift) noexcept nogil:
    """Mostly so that the day begins when it did, or ends when it did."""
    cdef const Truck* truck = &routes.trucks[number]
    cdef const Kind* kind = &routes.day.kinds[truck.kind]
    cdef const Span* old = &routes.nodes[routes.nodes[tail_of(number)].prev].upto.span
    cdef double rests = kind.break_min if new.minutes > kind.break_after else 0
    cdef double latest = smaller(new.latest, kind.back_by - new.minutes) - rests
    cdef double start = new.earliest + uniform(&routes.rng) * (latest - new.earliest)
    if truck.loads:
        start = old.earliest + uniform(&routes.rng) * (old.latest - old.earliest) + shift
        start += below(&routes.rng, 2) * (old.minutes - new.minutes)
    return larger(larger(smaller(start, latest), new.earliest), earliest_end(&truck.outset.span))


cdef bint _book_day(
    Routes routes, Change* change, Edit* edit, const Span* unbooked, double shift
) noexcept nogil:
    """Each load follows the last at once, and keeps its bookings if it can."""
    cdef int index, truck = routes.nodes[edit.before].truck
    cdef const Kind* kind = &routes.day.kinds[routes.trucks[truck].kind]
    cdef const Load* marker = &routes.nodes[edit.after].load
    cdef Gap gap = Gap(0, 0, NEVER, kind, &routes.nodes[edit.before].load, marker, AT_ONCE)
    cdef Load* load
    cdef Span span
    cdef double start, rested = _draw_start(routes, truck, unbooked, shift)
    gap.free = rested
    for index in range(edit.count):
        load = &edit.loads[index]
        if gap.free + load.run.busy / 2 - rested > kind.break_after:
            gap.free = rested = gap.free + kind.break_min
        start = gap.free + link_min(routes.day, kind.base, gap.before.last_place, load.first_place)
        gap.needed = larger(start, load.ends.unbooked_earliest) + load.run.span.minutes
        if load.has_choice and not reaches(routes.day, load, &gap):
            claim(routes.day, change, load, -1)
            if not book_into(routes, change, load, gap):
                return False
        span = linked(routes.day, kind, gap.before, load).span
        gap.free, gap.before = larger(gap.free, span.earliest) + span.minutes, load
    return True
