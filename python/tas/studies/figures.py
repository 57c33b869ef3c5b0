"""Figures of comparisons and sweeps."""

import math
from collections import defaultdict
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tas.report.figures import PHASES, legend, panels, to_bytes
from tas.studies.compare import Comparison
from tas.studies.sweep_table import Sweep


def render(study: Comparison | Sweep, ending: str) -> bytes:
    if isinstance(study, Comparison):
        return to_bytes(comparison(study), ending)
    draw = reliability if "cost_per_miss_avoided" in study.columns else sweep
    return to_bytes(draw(study), ending)


def reliability(table: Sweep) -> Figure:
    """Cost against expected misses. A plan that leaves boxes over is no point on that curve."""
    rows = [row for row in table.rows() if not row["note"]]
    figure, (panel,) = panels(1)
    misses = [row["misses_mean"] for row in rows]
    for column in ("road_cost_mean", "cost_mean"):
        panel.plot(misses, [row[column] for row in rows], marker="o", markersize=4)
    panel.margins(0.1)
    (left, right), (low, high) = panel.get_xlim(), panel.get_ylim()
    prices = defaultdict(list)  # several may give one plan, or plans too close to label apart
    at = math.inf, math.inf
    for row in rows:
        x, y = row["misses_mean"], row["road_cost_mean"]
        if abs(x - at[0]) > (right - left) / 12 or abs(y - at[1]) > (high - low) / 25:
            at = x, y
        prices[at].append(f"{row['miss_cost']:g}")
    for point, same in prices.items():
        panel.annotate(", ".join(same), point, (4, 4), textcoords="offset points")
    title = "Plans by the price of a miss"
    panel.set(title=title, xlabel="expected missed slots", ylabel="cost", xlim=(0, None))
    legend(figure, panel, ["with delays", "on paper"])
    return figure


def comparison(both: Comparison) -> Figure:
    """The paper's Figures 8 and 9, and the waiting outside that appointments remove."""
    figure, axes = panels(3)
    phases = {**PHASES, "outside_min": "Waiting outside the gate"}
    for panel, (field, title) in zip(axes, phases.items(), strict=True):
        for shift, result in zip((-0.2, 0.2), both.sides().values(), strict=True):
            days = result.report.trucks
            minutes = [round(getattr(day, field), 3) for day in days]
            panel.bar([day.number + shift for day in days], minutes, 0.4)
        panel.set(title=title, xlabel="truck", ylabel="minutes in the day")
        panel.set_ylim(0, max(1, panel.get_ylim()[1]))
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend(figure, axes[0], ["with appointments", "without"])
    return figure


def sweep(table: Sweep) -> Figure:
    """The paper's Figure 7: the first varied field along the axis, a line for each of the rest."""
    first, *others = table.varied
    lines: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for row in sorted(table.rows(), key=lambda row: row[first]):
        lines[", ".join(f"{name} {row[name]:g}" for name in others)].append(row)
    titles = {"cost_mean": "Cost", "trucks_mean": "Trucks", "co2_kg_mean": "CO2 (kg)"}
    if "misses_mean" in table.columns:
        titles |= {"expected_cost_mean": "Expected cost", "misses_mean": "Missed slots"}
    figure, axes = panels(len(titles))
    for panel, (column, title) in zip(axes, titles.items(), strict=True):
        for rows in lines.values():
            means = [math.nan if row[column] is None else row[column] for row in rows]
            spread = [row["cost_sd"] or 0 for row in rows] if column == "cost_mean" else None
            panel.errorbar([row[first] for row in rows], means, spread, marker="o", markersize=4)
        panel.set(title=f"{title}, mean of the runs", xlabel=first)
    legend(figure, axes[0], list(lines))
    return figure
