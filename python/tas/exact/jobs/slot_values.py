"""The worker's side of the search for slots worth asking for: what the model says they save."""

from collections.abc import Callable

from tas.causes.reach import Reach
from tas.exact.catalogue import Catalogue
from tas.exact.network import Network, grid_steps
from tas.exact.program import Program, least_cost_goal
from tas.exact.relaxation import Relaxation, last_of, rounds
from tas.exact.trips import TooLargeError
from tas.model.problem import Problem
from tas.model.quotas import Quota, openings

_MOST_TRIED = 60

Emit = Callable[[tuple[int, tuple[Quota, ...], float]], object]


def value_slots(emit: Emit, problem: Problem, margin: float, extra: int, trucks: int) -> None:
    """Emit (fewest trucks, opening, saving): with `trucks` kept, then with any fraction saved."""
    try:
        catalogue = Catalogue(Reach(problem, margin), relaxed=True, full_periods=True)
        network = Network(catalogue, grid_steps(catalogue)[:2][-1])
    except TooLargeError:
        return
    for fewest in (trucks, 0):
        program = Relaxation().program(network, least_cost_goal(network, fewest))
        if (base := last_of(rounds(program))) is None:
            continue
        rows = {opening: _rows(catalogue, opening, extra) for opening in openings(problem)}
        # No rise saves more than its shadow prices say.
        ceilings = {
            opening: -sum(base.duals[row] * rise for row, rise in rises.items())
            for opening, rises in rows.items()
        }
        for opening in sorted(rows, key=lambda opening: -ceilings[opening])[:_MOST_TRIED]:
            if ceilings[opening] > 1e-6:
                _shift(program, rows[opening], +1)
                if (raised := last_of(rounds(program))) is not None:
                    emit((fewest, opening, (base.value - raised.value) * catalogue.unit))
                _shift(program, rows[opening], -1)


def _rows(catalogue: Catalogue, opening: tuple[Quota, ...], extra: int) -> dict[int, int]:
    """How far each row's limit rises."""
    rises = {catalogue.quotas[quota]: extra for quota in opening if quota in catalogue.quotas}
    terminal, period, field, _ = opening[0]
    if field != "quota_40" and (terminal, period) in catalogue.odd_periods:
        rises[catalogue.odd_periods[terminal, period]] = (extra + 1) // 2
    return rises


def _shift(program: Program, rises: dict[int, int], sign: int) -> None:
    for row, rise in rises.items():
        program.limit_row(row, program.lower[row], program.upper[row] + sign * rise)
