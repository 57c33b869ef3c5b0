"""A result as a notebook shows it."""

from html import escape

from tas.model.checked_plan import CheckedPlan
from tas.model.deliveries import broken_rules
from tas.model.text import counted
from tas.model.times import clock
from tas.report.markup import text
from tas.report.summary import summary

_TRUCKS_SHOWN = 10
_HEADER = ("Truck", "Trips", "Start", "Back", "km", "kg CO2")


def notebook_html(result: CheckedPlan) -> str:
    broken = len(broken_rules(result))
    warning = f"<p><b>NOT VALID: {counted(broken, 'broken rule')}</b></p>" if broken else ""
    days = result.report.trucks
    rows = ["".join(f"<th>{title}</th>" for title in _HEADER)]
    for day in days[:_TRUCKS_SHOWN]:
        times = clock(day.first_start), clock(day.last_return)
        cells = (text(day.name), len(day.trips), *times, f"{day.km:,.0f}", f"{day.co2_kg:,.0f}")
        rows.append("".join(f"<td>{cell}</td>" for cell in cells))
    if len(days) > _TRUCKS_SHOWN:
        more = f"and {len(days) - _TRUCKS_SHOWN:,} more; .rows() has every box"
        rows.append(f'<td colspan="{len(_HEADER)}">{more}</td>')
    table = "".join(f"<tr>{row}</tr>" for row in rows)
    return f"<div>{warning}<pre>{escape(summary(result))}</pre><table>{table}</table></div>"
