"""Book a load of any shape."""

from tas_core.change cimport claim_one
from tas_core.day cimport LIVE, NEVER, NOISE, Day, is_terminal
from tas_core.gap cimport ANY_TIME, AT_LAST, AT_ONCE, EARLY, LATE, link_min
from tas_core.load cimport APART, MOST_TASKS, end_of
from tas_core.rng cimport below, falls_in
from tas_core.stops cimport Itinerary, Task, list_tasks, task_after, time_stops

cdef struct Window:
    double first
    double last


cdef bint book_stops(Routes routes, Change* change, Load* load, const Gap* gap) noexcept nogil:
    cdef Itinerary way
    cdef int index, stretch = NONE
    cdef double dwell = 0
    cdef const Task* task
    cdef const Box* box
    cdef const Stretch* at
    if load.shape == NONE:
        _draw_shape(routes, load, gap.kind.base)
    list_tasks(routes.day, load, &way)
    for index in range(way.task_count):
        if not has_gate(routes.day, way.tasks[index].place):
            return False

    cdef double time = _draw_start(routes, load, &way, gap)
    for index in range(way.task_count):
        task = &way.tasks[index]
        box = &routes.day.boxes[load.box[task.side]]
        if index and task.place != (task - 1).place:
            time += dwell + routes.day.legs[(task - 1).place, task.place].minutes
            dwell, stretch = 0, NONE
        time = _within(time, box.first[task.task], box.last[task.task])
        if is_terminal(routes.day, task.place):
            stretch = _choose(routes, change, load, &way, index, gap, stretch, time)
            if stretch == NONE:
                return False
            load.stretch[end_of(task.task)][task.side] = stretch
            claim_one(routes.day, change, box, task.task, stretch, 1)
        else:
            stretch = routes.day.gate[task.place]
        at = &routes.day.stretches[stretch]
        time = _within(time, larger(at.first, box.first[task.task]), at.last)
        dwell += box.live_min if task.task == LIVE else at.extra if dwell else at.turn
    return time_stops(routes.day, gap.kind, load)


cdef inline double _within(double time, double first, double last) noexcept nogil:
    return larger(first, smaller(time, last))


cdef int _choose(
    Routes routes, const Change* change, const Load* load, const Itinerary* way, int index,
    const Gap* gap, int shared, double time
) noexcept nogil:
    """The stretch for one task: that of a stop that it can share, or else one near the time."""
    cdef const Task* task = &way.tasks[index]
    cdef const Box* box = &routes.day.boxes[load.box[task.side]]
    cdef const Box* other
    cdef int together = 1, slots = 1
    if index + 1 < way.task_count and (task + 1).place == task.place:
        together += (task + 1).task == task.task
    if together == 2:  # a box of another type, or with a held slot, needs no second of this one's
        other = &routes.day.boxes[load.box[1 - task.side]]
        slots += other.column[task.task] == box.column[task.task]
    if shared != NONE:
        if _suits(routes, change, box, task.task, shared, 1):
            return shared
        if task.task == DROP:
            return NONE
    elif index == 0 and gap.before.last_place == task.place:
        shared = gap.before.ends.last_stretch
    elif index + together == way.task_count and gap.after.first_place == task.place:
        shared = gap.after.ends.first_stretch
    if (
        shared != NONE
        and below(&routes.rng, tuning.DUAL_SIDES) >= tuning.DUAL_DECLINED
        and _suits(routes, change, box, task.task, shared, slots)
    ):
        return shared
    if index and below(&routes.rng, tuning.LATER_SIDES) < tuning.LATER_STOP:
        time += uniform(&routes.rng) * (routes.day.closes - time)
    return stretch_with_room(routes, change, box, task.task, slots, time)


cdef inline bint _suits(
    Routes routes, const Change* change, const Box* box, int task, int stretch, int boxes
) noexcept nogil:
    cdef const Stretch* at = &routes.day.stretches[stretch]
    return (
        at.first <= box.last[task] + NOISE
        and box.first[task] <= at.last + NOISE
        and has_room(routes, change, stretch, box, task, boxes)
    )


cdef double _draw_start(
    Routes routes, const Load* load, const Itinerary* way, const Gap* gap
) noexcept nogil:
    """A time for the first task, judged by the turn times near the gap's start."""
    cdef const Task* task
    cdef const Box* box
    cdef const Stretch* at
    cdef Window own = Window(-NEVER, NEVER)
    cdef double offset = 0, dwell = 0, opens, closes
    cdef int index, place = way.tasks[0].place
    for index in range(way.task_count):
        task = &way.tasks[index]
        box = &routes.day.boxes[load.box[task.side]]
        if task.place != place:
            offset += dwell + routes.day.legs[place, task.place].minutes
            dwell, place = 0, task.place
        opens = routes.day.stretches[routes.day.gate[place]].first
        closes = routes.day.stretches[routes.day.gate[place + 1] - 1].last
        own.first = larger(own.first, larger(box.first[task.task], opens) - offset)
        own.last = smaller(own.last, smaller(box.last[task.task], closes) - offset)
        at = &routes.day.stretches[stretch_at(routes.day, place, gap.free + offset)]
        dwell += box.live_min if task.task == LIVE else at.extra if dwell else at.turn
    _doubt(routes, &own, offset, way.tasks[0].place)

    cdef double first = _soonest_start(routes.day, gap, way.tasks[0].place)
    cdef double last = _latest_end(routes.day, gap, place, dwell) - offset
    cdef int aim = gap.aim, side = below(&routes.rng, tuning.AIM_SIDES)
    if aim < AT_ONCE and falls_in(&side, tuning.AIM_ANY_TIME):
        aim = ANY_TIME
    elif aim == ANY_TIME and last < routes.day.closes:
        aim = EARLY if falls_in(&side, tuning.AIM_EARLY) else LATE
    first, last = _within(first, own.first, own.last), _within(last, own.first, own.last)
    if aim == ANY_TIME:
        return first + uniform(&routes.rng) * (last - first)
    return last if aim == LATE or aim == AT_LAST else first


cdef inline void _doubt(Routes routes, Window* own, double minutes, int place) noexcept nogil:
    """The turn times were a guess, so a narrow window may be past, and an earlier truck can wait.

    While a box has no place, the window may be wrong altogether.
    """
    cdef double first, last, doubt = minutes * tuning.DOUBTED_PERCENT / 100
    cdef bint is_doubted = routes.missing or own.first > own.last - doubt
    if is_doubted and below(&routes.rng, tuning.DOUBT_SIDES) < tuning.DOUBTED:
        first, last = own.last - doubt, own.last
        if routes.missing and below(&routes.rng, 2):
            first, last = routes.day.stretches[routes.day.gate[place]].first, own.last + minutes
        own.first = own.last = first + uniform(&routes.rng) * (last - first)
    own.first = smaller(own.first, own.last)


cdef inline double _soonest_start(Day day, const Gap* gap, int place) noexcept nogil:
    cdef int base = gap.kind.base, here = gap.before.last_place
    if place == base:
        return gap.free
    if place == here:
        return (
            gap.free - day.legs[here, base].minutes
            - day.stretches[gap.before.ends.last_stretch].turn
        )
    return gap.free + day.legs[base, place].minutes + link_min(day, base, here, place)


cdef inline double _latest_end(Day day, const Gap* gap, int place, double dwell) noexcept nogil:
    """The last time to enter the last stop."""
    cdef int base = gap.kind.base, there = gap.after.first_place
    if place == base:
        return gap.needed - dwell
    if place == there:
        return gap.needed + day.legs[base, there].minutes
    return gap.needed - dwell - day.legs[place, base].minutes - link_min(day, base, place, there)


cdef void _draw_shape(Routes routes, Load* load, int base) noexcept nogil:
    """An order of a load's tasks: mostly the nearer one next, and the base only at either end."""
    load.shape = APART * (below(&routes.rng, tuning.APART_SIDES) < tuning.STOPS_APART)
    if load.box[1] == NONE:
        return
    if routes.day.boxes[load.box[1]].place[COLLECT] == base:
        load.box[0], load.box[1] = load.box[1], load.box[0]
    cdef int index, side, here = routes.day.boxes[load.box[0]].place[COLLECT]
    cdef int coming[2]
    cdef int there[2]
    coming[0], coming[1] = task_after(routes.day, load.box[0], COLLECT), COLLECT
    for index in range(1, MOST_TASKS):
        if coming[0] > DROP and coming[1] > DROP:
            break
        for side in range(2):
            there[side] = routes.day.boxes[load.box[side]].place[min(coming[side], DROP)]
        if coming[0] > DROP or coming[1] > DROP:
            side = coming[0] > DROP
        elif coming[1] == COLLECT and (coming[0] == DROP or there[1] == base):
            side = 1
        elif there[0] == base or there[1] == base:
            side = there[0] == base
        else:
            side = routes.day.legs[here, there[1]].minutes < routes.day.legs[here, there[0]].minutes
            side ^= below(&routes.rng, tuning.NEXT_TASK_SIDES) < tuning.FARTHER_TASK_NEXT
        load.shape |= side << index
        here, coming[side] = there[side], task_after(routes.day, load.box[side], coming[side])
