"""Figures, drawn with matplotlib's objects alone so that no backend or global state is touched."""

import io
from collections.abc import Mapping
from typing import Any

from tas.model.checked_plan import CheckedPlan
from tas.model.errors import InputError
from tas.model.problem import Problem
from tas.model.text import printable
from tas.replay.outlook import stakes_of

try:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator, StrMethodFormatter
except ImportError:
    raise InputError("figures need matplotlib; install tas with its 'plot' extra") from None

_MOST_LABELS = 14
PHASES = {"queue_min": "Queue at the gate", "operation_min": "Operation in the terminal"}


def render(item: Problem | CheckedPlan, ending: str) -> bytes:
    figure = turn_times(item) if isinstance(item, Problem) else convergence({"": item})
    return to_bytes(figure, ending)


def to_bytes(figure: Figure, ending: str) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format=ending.lstrip("."), dpi=120)
    return picture.getvalue()


def panels(count: int) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(2 + 4.4 * count, 4), layout="constrained")
    axes = [figure.add_subplot(1, count, at + 1) for at in range(count)]
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(alpha=0.25)
        panel.set_axisbelow(True)
        panel.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    return figure, axes


def legend(figure: Figure, panel: Axes, labels: list[str]) -> None:
    """Users' names are shown as typed: no mathematics, and no hiding for a leading underscore."""
    if any(labels) and len(labels) <= _MOST_LABELS:
        handles: Any = panel.containers or panel.lines or panel.patches
        shown = [" " + printable(label[:40]).replace("$", r"\$") for label in labels]
        figure.legend(handles, shown, loc="outside right upper", frameon=False)


def turn_times(problem: Problem) -> Figure:
    """The paper's Figures 5 and 6."""
    figure, axes = panels(2)
    for panel, (field, title) in zip(axes, PHASES.items(), strict=True):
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
    legend(figure, axes[0], [gate.name for gate in problem.terminals])
    return figure


def convergence(results: Mapping[str, CheckedPlan]) -> Figure:
    """The cost of the best plan that delivers as many boxes as the last one, against time."""
    figure, (panel,) = panels(1)
    for result in results.values():
        steps = [p for p in result.history if p.left_over == result.history[-1].left_over]
        seconds = [max(step.seconds, 1e-4) for step in steps] + [max(result.seconds, 1e-4)]
        costs = [step.cost for step in steps] or [result.cost.total]
        panel.step(seconds, [*costs, costs[-1]][: len(seconds)], where="post")
    priced = any(stakes_of(result).priced for result in results.values())
    cost = "cost, with the search's estimate of risk" if priced else "cost"
    panel.set(title="Best plan so far", xlabel="seconds", ylabel=cost, xscale="log")
    legend(figure, panel, list(results))
    return figure
