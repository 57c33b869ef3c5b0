"""The list of what to book at the terminals."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from tas.io.tables.section import Cell, Section
from tas.model.checked_plan import CheckedPlan
from tas.model.steps import Step, visit_steps
from tas.model.times import clock
from tas.report.box_cells import containers, named

_BOXES_PER_ROW = 60  # more would make a row taller than a spreadsheet allows
_BEFORE = {"Terminal": 20, "Period": 22, "Action": 0, "Type": 0, "Size": 7}
_BOXES = {"Boxes": 8, "Containers": 72}
_AFTER = {"Dual with": 0, "Truck": 0, "Gate": 0, "Status": 0}
_Cells = tuple[Cell, ...]


def booking_list(result: CheckedPlan) -> Section:
    """Boxes share a row if all else in it is the same."""
    groups: dict[tuple[_Cells, _Cells], Counter[str]] = defaultdict(Counter)
    for _, step, before, after in sorted(_bookings(result), key=lambda found: found[0]):
        groups[before, after][step.order.id] += 1
    rows: list[Sequence[Cell]] = []
    for (before, after), boxes in groups.items():
        ids = list(boxes)
        length = max(1, min(_BOXES_PER_ROW, 20_000 // max(map(len, ids)) // 10))
        for at in range(0, len(ids), length):
            part = Counter({name: boxes[name] for name in ids[at : at + length]})
            rows.append((*before, part.total(), named(part), *after))
    section = Section("Bookings", _BEFORE | _BOXES | _AFTER, rows)
    section = section.without_empty(("Action", "Type", *_AFTER))
    if len(section.columns) > 5:
        section.columns.update(dict.fromkeys(section.columns, 0))
    return section.fitted(40)


def _bookings(result: CheckedPlan) -> Iterator[tuple[tuple[float, ...], Step, _Cells, _Cells]]:
    """Each box at a gate: its place in the list, and its cells before and after its name.

    A day of deliveries alone goes by period and size. Any other goes visit by visit, so that the
    halves of a dual stand together.
    """
    problem, newer = result.problem, bool(result.problem.newer_fields)
    for day in result.report.trucks:
        for visit in (visit for trip in day.trips for visit in trip.visits if visit.at_terminal):
            steps = [step for step in visit_steps(visit) if not step.missed]
            for step in steps:
                if (slot := step.slot) is None:
                    continue
                size, action = step.order.size, step.action if newer else None
                position = (visit.enter, day.number) if newer else (slot.start, size)
                other_half = containers(other for other in steps if other.action != step.action)
                before = (visit.place.name, step.slot_text, action, step.type, size)
                after = (
                    other_half or None,
                    *((day.label, clock(visit.enter)) if newer else (None, None)),
                    "already held" if step.task.held else None,
                )
                yield (problem.index_of(visit.place), *position), step, before, after
