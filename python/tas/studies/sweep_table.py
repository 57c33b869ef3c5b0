"""The runs of a sweep, summed up per point of its grid."""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from tas.model.problem import Problem
from tas.model.risk import SPREADS, Stakes, assumed_spreads
from tas.model.text import printable
from tas.replay.simulation import spreads_in_words
from tas.report.text_table import table
from tas.studies.sweep_runs import Run

_FIGURES = ("cost_mean", "cost_sd", "cost_best", "trucks_mean", "co2_kg_mean")
_OF_RISK = ("road_cost", "expected_cost", "misses", "late_boxes", "overtime_min")
_LEAST_CO2_KG = 1.0  # a smaller saving is the search's noise, and has no price worth stating


@dataclass(frozen=True, repr=False)
class Sweep:
    """A table with one row per point. `complete` is false if the sweep was stopped early."""

    varied: tuple[str, ...]
    columns: tuple[str, ...]
    values: tuple[tuple[Any, ...], ...]
    complete: bool
    footnote: str = ""

    def rows(self) -> list[dict[str, Any]]:
        """One dict per point, ready for `pandas.DataFrame`."""
        return [dict(zip(self.columns, row, strict=True)) for row in self.values]

    def __repr__(self) -> str:
        def shown(column: str, value: object) -> str:
            if value is None or isinstance(value, str):
                return "-" if value is None else printable(value)
            return (
                f"{value:g}"
                if column in self.varied or column in ("runs", "plans")
                else f"{value:,.2f}"
            )

        body = [[shown(*cell) for cell in row.items()] for row in self.rows()]
        lines = table([row[:-1] for row in (self.columns, *body)]).splitlines()
        notes = ["", *(row[-1] for row in body)]
        lines = [f"{line}  {note}".rstrip() for line, note in zip(lines, notes, strict=True)]
        return "\n".join([*lines, self.footnote]).rstrip()


def tabulate(
    varied: tuple[str, ...],
    points: Sequence[tuple[Mapping[str, float], Sequence[Run]]],
    complete: bool,
    co2_along: str | None,
    problem: Problem,
) -> Sweep:
    rows = [{**values, **_figures(runs)} for values, runs in points]
    # The CO2 of a box that is left out is not counted.
    further, footnote = ["skipped"] if "skip_cost" in problem.newer_fields else [], ""
    if any(run.misses is not None for _, runs in points for run in runs):
        further += _OF_RISK
        if {*varied}.isdisjoint(SPREADS):
            spreads = spreads_in_words(Stakes.of(problem), assumed_spreads(problem))
            footnote = f"Replayed with {spreads}"
    for row, (_, runs) in zip(rows, points, strict=True):
        for name in further:
            found = [getattr(run, name) for run in runs if run.cost is not None]
            row[f"{name}_mean"] = statistics.fmean(found) if found else None
    notes = [_note(runs) for _, runs in points]
    if co2_along is not None:
        for row in rows:
            row["co2_avoided_kg"] = row["cost_per_t_avoided"] = None
        whole = [row for row, note in zip(rows, notes, strict=True) if not note]
        others = [name for name in varied if name != co2_along]
        _add_abatement(whole, co2_along, others, problem.prices.carbon_per_kg)
    rows = [row | {"note": note} for row, note in zip(rows, notes, strict=True)]
    values = tuple(tuple(row.values()) for row in rows)
    return Sweep(varied, tuple(rows[0]), values, complete, footnote)


def _figures(runs: Sequence[Run]) -> dict[str, Any]:
    planned = [run for run in runs if run.cost is not None]
    counts = {"runs": len(runs), "plans": len(planned)}
    if not planned:
        return counts | dict.fromkeys(_FIGURES)
    costs, trucks, co2, *_ = zip(*planned, strict=True)
    spread = statistics.stdev(costs) if len(costs) > 1 else 0.0
    figures = statistics.fmean(costs), spread, min(costs), *map(statistics.fmean, (trucks, co2))
    return counts | dict(zip(_FIGURES, figures, strict=True))


def _note(runs: Sequence[Run]) -> str:
    if failures := [run.failure for run in runs if run.cost is None]:
        return f"no plan in {len(failures)} of {len(runs)} runs: {failures[0]}"
    if left_over := max((run.left_over for run in runs), default=0):
        return f"partial: up to {left_over:,} left over"
    return "" if runs else "not run"


def _add_abatement(
    rows: Sequence[dict[str, Any]], along: str, others: Sequence[str], carbon_per_kg: float
) -> None:
    """Against the lowest value `along`: the rise in all costs but carbon, per tonne avoided."""

    def untaxed(row: Mapping[str, Any]) -> Any:
        cost = row.get("expected_cost_mean", row["cost_mean"])
        return cost - row.get("carbon_per_kg", carbon_per_kg) * row["co2_kg_mean"]

    bases: dict[tuple[float, ...], dict[str, Any]] = {}
    for row in sorted(rows, key=lambda row: row[along]):
        base = bases.setdefault(tuple(row[name] for name in others), row)
        row["co2_avoided_kg"] = avoided = base["co2_kg_mean"] - row["co2_kg_mean"]
        if avoided >= _LEAST_CO2_KG:
            row["cost_per_t_avoided"] = (untaxed(row) - untaxed(base)) / avoided * 1000
