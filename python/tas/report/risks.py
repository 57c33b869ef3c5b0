"""What the reports say of a plan's risk."""

from tas.io.tables.section import Cell, Section
from tas.model.checked_plan import CheckedPlan
from tas.model.text import counted, printable
from tas.model.times import clock
from tas.replay.outlook import outlook
from tas.replay.simulation import Simulation, StopRisk, prices_in_words, risk_line, spreads_in_words

_MARKED, _IN_THE_SUMMARY = 20, 3
_LEAST_CHANCE = 0.05


def told_risk(result: CheckedPlan) -> Simulation | None:
    """Nothing for a plan that breaks rules, or that has no stop still to make."""
    risk = outlook(result)
    return risk if risk and risk.stops else None


def riskiest(result: CheckedPlan) -> list[StopRisk]:
    stops = risk.riskiest(_MARKED) if (risk := told_risk(result)) else []
    return [stop for stop in stops if max(stop.miss_chance, stop.cut_off_chance) >= _LEAST_CHANCE]


def basis(risk: Simulation) -> str:
    return f"{counted(risk.runs, 'replay')} with {spreads_in_words(risk.stakes, risk.assumed)}"


def other_risks(risk: Simulation) -> str:
    late, overtime = risk.expected_late_boxes, risk.expected_overtime_min
    return f"{late:,.1f} late boxes and {overtime:,.0f} min of overtime"


def risk_lines(result: CheckedPlan) -> list[str]:
    if (risk := told_risk(result)) is None:
        return []
    misses = f"{risk.expected_misses:,.1f} missed slots in {counted(len(risk.stops), 'stop')}"
    lines = [f"Risk    expect {misses}, {other_risks(risk)}"]
    lines += [f"        {detail}" for detail in _details(result, risk)]
    if risk.stakes.priced and not risk.stakes.cutoff_cost and risk.expected_late_boxes >= 1:
        lines.append(
            "        a late box has no price, so nothing guards it; --cutoff-cost sets one"
        )
    if stops := riskiest(result)[:_IN_THE_SUMMARY]:
        lines += ["Riskiest stops:", *map(risk_line, stops)]
    return lines


def risk_rows(result: CheckedPlan) -> list[tuple[Cell, ...]]:
    """For the workbook's summary."""
    if (risk := told_risk(result)) is None:
        return []
    rows: list[tuple[Cell, ...]] = [
        ("Expected misses", risk.expected_misses, f"slots, in {counted(len(risk.stops), 'stop')}"),
        ("Expected late boxes", risk.expected_late_boxes, "past a cut-off or another deadline"),
        ("Expected overtime", risk.expected_overtime_min, "min"),
    ]
    if risk.stakes.priced:
        rows.append(("Expected cost", risk.expected_cost, prices_in_words(risk.stakes)))
    return [*rows, ("Expected from", None, basis(risk))]


def risk_cards(result: CheckedPlan) -> list[tuple[str, str, str]]:
    """For the head of the page."""
    if (risk := told_risk(result)) is None:
        return []
    detail = f"in {counted(len(risk.stops), 'stop')}, with {other_risks(risk)}"
    return [("Expected misses", f"{risk.expected_misses:,.1f}", detail)]


def risk_note(result: CheckedPlan) -> str:
    """What stands under that card."""
    risk = told_risk(result)
    return f"Risk: {'; '.join(_details(result, risk))}." if risk else ""


def _details(result: CheckedPlan, risk: Simulation) -> list[str]:
    cost = f"{risk.expected_cost:,.0f} {printable(result.problem.prices.currency or '')}".strip()
    priced = [f"expected cost {cost}, {prices_in_words(risk.stakes)}"] if risk.stakes.priced else []
    return [*priced, f"from {basis(risk)}"]


def riskiest_section(result: CheckedPlan) -> Section:
    rows = [
        (
            *(stop.truck_name or stop.truck, stop.trip, stop.terminal, ", ".join(stop.orders)),
            *(clock(stop.enter), clock(stop.mean_enter)),
            *(round(100 * stop.miss_chance), round(100 * stop.cut_off_chance)),
        )
        for stop in riskiest(result)
    ]
    headers = "Truck", "Trip", "Place", "Containers", "Planned", "Expected"
    columns = dict.fromkeys((*headers, "Misses its slot (%)", "Misses a cut-off (%)"), 0)
    return Section("Riskiest stops", columns, rows).fitted()
