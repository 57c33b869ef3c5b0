"""Walk a truck's day: place its breaks, and time its stops."""

cimport cython

import numpy as np

from tas_core.day cimport NOISE, NONE, Box
from tas_core.load cimport BY_BASE, MOST_TASKS, SHARED, link_between, linked
from tas_core.risk cimport risk_cost, safe_start
from tas_core.span cimport Span, join, smaller
from tas_core.step cimport MOST_CUTOFFS
from tas_core.stops cimport Itinerary, Stop, Task, list_stops

# Breaks are placed to keep the rules first: a minute of excess counts as so many of the shift.
cdef double _EXCESS_WEIGHT = 1e6
cdef double _UNREACHED = 1e300


@cython.final
cdef class Walk:
    def __init__(self, Day day not None, int boxes):
        cdef int steps = (MOST_TASKS // 2 + 1) * boxes + 2
        cdef unsigned char[::1] step_bytes = np.empty(steps * sizeof(Step), np.uint8)
        cdef unsigned char[::1] load_bytes = np.empty((boxes + 1) * sizeof(LoadRef), np.uint8)
        self.memory = step_bytes, load_bytes
        self.steps = <Step[:steps]><Step*>&step_bytes[0]
        self.loads = <LoadRef*>&load_bytes[0]
        self.first_step = np.empty(boxes + 1, np.intc)
        self.day = day

    cdef void add(self, const Load* load) noexcept nogil:
        self.first_step[self.load_count] = NONE  # an index that the checked build can check
        self.loads[self.load_count] = load
        self.load_count += 1

    cdef Toll toll(self, const Outset* outset, const Run* whole) noexcept nogil:
        cdef const Kind* kind = &self.day.kinds[outset.kind]
        cdef bint pays = self.day.waiting_price > self.day.standing_price and not self.day.plain
        cdef bint rests = whole.span.minutes > kind.break_after
        pays = pays and (rests or _waits_away(self, kind, whole))
        if not (pays or rests or kind.max_km < NEVER or self.day.risky):
            return least_toll(self.day, outset, whole)

        _list_steps(self, outset)
        cdef Run exact = whole[0]
        cdef double overrun = _place_breaks(self, outset, &exact.span)
        cdef double minutes = exact.span.minutes + outset.duty.earliest - outset.span.earliest
        cdef Toll toll = toll_of(self.day, outset, &exact, minutes, earliest_end(&exact.span))
        toll.excess += overrun + larger(outset.km + self.km - kind.max_km, 0)
        cdef double paid, began
        if pays or self.day.risky:
            paid = _schedule(self, outset, &exact.span)
            toll.cost += pays * paid * self.day.waiting_price
        if self.day.risky:
            began = self.steps[1].time if outset.is_fresh else outset.span.earliest
            toll.cost += outset.is_fresh * larger(exact.span.earliest - began, 0) * kind.shift_price
            toll.cost += risk_cost(self.day, kind, &self.steps[0], self.step_count, began)
        return toll

    cdef void time(self, const Outset* outset) noexcept nogil:
        cdef Span whole
        cdef Step* step
        cdef int index
        _list_steps(self, outset)
        _place_breaks(self, outset, &whole)
        _schedule(self, outset, &whole)
        for index in range(1, self.step_count if self.day.leaves_at_once else 0):
            step = &self.steps[index]
            if step.at_base and not step.rests:
                step.time = larger(step.arrive, step.span.earliest)


cdef bint _waits_away(Walk walk, const Kind* kind, const Run* whole) noexcept nogil:
    """Whether some trip cannot avoid a wait."""
    if whole.span.minutes <= whole.busy + NOISE:
        return False
    cdef int index
    cdef Run trip = walk.loads[0].run, step
    for index in range(1, walk.load_count):
        if link_between(walk.loads[index - 1], walk.loads[index]) != BY_BASE:
            step = linked(walk.day, kind, walk.loads[index - 1], walk.loads[index])
            trip.span, trip.busy = join(&trip.span, &step.span), trip.busy + step.busy
        elif trip.span.minutes > trip.busy + NOISE:
            return True
        else:
            trip = walk.loads[index].run
    return trip.span.minutes > trip.busy + NOISE


cdef void _list_steps(Walk walk, const Outset* outset) noexcept nogil:
    cdef const Kind* kind = &walk.day.kinds[outset.kind]
    cdef Itinerary way
    cdef const Stop* stop
    cdef Span* span
    cdef int index, at, link, here = kind.base
    walk.km = walk.step_count = 0
    _push(walk, outset.duty, True, False)
    for index in range(walk.load_count):
        list_stops(walk.day, kind, walk.loads[index], &way)
        link = link_between(walk.loads[index - 1], walk.loads[index]) if index else BY_BASE
        if link == BY_BASE:
            if here != kind.base:
                here = _drive(walk, here, kind.base)
            if way.stops[0].place != kind.base:
                _push(walk, Span(0, 0, 0, NEVER), True, False)
        walk.first_step[index] = walk.step_count - (link == SHARED)
        for at in range(way.stop_count):
            stop = &way.stops[at]
            if at == 0 and link == SHARED:
                span = &walk.steps[walk.step_count - 1].span
                span.minutes += walk.day.stretches[stop.stretch].extra * stop.boxes
                _narrow(span, stop.first, stop.last)
                continue
            if at or stop.place != kind.base:
                here = _drive(walk, here, stop.place)
            _push(
                walk,
                Span(stop.idle_min + stop.live_min, 0, stop.first, larger(stop.first, stop.last)),
                here == kind.base,
                here == kind.base and at > 0,
            )
        if walk.day.risky:
            _note_limits(walk, index, &way)
    if here != kind.base:
        _drive(walk, here, kind.base)
    _narrow(&walk.steps[1].span, earliest_end(&outset.span), NEVER)


cdef void _note_limits(Walk walk, int index, const Itinerary* way) noexcept nogil:
    """The times past which a load's steps would miss a slot or a cut-off."""
    cdef const Task* task
    cdef const Box* box
    cdef Step* step
    cdef double end
    cdef int at
    for at in range(way.task_count):
        task = &way.tasks[at]
        box = &walk.day.boxes[walk.loads[index].box[task.side]]
        step = &walk.steps[walk.first_step[index] + task.stop]
        step.stretch, end = way.stops[task.stop].stretch, box.slot_end[task.task]
        end = end if end < NEVER else walk.day.stretches[step.stretch].slot_end
        step.slot_end = smaller(step.slot_end, end)
        if box.cutoff[task.task] < NEVER and step.cutoff_count < MOST_CUTOFFS:
            step.cutoffs[step.cutoff_count] = box.cutoff[task.task]
            step.cutoff_count += 1


cdef inline void _push(Walk walk, Span span, bint at_base, bint unloads) noexcept nogil:
    cdef Step* step = &walk.steps[walk.step_count]
    step.span, step.at_base, step.unloads, step.rests = span, at_base, unloads, False
    step.drive, step.slot_end, step.cutoff_count = 0, NEVER, 0
    walk.step_count += 1


cdef inline int _drive(Walk walk, int here, int there) noexcept nogil:
    cdef Step* step = &walk.steps[walk.step_count - 1]
    step.drive = walk.day.legs[here, there].minutes
    step.span.minutes += step.drive
    walk.km += walk.day.legs[here, there].km
    return there


cdef inline void _narrow(Span* span, double first, double last) noexcept nogil:
    span.earliest, span.latest = larger(span.earliest, first), smaller(span.latest, last)
    span.warp += larger(span.earliest - span.latest, 0)
    span.latest = larger(span.latest, span.earliest)


cdef double _place_breaks(Walk walk, const Outset* outset, Span* whole) noexcept nogil:
    """Mark the steps that follow a break, and give the day's span. Returns the duty in excess.

    It is a shortest path over the steps, in which an arc is a spell of duty. Each step keeps one
    label: the one that would make the best day if no further break were needed.
    """
    cdef const Kind* kind = &walk.day.kinds[outset.kind]
    cdef int index, best = 0, last = walk.step_count - 1
    cdef Step* step = &walk.steps[last]
    step.onward, step.score = step.span, _UNREACHED
    for index in range(last - 1, -1, -1):
        step = &walk.steps[index]
        step.onward, step.score = join(&step.span, &(step + 1).onward), _UNREACHED
    whole[0] = step.onward
    if whole.minutes <= kind.break_after + NOISE:
        return 0

    step.upto, step.overrun, step.paid = Span(0, 0, -NEVER, NEVER), 0, 0
    step.score = _score(kind, whole, 0, 0)
    for index in range(last):
        if walk.steps[index].score < _final_score(walk, kind, best) - NOISE:
            best = _extend(walk, outset, index, best)
    step = &walk.steps[best]
    cdef Span duty = _after_break(step, step.onward)
    whole[0] = join(&step.upto, &duty)
    while best:
        walk.steps[best].rests = True
        best = walk.steps[best].last_break
    return step.overrun + larger(duty.minutes - kind.break_after, 0)


cdef int _extend(Walk walk, const Outset* outset, int first, int best) noexcept nogil:
    """Label the steps that one spell of duty from `first` reaches. Returns the best last break."""
    cdef const Kind* kind = &walk.day.kinds[outset.kind]
    cdef const Step* label = &walk.steps[first]
    cdef Step* step
    cdef Span spell, rest, upto, day, duty = _after_break(label, label.span)
    cdef double overrun, paid, score
    cdef int index
    for index in range(first + 1, walk.step_count):
        step = &walk.steps[index]
        overrun = label.overrun + larger(duty.minutes - kind.break_after, 0)
        if index > outset.is_fresh and (not step.unloads or step.span.earliest > 0):
            # Nobody chooses when unloading begins, so only an early return makes a break there.
            rest = Span(kind.break_min, 0, -NEVER, NEVER)
            if step.unloads:
                rest.latest = step.span.earliest - kind.break_min
            spell = join(&duty, &rest)
            upto = join(&label.upto, &spell)
            day = _after_break(step, step.onward)
            day = join(&upto, &day)
            paid = label.paid + kind.break_min * (walk.day.waiting_price > 0 and not step.at_base)
            score = _score(kind, &day, overrun, paid)
            if score < step.score:
                step.upto, step.overrun, step.paid = upto, overrun, paid
                step.score, step.last_break = score, first
                if _final_score(walk, kind, index) < _final_score(walk, kind, best):
                    best = index
        if overrun > label.overrun:
            break
        duty = join(&duty, &step.span)
    return best


cdef inline Span _after_break(const Step* step, Span span) noexcept nogil:
    cdef Span at_once = Span(0, 0, step.span.earliest, step.span.earliest)
    return join(&at_once, &span) if step.unloads else span


cdef inline double _score(
    const Kind* kind, const Span* day, double overrun, double paid
) noexcept nogil:
    cdef double excess = day.warp + overrun + larger(day.minutes - kind.max_shift, 0)
    excess += larger(earliest_end(day) - kind.back_by, 0)
    return _EXCESS_WEIGHT * excess + day.minutes + paid


cdef inline double _final_score(Walk walk, const Kind* kind, int last_break) noexcept nogil:
    cdef const Step* step = &walk.steps[last_break]
    cdef double duty = _after_break(step, step.onward).minutes
    return step.score + _EXCESS_WEIGHT * larger(duty - kind.break_after, 0)


cdef double _start(Walk walk, const Outset* outset, const Span* whole) noexcept nogil:
    """When the day begins: late enough to avoid waits, unless an earlier start buys slack."""
    cdef const Kind* kind = &walk.day.kinds[outset.kind]
    cdef double safe, soonest = earliest_end(whole) - kind.max_shift, start = whole.earliest
    if walk.day.leaves_at_once:
        pass
    elif walk.day.risky:
        safe = safe_start(walk.day, &walk.steps[0], walk.step_count)
        soonest = larger(soonest, _soonest_duty(kind, &walk.steps[0]))
        start = smaller(start, larger(safe, soonest))
    elif kind.shift_price == 0 and kind.break_after >= NEVER:
        # An early start is free, so the slack is shared between the bookings and the shift.
        start = smaller(start, (soonest + whole.latest) / 2)
    return larger(start, outset.duty.earliest)


cdef inline double _soonest_duty(const Kind* kind, const Step* step) noexcept nogil:
    """The earliest that a spell of duty may begin here, if the waits in it are not to overrun."""
    return step.duty.earliest - larger(kind.break_after - step.duty.minutes, 0)


cdef double _schedule(Walk walk, const Outset* outset, const Span* whole) noexcept nogil:
    """Time each step. Returns the minutes that the truck waits away from its base.

    It goes on as early as it can, except that it lengthens a break or a free wait to spare a later
    wait, which never delays what follows.
    """
    cdef const Kind* kind = &walk.day.kinds[outset.kind]
    cdef int index, last = walk.step_count - 1
    cdef Step* step
    cdef double paid = 0
    for index in range(last, -1, -1):
        step = &walk.steps[index]
        step.duty = step.piece = step.span
        if index < last and not (step + 1).rests:
            step.duty = join(&step.span, &(step + 1).duty)
            if not (step + 1).at_base:
                step.piece = join(&step.span, &(step + 1).piece)
    cdef double time = _start(walk, outset, whole)
    for index in range(last + 1):
        step = &walk.steps[index]
        step.arrive = time
        if step.rests and not step.unloads:
            time += kind.break_min
            if walk.day.risky:
                time = larger(time, _soonest_duty(kind, step))
                time = larger(time, step.piece.earliest)
            else:
                time = larger(time, step.duty.earliest)
        time = larger(time, step.piece.earliest if step.at_base else step.span.earliest)
        if not step.at_base:
            paid += time - step.arrive
        step.time = time
        time = smaller(time, step.span.latest) + step.span.minutes
    return paid
