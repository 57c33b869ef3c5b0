"""A result as one page that needs no other file and no network."""

import base64
import hashlib
import json
from importlib import resources

from tas.io.tables.section import Section
from tas.model.checked_plan import CheckedPlan
from tas.model.day_rules import delivered_boxes
from tas.model.deliveries import Delivery, deliveries, left_behind, left_out
from tas.model.left_over import reason_text
from tas.model.text import counted, printable
from tas.model.times import clock
from tas.report import sections
from tas.report.bookings import booking_list
from tas.report.dispatch import dispatch
from tas.report.gantt import gantt
from tas.report.markup import anchor, part, row, table, text
from tas.report.slot_cards import slot_cards
from tas.report.summary import cost_parts, day_in_words, gate_visits, km_in_words

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; \
style-src 'unsafe-inline'; script-src 'sha256-{digest}'">
<link rel="icon" href="data:,">
<title>{flag}{title}</title><style>{style}</style></head>
<body class="{kind}"><header><h1>{title}</h1><p class="legend">Day: {day}</p>
<p id="verdict">{verdict}</p></header>
{figures}
<nav><input id="search" type="search" placeholder="Find a container" aria-label="Find a container"
autocomplete="off" spellcheck="false">{links}</nav><div id="found" aria-live="polite"></div>
{parts}
<footer>Times are rounded down to the minute; +1 marks the next day.</footer>
<div id="tip" role="tooltip" hidden></div>
<script type="application/json" id="boxes">{boxes}</script><script>{script}</script></body></html>
"""


def render(result: CheckedPlan) -> bytes:
    days, verdict = result.report.trucks, sections.verdict(result)
    sheets, trucks = dispatch(result)
    bodies = (
        (f"<tbody>{''.join(row(sheets.rows[at]) for at in rows)}</tbody>", len(rows))
        for rows in trucks
    )
    parts = {
        **{notice.title: _table(notice) for notice in sections.notices(result)},
        "Trucks": gantt(result.problem, days),
        "Slots": slot_cards(result),
        "Bookings": _table(booking_list(result)),
        "Dispatch": table(sheets.columns, bodies),
    }
    script = _asset("page.js")
    return _PAGE.format(
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        flag="NOT VALID: " if verdict.kind == "invalid" else "",
        title=text(sections.title(result)),
        style=_asset("page.css"),
        day=text(day_in_words(result.problem)),
        kind=verdict.kind,
        verdict=text(verdict.text),
        figures=_figures(result),
        links="".join(f'<a href="#{anchor(title)}">{text(title)}</a>' for title in parts),
        parts="\n".join(part(title, body) for title, body in parts.items()),
        boxes=_search_index(result),
        script=script,
    ).encode()


def _asset(name: str) -> str:
    return (resources.files("tas.report") / name).read_text(encoding="utf-8")


def _table(section: Section) -> str:
    return table(section.columns, ((row(cells), 1) for cells in section.rows))


def _figures(result: CheckedPlan) -> str:
    cost, report, problem = result.cost, result.report, result.problem
    trips = sum(len(day.trips) for day in report.trucks)
    split = f": {km_in_words(report)}" if problem.newer_fields else ""
    figures = [
        (
            "Cost",
            f"{cost.total:,.2f} {problem.prices.currency or ''}".strip(),
            ", ".join(f"{name} {part:,.2f}" for name, part in cost_parts(problem, cost).items()),
        ),
        ("CO2", f"{report.co2_kg:,.0f} kg", f"over {report.km:,.0f} km{split}"),
        ("Trucks", f"{result.trucks:,}", f"of {problem.fleet.size:,}"),
        (
            "Boxes",
            f"{delivered_boxes(report.trucks).total():,}",
            f"of {problem.boxes:,}, in {counted(trips, 'trip')}",
        ),
    ]
    if problem.newer_fields and (visits := gate_visits(report)):
        share = f"{report.dual_share * 100:.0f} %"
        figures.append(("Dual visits", share, f"of {visits:,} at terminals"))
    if gap := sections.gap(result):
        figures.append(("Lower bound", f"{result.bound:,.2f}", f"this plan: {gap}"))
    cards = (
        f"<div{' class=long' * (len(detail) > 40)}><dt>{name}</dt>"
        f"<dd><b>{text(value)}</b>{text(detail)}</dd></div>"
        for name, value, detail in figures
    )
    return f'<dl id="figures">{"".join(cards)}</dl>'


def _way(box: Delivery) -> str:
    parts = []
    for step in box.steps:
        if step.action == "load":
            parts.append(f"loads {clock(step.enter)}")
            continue
        what = "" if len(box.steps) == 2 and box.steps[0].visit is None else f"{step.action} at "
        slot = f" gate {clock(step.enter)}, slot {step.slot_text}"
        parts.append(
            what + step.place.name + (slot if step.at_terminal else f" {clock(step.enter)}")
        )
    joint = "; " if len(parts) > 2 or box.steps[0].visit else ", "
    return f"truck {box.day.name}, trip {box.trip_number}: {joint.join(parts)}"


def _search_index(result: CheckedPlan) -> str:
    """Each box as [id, what happens to it, its trip in the chart]."""
    boxes = [
        (printable(box.order.id), printable(_way(box)), f"trip-{box.day.number}-{box.trip_number}")
        for box in deliveries(result)
    ]
    boxes += [
        (printable(order.id), f"left out for {order.skip_cost:,.2f}", "")
        for order, _ in left_out(result)
    ]
    boxes += [
        (printable(order.id), printable(f"left over, {reason_text(left)}"), "")
        for order, left in left_behind(result)
    ]
    known = {order.id for order, _ in left_behind(result)}
    boxes += [
        (printable(rule.order), "missing from the plan", "")
        for rule in result.report.violations
        if rule.rule == "missing" and rule.order and rule.order not in known
    ]
    return json.dumps(list(dict.fromkeys(boxes)), separators=(",", ":")).replace("<", "\\u003c")
