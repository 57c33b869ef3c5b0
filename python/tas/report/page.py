"""A result as one page that needs no other file and no network."""

import base64
import hashlib
from importlib import resources

from tas.model.bulk import in_bulk
from tas.model.checked_plan import CheckedPlan
from tas.model.day_rules import delivered_boxes
from tas.model.text import counted
from tas.report import sections
from tas.report.bookings import booking_list
from tas.report.dispatch import dispatch
from tas.report.gantt import gantt
from tas.report.markup import Table, anchor, css_string, part, text
from tas.report.risks import risk_cards, risk_note, riskiest, riskiest_section
from tas.report.routes import routes
from tas.report.search_index import search_index
from tas.report.slot_cards import slot_cards
from tas.report.summary import cost_parts, day_in_words, gate_visits, km_in_words

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; \
style-src 'unsafe-inline'; script-src 'sha256-{digest}'">
<link rel="icon" href="data:,">
<title>{flag}{title}</title><style>{style}
@page {{ @top-left {{ content: {running_head}; font: 10px system-ui, sans-serif; }} }}
</style></head>
<body class="{kind}"><header><h1>{title}</h1><p class="legend">Day: {day}</p>
<p id="verdict">{verdict}</p></header>
{figures}
<nav><input id="search" type="search" placeholder="Find a container" aria-label="Find a container"
autocomplete="off" spellcheck="false">
<select id="driver" aria-label="Show one truck" hidden><option value="">All trucks</option>\
{trucks}</select>{links}</nav><div id="found" aria-live="polite"></div>
{parts}
<footer>Times are rounded down to the minute; +1 marks the next day.</footer>
<div id="tip" role="tooltip" hidden></div>
<script type="application/json" id="boxes">{boxes}</script><script>{script}</script></body></html>
"""


@in_bulk()
def render(result: CheckedPlan) -> bytes:
    days, verdict = result.report.trucks, sections.verdict(result)
    risks = riskiest_section(result)
    parts = {
        **{notice.title: Table(notice).markup() for notice in sections.notices(result)},
        "Trucks": gantt(result.problem, days, result.plan.now, riskiest(result)),
        risks.title: Table(risks).markup() if risks.rows else "",
        "Slots": slot_cards(result),
        "Bookings": Table(booking_list(result)).markup(),
        "Dispatch": _sheets(result),
        "Routes": routes(result),
    }
    parts = {title: body for title, body in parts.items() if body}
    script = _asset("page.js")
    return _PAGE.format(
        running_head=css_string(f"{sections.title(result)}. {verdict.text}"),
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        flag="NOT VALID: " if verdict.kind == "invalid" else "",
        title=text(sections.title(result)),
        style=_asset("page.css"),
        day=text(day_in_words(result.problem)),
        kind=verdict.kind,
        verdict=text(verdict.text),
        figures=_figures(result),
        trucks="".join(
            f'<option value="{day.number}">Truck {text(day.name)}</option>'
            for day in sorted(days, key=lambda day: day.group or "")
        ),
        links="".join(f'<a href="#{anchor(title)}">{text(title)}</a>' for title in parts),
        parts="\n".join(part(title, body) for title, body in parts.items()),
        boxes=search_index(result),
        script=script,
    ).encode()


def _asset(name: str) -> str:
    return (resources.files("tas.report") / name).read_text(encoding="utf-8")


def _sheets(result: CheckedPlan) -> str:
    sheets, trucks = dispatch(result)
    table = Table(sheets)
    return table.markup(
        (
            f'<tbody id="truck-{day.number}" data-name="Truck {text(day.name)}">'
            f"{''.join(map(table.row, rows))}</tbody>",
            len(rows),
        )
        for day, rows in zip(result.report.trucks, trucks, strict=True)
    )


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
    figures += risk_cards(result)
    cards = (
        f"<div{' class=long' * (len(detail) > 40)}><dt>{name}</dt>"
        f"<dd><b>{text(value)}</b>{text(detail)}</dd></div>"
        for name, value, detail in figures
    )
    note = f'<p class="legend">{text(words)}</p>' if (words := risk_note(result)) else ""
    return f'<dl id="figures">{"".join(cards)}</dl>{note}'
