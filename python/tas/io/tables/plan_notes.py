"""The headers under which the tables of a plan show the user's own columns."""

from tas.io.tables import headers
from tas.io.tables.cells import fold
from tas.model.problem import Problem

_OURS = (
    "action arrive back boxes container containers cut-off deadline dualwith end from leave "
    "price size to type weight why"
)


def note_headers(problem: Problem) -> dict[str, str]:
    """By key of the orders' `notes`. One that could pass for a column of tas gets a prefix."""
    found, taken = {}, set(_OURS.split())
    for key in dict.fromkeys(key for order in problem.orders for key in order.notes):
        header = f"Note: {key}" if headers.recognise(key, headers.PLAN) else key
        while fold(header) in taken:
            header = f"Note: {header}"
        taken.add(fold(header))
        found[key] = header
    return found
