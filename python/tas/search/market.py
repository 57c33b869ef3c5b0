"""The pool of trucks' days that the population shares, and the covers that are chosen from it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tas.search import parts, tuning
from tas.search.arrays import NO_LOADS, Arrays, Ints
from tas.search.box_arrays import URGENT
from tas.search.individual import Individual
from tas.search.stage import Setting
from tas_core.catalogue import Catalogue
from tas_core.cover import Cover, guess_prices
from tas_core.day import Day
from tas_core.inserting_decoder import insert_all
from tas_core.pool import Pool
from tas_core.routes import Routes
from tas_core.scout import Scout
from tas_core.seats import Seats


class Mating(NamedTuple):
    """A child takes about the share `kept` of its days from `first`, and may choose the mate's."""

    first: Individual
    mate: Individual
    kept: float


class Program(NamedTuple):
    """A pool as an integer program: see the core's `Pool.program`. `first` is a known cover."""

    costs: NDArray[np.float64]
    matrix: tuple[Ints, Ints, Ints]
    limits: tuple[Ints, Ints]
    first: Ints
    loads: list[Ints]


def has_market(setting: Setting, first: Individual, moves: float) -> bool:
    """A day's cost must not depend on its truck's name or on its slack, and the tables must fit.

    The search must also afford enough `moves` for the prices to settle.
    """
    arrays, terms = setting.arrays, setting.arrays.terms
    tables = 1 if arrays.plain else 1 + len(arrays.legs) / tuning.PLACES_PER_TABLE
    needs = setting.style.moves_per_kind * len(arrays.boxes) * tables
    return (
        moves >= max(needs, tuning.FEWEST_BRED_MOVES if first.size > tuning.FEW_TRIPS else 0)
        and terms.holdings is None
        and terms.appointments
        and terms.stakes is None
        and len(arrays.boxes) <= tuning.MOST_PRICED_KINDS
        and len(arrays.stretches) <= tuning.MOST_PRICED_STRETCHES
        and len(arrays.legs) <= tuning.MOST_PRICED_PLACES
        and len(first.loads) <= tuning.MOST_PRICED_LOADS * first.trucks
    )


class Market:
    """Each place in the population works on a copy of the pool, with a scout of its own.

    With a `part`, it knows only that part's boxes, trucks and slots. With `sunk`, it has only as
    many trucks as `first`, and that share of the cheapest one's cost is not charged for any.
    """

    def __init__(
        self, setting: Setting, first: Individual, part: parts.Part | None = None, sunk: float = 0.0
    ) -> None:
        arrays, self._style, scales = setting
        self._arrays, self._part = arrays, part
        ids, self._quotas, most_fresh = arrays.fleet.ids, arrays.quotas, arrays.fleet.most_fresh
        if part is not None:
            ids, _, _, self._quotas, most_fresh = part
        genes = np.concatenate([first.loads[:, 1:3].ravel(), first.unplaced])
        self._counts = np.bincount(genes[genes >= 0], minlength=len(arrays.boxes)).astype(np.intc)
        crews: dict[tuple[int, float], int] = {}
        alike = zip(
            arrays.outsets["kind"].tolist(), arrays.outsets["fixed_cost"].tolist(), strict=True
        )
        of_outset = np.array([crews.setdefault(crew, len(crews)) for crew in alike], np.intc)
        self._crew_of = of_outset.take(np.arange(ids[-1] + 1), mode="clip")
        wanted = tuning.PRICED_FLEET * (first.trucks + len(first.unplaced))
        self._most_trucks = min(first.trucks if sunk else wanted, most_fresh)
        self._crews = [
            ids[self._crew_of[ids] == crew][: self._most_trucks] for crew in range(len(crews))
        ]
        self.dearest_truck = max(cost for _, cost in crews)
        self.cheapest_truck = min(cost for _, cost in crews)
        self._day = arrays.day_with(truck_rebate=sunk * self.cheapest_truck) if sunk else arrays.day

        boxes, trip = arrays.boxes, self.dearest_truck + scales.running
        self._ceilings = np.select(
            [boxes["rank"] > URGENT, boxes["rank"] > 0],
            [tuning.URGENT_CEILING * trip, tuning.CEILING * trip],
            boxes["skip_cost"],
        )
        scales = scales._replace(truck=(1 - sunk) * scales.truck)
        guess = guess_prices(self._priced(first), scales.truck + scales.running)
        self._guess = np.minimum(tuning.FIRST_PRICES * guess, self._ceilings)
        self._stiffness = scales.money(self._style.stiffness)
        self._cell_min = _cell_minutes(arrays, self._style.cells)
        self._pool = self._new_pool()
        # About the least cost and its trucks, if days could be split. It is no bound.
        self.estimate = first.cost, float(first.trucks)
        self._covers: dict[int, tuple[Pool, Cover]] = {}

    def charged(self, one: Individual) -> float:
        """Its cost with the boxes that it lacks, which the VNS may yet place."""
        boxes = one.unplaced[self._arrays.boxes["rank"][one.unplaced] > 0]
        return one.cost + tuning.LACKING * float(self._ceilings[boxes].sum())

    def worth_of_days(self, one: Individual) -> NDArray[np.float64]:
        """What the boxes of each of its trucks are priced at."""
        prices, trucks = np.append(self._pool.prices(), 0.0), one.loads[:, 0]
        worth = np.bincount(trucks, prices[one.loads[:, 1]] + prices[one.loads[:, 2]])
        return worth[np.bincount(trucks) > 0].astype(float)

    def explore(self, place: int, donor: Individual | None, work: int, seed: int) -> None:
        """Look for days, after taking those of a donor. `merge` must follow."""
        cover = self._fresh_cover(place, seed)
        if donor is not None:
            cover.gather(self._priced(donor))
        cover.explore(work)

    def merge(self, places: int) -> None:
        self._pool.blend([self._covers[place][0] for place in range(places)])
        self.estimate = self._pool.estimate()

    def conceive(self, place: int, mating: Mating, seed: int) -> None:
        """Begin a child. The better a day pays at the prices, the likelier it is inherited."""
        cover, (first, mate, kept) = self._fresh_cover(place, seed), mating
        if not kept:
            return
        if mate is not first:
            cover.gather(self._priced(mate))
        columns, reduced = cover.gather(self._priced(first))
        ranks = reduced.argsort(kind="stable").argsort() / max(len(reduced), 1)
        luck = tuning.INHERITED_LUCK * np.random.default_rng(seed).random(len(ranks))
        most = min(round(kept * first.trucks), max(first.trucks - tuning.FEWEST_NEW_DAYS, 0))
        cover.inherit(columns[np.argsort(ranks + luck)[:most]])

    def advance(self, place: int, work: int, done: float) -> None:
        self._covers[place][1].advance(work, done)

    def child(self, place: int, seed: int) -> Individual:
        """The chosen days, with the boxes that they leave put in their cheapest places."""
        loads, crews, left = self._covers[place][1].plan()
        trucks = np.empty(len(crews), np.intc)
        for crew in set(crews.tolist()):
            own = crews == crew
            trucks[own] = self._crews[crew][: own.sum()]
        loads[:, 0] = trucks[loads[:, 0]]
        unplaced = np.arange(len(left), dtype=np.intc).repeat(left)
        must_go = self._arrays.boxes["rank"][unplaced] > 0
        routes = self._routes(Individual(loads, unplaced[must_go], 0, 0.0, len(trucks)), seed)
        insert_all(routes)
        child = Individual.of(routes)
        if must_go.all():
            return child
        unplaced = np.concatenate([child.unplaced, unplaced[~must_go]])
        return Individual.of(self._routes(child._replace(unplaced=unplaced)))

    def program(self, best: Individual) -> Program:
        """Every box is to be covered, by the pool's days and those of this plan."""
        columns, _ = self._fresh_cover(0, 0).gather(self._priced(best))
        costs, matrix, most, loads = self._covers[0][0].program()
        least = most * (np.arange(len(most)) < len(self._arrays.boxes))
        first = np.bincount(columns[: len(columns) * (not best.missing)], minlength=len(costs))
        return Program(costs, matrix, (least, most), first.astype(np.intc), loads)

    def _priced(self, one: Individual) -> Routes:
        """At the pool's prices for trucks."""
        return self._routes(one, day=self._day)

    def _routes(self, one: Individual, seed: int = 0, day: Day | None = None) -> Routes:
        part = self._part or parts.whole(self._arrays, one)
        part = part._replace(loads=one.loads, unplaced=one.unplaced)
        return Routes(day or self._arrays.day, *part, seed)

    def _new_pool(self) -> Pool:
        return Pool(
            self._day,
            self._counts,
            self._quotas,
            np.array([len(crew) for crew in self._crews], np.intc),
            self._most_trucks,
            self._guess,
            self._ceilings,
            self._stiffness,
        )

    def _fresh_cover(self, place: int, seed: int) -> Cover:
        arrays = self._arrays
        if place not in self._covers:
            pool = self._new_pool()
            empty = NO_LOADS, arrays.genes[:0], seed, arrays.fleet.ids[:1]
            offers = Seats(pool) if arrays.plain else Catalogue(pool, arrays.routes(*empty))
            one_each: Ints = np.array([crew[:1].sum() for crew in self._crews], np.intc)
            scout = Scout(offers, one_each, self._cell_min)
            self._covers[place] = pool, Cover(scout, self._crew_of, int(self._counts.sum()))
        cover = self._covers[place][1]
        cover.start(self._pool, seed)
        return cover


def _cell_minutes(arrays: Arrays, cells: int) -> float:
    """A shift has about so many cells, or a few times more if that makes every time exact."""
    gates, shift = arrays.gate_stretches, float(arrays.fleet.kinds["max_shift"].max())
    hours = np.ptp([gates["first"].min(), gates["last"].max()]) if len(gates) else 24 * 60
    cell = max(min(shift, float(hours)), 1.0) / cells
    if not arrays.plain or shift > hours:
        return cell
    legs, loading = arrays.legs["minutes"], arrays.problem.yard.loading_min
    trips = loading + legs[0, gates["place"]] + gates["turn"] + legs[gates["place"], 0]
    common = math.gcd(*np.rint(np.append(trips, shift) * 1e4).astype(int).tolist()) / 1e4
    is_steady = len({*gates[["place", "turn"]].tolist()}) == len({*gates["place"].tolist()})
    finer = tuning.EXACT_CELLS_IF_STEADY if is_steady else tuning.EXACT_CELLS
    return common if common * finer >= cell else cell
