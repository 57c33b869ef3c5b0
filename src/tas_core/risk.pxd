# What delays are expected to add to the cost of a truck's day.
#
# `simulate` draws them. Here only the mean and the variance of the truck's delay are carried from
# step to step, and the delay is taken to have one right-skewed shape (after Clark, 1961).

from tas_core.day cimport Day, Kind
from tas_core.step cimport Step


# The latest start that leaves each of the first stops fair slack. Step 0 is the truck's outset.
cdef double safe_start(Day day, const Step* steps, int count) noexcept nogil
# For steps that have their times, in a shift that began at `began`.
cdef double risk_cost(
    Day day, const Kind* kind, const Step* steps, int count, double began
) noexcept nogil
