# Whether a change is worth booking.
#
# On a day that is not plain, choosing stretches takes most of a move's time, and most moves could
# not be accepted whatever they booked. So a move is first priced as if every slot were free, every
# two stops at one place were shared, and the gates were a little quicker than those it has now.

from tas_core cimport tuning
from tas_core.change cimport Change, Edit, Price, charge, weigh
from tas_core.day cimport NEVER, NONE, Day, Kind, Stretch
from tas_core.load cimport Load, direct_min, feet_of
from tas_core.rng cimport below, uniform
from tas_core.routes cimport Node, Routes, Truck, is_load
from tas_core.span cimport Run, Span, chain
from tas_core.stops cimport is_allowed
from tas_core.walk cimport Toll, least_toll


cdef inline bint is_promising(Routes routes, const Change* change) noexcept nogil:
    """For a change whose loads were all timed before. It errs both ways, and so not always."""
    if routes.day.plain or change.budget >= NEVER:
        return True
    if below(&routes.rng, tuning.OUTLOOK_SIDES) < tuning.BOOKED_UNSEEN or (
        change.edits == 2
        and routes.nodes[change.edit[0].before].truck == routes.nodes[change.edit[1].before].truck
    ):
        return True
    cdef Price price = Price(0, 0, 0, 0, 0, 0, True)
    cdef double hope = uniform(&routes.rng) * tuning.HOPED_PERCENT / 100
    cdef Run day
    cdef int at
    for at in range(change.edits):
        if not add_outlook(routes, &change.edit[at], hope, &day, &price):
            return price.fits
    return weigh(&price, &change.weights) <= change.budget


cdef inline bint add_outlook(
    Routes routes, const Edit* edit, double hope, Run* day, Price* price
) noexcept nogil:
    """Price one edit, and give its day. False if there is no telling, or if it does not fit."""
    cdef const Node* node = &routes.nodes[edit.before]
    cdef const Truck* truck = &routes.trucks[node.truck]
    cdef const Kind* kind = &routes.day.kinds[truck.kind]
    cdef const Kind* timed_for
    cdef const Load* last = &node.load
    cdef const Load* load
    cdef Run step, whole = node.upto
    cdef double gain
    cdef int index
    for index in range(edit.count):
        load = &edit.loads[index]
        step.cost = load.run.cost
        if routes.day.mixed:
            timed_for = &routes.day.kinds[load.rates]
            price.fits = is_allowed(routes.day, truck.kind, load)
            price.fits = price.fits and feet_of(routes.day, load) <= kind.feet
            if not price.fits or timed_for.base != kind.base:
                return False
            step.cost *= _km_price(kind) / _km_price(timed_for)
        gain = hope * load.run.busy * load.has_choice
        step.cost, step.busy = step.cost - gain * kind.idle_price, load.run.busy - gain
        step.span = Span(step.busy, 0, load.ends.unbooked_earliest, load.ends.unbooked_latest)
        _link(routes.day, kind, last, load, &step)
        whole, last = chain(&whole, &step), load
    node = &routes.nodes[edit.after]
    if node.load.first_place != NONE:
        step = node.load.run
        _link(routes.day, kind, last, &node.load, &step)
        whole, node = chain(&whole, &step), &routes.nodes[node.next]
    day[0] = chain(&whole, &node.onward)
    cdef bint used = edit.count or is_load(routes, edit.before) or is_load(routes, edit.after)
    cdef Toll toll = least_toll(routes.day, &truck.outset, day) if used else Toll(0, 0)
    charge(truck, toll, used, price)
    return True


cdef inline double _km_price(const Kind* kind) noexcept nogil:
    return kind.empty_price + kind.load_price / 2 + 1 / NEVER


cdef inline void _link(
    Day day, const Kind* kind, const Load* before, const Load* load, Run* run
) noexcept nogil:
    """The best link that the two loads could have."""
    cdef int base = kind.base, here = before.last_place, there = load.first_place
    if here == NONE or there == NONE:
        return
    cdef const Stretch* at = &day.stretches[load.ends.first_stretch]
    cdef double shared = (at.extra - at.turn) * (here == there)
    cdef double minutes = direct_min(day, base, here, there) + shared
    cdef double km = day.legs[here, there].km - day.legs[here, base].km - day.legs[base, there].km
    run.cost += km * kind.empty_price + shared * kind.idle_price
    run.busy += minutes
    run.span.minutes += minutes
    run.span.earliest -= minutes
    run.span.latest += at.extra * (here == there) - minutes
