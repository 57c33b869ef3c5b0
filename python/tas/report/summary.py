"""A result in a few lines of text."""

import math

from tas.model.calendar import in_local_time
from tas.model.check import Report
from tas.model.checked_plan import CheckedPlan
from tas.model.cost import Cost
from tas.model.day_rules import delivered_boxes
from tas.model.deliveries import broken_rules
from tas.model.plan import Changes, Plan, Slot
from tas.model.problem import Problem
from tas.model.progress import STOPS_IN_WORDS
from tas.model.text import counted, printable
from tas.model.times import clock
from tas.replay.outlook import stakes_of
from tas.report.box_cells import named
from tas.report.left_over import left_over_lines, shortfall
from tas.report.risks import risk_lines

_ORDERS_SHOWN = 20


@in_local_time
def summary(result: CheckedPlan) -> str:
    lines = [printable(result.problem.name)] if result.problem.name else []
    lines += totals(result.problem, result.report)
    if result.gap is not None:
        lines.append(f"Bound   {result.bound:,.2f}: {gap_in_words(result)}")
    if result.stop_reason in STOPS_IN_WORDS:
        lines.append(f"Search  {result.seconds:.2f} s, {STOPS_IN_WORDS[result.stop_reason]}")
    lines += risk_lines(result)
    if short := shortfall(result.problem, result.left_over):
        lines += [f"Partial plan: {short}", *left_over_lines(result.problem, result.left_over)]
    if broken := broken_rules(result):
        lines.append(f"NOT VALID: {counted(len(broken), 'broken rule')}")
    lines += fact_lines(result.report)
    if result.plan.changes is not None:
        lines.append(f"Replanned from {clock(result.plan.now or 0)}")
        lines.append(f"Tables  {reading_in_words(result.plan)}")
        lines += _change_lines(result.plan.changes)
    return "\n".join(lines)


def reading_in_words(plan: Plan) -> str:
    """What a replan took the orders and the periods for."""
    if plan.unlisted is None:
        return "read as the whole day, with its delivered boxes and used slots"
    return "read as the boxes still to move and the slots still open; the plan's bookings are held"


def fact_lines(report: Report) -> list[str]:
    facts = [f"  {fact}" for fact in report.facts]
    if any(fact.rule in ("window", "period") or "quota" in fact.rule for fact in report.facts):
        facts.append("  These boxes count as delivered; report any turned away with --missed.")
    return ["Recorded as fact, because these trips had begun:", *facts] if facts else []


def _change_lines(changes: Changes) -> list[str]:
    lines = []
    for title, slots in (("Cancel", changes.cancel), ("Book", changes.book)):
        if slots:
            lines.append(f"{title} {counted(len(slots), 'slot')}:")
            lines += [f"  {slot.terminal} {slot_time(slot)}: {slot_box(slot)}" for slot in slots]
    if changes.drivers:
        lines.append(f"Tell {counted(len(changes.drivers), 'driver')}:")
        lines += [f"  truck {told.name or told.truck}: {told.message}" for told in changes.drivers]
    return [printable(line) for line in lines] or ["Nothing to change."]


def slot_box(slot: Slot) -> str:
    return slot.order + (" (collect)" if slot.action == "collect" else "")


def slot_time(slot: Slot) -> str:
    if slot.start is None or slot.end is None:
        return f"at {clock(slot.enter)}"
    return f"{clock(slot.start)} to {clock(slot.end)}"


def totals(problem: Problem, report: Report) -> list[str]:
    days, cost = report.trucks, report.cost
    trips = [trip for day in days for trip in day.trips]
    boxes = delivered_boxes(days).total()
    work = ", ".join(map(counted, (boxes, len(days), len(trips)), ("box", "truck", "trip")))
    if days:
        first, last = min(day.first_start for day in days), max(day.last_return for day in days)
        work += f", {clock(first)} to {clock(last)}"
    currency = f" {printable(problem.prices.currency)}" if problem.prices.currency else ""
    parts = ", ".join(f"{name} {amount:,.2f}" for name, amount in cost_parts(problem, cost).items())
    split = f" ({km_in_words(report)})" if problem.newer_fields else ""
    lines = [
        f"Day     {day_in_words(problem)}",
        f"Plan    {work}",
        f"Cost    {cost.total:,.2f}{currency} ({parts})",
        f"Road    {report.km:,.0f} km{split}, {report.co2_kg:,.0f} kg CO2",
    ]
    if problem.newer_fields and (visits := gate_visits(report)):
        lines.append(f"Gates   {counted(visits, 'visit')}, {report.dual_share * 100:.0f} % dual")
    if report.skipped:
        boxes = sum(count for _, count in report.skipped)
        names = printable(named(dict(report.skipped[:_ORDERS_SHOWN])))
        if (more := len(report.skipped) - _ORDERS_SHOWN) > 0:
            names += f" and {more:,} more"
        paid = f"{counted(boxes, 'box')} left out for {cost.skipped:,.2f}{currency}"
        lines.append(f"Skipped {paid}: {names}")
    return lines


def cost_parts(problem: Problem, cost: Cost) -> dict[str, float]:
    """The parts that this day can have."""
    parts = {"trucks": cost.fixed, "fuel": cost.fuel, "carbon": cost.carbon}
    parts["waiting"] = cost.waiting
    if cost.running or any(spec.cost_per_h or spec.cost_per_km for spec in problem.specs.values()):
        parts["running"] = cost.running
    if "skip_cost" in problem.newer_fields:
        parts["skipped"] = cost.skipped
    return parts


def km_in_words(report: Report) -> str:
    """The two add up to the total as it is shown."""
    loaded = round(report.loaded_km)
    return f"{loaded:,} loaded, {max(0, round(report.km) - loaded):,} empty"


def gate_visits(report: Report) -> int:
    trips = (trip for day in report.trucks for trip in day.trips)
    return sum(visit.at_terminal for trip in trips for visit in trip.visits)


def day_in_words(problem: Problem) -> str:
    """'Monday 2026-03-09, with periods from the site'."""
    day = f"{problem.date:%A} {problem.date}" if problem.date else "no date"
    return printable(f"{day}, with periods from {problem.origin.periods}")


def gap_in_words(result: CheckedPlan) -> str:
    """'at most 0.01 % above the optimum', rounded up so that it stays true."""
    gap = result.gap
    if result.stop_reason == "optimal" or gap == 0:
        words = "optimal"
    elif gap is None or math.isinf(gap):
        words = "no gap is known"
    else:
        words = f"at most {math.ceil(gap * 1e4) / 100:.2f} % above the optimum"
    if gap is not None and math.isfinite(gap) and stakes_of(result).priced:
        words += " on paper"
    if result.min_trucks is not None:
        words += f"; no plan uses fewer than {counted(result.min_trucks, 'truck')}"
    return words
