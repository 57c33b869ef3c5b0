# The neighbourhoods of the VNS, in the order of their visit.

from tas_core.change cimport Change, begin
from tas_core.loads cimport pair, place, trade
from tas_core.moves cimport rebook, relocate, swap, two_opt
from tas_core.picker cimport Picker
from tas_core.routes cimport Routes

cdef enum:
    RELOCATE, SWAP, TWO_OPT, REBOOK, PAIR, TRADE, PLACE, NEIGHBOURHOODS


cdef inline bint propose(
    Routes routes, Picker picker, int kind, Change* change, double budget
) noexcept nogil:
    """Describe one random move. One that is sure to cost more than `budget` may be dropped."""
    begin(change)
    if kind == RELOCATE:
        return relocate(routes, picker, change)
    if kind == SWAP:
        return swap(routes, picker, change)
    if kind == TWO_OPT:
        return two_opt(routes, picker, change)
    if kind == REBOOK:
        return rebook(routes, picker, change)
    if kind == PAIR:
        return pair(routes, picker, change, budget)
    if kind == TRADE:
        return trade(routes, picker, change)
    return routes.unplaced_count and place(routes, picker, change)
