# Every tuning number of the core. `tas.search.tuning` has those of the population loop.
#
# A move rolls a die with `_SIDES` sides. Each share below it is a count of those sides, and the
# sides that are left go to the variant that its comment names.

cdef enum:
    # Where a load goes. The rest: beside a load at about its own time.
    SPOT_SIDES = 64
    SPOT_ON_EMPTY_TRUCK = 1
    SPOT_ANYWHERE = 23

    # A relocated load. The rest: it keeps a booking that suits its new place.
    RELOCATE_SIDES = 8
    RELOCATE_BOOKS_ANEW = 1

    # The partner in a swap. The rest: a load at about the same time.
    SWAP_SIDES = 32
    SWAP_WITH_ANY = 8
    SWAP_BOOKS_ANEW = 1  # of those

    # The second cut of a 2-opt. The rest: before a load that starts at the first cut.
    CUT_SIDES = 128
    CUT_EMPTY_TRUCK = 2
    CUT_AFTER_LOAD = 30

    # A rebooking. The rest: anew in its gap. A trip with one stop slides on all of the first three.
    REBOOK_SIDES = 8
    SLIDE_SECOND_STOP = 2
    SLIDE_FIRST_STOP = 2
    SLIDE_BOTH_STOPS = 2

    # The 20 ft load to pair anew. The rest: a lone or a split one.
    PAIRED_SIDES = 4
    PAIRED_ANY = 1

    # What happens to it. The rest: it mixes with a load for the same gate.
    PAIR_SIDES = 16
    PAIR_UNDONE = 1
    PAIR_REVERSED = 1
    PAIR_WITH_ANY_ODD = 3
    PAIR_WITH_NEAR_ODD = 3
    PAIR_WITH_NEAR = 4

    # Where an unplaced box goes. The rest: in the stead of a load.
    PLACE_SIDES = 4
    PLACE_ON_NEW_LOAD = 1
    PLACE_WITH_PARTNER = 1

    # Whether it takes another along. The rest: it does, if they fit.
    MATE_SIDES = 4
    MATE_NONE = 1

    # The truck of its new load. The rest: one that is in use.
    NEW_LOAD_SIDES = 16
    NEW_LOAD_ON_EMPTY_TRUCK = 1

    LASTING_ROLLS = 16     # rolls for which a choice of variant holds
    FOCUS_SIDES = 256      # the resolution of the share of moves that start from a late truck
    LEAST_REACH = 2        # loads, in time order, between the two ends of a move
    NEAR_STRETCHES = 4     # stretches tried around a wanted time
    SLIDE_STRETCHES = 3    # stretches that a stop may slide
    SORT_EVERY = 16        # moves per load between two sorts of the picker's lists
    KEEP_EVERY = 2         # moves per load between two copies of the best routes
    STAY = 4               # times its tries that a visit to a neighbourhood may last
    SPOTS_PER_LOAD = 100   # places tried for each load of a truck that is emptied
    SPOTS_PER_BOX = 400    # places tried to force one load in
    IDLEST_WITHIN = 2      # loads by which a truck to empty may be busier than the idlest
    OWN_OUTSET_SIDES = 4   # on all but one, the search for an empty truck tries a known one first

    # The decoder.
    PARTNERS = 24          # lone 20 ft boxes per terminal that still look for a partner
    CANDIDATES = 24        # stretches compared for one booking
    PROFILE = 512          # cells of the fleet's load over the day
    PROFILE_CELL_MIN = 10  # the least minutes in one
    LEVELLING_PASSES = 3   # times that each load chooses its stretch again

    # The threads.
    SPINS = 20000          # times that one asks for its next task before it sleeps: under 1 ms

    # The risk.
    SKEW_PERCENT = 35      # the sigma of the lognormal shape that a truck's delay is given
    SAFE_TENTHS = 20       # of a standard deviation: the slack that an earlier start is to buy

    # On days that are not plain, from here on.
    # How the other end of a move is drawn. The rest: as on a plain day.
    PARTNER_SIDES = 4
    PARTNER_BY_PLACE = 3

    # The time of a load that is drawn by place. The rest: about the move's.
    WHEN_SIDES = 4
    WHENEVER = 1

    # A load that could share a neighbour's stop. The rest: it books that stop's stretch.
    DUAL_SIDES = 8
    DUAL_DECLINED = 1

    # A stop after a load's first. The rest: it is booked for when the truck can be there.
    LATER_SIDES = 32
    LATER_STOP = 1

    # A load's start in its gap. The rest: late. At either end of a day, early and late are one.
    AIM_SIDES = 8
    AIM_ANY_TIME = 2
    AIM_EARLY = 3

    # A load with a narrow window, or any while boxes are missing. The rest: it starts within that.
    DOUBT_SIDES = 4
    DOUBTED = 1
    DOUBTED_PERCENT = 20  # of its minutes, by which it may start earlier

    # Tasks at one place. The rest: they share a stop where they can.
    APART_SIDES = 8
    STOPS_APART = 1

    # Which of a pair's boxes is served next. The rest: the nearer.
    NEXT_TASK_SIDES = 4
    FARTHER_TASK_NEXT = 1

    # A rebooking. The rest: a string is booked anew in its gap.
    RETIME_SIDES = 32
    RELINK = 2
    RESHAPE = 2
    SLIDE_VISIT = 20
    SHIFT_STRING = 5

    # A ruin. The rest: strings of loads.
    RUIN_SIDES = 16
    RUIN_WHOLE_DAY = 1

    # A pair in a ruin. The rest: it stays together.
    SPLIT_SIDES = 4
    SPLIT_PAIR = 1

    # The order in which a ruin's loads go back. The rest: at random.
    ORDER_SIDES = 4
    LONGEST_FIRST = 2

    # A place that a ruin's load could take. The rest: it is tried.
    BLINK_SIDES = 64
    BLINK = 1

    # A move that needs new bookings. The rest: it gets them only if it looks promising.
    OUTLOOK_SIDES = 32
    BOOKED_UNSEEN = 1

    # A reflow. The rest: two trucks exchange strings.
    REFLOW_SIDES = 64
    REFLOW_ONE_DAY = 8
    REFLOW_ONTO_EMPTY_TRUCK = 1
    REFLOW_TAILS = 16

    HOPED_PERCENT = 15       # at most, of a load's minutes, that quicker gates might save
    HOPED_PERCENT_OF_DAY = 3
    LONGEST_REBOOKING = 6    # loads
    PLACE_REACH_DIVISOR = 8  # a draw by place reaches this part of its loads either way in time
    LONGEST_EXCHANGE = 3     # loads, before the other half of a dual is added
    LONGEST_SHIFT_MIN = 90   # by which a string is moved in time
    RUINED_TRUCKS = 3        # at most
    RUINED_STRING = 3        # loads, at most
    RUIN_TAKES_BOXES = 2     # unplaced ones, at most
    MOVES_PER_RUIN = 50      # single moves that take about as long
    RUINS_IF_MISSING = 6     # times as many, while a box that must go has no place
    RUIN_SPOTS = 8           # places on other trucks that each of its loads tries
    ROSTER_PATIENCE = 2      # tries for each pair of trucks, before a roster goes back
    FREE_TRUCK_DRAWS = 32    # for half of a roster's exchanges, to find a truck that is free
    DECODER_TRUCKS = 16      # the newest trucks, and as many others, that a box tries
    LOOKED_AT = 256          # of the first boxes that are left, and as many others, to fill a day
    SHORTLIST = 12           # of those, that are booked before the day counts as full
    LAST_WASTE_PERCENT = 25  # of a box's minutes: how much better the last must fit than the first
    DECODER_ATTEMPTS = 8     # at a truck of its own
    EMPTY_TRUCK_DRAWS = 8    # among trucks that are not alike

    # The pool. A stiffness is the price that a box gains when all of its kind are lacking.
    ANCHOR_STEP_PERMILLE = 65      # of the way to its price that an anchor goes in a sweep
    FIRST_STEP_PERMILLE = 500      # more at first, and half of that when its youth ends
    YOUTH = 6                      # sweeps, and YOUTH_KINDS / (kinds of box + FEW_KINDS) more,
    YOUTH_KINDS = 3500             # since few rows settle sooner, and so bear longer steps
    FEW_KINDS = 12
    LIMIT_STIFFNESS_PERCENT = 70   # of a box's, for a quota or a crew
    NEAR_PERCENT = 25              # of a stiffness: idle days that are dearer get every other sweep
    KEPT_STIFFNESSES = 2           # idle days that are dearer are dropped
    KEPT_STIFFNESSES_IF_LINKED = 10

    # A cover.
    SEARCH_PER_SWEEPS = 4          # times the work of the sweeps that follow it
    MOST_SWEEPS = 5                # in a round
    ROUND_NS = 500                 # the least work that a round counts for
    ROUNDS_PER_TIDY = 4
    SETTLING_PERCENT = 35          # of the work, before a child that has inherited days chooses any
    CHOOSING_POWER_TENTHS = 16     # on the work to come; above 10, the last days get more of it
    BITE_PERCENT = 30              # of the boxes left, at most, on one set of prices
    ROUNDS_PER_BITE = 2
    OVERRUN = 2                    # times its work, past which it catches up without a scout
    LEAST_SHARE_PERCENT = 10       # for any day of a bite but its first
    SHARES_PER_COPY = 8            # a day with a large share is chosen several times at once
    EMPTY_CHOICES = 3              # before the boxes that are left are given up

    # A scout.
    SHIFTS = 9                     # tried on one list of offers
    DAYS_PER_SHIFT = 9
    FAILURES_PER_SHIFT = 2
    PLACES_PER_MORE_DAYS = 80      # since their tables take longer, fewer shifts get more days
    FAILURES_IF_NO_SHIFT = 6
    END_SHIFT_PERCENT = 5          # of the shifts are the day's first, and as many its last
    OFFERS_TRIED = 12              # for each load of a day
    BRANCHES = 3                   # of those, that are followed
    BACKTRACKS = 6                 # in all, for one day
    BACKTRACKS_IF_LINKED = 60
    SLIP_PERCENT = 50              # of a stiffness: an offer so much dearer competes again
    WORTH_KEEPING_PERCENT = 5      # of a stiffness: the reduced cost up to which a day is added
    HOPE_PERCENT = 10              # of a stiffness, by which the table may be too gloomy
    MOST_CELLS = 65536             # of its tables
    BLOCK_MIN = 40                 # at most, unless there would be too many
    MOST_BLOCKS = 64
    FEWEST_BLOCK_CELLS = 8
    HUBS = 12                      # terminals to which an empty truck may go from anywhere

    # The offers.
    BIDS = 32                      # boxes, from light to heavy, that compete for a seat
    SECOND_STOP_WAIT_MIN = 15      # at most, in a seat
    LOADS_PER_BOX = 60             # in a catalogue; a 20 ft box has as many again for its pairs
    LOADS_TO_SPARE = 200
    BOOKING_STEP_MIN = 20          # between the times for which a lone box is booked
    PAIRS_PER_TWENTY = 2           # drawn for each list of offers
    PAIR_TRUCK_PERCENT = 70        # of its share of a truck that a pair must pay, to be kept
    RIVALS = 3                     # of which the poorest gives way to a new load
