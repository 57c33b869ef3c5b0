# Any load, stop by stop: what it takes and what it costs. A new rule for a stop goes here.

from tas_core.day cimport COLLECT, DROP, LIVE, NONE, Day, Kind
from tas_core.delivery cimport time_delivery
from tas_core.load cimport MOST_TASKS, Load, box_count

cdef struct Task:
    int side  # which of the load's boxes
    int task
    int place
    int stop

cdef struct Stop:
    double first  # the window to enter
    double last
    double unbooked_first  # the window of its boxes alone
    double unbooked_last
    double idle_min
    double live_min
    double share  # of a full load, on leaving
    int place
    int stretch
    int boxes     # dropped or collected

cdef struct Itinerary:
    int task_count
    int stop_count
    Task tasks[MOST_TASKS]
    Stop stops[MOST_TASKS]


# False if this kind of truck may not run the load so. Its tags are for `fit` to judge.
cdef bint list_stops(Day day, const Kind* kind, const Load* load, Itinerary* way) noexcept nogil
cdef bint time_stops(Day day, const Kind* kind, Load* load) noexcept nogil


cdef inline int task_after(Day day, int box, int task) noexcept nogil:
    return DROP if task == COLLECT and day.boxes[box].place[LIVE] == NONE else task + 1


cdef inline void list_tasks(Day day, const Load* load, Itinerary* way) noexcept nogil:
    cdef int side, count = 0
    cdef int coming[2]
    coming[0], coming[1] = COLLECT, DROP + 1 if load.box[1] == NONE else COLLECT
    while coming[0] <= DROP or coming[1] <= DROP:
        side = (load.shape >> count) & 1
        way.tasks[count] = Task(
            side, coming[side], day.boxes[load.box[side]].place[coming[side]], NONE
        )
        coming[side] = task_after(day, load.box[side], coming[side])
        count += 1
    way.task_count = count


cdef inline bint time_load(Day day, const Kind* kind, Load* load) noexcept nogil:
    """Fill in all that follows from the load's decisions. False if it cannot be run."""
    return time_delivery(day, load) if day.plain else time_stops(day, kind, load)


cdef inline bint is_allowed(Day day, int kind, const Load* load) noexcept nogil:
    return (
        day.allowed[kind, day.boxes[load.box[0]].needs]
        and day.allowed[kind, day.boxes[load.box[box_count(load) - 1]].needs]
    )


cdef inline bint fit(Day day, int kind, Load* load) noexcept nogil:
    """Ready a timed load for another kind of truck. False if that kind cannot take it."""
    return is_allowed(day, kind, load) and (
        load.rates == day.kinds[kind].rates or time_stops(day, &day.kinds[kind], load)
    )
