"""What it costs to miss fewer slots."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Any, Unpack

from tas.io.files import FilePath
from tas.model.errors import InputError
from tas.model.problem import Problem
from tas.search.options import RunKeywords
from tas.studies.sweep import sweep
from tas.studies.sweep_table import Sweep

MISS_COSTS = (0, 25, 50, 100, 200, 400)
_KEPT = (
    "miss_cost",
    "trucks_mean",
    "cost_mean",
    "road_cost_mean",
    "misses_mean",
    "late_boxes_mean",
    "overtime_min_mean",
)
_LEAST_MISSES = 0.1  # fewer avoided are the replays' noise


def reliability(
    problem: Problem,
    miss_costs: Iterable[float] = MISS_COSTS,
    *,
    seeds: int = 1,
    seed: int = 0,
    executor: Executor | None = None,
    checkpoint: FilePath | None = None,
    on_progress: Callable[[int, int], object] | None = None,
    **options: Unpack[RunKeywords],
) -> Sweep:
    """Plan the day at each price of a missed slot, and replay each plan.

    Each price above 0 shows whichever of the plans found does best at that price.
    `cost_mean` is on paper, and `road_cost_mean` has the delays too, but no price of risk.
    `cost_per_miss_avoided` is its rise from the lowest price. The keywords are those of `sweep`.
    """
    if options.get("miss_cost") is not None:
        raise InputError("miss_cost is what this study varies; give its values as miss_costs")
    table = sweep(
        problem,
        {"miss_cost": miss_costs},
        seeds=seeds,
        seed=seed,
        executor=executor,
        checkpoint=checkpoint,
        on_progress=on_progress,
        **options,
    )
    found = sorted(table.rows(), key=lambda point: point["miss_cost"])
    points = [_best_at_its_price(point, found) for point in found]
    base = next((point for point in points if not point["note"]), {})
    values = tuple(
        (*map(point.get, _KEPT), _per_miss_avoided(point, base), point["note"]) for point in points
    )
    columns = (*_KEPT, "cost_per_miss_avoided", "note")
    return Sweep(table.varied, columns, values, table.complete, table.footnote)


def _best_at_its_price(point: dict[str, Any], found: list[dict[str, Any]]) -> dict[str, Any]:
    """A short search at another price may do better. At no price, the plan ignores misses."""
    if point["note"] or not (price := point["miss_cost"]):
        return point
    best = min(
        (point, *(other for other in found if not other["note"])),
        key=lambda row: row["expected_cost_mean"] + (price - row["miss_cost"]) * row["misses_mean"],
    )
    return best | {"miss_cost": price}


def _per_miss_avoided(point: dict[str, Any], base: dict[str, Any]) -> float | None:
    if point["note"] or (avoided := base["misses_mean"] - point["misses_mean"]) < _LEAST_MISSES:
        return None
    return float((point["road_cost_mean"] - base["road_cost_mean"]) / avoided)
