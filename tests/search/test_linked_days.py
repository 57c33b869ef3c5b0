"""What embedders rely on holds on days of version 2, and the search chooses its trucks."""

import pytest

import tas
from cases import case, terminal, tiny
from planted import FEATURES, planted_day
from rosters import named_trucks, roster_day
from tangled import tangled_day
from tas.search import tuning


@pytest.mark.parametrize("name", ["shuttle-small", "haulier-small"])
def test_a_seed_gives_one_plan_at_any_thread_count(name, monkeypatch):
    monkeypatch.setattr(tuning, "TRIPS_PER_PART", 50)
    monkeypatch.setattr(tuning, "LEAST_TRUCKS_PER_PART", 5)
    plans = [tas.solve(case(name), generations=6, threads=n, partial=True).plan for n in (1, 3)]
    assert plans[0] == plans[1]


def test_the_core_takes_up_nearly_every_planted_plan_whole():
    """With no minute to spare, a few need a stop or a break that it cannot express."""
    whole = 0
    for problem, planted in (planted_day(seed, spare=0) for seed in range(60)):
        first = tas.solve(problem, initial=planted, generations=0).history[0]
        whole += not first.left_over and first.cost <= tas.check(problem, planted).cost.total + 1e-6
    assert whole >= 59


@pytest.mark.parametrize("seed", range(20))
def test_a_warm_start_from_a_plan_that_the_core_cannot_hold_loses_nothing(seed):
    problem, plan = tangled_day(seed)
    result = tas.solve(problem, initial=plan, generations=5, threads=1)
    assert result.cost.total <= tas.check(problem, plan).cost.total + 1e-6


def interrupt(progress):
    if progress.generation == 3:
        raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("on_progress", "reason"),
    [(lambda progress: progress.generation == 3, "callback"), (interrupt, "interrupted")],
)
def test_a_search_that_is_stopped_gives_its_best_plan(on_progress, reason):
    result = tas.solve(case("open-small"), on_progress=on_progress)
    assert (result.stop_reason, result.report.ok) == (reason, True)
    assert result.history[-1].generation <= 3


def test_the_papers_three_moves_alone_improve_a_day():
    problem, _ = planted_day(0, trucks=8, features=FEATURES, spare=4)
    three = tas.Parameters(moves=("relocate", "swap", "two_opt"))
    result = tas.solve(problem, parameters=three, generations=10, partial=True)
    assert result.history[-1].cost < result.history[0].cost


def test_two_boxes_of_different_types_share_the_last_slot_of_each():
    period = {"start": 0, "end": 60, "quota_by_type": {"x": 1, "y": 1}}
    orders = [{"id": kind, "destination": "Quay", "size": 20, "drop_type": kind} for kind in "xy"]
    problem = tiny(terminals=[terminal(periods=[period]), terminal("Pier")], orders=orders)
    assert tas.solve(problem.replace(fleet={"trucks": 1})).trucks == 1


def test_an_export_and_an_import_share_a_visit():
    orders = [{"id": "OUT", "destination": "Quay"}, {"id": "IN", "origin": "Quay"}]
    result = tas.solve(tiny(orders=[order | {"size": 40} for order in orders]))
    assert (result.report.dual_share, result.report.empty_km) == (1, 0)


@pytest.mark.parametrize(("carbon_per_kg", "group"), [(0, "diesel"), (2, "battery")])
def test_the_price_of_carbon_chooses_the_group(carbon_per_kg, group):
    groups = [
        {"name": "diesel", "trucks": 1},
        {"name": "battery", "trucks": 1, "fixed_cost": 200, "co2_kg_per_l": 0},
    ]
    problem = tiny(fleet={"groups": groups}, prices={"carbon_per_kg": carbon_per_kg})
    assert [day.group for day in tas.solve(problem).report.trucks] == [group]


def test_named_trucks_do_as_well_as_their_groups():
    grouped = case("haulier-small")
    costs = [tas.solve(day, generations=30).cost.total for day in (grouped, named_trucks(grouped))]
    assert costs[1] <= 1.04 * costs[0]


@pytest.mark.parametrize(("trucks", "spare"), [(10, 0.2), (100, 0.2), (100, 0)])
def test_a_roster_is_filled_with_its_own_number_of_trucks(trucks, spare):
    problem = roster_day(trucks, spare=spare)
    stop_there = {"on_progress": lambda best: best.trucks <= trucks and not best.left_over}
    assert tas.solve(problem, **stop_there).trucks == trucks
