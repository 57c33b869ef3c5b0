"""The time to set aside for turning the best individual into a checked result.

It is measured in the call that needs it, so it follows the machine and what else is running.
"""

from tas.search.arrays import Arrays
from tas.search.individual import Individual

_AUDIT_PER_START = 0.7  # both make a few passes over the orders, the boxes and the periods
_PARTIAL_PER_FULL = 1.5  # its trucks are timed twice, and its causes sought


def finishing_seconds(
    arrays: Arrays, first: Individual, first_seconds: float, partial: bool = False
) -> float:
    """`first` is the plan that the search starts from, which took `first_seconds` to make."""
    stays_partial = partial and first.missing > 0
    if not (stays_partial or arrays.problem.newer_fields or arrays.terms.holdings is not None):
        return _AUDIT_PER_START * (arrays.set_up_seconds + first_seconds)
    from tas.search.rehearsal import records_seconds

    return records_seconds(arrays, first) * (_PARTIAL_PER_FULL if stays_partial else 1)
