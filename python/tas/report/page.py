"""A result as one page that needs no other file and no network."""

import base64
import hashlib
import json
from collections.abc import Iterator
from importlib import resources

from tas.io.tables.section import Section
from tas.model.checked_plan import CheckedPlan
from tas.model.day_rules import booked_slots
from tas.model.deliveries import deliveries, left_behind, period_text
from tas.model.left_over import reason_text
from tas.model.places import Period
from tas.model.text import counted, printable
from tas.model.times import clock
from tas.report import sections
from tas.report.gantt import gantt
from tas.report.markup import anchor, in_batches, part, row, table, text
from tas.report.summary import day_in_words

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
    dispatch = (
        (f"<tbody>{''.join(map(row, sections.dispatch_rows(day)))}</tbody>", len(day.trips))
        for day in days
    )
    parts = {
        **{notice.title: _table(notice) for notice in sections.notices(result)},
        "Trucks": gantt(days),
        "Slots": in_batches(_slots(result)),
        "Bookings": _table(sections.booking_list(result)),
        "Dispatch": table(sections.DISPATCH_COLUMNS, dispatch),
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
    figures = [
        (
            "Cost",
            f"{cost.total:,.2f} {problem.prices.currency or ''}".strip(),
            f"trucks {cost.fixed:,.2f}, fuel {cost.fuel:,.2f}, carbon {cost.carbon:,.2f}, "
            f"waiting {cost.waiting:,.2f}",
        ),
        ("CO2", f"{report.co2_kg:,.0f} kg", f"over {report.km:,.0f} km"),
        ("Trucks", f"{result.trucks:,}", f"of {problem.fleet.size:,}"),
        (
            "Boxes",
            f"{sum(1 for _ in deliveries(result)):,}",
            f"of {problem.boxes:,}, in {counted(trips, 'trip')}",
        ),
    ]
    if gap := sections.gap(result):
        figures.append(("Lower bound", f"{result.bound:,.2f}", f"this plan: {gap}"))
    cards = (
        f"<div><dt>{name}</dt><dd><b>{text(value)}</b>{text(detail)}</dd></div>"
        for name, value, detail in figures
    )
    return f'<dl id="figures">{"".join(cards)}</dl>'


def _slots(result: CheckedPlan) -> Iterator[tuple[str, int]]:
    booked = booked_slots(result.report.trucks)
    yield '<p class="legend">Boxes booked, against each quota. A full quota is shaded dark.</p>', 0
    for terminal in result.problem.terminals:
        cards = "".join(
            _slot(period, *(booked[terminal.name, period.start, size] for size in (40, 20)))
            for period in terminal.periods
        )
        body = f'<div class="slots">{cards}</div>' if cards else "<p>No periods.</p>"
        yield f"<div><h3>{text(terminal.name)}</h3>{body}</div>", len(terminal.periods)


def _slot(period: Period, forties: int, twenties: int) -> str:
    uses = [("40 ft: ", forties, period.quota_40), ("20 ft: ", twenties, period.quota_20)]
    if period.quota_40 is None and period.quota_20 is None:
        uses = [("", forties + twenties, period.quota)]
    elif period.quota is not None:
        uses.append(("all: ", forties + twenties, period.quota))
    bars = []
    for name, used, quota in uses:
        state = "" if quota is None or used < quota else "over" if used > quota else "full"
        share = min(1.0, used / quota) if quota else 0.0
        bars.append(
            f'<p class="{state if used else ""}" style="--used:{share:.0%}">'
            f"{name}{used:,} / {'∞' if quota is None else f'{quota:,}'}</p>"
        )
    return f"<div><span>{clock(period.start)}–{clock(period.end)}</span>{''.join(bars)}</div>"


def _search_index(result: CheckedPlan) -> str:
    """Each box as [id, what happens to it, its trip in the chart]."""
    boxes = [
        (
            printable(order.id),
            f"truck {truck}, trip {number}: loads {clock(trip.start)}, "
            f"{printable(visit.terminal.name)} gate {clock(visit.enter)}, "
            f"slot {period_text(visit.period)}",
            f"trip-{truck}-{number}",
        )
        for truck, number, trip, visit, order in deliveries(result)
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
