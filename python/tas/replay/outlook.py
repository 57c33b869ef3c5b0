"""A plan's risk, from as many replays as take little time whatever its size."""

from collections.abc import Sequence

from tas.model.bulk import in_bulk
from tas.model.checked_plan import CheckedPlan
from tas.model.deliveries import broken_rules
from tas.model.plan import Plan
from tas.model.problem import Problem
from tas.model.risk import Stakes
from tas.model.timed import TruckDay
from tas.replay.runs import Replay
from tas.replay.simulation import Simulation, simulation

_STOPS_IN_ALL = 1_000_000
_FEWEST_RUNS, _RUNS_TO_REPORT, _RUNS_TO_CHOOSE = 100, 1_000, 4_000
# Replays that chose a plan would flatter it, so the reports have others.
_SEED_TO_REPORT, _SEED_TO_CHOOSE = 0, 1


def stakes_of(result: CheckedPlan) -> Stakes:
    return Stakes.of(result.problem, **result.plan.prices_given)


def outlook(result: CheckedPlan) -> Simulation | None:
    """What the reports say, worked out once. A plan that breaks rules has none."""
    kept: dict[str, Simulation | None] = vars(result)  # as a cached property would keep it
    if "_outlook" not in kept:
        valid = not broken_rules(result)
        kept["_outlook"] = (
            _quick(result, stakes_of(result), _RUNS_TO_REPORT, _SEED_TO_REPORT) if valid else None
        )
    return kept["_outlook"]


def appraisal(result: CheckedPlan, stakes: Stakes) -> Simulation:
    """For a choice between plans."""
    return _quick(result, stakes, _RUNS_TO_CHOOSE, _SEED_TO_CHOOSE)


@in_bulk()
def expected_extras(
    problem: Problem, plan: Plan, days: Sequence[TruckDay], stakes: Stakes
) -> list[float]:
    """For a choice between trucks' days: what each is expected to cost more than on paper."""
    replay = Replay(problem, plan, days, stakes)
    replay.run(runs := _runs(replay, _RUNS_TO_CHOOSE), _SEED_TO_CHOOSE)
    return [float(cost) / runs for cost in replay.day_costs]


@in_bulk()
def _quick(result: CheckedPlan, stakes: Stakes, most_runs: int, seed: int) -> Simulation:
    replay = Replay(result.problem, result.plan, result.report.trucks, stakes)
    return simulation(replay, result.cost.total, _runs(replay, most_runs), seed)


def _runs(replay: Replay, most: int) -> int:
    hours = sum(terminal.closes // 60 for terminal in replay.problem.terminals)
    fitting = round(_STOPS_IN_ALL / max(1, len(replay.calls), hours), -2)
    return min(most, max(_FEWEST_RUNS, int(fitting)))
