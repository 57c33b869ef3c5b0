"""The list of what to book at the terminals."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from operator import itemgetter

from tas.io.tables.section import Cell, Section
from tas.model.checked_plan import CheckedPlan
from tas.model.steps import DONE, Step, visit_steps
from tas.model.times import clock
from tas.report.box_cells import Details, containers, named, per_box

_BOXES_PER_ROW, _LETTERS_PER_ROW = 60, 2000  # more would be taller than a spreadsheet allows
_BEFORE = ("Terminal", "Period", "Action", "Type", "Size")
_AFTER = ("Dual with", "Truck", "Gate", "Status")
_PLAIN_COLUMNS, _ROOM_FOR_A_LIST = 5, 72
_Cells = tuple[Cell, ...]


def booking_list(result: CheckedPlan) -> Section:
    """Boxes share a row if all else in it is the same."""
    details = Details(result.problem)
    groups: dict[tuple[_Cells, _Cells], list[str]] = defaultdict(list)
    for _, step, before, after in sorted(_bookings(result), key=itemgetter(0)):
        groups[before, (*after, *details.at(step).values())].append(step.order.id)
    rows: list[Sequence[Cell]] = []
    marks = []
    weight_at = (*_AFTER, *details.columns).index("Weight") if details.columns else None
    for (before, after), ids in groups.items():
        for part in _in_rows(ids):
            boxes, cells = sum(part.values()), list(after)
            if weight_at is not None:
                cells[weight_at] = per_box(cells[weight_at], boxes)
            rows.append((*before, boxes, named(part), *cells))
            marks.append("done" if after[_AFTER.index("Status")] == DONE else "")
    columns = dict.fromkeys((*_BEFORE, "Boxes", "Containers", *_AFTER, *details.columns), 0)
    section = Section("Bookings", columns, rows, marks)
    section = section.without_empty(("Action", "Type", *_AFTER, *details.columns))
    if len(section.columns) == _PLAIN_COLUMNS:
        section.columns["Containers"] = _ROOM_FOR_A_LIST
    return section.fitted()


def _in_rows(ids: Sequence[str]) -> list[dict[str, int]]:
    """Each id with its count, in as few rows as hold them."""
    if len(ids) == 1:
        return [{ids[0]: 1}]
    boxes = list(Counter(ids).items())
    length = max(1, min(_BOXES_PER_ROW, _LETTERS_PER_ROW // max(map(len, ids))))
    return [dict(boxes[at : at + length]) for at in range(0, len(boxes), length)]


def _bookings(result: CheckedPlan) -> Iterator[tuple[tuple[float, ...], Step, _Cells, _Cells]]:
    """Each box at a gate: its place in the list, and its cells before and after its name.

    A day of deliveries alone goes by period and size. Any other goes visit by visit, so that the
    halves of a dual stand together.
    """
    problem, newer = result.problem, bool(result.problem.newer_fields)
    for day in result.report.trucks:
        for visit in (visit for trip in day.trips for visit in trip.visits if visit.at_terminal):
            past = result.plan.now is not None and visit.enter < result.plan.now
            steps = [step for step in visit_steps(visit) if not step.missed]
            for step in steps:
                if (slot := step.slot) is None:
                    continue
                size, action = step.order.size, step.action if newer else None
                position = (visit.enter, day.number) if newer else (slot.start, size)
                other_half = [other for other in steps if other.action != step.action]
                before = (visit.place.name, step.slot_text, action, step.type, size)
                after = (
                    containers(other_half) if other_half else None,
                    *((day.label, clock(visit.enter)) if newer else (None, None)),
                    DONE if past else "already held" if step.task.held else None,
                )
                yield (problem.index_of(visit.place), *position), step, before, after
