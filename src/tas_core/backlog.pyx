"""The boxes that a decoder has yet to place."""

cimport cython
from libc.math cimport INFINITY

import numpy as np

from tas_core cimport tuning
from tas_core.day cimport (
    COLLECT, DROP, LIVE, NEVER, NONE, Box, Day, Kind, Stretch, has_gate, is_terminal
)
from tas_core.rng cimport below
from tas_core.routes cimport Node, head_of, tail_of
from tas_core.span cimport Span, earliest_end, larger, smaller

# A truck's day as the shortlist sees it.
cdef struct Outline:
    const Kind* kind
    const unsigned char* allowed
    int first_place
    int last_place
    double due     # the last time to be at the first place, and the first to leave the last
    double free
    double slack   # by which the whole day may slide
    double room    # minutes left of the shift
    double dawn    # the first time to leave the base
    Job lone       # its box is NONE unless a partner is sought


@cython.final
cdef class Backlog:
    def __init__(self, Routes routes not None):
        cdef Day day = routes.day
        cdef int index, place
        cdef const Stretch* at
        self.routes, self.count = routes, routes.unplaced_count
        self.turns, self.savings = (np.zeros(day.legs.shape[0], np.float32) for _ in "12")
        for place in range(day.legs.shape[0]):
            for index in range(day.gate[place], day.gate[place + 1]):
                at = &day.stretches[index]
                self.turns[place] += at.turn / (day.gate[place + 1] - day.gate[place])
                self.savings[place] = is_terminal(day, place) * (self.turns[place] - at.extra)
        cdef unsigned char[::1] job_bytes = np.empty((self.count + 1) * sizeof(Job), np.uint8)
        self.memory, self.jobs = job_bytes, <Job*>&job_bytes[0]
        for index in range(self.count):
            self.jobs[index] = _job_of(self, routes.unplaced[index])
            self.last_waste += self.jobs[index].minutes / self.count
        self.last_waste *= tuning.LAST_WASTE_PERCENT / 100.0
        routes.unplaced_count = routes.missing = 0

    cdef int pop(self) noexcept nogil:
        while self.first < self.count:
            self.first += 1
            if self.jobs[self.first - 1].box != NONE:
                return self.jobs[self.first - 1].box
        return NONE

    cdef void shortlist(self, int truck, int lone) noexcept nogil:
        """It looks at the first that are left, which have the least choice, and at some others."""
        cdef Outline day = _outline(self, truck, lone)
        if self.passed > self.count - self.first:
            _close_up(self)
        self.picked = 0
        cdef int rest = _look(self, &day, self.first)
        rest += below(&self.routes.rng, max(self.count - rest - tuning.LOOKED_AT, 1))
        _look(self, &day, rest)


cdef Job _job_of(Backlog backlog, int number) noexcept nogil:
    cdef const Box* box = &backlog.routes.day.boxes[number]
    cdef int task, place, here = box.place[COLLECT]
    cdef double first, last, earliest = -NEVER, latest = NEVER, minutes = 0
    for task in range(DROP + 1):
        place = box.place[task]
        if place == NONE or not has_gate(backlog.routes.day, place):
            continue
        minutes += backlog.routes.day.legs[here, place].minutes
        first = backlog.routes.day.stretches[backlog.routes.day.gate[place]].first
        last = backlog.routes.day.stretches[backlog.routes.day.gate[place + 1] - 1].last
        earliest = larger(earliest, larger(box.first[task], first) - minutes)
        latest = smaller(latest, smaller(box.last[task], last) - minutes)
        minutes, here = minutes + (box.live_min if task == LIVE else backlog.turns[place]), place
    return Job(
        number, box.place[COLLECT], box.place[DROP], box.feet, box.needs,
        smaller(earliest, latest), latest, minutes,
    )


cdef Outline _outline(Backlog backlog, int truck, int lone) noexcept nogil:
    cdef Outline day
    cdef const Node* nodes = &backlog.routes.nodes[0]
    cdef const Node* last = &nodes[nodes[tail_of(truck)].prev]
    cdef const Span* span = &last.upto.span
    cdef int kind = backlog.routes.trucks[truck].kind
    day.kind, day.allowed = &backlog.routes.day.kinds[kind], &backlog.routes.day.allowed[kind, 0]
    cdef int base = day.kind.base, there = nodes[nodes[head_of(truck)].next].load.first_place
    day.first_place = base if there == NONE else there
    day.last_place = base if last.load.last_place == NONE else last.load.last_place
    day.due = span.latest + backlog.routes.day.legs[base, day.first_place].minutes
    day.free = earliest_end(span) - backlog.routes.day.legs[day.last_place, base].minutes
    day.slack, day.room = span.latest - span.earliest, day.kind.max_shift - span.minutes
    if day.kind.break_after < day.kind.max_shift:
        day.room -= day.kind.break_min
    day.dawn = earliest_end(&backlog.routes.trucks[truck].outset.span)
    day.lone.box = NONE
    if lone != NONE:
        day.lone = _job_of(backlog, nodes[lone].load.box[0])
        span = &nodes[lone].load.run.span
        day.lone.earliest = larger(day.lone.earliest, span.earliest)
        day.lone.latest = smaller(day.lone.latest, span.latest + day.lone.minutes)
    return day


cdef int _look(Backlog backlog, const Outline* day, int at) noexcept nogil:
    """At some jobs from this one on. Returns where it stopped."""
    cdef int seen = 0
    cdef const Job* job
    cdef double rank, per_place = backlog.last_waste / max(backlog.count - backlog.first, 1)
    while at < backlog.count and seen < tuning.LOOKED_AT:
        job, at = &backlog.jobs[at], at + 1
        if job.box == NONE:
            backlog.passed += 1
            continue
        seen += 1
        if job.feet > day.kind.feet or not day.allowed[job.needs]:
            continue
        rank = per_place * (at - backlog.first)
        if day.lone.box == NONE:
            _offer(backlog, Pick(at - 1, AFTER, rank + _waste_after(backlog, day, job)))
            _offer(backlog, Pick(at - 1, BEFORE, rank + _waste_before(backlog, day, job)))
        elif job.feet == 20:
            _offer(backlog, Pick(at - 1, ALONG, rank + _waste_along(backlog, day, job)))
    return at


cdef inline double _drive(Backlog backlog, int here, int there) noexcept nogil:
    """From leaving one place to entering another, or the same by a shared stop."""
    if here == there:
        return -backlog.savings[here]
    return backlog.routes.day.legs[here, there].minutes


cdef inline double _waste_after(Backlog backlog, const Outline* day, const Job* job) noexcept nogil:
    cdef double empty = _drive(backlog, day.last_place, job.origin), start = day.free + empty
    cdef double home = backlog.routes.day.legs[job.end, day.kind.base].minutes
    cdef double lost = empty + larger(job.earliest - start - day.slack, 0)
    cdef double added = lost + job.minutes + home
    added -= backlog.routes.day.legs[day.last_place, day.kind.base].minutes
    cdef double back = larger(start, job.earliest) + job.minutes + home
    cdef bint fits = (start <= job.latest) & (added <= day.room) & (back <= day.kind.back_by)
    return lost if fits else INFINITY


cdef inline double _waste_before(
    Backlog backlog, const Outline* day, const Job* job
) noexcept nogil:
    cdef double empty = _drive(backlog, job.end, day.first_place)
    cdef double start = day.due - empty - job.minutes
    cdef double out = backlog.routes.day.legs[day.kind.base, job.origin].minutes
    cdef double lost = empty + larger(start - day.slack - job.latest, 0)
    cdef double added = lost + job.minutes + out
    added -= backlog.routes.day.legs[day.kind.base, day.first_place].minutes
    cdef double leaves = smaller(start, job.latest) - out
    cdef bint fits = (start >= job.earliest) & (added <= day.room) & (leaves >= day.dawn)
    return lost if fits else INFINITY


cdef inline double _waste_along(Backlog backlog, const Outline* day, const Job* job) noexcept nogil:
    cdef const Job* lone = &day.lone
    cdef double lost = _drive(backlog, lone.origin, job.origin) + _drive(backlog, lone.end, job.end)
    lost += backlog.turns[job.origin] + backlog.turns[job.end] - job.minutes
    lost += larger(larger(job.earliest - lone.latest, lone.earliest - job.latest), 0)
    return lost if lost < 0 and lost + job.minutes <= day.room else INFINITY


cdef inline void _offer(Backlog backlog, Pick pick) noexcept nogil:
    cdef int at = min(backlog.picked, SHORTLIST - 1)
    if pick.waste >= (backlog.picks[at].waste if backlog.picked == SHORTLIST else INFINITY):
        return
    backlog.picked = at + 1
    while at and backlog.picks[at - 1].waste > pick.waste:
        backlog.picks[at], at = backlog.picks[at - 1], at - 1
    backlog.picks[at] = pick


cdef void _close_up(Backlog backlog) noexcept nogil:
    cdef int index, count = 0
    for index in range(backlog.first, backlog.count):
        backlog.jobs[count] = backlog.jobs[index]
        count += backlog.jobs[index].box != NONE
    backlog.first, backlog.count, backlog.passed = 0, count, 0
