import math
from collections import Counter

import numpy as np
import pytest

import tas
from cases import case, random_problem, terminal, tiny
from tas.search.adaptive import adapt
from tas.search.arrays import Arrays
from tas.search.paper import TABLE_4, decoder_for, random_genes
from tas.search.selection import draw_rank
from tas.search.terms import Terms

FAN = tas.example("fan2019")
SMALL = tas.Parameters(population=20)
PLAIN = ("travel", "shared_quota", "gaps", "small_fleet")


def test_it_beats_the_printed_cost_and_keeps_the_sizes_apart():
    result = tas.solve(FAN, method="paper", generations=60, parameters=SMALL)
    assert result.report.ok
    assert result.cost.total <= 66_642.83
    for day in result.report.trucks:
        assert len({trip.visits[0].orders[0].size for trip in day.trips}) == 1


def test_the_adaptive_strategies_follow_the_formulas():
    assert adapt(TABLE_4, 0)[1:4] == pytest.approx((0.8 / math.e, 10, 0.7))
    assert adapt(TABLE_4, 0.25)[1:4] == pytest.approx((0.8 * math.exp(-0.75), 70, 0.825))
    assert adapt(TABLE_4, 1)[1:4] == pytest.approx((0.8, 130, 0.95))


def test_selection_draws_ranks_from_half_a_normal():
    rng = np.random.default_rng(0)
    ranks = np.array([draw_rank(700, rng) for _ in range(20_000)])
    assert (ranks.min(), ranks.max() <= 699) == (0, True)
    assert np.mean(ranks < 233) == pytest.approx(0.6827 / 0.9973, abs=0.01)


def test_it_stops_after_a_tenth_of_the_generations_without_gain():
    seen = []
    result = tas.solve(tiny(), method="paper", parameters=SMALL, on_progress=seen.append)
    assert (result.stop_reason, len(seen)) == ("converged", 80)


def test_rules_that_it_cannot_honour_are_named():
    with pytest.raises(tas.InputError, match="ready, due, weight_t, max_shift_min, partial"):
        tas.solve(case("depot-small"), method="paper", partial=True)


@pytest.mark.parametrize("seed", range(40))
def test_the_vns_reports_what_a_fresh_decoding_costs(seed):
    problem = random_problem(seed, 18, [o for at, o in enumerate(PLAIN) if seed >> at & 1])
    arrays = Arrays(problem, Terms(appointments=seed % 3 > 0))
    genes = random_genes(arrays, np.random.default_rng(seed))
    found = decoder_for(arrays).improve(
        genes, rounds=2, tries=[20, 20, 20], reach=9, temperature=5, seed=seed
    )
    _, unplaced, _, cost, _ = decoder_for(arrays).decode(genes)
    assert found == pytest.approx((len(unplaced), cost))
    if arrays.terms.appointments:
        chromosome = tas.Chromosome(problem, arrays.boxes["gate"][genes].tolist())
        assert chromosome.decode().cost.total == pytest.approx(cost)


def test_a_move_decodes_both_parts_only_where_the_sizes_share_a_quota():
    days = FAN, random_problem(0, 18, ["shared_quota"])
    assert [decoder_for(Arrays(day, Terms())).shares_quota for day in days] == [False, True]


def test_a_chromosome_decoded_by_hand():
    periods = [{"start": 0, "end": 200, "quota_40": 1}, {"start": 200, "end": 260}]
    wanted = {("Quay", 40): 3, ("Quay", 20): 1, ("Pier", 20): 1}
    problem = tiny(
        terminals=[terminal(periods=periods), terminal("Pier")],
        orders=[
            {"id": f"{name}{size}", "terminal": name, "size": size, "count": count}
            for (name, size), count in wanted.items()
        ],
    )
    plan = tas.Chromosome(problem, ["Quay", "Quay", 1, "Pier", "Quay"]).decode().plan
    entries = [[[s.enter for s in trip.stops] for trip in truck.trips] for truck in plan.trucks]
    assert entries == [[[35], [200]], [[40, 60]], [[200]]]


def test_the_three_moves():
    start = tas.Chromosome.random(FAN, seed=3)
    genes = list(start.genes)
    assert list(start.relocate(2, 6).genes) == [*genes[:2], *genes[3:7], genes[2], *genes[7:]]
    assert start.relocate(2, 6).relocate(6, 2) == start
    assert start.swap(100, 199).genes[100::99] == (genes[199], genes[100])
    assert list(start.reverse(10, 19).genes) == [*genes[:10], *genes[19:9:-1], *genes[20:]]
    assert Counter(start.genes[:100])["T1"] == 8
    with pytest.raises(tas.InputError, match="one part"):
        start.swap(99, 100)
    with pytest.raises(tas.InputError, match="20 ft part: has 1 gene too few"):
        tas.Chromosome(FAN, genes[:-1])
