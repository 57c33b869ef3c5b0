"""The expected cost of a day's delays, from their first two moments."""

from libc.math cimport erfc, exp, log, sqrt

from tas_core cimport tuning
from tas_core.day cimport NEVER, NOISE, Stretch, is_terminal
from tas_core.span cimport larger, smaller

cdef enum:
    # The table of tails, in standard deviations from the mean.
    LOWEST = -3
    HIGHEST = 9
    ROWS_PER_DEVIATION = 8
    ROWS = (HIGHEST - LOWEST) * ROWS_PER_DEVIATION + 2

cdef struct Delay:
    double mean
    double variance

# Of the part of a delay that lies past some limit: its chance, its mean, and its mean square.
cdef struct Tail:
    double chance
    double mean
    double square

cdef Tail TAILS[ROWS]


cdef Tail _lognormal_tail(double deviations):
    """For a lognormal delay, shifted and scaled to a mean of 0 and a variance of 1."""
    cdef double sigma = tuning.SKEW_PERCENT / 100.0, scale = sqrt(exp(sigma * sigma) - 1)
    cdef double limit = 1 + scale * deviations
    cdef double z = log(limit) / sigma + sigma / 2 if limit > 0 else -40
    chance, first, second = [erfc((z - power * sigma) / sqrt(2)) / 2 for power in range(3)]
    second *= 1 + scale * scale
    return Tail(
        chance,
        (first - limit * chance) / scale,
        (second - 2 * limit * first + limit * limit * chance) / (scale * scale),
    )


for row in range(ROWS):
    TAILS[row] = _lognormal_tail(LOWEST + row / <double>ROWS_PER_DEVIATION)


cdef inline Tail _past(Delay delay, double deviation, double limit) noexcept nogil:
    cdef double ahead = delay.mean - limit
    if -ahead >= HIGHEST * deviation - NOISE:
        return Tail(0, 0, 0)
    if -ahead <= LOWEST * deviation:
        return Tail(1, ahead, ahead * ahead + delay.variance)
    cdef double at = (-ahead / deviation - LOWEST) * ROWS_PER_DEVIATION
    cdef const Tail* low = &TAILS[<int>at]
    cdef double high = at - <int>at
    return Tail(
        low.chance + high * (low[1].chance - low.chance),
        (low.mean + high * (low[1].mean - low.mean)) * deviation,
        (low.square + high * (low[1].square - low.square)) * delay.variance,
    )


cdef inline double _own_variance(Day day, const Step* step) noexcept nogil:
    """What a step's work, and the drive after it, add."""
    cdef double work = 0 if step.at_base else step.span.minutes - step.drive
    cdef double of_work = day.stakes.site_variance
    if work and is_terminal(day, day.stretches[step.stretch].place):
        of_work = day.stakes.gate_variance
    return work * work * of_work + step.drive * step.drive * day.stakes.drive_variance


cdef double safe_start(Day day, const Step* steps, int count) noexcept nogil:
    cdef double start = NEVER, elapsed = 0, variance = 0, limit
    cdef const Step* step
    cdef int index, at
    for index in range(1, count):
        step = &steps[index]
        if step.rests:
            break
        limit = step.slot_end if day.stakes.miss_price > 0 else NEVER
        for at in range(step.cutoff_count):
            limit = smaller(limit, step.cutoffs[at])
        start = smaller(start, limit - elapsed - tuning.SAFE_TENTHS / 10.0 * sqrt(variance))
        if start + elapsed < step.span.earliest:  # the truck would only wait here
            return step.span.earliest - elapsed
        elapsed, variance = elapsed + step.span.minutes, variance + _own_variance(day, step)
    return start


cdef double risk_cost(
    Day day, const Kind* kind, const Step* steps, int count, double began
) noexcept nogil:
    cdef Delay delay = Delay(0, 0)
    cdef const Step* step
    cdef double cost = 0, rested = steps[1].time if began == steps[1].time else steps[0].time
    cdef double tired
    cdef int index
    for index in range(1, count):
        step = &steps[index]
        tired = rested + kind.break_after - step.time - step.span.minutes
        cost += _enter(day, kind, step, NEVER if step.rests else tired, &delay)
        if step.rests:
            rested = step.time + delay.mean
        elif index == count - 1:
            delay.mean += kind.break_min * _past(delay, sqrt(delay.variance), tired).chance
        delay.variance += _own_variance(day, step)
    cost += delay.mean * kind.shift_price
    cdef double spare = smaller(began + kind.max_shift, kind.back_by) - step.time
    if day.stakes.overtime_price > 0:
        spare -= step.span.minutes
        cost += day.stakes.overtime_price * _past(delay, sqrt(delay.variance), spare).mean
    return cost


cdef inline double _enter(
    Day day, const Kind* kind, const Step* step, double tired, Delay* delay
) noexcept nogil:
    """Turn the delay on arrival into that on leaving, but for the work's own. Returns its cost.

    A driver who is delayed by more than `tired` must take a break first.
    """
    cdef Delay arrival = delay[0]
    if arrival.variance <= NOISE:
        return 0
    # A truck never goes on earlier than planned, and a planned wait takes up delay.
    cdef double deviation = sqrt(arrival.variance), time = smaller(step.time, step.span.latest)
    cdef double spare = larger(step.time - step.arrive - step.rests * kind.break_min, 0)
    cdef double cost = 0, until, slack = step.slot_end - time
    slack = smaller(slack, larger(larger(tired, 0), slack - kind.break_min))
    cdef Tail entry = _past(arrival, deviation, spare)
    cdef int at
    for at in range(step.cutoff_count):
        until = step.cutoffs[at] - time
        until = smaller(until, larger(slack, until - day.stakes.miss_wait))
        cost += day.stakes.cutoff_price * _past(arrival, deviation, spare + until).chance
    if step.unloads and step.span.earliest <= 0:
        return cost

    cdef Tail missed, slipped
    cdef const Stretch* booked
    cdef double longer, both
    if not step.at_base:
        missed = _past(arrival, deviation, spare + slack)
        _add_jump(&entry, missed, slack, day.stakes.miss_wait)
        cost += missed.chance * day.stakes.miss_price
        cost += (entry.mean - arrival.mean) * day.waiting_price
        booked = &day.stretches[step.stretch]
        if step.stretch + 1 < day.gate[booked.place + 1]:
            # Late enough, the truck meets the next hour's queue.
            longer, until = booked[1].turn - booked.turn, booked.turn_ends - time
            slipped = _past(arrival, deviation, spare + until)
            _add_jump(&entry, slipped, until, longer)
            both = smaller(missed.chance, slipped.chance)
            entry.square += 2 * longer * day.stakes.miss_wait * both
            cost += slipped.chance * longer * kind.idle_price
    delay[0] = Delay(entry.mean, larger(entry.square - entry.mean * entry.mean, 0))
    return cost


cdef inline void _add_jump(Tail* entry, Tail past, double limit, double minutes) noexcept nogil:
    """An entry that is delayed past the limit loses so many minutes more."""
    entry.mean += minutes * past.chance
    entry.square += minutes * (2 * (past.mean + limit * past.chance) + minutes * past.chance)
