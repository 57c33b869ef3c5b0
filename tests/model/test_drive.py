import pytest

import tas
from cases import random_problem
from tas.model.drive import Drive, delivery


@pytest.mark.parametrize("seed", range(10))
def test_the_short_way_to_time_a_delivery_agrees_with_the_general_one(seed):
    problem = random_problem(seed, 20)
    plan = tas.solve(problem, partial=True, generations=0, threads=1).plan
    orders = {order.id: order for order in problem.orders}
    for trip in (trip for truck in plan.trucks for trip in truck.trips):
        short = delivery(problem, trip, orders)
        general = Drive(problem, problem.fleet_spec, trip, orders).timed(())
        assert (short.visits, short.loaded) == (general.visits, general.loaded)
        assert [load.boxes for load in short.cargoes] == [load.boxes for load in general.cargoes]
        for name in ("depart", "back", "end", "load", "km", "loaded_km", "driving_min", "litres"):
            assert getattr(short, name) == pytest.approx(getattr(general, name))
