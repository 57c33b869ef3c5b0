"""Every tuning number of the default method's loop. `tas_core/tuning.pxd` has those of the moves.

Money is stated per typical trip, so that it holds in any currency and at any distance.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Money(NamedTuple):
    """Shares of a trip's running cost, its part of a truck, a change's price and a miss's."""

    running: float = 0.0
    truck: float = 0.0
    change: float = 0.0
    risk: float = 0.0


class Leeway(NamedTuple):
    """The lateness that costs one temperature, in trips: `fleet` / trucks, within two limits."""

    fleet: float
    least: float
    most: float


class Style(NamedTuple):
    """The numbers that differ between plain days and those on which loads are linked."""

    tries: Mapping[str, float]  # of each neighbourhood, as shares of a swap's
    timed_runs: int  # times GENERATIONS, in the first run under a time limit
    opening: float  # of the run, for a first polish, which gives the pool better days to start from
    polish_pairing: float  # of a swap's tries
    late_truck: float  # temperatures; see `heat`
    urgent: float  # as CALM, in the squeeze and under an urge
    # The squeeze.
    haste: float  # temperatures for one trip's minutes of a shift, at least
    cold_leeway: Leeway
    warm_leeway: Leeway
    hopeless: float  # trips of lateness, past which the last truck gets no warming
    warm_late_truck: float  # temperatures
    warming: Money  # added to the temperature, when it is warm
    cooling: float  # of a cycle; it is warm for the rest
    cooling_power: float  # on the warmth; below 1, it stays warm for longer
    quench: float  # times the prices of lateness, at the end of a cycle
    cycle_growth: int  # each cycle has so many times the generations of the last
    warm_patience: float  # of the run, when one trip's minutes late; half as late gets twice that
    # The polish.
    hot: Money
    cold: Money
    hot_lateness: float  # temperatures for one trip's minutes
    cold_lateness: Money  # for one trip's minutes
    urge_from: float  # of the stage
    urge_warming: float  # the power of the urge that gives the factor on the temperature
    # The broods. The first is as long as the exploring before it.
    stiffness: Money  # see the core's `pool`
    moves_per_kind: int  # of box, that the search must afford to breed at all
    cells: int  # of a shift, in a scout's tables
    exploring: float  # of the rest of the run, at most
    covering: float  # of a brood's length, as is the next
    annealing: float
    growth: float  # of that length, from one brood to the next, while a truck may be saved
    breeding: float  # of the run, at most
    kept: tuple[float, ...]  # shares of its days that a child may inherit
    cooled: tuple[float, ...]  # shares of the cooling that its polish may pass over
    bred_cooled: float  # and that the last polish does
    sunk: float  # of a truck's cost, once none can be saved


PLAIN = Style(
    # Only unplaced boxes bring on a ruin.
    tries={"relocate": 0.4, "two_opt": 0.5, "rebook": 0.3, "trade": 0.4, "ruin": 0.5},
    timed_runs=1,
    opening=0.0,
    polish_pairing=2.5,
    late_truck=7.0,
    urgent=0.88,
    haste=0.0,
    cold_leeway=Leeway(fleet=0.3, least=0.002, most=0.01),
    warm_leeway=Leeway(fleet=1.5, least=0.008, most=0.035),
    hopeless=3,
    warm_late_truck=7.0,
    warming=Money(),
    cooling=0.5,
    cooling_power=1.0,
    quench=1.0,
    cycle_growth=1,
    warm_patience=0.05,
    hot=Money(running=0.05, truck=0.02, change=0.08),
    cold=Money(running=0.0006, truck=0.0006),
    hot_lateness=5,
    cold_lateness=Money(running=0.015, truck=1.5),
    urge_from=0.55,
    urge_warming=0.8,
    stiffness=Money(running=0.018, truck=0.06),
    moves_per_kind=150,
    cells=1000,
    exploring=0.16,
    covering=1.8,
    annealing=0.2,
    growth=2.5,
    breeding=0.85,
    kept=(0.0, 0.3),
    cooled=(0.4, 0.7),
    bred_cooled=0.55,
    sunk=0.98,
)
LINKED = Style(
    tries={
        "relocate": 0.3,
        "two_opt": 1.5,
        "rebook": 0.7,
        "trade": 0.2,
        "reflow": 1.5,
        "regroup": 0.1,
        "place": 0.2,
        "ruin": 0.3,
    },
    timed_runs=3,
    opening=0.06,
    polish_pairing=0.7,
    late_truck=6.0,
    urgent=0.5,
    haste=35.0,
    cold_leeway=Leeway(fleet=0.15, least=0.002, most=0.007),
    warm_leeway=Leeway(fleet=2.4, least=0.02, most=0.12),
    hopeless=6,
    warm_late_truck=0.7,
    warming=Money(running=0.04),
    cooling=1.0,
    cooling_power=0.5,
    quench=15.0,
    cycle_growth=4,
    warm_patience=0.4,
    hot=Money(running=0.06, truck=0.03, change=0.08),
    cold=Money(running=0.015, truck=0.002),
    hot_lateness=15,
    cold_lateness=Money(running=5, truck=5),
    urge_from=0.5,
    urge_warming=0.0,
    stiffness=Money(running=0.014, truck=0.045),
    moves_per_kind=2500,
    cells=170,
    exploring=0.15,
    covering=1.4,
    annealing=0.8,
    growth=1.0,
    breeding=0.55,
    kept=(0.0, 0.4, 0.7),
    cooled=(0.3, 0.6),
    bred_cooled=0.35,
    sunk=0.0,
)
# What differs from either when risk has a price.
RISKY: dict[str, Any] = {
    "timed_runs": 3,
    "polish_pairing": 1.0,
    "hot": Money(running=0.05, truck=0.02, change=0.08, risk=0.1),
    "cold": Money(running=0.005, truck=0.002, risk=0.01),
    "hot_lateness": 25,
    "cold_lateness": Money(running=4, truck=4, risk=1),
}

# The first plan.
FEW_LEFT = 0.005  # of a linked day's boxes, which the search places sooner than a second decoding

# The length of a search.
GENERATIONS = 120
MOVES, MOVES_GROWTH = 2000, 0.65  # a generation makes MOVES * trips ** MOVES_GROWTH moves
LONGER = 3  # each further run has so many times the generations of the last
FEW_TRIPS = 40  # a day with no more gets short runs from fresh chromosomes
AGREEING_RUNS = 4  # short runs that must end at the best plan
AGREEING_RUNS_IF_BOXES_LEFT = 12
MOST_RESTARTS = 16  # runs

# The work of a generation.
CHAINS = 2  # individuals in a long anneal or cover
MOST_PLACES = 16  # of a rushed run, however many threads; their pools are merged in turn
MOVE_NS = 200  # about what a move takes, to weigh it against other work and a time limit
FEWEST_GENERATIONS = 24  # under a short limit they shrink, so that so many fit
TRIPS_PER_PART = 1500
LEAST_TRUCKS_PER_PART = 20
SPARE_TRUCKS_PER_PART = 4  # of each kind
REFLOWED_LOADS = 4.0  # per truck; longer days get fewer reflows, by the square
NEIGHBOURS = 16  # places among which a move looks for a near load

# The market. A day that is past one of these limits has none.
MOST_PRICED_KINDS = 30_000  # of box
MOST_PRICED_STRETCHES = 6000
MOST_PRICED_PLACES = 1000
MOST_PRICED_LOADS = 60  # per truck
KINDS_IN_ONE_POOL, KINDS_PER_PRICED_PART = 3500, 2000
FEWEST_BRED_MOVES = 300_000  # that a search of more than FEW_TRIPS must afford
PLACES_PER_TABLE = 80  # so many double the moves that a linked day must afford
CEILING, URGENT_CEILING = 3, 12  # trucks with a trip each: the most that a box is priced at
LACKING = 0.5  # of its ceiling, for a box that a child lacks
FIRST_PRICES = 0.9  # of what the boxes cost in the first plan
PRICED_FLEET = 2  # times the first plan's trucks; any more change nothing
EXACT_CELLS = 3  # times as many, at most, for tables in which every time is exact
EXACT_CELLS_IF_STEADY = 12  # if no turn time changes, so that only exact sums fill a shift
SETTLED = 2e-4  # of the pool's cost, over the last third of the exploring

# The broods.
EXPLORING_AGAIN = 0.2  # before each further one, as a share of its length
EXPLORING_FOR_FLEET = 0.6  # the same, in a pool whose trucks are paid for
FLEET_SLACK = 0.01  # of the trucks: with less to spare, no such pool is made
SHORTEST_BROOD = 1 / 3  # of its length, if the breeding has no room for more
INHERITED_LUCK = 1.0  # against a day's rank by price, which runs from 0 to 1
FEWEST_NEW_DAYS = 4
BARREN = 2  # broods in a row without a gain
WORTHWHILE = 2e-5  # of the cost
TRUCK_DOUBT, COST_DOUBT = 0.15, 0.03  # trucks by which the pool's two figures may be too high
TRUCK_TRUST = 0.99  # the figure for trucks settles later than that for the cost
WHOLE_DAYS_LOSS = 0.08  # trucks; a second run is not worth its time with less to spare
BRED_LATENESS = 3  # times the price of a truck's minute
IDLE_REBATE = 0.8  # of a truck, for one that is nearly empty
COPY = 0.1  # of its days: an individual with no more of its own is a copy
LEAST_WEIGHT, LEARNING = 0.1, 0.4  # of a setting in a roulette, and of its last outcome

# Lateness.
RANKED_LATENESS = 0.3  # of its price in the VNS, so that near misses survive selection
CALM = 0.25  # the share of the moves that start from a late truck, if there is one
MOST_RISK = 4  # times a trip's cost: a higher price makes the search no hotter
LEAST_RUNNING = 0.01  # of a trip's part of a truck, so that free fuel still gives a temperature

# The rostering.
FIXED_TIME = 0.25  # trips: a box with a window no wider has a fixed time
FIXED_BOXES = 0.8  # the share of such boxes that makes a day a roster
ROSTER_PATIENCE, LONGEST_ROSTERING = 0.3, 0.6  # of the run

# The squeeze.
SQUEEZE_PAIRING = 0.5  # of a swap's tries
SQUEEZE_TEMPERATURE = Money(running=0.01, truck=0.03, change=0.05)
SQUEEZE_SKIPS = 4.0  # times their price, or it would save a truck by leaving out dearer boxes
GAIN = 0.9  # an attempt gains if it cuts its least lateness to this share
LONGEST_SQUEEZE = 0.7  # of the run
PATIENCE = 0.02  # of the run, without a gain
HOPELESS_AT_ONCE = 5  # trips of lateness, in a run of few generations
CYCLE_MOVES_PER_TRIP = 1000  # in the first warming and cooling
QUENCH_FROM = 0.8  # of a cycle
SHORTEST_CYCLE, LONGEST_CYCLE = 4, 30  # generations

# The sizing.
SIZING_TEMPERATURE = Money(running=0.02, truck=0.01, change=0.05, risk=0.15)
SIZING_LEEWAY = 0.05  # the lateness that costs one temperature, in trips
FIRST_STEP = 0.05  # of the trucks
RACE = 4  # generations
LONGEST_SIZING = 0.5  # of the run

# The polish.
FROZEN = 0.1  # of the temperature, at the end of the settling
COOLING_POWER = 1.15  # on the share of the stage that is done; above 1, it stays hot for longer
BRED_POLISH = 30  # generations, at most, after broods that leave no truck to spare
COOLED_BEFORE_BROODS = 0.8  # the opening need only be on time
SETTLE_FROM = 0.85  # of the stage
URGE_RISE, URGE_FALL = 1.5, 1.1  # factors, after a late generation and after one on time
MOST_URGE = 100.0  # times the price of lateness
