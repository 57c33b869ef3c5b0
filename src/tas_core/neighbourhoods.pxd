# The neighbourhoods of the VNS, in the order of their visit. A new move goes here.

from tas_core.chains cimport exchange, rebook_string
from tas_core.change cimport Change, Weights, begin
from tas_core.moves cimport rebook_delivery, regroup, relocate, swap, two_opt
from tas_core.pairing cimport pair, trade
from tas_core.picker cimport Picker
from tas_core.placing cimport place
from tas_core.reflow cimport reflow
from tas_core.routes cimport Routes

cdef enum:
    # All before RUIN are one change each. A ruin makes many, and undoes them if need be.
    RELOCATE, SWAP, TWO_OPT, REBOOK, PAIR, TRADE, EXCHANGE, REFLOW, REGROUP, PLACE, RUIN
    NEIGHBOURHOODS


cdef inline bint propose(
    Routes routes, Picker picker, int kind, Change* change, double budget, Weights weights
) noexcept nogil:
    """Describe one random move. One that looks dearer than `budget` may be dropped."""
    begin(change)
    change.budget, change.weights = budget, weights
    if kind == RELOCATE:
        return relocate(routes, picker, change)
    if kind == SWAP:
        return swap(routes, picker, change)
    if kind == TWO_OPT:
        return two_opt(routes, picker, change)
    if kind == REBOOK and routes.day.plain:
        return rebook_delivery(routes, picker, change)
    if kind == REBOOK:
        return rebook_string(routes, picker, change)
    if kind == PAIR:
        return pair(routes, picker, change)
    if kind == TRADE:
        return trade(routes, picker, change)
    if kind == EXCHANGE:
        return not routes.day.plain and exchange(routes, picker, change)
    if kind == REFLOW:
        return not routes.day.plain and reflow(routes, picker, change)
    if kind == REGROUP:
        return regroup(routes, picker, change)
    return routes.unplaced_count and place(routes, picker, change)
