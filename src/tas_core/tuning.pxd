# Every tuning number of the core. `tas.search.tuning` has those of the population loop.
#
# A move rolls a die with `_SIDES` sides. Each share below it is a count of those sides, and the
# sides that are left go to the variant that its comment names.

cdef enum:
    # Where a trip goes. The rest: beside a trip at about its own time.
    SPOT_SIDES = 64
    SPOT_ON_EMPTY_TRUCK = 1
    SPOT_ANYWHERE = 23

    # A relocated trip. The rest: it keeps a booking that suits its new place.
    RELOCATE_SIDES = 8
    RELOCATE_BOOKS_ANEW = 1

    # The partner in a swap. The rest: a trip at about the same time.
    SWAP_SIDES = 32
    SWAP_WITH_ANY = 8
    SWAP_BOOKS_ANEW = 1  # of those

    # The second cut of a 2-opt. The rest: before a trip that starts at the first cut.
    CUT_SIDES = 128
    CUT_EMPTY_TRUCK = 2
    CUT_AFTER_TRIP = 30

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

    # Where an unplaced box goes. The rest: in the stead of a trip's load.
    PLACE_SIDES = 4
    PLACE_ON_NEW_TRIP = 1
    PLACE_WITH_PARTNER = 1

    # Whether it takes another along. The rest: it does, if they fit.
    MATE_SIDES = 4
    MATE_NONE = 1

    # The truck of its new trip. The rest: one that is in use.
    NEW_TRIP_SIDES = 16
    NEW_TRIP_ON_EMPTY_TRUCK = 1

    FOCUS_SIDES = 256      # the resolution of the share of moves that start from a late truck
    LEAST_REACH = 2        # trips, in time order, between the two ends of a move
    NEAR_STRETCHES = 4     # stretches tried around a wanted time
    SLIDE_STRETCHES = 3    # stretches that a stop may slide
    SORT_EVERY = 16        # moves per trip between two sorts of the picker's lists
    KEEP_EVERY = 2         # moves per trip between two copies of the best routes
    STAY = 4               # times its tries that a visit to a neighbourhood may last
    SPOTS_PER_TRIP = 100   # places tried for each trip of a truck that is emptied
    SPOTS_PER_BOX = 400    # places tried to force one load in
    IDLEST_WITHIN = 2      # trips by which a truck to empty may be busier than the idlest
    OWN_OUTSET_SIDES = 4   # on all but one, the search for an empty truck tries a known one first

    # The decoder.
    PARTNERS = 24          # lone 20 ft boxes per terminal that still look for a partner
    CANDIDATES = 24        # stretches compared for one booking
    PROFILE = 512          # cells of the fleet's load over the day
    PROFILE_CELL_MIN = 10  # the least minutes in one
    LEVELLING_PASSES = 3   # times that each trip chooses its stretch again
