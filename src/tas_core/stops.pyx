"""The stops of a load, and its run."""

from tas_core.day cimport NEVER, NOISE, Box, Leg, Stretch, has_gate, is_terminal, share_of
from tas_core.load cimport APART, end_of, feet_of, is_within_payload, rebooking_cost
from tas_core.span cimport Span, join, larger, smaller


cdef bint list_stops(Day day, const Kind* kind, const Load* load, Itinerary* way) noexcept nogil:
    cdef int index, stretch, count = 0
    cdef double first, last, share = 0
    cdef const Box* box
    cdef const Stretch* at
    cdef Task* task
    cdef Stop* stop = NULL
    if feet_of(day, load) > kind.feet:
        return False
    list_tasks(day, load, way)
    for index in range(way.task_count):
        task = &way.tasks[index]
        box = &day.boxes[load.box[task.side]]
        if is_terminal(day, task.place):
            stretch = load.stretch[end_of(task.task)][task.side]
        else:
            stretch = day.gate[task.place] if has_gate(day, task.place) else NONE
        if stretch == NONE:
            return False
        at = &day.stretches[stretch]
        first, last = larger(at.first, box.first[task.task]), smaller(at.last, box.last[task.task])
        if first > last + NOISE:
            return False

        if count and stop.stretch == stretch and _joins(kind, load, stop, task, first, last):
            stop.first, stop.last = larger(stop.first, first), smaller(stop.last, last)
        elif count and stop.place == task.place and task.task == DROP:
            return False
        elif count and (stop.place == kind.base and count > 1 or _is_midway(kind, task)):
            return False
        else:
            stop = &way.stops[count]
            stop[0] = Stop(first, last, 0, NEVER, 0, 0, 0, task.place, stretch, 0)
            count += 1
        task.stop = count - 1
        stop.unbooked_first = larger(stop.unbooked_first, box.first[task.task])
        stop.unbooked_last = smaller(stop.unbooked_last, box.last[task.task])

        if task.task == LIVE:
            stop.live_min += box.live_min
        else:
            stop.idle_min += at.extra if stop.boxes else at.turn
            stop.boxes += 1
        if task.task != COLLECT:
            share -= share_of(kind, box, task.task == DROP)
        if task.task != DROP:
            share += share_of(kind, box, task.task == LIVE)
        stop.share = share
    way.stop_count = count
    for index in range(count):
        if not is_within_payload(way.stops[index].share):
            return False
    return True


cdef inline bint _joins(
    const Kind* kind, const Load* load, const Stop* stop, const Task* task, double first,
    double last
) noexcept nogil:
    """Whether a task shares the stop of the one before it. A stop drops, works, then collects."""
    if task.task > (task - 1).task or larger(stop.first, first) > smaller(stop.last, last) + NOISE:
        return False
    return task.task == DROP or task.place == kind.base or not load.shape & APART


cdef inline bint _is_midway(const Kind* kind, const Task* task) noexcept nogil:
    """A truck reaches its base only to end its trip."""
    return task.place == kind.base and task.task != DROP


cdef bint time_stops(Day day, const Kind* kind, Load* load) noexcept nogil:
    cdef Itinerary way
    if not list_stops(day, kind, load, &way):
        return False
    cdef int index, there = kind.base
    cdef const Stop* stop
    cdef const Stop* first = &way.stops[0]
    cdef const Stop* last = &way.stops[way.stop_count - 1]
    cdef const Task* task
    cdef Leg leg
    cdef Span step, rest = Span(0, 0, -NEVER, NEVER)
    cdef double minutes, cost = 0, busy = 0, earliest = -NEVER, latest = NEVER
    load.has_choice = False
    for index in range(way.stop_count - 1, -1, -1):
        stop = &way.stops[index]
        leg = Leg(0, 0) if stop == last and stop.place == there else day.legs[stop.place, there]
        cost += leg.km * (kind.empty_price + kind.load_price * stop.share)
        cost += stop.idle_min * kind.idle_price
        minutes = stop.idle_min + stop.live_min
        busy += minutes + leg.minutes
        if index == 0:
            load.ends.rest = _after(leg.minutes, rest)
        step = Span(minutes + leg.minutes, 0, stop.first, larger(stop.first, stop.last))
        rest = join(&step, &rest)
        there = stop.place
        earliest = larger(earliest - step.minutes, stop.unbooked_first)
        earliest = larger(earliest, day.stretches[day.gate[there]].first)
        latest = smaller(latest - step.minutes, stop.unbooked_last)
        latest = smaller(latest, day.stretches[day.gate[there + 1] - 1].last)
        load.has_choice |= day.gate[there + 1] - day.gate[there] > 1
    if there != kind.base:
        leg = day.legs[kind.base, there]
        rest = _after(leg.minutes, rest)
        cost += leg.km * kind.empty_price
        busy += leg.minutes
        earliest, latest = earliest - leg.minutes, latest - leg.minutes
    for index in range(way.task_count if day.rebooking_price > 0 else 0):
        task = &way.tasks[index]
        cost += rebooking_cost(day, load.box[task.side], task.task, way.stops[task.stop].stretch)

    load.run.span, load.run.cost, load.run.busy = rest, cost, busy
    load.rates = kind.rates
    load.first_place = NONE if first.place == kind.base else first.place
    load.last_place = NONE if last.place == kind.base else last.place
    load.ends.first_stretch, load.ends.last_stretch = first.stretch, last.stretch
    load.ends.first_boxes, load.ends.last_boxes = first.boxes, last.boxes
    load.ends.first_opens, load.ends.first_closes = first.first, larger(first.first, first.last)
    load.ends.last_closes = last.last
    load.ends.unbooked_earliest, load.ends.unbooked_latest = smaller(earliest, latest), latest
    return rest.warp <= NOISE


cdef inline Span _after(double minutes, Span span) noexcept nogil:
    """The span with a drive in front of it."""
    return Span(span.minutes + minutes, span.warp, span.earliest - minutes, span.latest - minutes)
