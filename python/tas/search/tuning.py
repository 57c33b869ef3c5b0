"""Every tuning number of the default method's loop. `tas_core/tuning.pxd` has those of the moves.

Money is stated per typical trip, so that it holds in any currency and at any distance.
"""

from typing import NamedTuple


class Money(NamedTuple):
    """Shares of a typical trip's running cost, of its part of a truck, and of a change's price."""

    running: float = 0.0
    truck: float = 0.0
    change: float = 0.0


class Leeway(NamedTuple):
    """The lateness that costs one temperature, in trips: `fleet` / trucks, within two limits."""

    fleet: float
    least: float
    most: float


# The length of a search.
GENERATIONS = 120
MOVES, MOVES_GROWTH = 2000, 0.65  # a generation makes MOVES * trips ** MOVES_GROWTH moves
LONGER = 3  # each further run has so many times the generations of the last
FEW_TRIPS = 40  # a day with no more gets short runs from fresh chromosomes
AGREEING_RUNS = 4  # short runs that must end at the best plan
AGREEING_RUNS_IF_BOXES_LEFT = 12
MOST_RESTARTS = 16  # runs

# The work of a generation.
# Tries, as shares of a swap's. On a plain day, only unplaced boxes bring on a ruin.
PLAIN_TRIES = {
    "relocate": 0.4, "two_opt": 0.5, "rebook": 0.3, "trade": 0.4, "ruin": 0.05,
}  # fmt: skip
LINKED_TRIES = {
    "relocate": 0.5, "two_opt": 0.7, "rebook": 0.5, "trade": 0.2, "exchange": 1, "regroup": 0.1,
    "place": 0.3, "ruin": 0.05,
}  # fmt: skip
TRIPS_PER_PART = 1500
LEAST_TRUCKS_PER_PART = 20
SPARE_TRUCKS_PER_PART = 4  # of each kind
NEIGHBOURS = 16  # places among which a move looks for a near load

# Lateness. Without a price for each late truck, half a minute of it costs almost nothing, so the
# search builds on it and cannot get rid of it in the end.
LATE_TRUCK = 7.0  # temperatures
RANKED_LATENESS = 0.3  # of its price in the VNS, so that near misses survive selection
CALM, URGENT = 0.25, 0.88  # shares of the moves that start from a late truck, if there is one
LEAST_RUNNING = 0.01  # of a trip's part of a truck, so that free fuel still gives a temperature

# The squeeze.
SQUEEZE_PAIRING = 0.5  # of a swap's tries
SQUEEZE_TEMPERATURE = Money(running=0.01, truck=0.03, change=0.05)
COLD_LEEWAY = Leeway(fleet=0.3, least=0.002, most=0.01)
WARM_LEEWAY = Leeway(fleet=1.5, least=0.008, most=0.035)
FIRST_STEP = 0.05  # of the trucks, emptied at once
SLOW_STEP_DIVISOR, STALLED_STEP_DIVISOR = 2, 3  # of that number, after such an attempt
GAIN = 0.9  # an attempt gains if it cuts its least lateness to this share
LONGEST_SQUEEZE = 0.7  # of the run
PATIENCE = 0.02  # of the run, without a gain
WARM_PATIENCE = 0.05  # of the run, when one trip's minutes late; half as late gets twice as long
HOPELESS_TRIPS = 3  # of lateness, past which the last truck gets no warming
CYCLE_MOVES_PER_TRIP = 1000  # in one warming and cooling
SHORTEST_CYCLE, LONGEST_CYCLE = 4, 30  # generations

# The polish.
POLISH_PAIRING = 2.5  # of a swap's tries
HOT = Money(running=0.05, truck=0.02, change=0.08)
COLD = Money(running=0.0006, truck=0.0006)
FROZEN = 0.1  # of the temperature, at the end of the settling
COOLING_POWER = 1.15  # on the share of the stage that is done; above 1, it stays hot for longer
HOT_LATENESS = 5  # temperatures for one trip's minutes
COLD_LATENESS = Money(running=0.015, truck=1.5)  # for one trip's minutes
URGE_FROM, SETTLE_FROM = 0.55, 0.85  # of the stage
URGE_RISE, URGE_FALL = 1.5, 1.1  # factors, after a late generation and after one on time
MOST_URGE = 100.0  # times the price of lateness
URGE_WARMING_POWER = 0.8  # on the urge, which gives the factor on the temperature
