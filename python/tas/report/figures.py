"""Figures, drawn with matplotlib's objects alone so that no backend or global state is touched."""

import io
import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from tas.model.errors import InputError
from tas.model.problem import Problem
from tas.model.result import Result
from tas.model.text import printable
from tas.studies.compare import Comparison
from tas.studies.sweep_table import Sweep

try:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator, StrMethodFormatter
except ImportError:
    raise InputError("figures need matplotlib; install tas with its 'plot' extra") from None

_MOST_LABELS = 14
_PHASES = {"queue_min": "Queue at the gate", "operation_min": "Operation in the terminal"}


def render(item: Problem | Result | Comparison | Sweep, ending: str) -> bytes:
    picture = io.BytesIO()
    draw(item).savefig(picture, format=ending.lstrip("."), dpi=120)
    return picture.getvalue()


def draw(item: Problem | Result | Comparison | Sweep) -> Figure:
    if isinstance(item, Problem):
        return turn_times(item)
    if isinstance(item, Result):
        return convergence({"": item})
    return comparison(item) if isinstance(item, Comparison) else sweep(item)


def panels(count: int) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(2 + 4.4 * count, 4), layout="constrained")
    axes = [figure.add_subplot(1, count, at + 1) for at in range(count)]
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(alpha=0.25)
        panel.set_axisbelow(True)
        panel.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    return figure, axes


def _legend(figure: Figure, panel: Axes, labels: list[str]) -> None:
    """Users' names are shown as typed: no mathematics, and no hiding for a leading underscore."""
    if any(labels) and len(labels) <= _MOST_LABELS:
        handles: Any = panel.containers or panel.lines or panel.patches
        shown = [" " + printable(label[:40]).replace("$", r"\$") for label in labels]
        figure.legend(handles, shown, loc="outside right upper", frameon=False)


def turn_times(problem: Problem) -> Figure:
    """The paper's Figures 5 and 6."""
    figure, axes = panels(2)
    for panel, (field, title) in zip(axes, _PHASES.items(), strict=True):
        for gate in problem.terminals:
            starts = [
                step.start for step in gate.turn_times if gate.opens < step.start < gate.closes
            ]
            times = [gate.opens, *starts]
            minutes = [getattr(gate.turn_time_at(time), field) for time in times]
            hours = [time / 60 for time in (*times, gate.closes)]
            panel.step(hours, [*minutes, minutes[-1]], where="post")
        panel.set(title=title, xlabel="hour of the day", ylabel="minutes", ylim=(0, None))
        panel.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 3, 4, 6, 10]))
    _legend(figure, axes[0], [gate.name for gate in problem.terminals])
    return figure


def convergence(results: Mapping[str, Result]) -> Figure:
    """The cost of the best plan that delivers as many boxes as the last one, against time."""
    figure, (panel,) = panels(1)
    for result in results.values():
        steps = [p for p in result.history if p.left_over == result.history[-1].left_over]
        seconds = [max(step.seconds, 1e-4) for step in steps] + [max(result.seconds, 1e-4)]
        costs = [step.cost for step in steps] or [result.cost.total]
        panel.step(seconds, [*costs, costs[-1]][: len(seconds)], where="post")
    panel.set(title="Best plan so far", xlabel="seconds", ylabel="cost", xscale="log")
    _legend(figure, panel, list(results))
    return figure


def comparison(both: Comparison) -> Figure:
    """The paper's Figures 8 and 9, and the waiting outside that appointments remove."""
    figure, axes = panels(3)
    phases = {**_PHASES, "outside_min": "Waiting outside the gate"}
    for panel, (field, title) in zip(axes, phases.items(), strict=True):
        for shift, result in zip((-0.2, 0.2), both.sides().values(), strict=True):
            days = result.report.trucks
            minutes = [round(getattr(day, field), 3) for day in days]
            panel.bar([day.number + shift for day in days], minutes, 0.4)
        panel.set(title=title, xlabel="truck", ylabel="minutes in the day")
        panel.set_ylim(0, max(1, panel.get_ylim()[1]))
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
    _legend(figure, axes[0], ["with appointments", "without"])
    return figure


def sweep(table: Sweep) -> Figure:
    """The paper's Figure 7: the first varied field along the axis, a line for each of the rest."""
    first, *others = table.varied
    lines: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for row in sorted(table.rows(), key=lambda row: row[first]):
        lines[", ".join(f"{name} {row[name]:g}" for name in others)].append(row)
    titles = {"cost_mean": "Cost", "trucks_mean": "Trucks", "co2_kg_mean": "CO2 (kg)"}
    figure, axes = panels(3)
    for panel, (column, title) in zip(axes, titles.items(), strict=True):
        for rows in lines.values():
            means = [math.nan if row[column] is None else row[column] for row in rows]
            spread = [row["cost_sd"] or 0 for row in rows] if column == "cost_mean" else None
            panel.errorbar([row[first] for row in rows], means, spread, marker="o", markersize=4)
        panel.set(title=f"{title}, mean of the runs", xlabel=first)
    _legend(figure, axes[0], list(lines))
    return figure
