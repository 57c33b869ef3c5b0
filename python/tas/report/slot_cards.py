"""The page's cards of boxes booked against each quota."""

from collections import Counter
from collections.abc import Iterator

from tas.model.checked_plan import CheckedPlan
from tas.model.day_rules import SlotKey, booked_slots
from tas.model.places import Period
from tas.model.times import clock
from tas.report.markup import in_batches, text


def slot_cards(result: CheckedPlan) -> str:
    return in_batches(_terminals(result))


def _terminals(result: CheckedPlan) -> Iterator[tuple[str, int]]:
    booked = booked_slots(result.report.trucks)
    legend = "Boxes booked, against each quota. A full quota is shaded dark."
    if not {"collect_slot", "drop_slot"}.isdisjoint(result.problem.newer_fields):
        legend += " Slots already held are not counted."
    yield f'<p class="legend">{legend}</p>', 0
    for terminal in result.problem.terminals:
        cards = "".join(_card(terminal.name, period, booked) for period in terminal.periods)
        body = f'<div class="slots">{cards}</div>' if cards else "<p>No periods.</p>"
        yield f"<div><h3>{text(terminal.name)}</h3>{body}</div>", len(terminal.periods)


def _card(terminal: str, period: Period, booked: Counter[SlotKey]) -> str:
    forties, twenties = (booked[terminal, period.start, size] for size in (40, 20))
    by_type = period.quota_by_type or {}
    uses = [("40 ft: ", forties, period.quota_40), ("20 ft: ", twenties, period.quota_20)]
    if period.quota_40 is None and period.quota_20 is None:
        uses = [("all: " if by_type else "", forties + twenties, period.quota)]
    elif period.quota is not None:
        uses.append(("all: ", forties + twenties, period.quota))
    uses += [(f"{kind}: ", booked[terminal, period.start, kind], n) for kind, n in by_type.items()]
    bars = []
    for name, used, quota in uses:
        state = "" if quota is None or used < quota else "over" if used > quota else "full"
        share = min(1.0, used / quota) if quota else 0.0
        bars.append(
            f'<p class="{state if used else ""}" style="--used:{share:.0%}">'
            f"{text(name)}{used:,} / {'∞' if quota is None else f'{quota:,}'}</p>"
        )
    return f"<div><span>{clock(period.start)}–{clock(period.end)}</span>{''.join(bars)}</div>"
