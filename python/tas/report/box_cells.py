"""What the booking list, the drivers' sheets and the page's search say of a box."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache

from tas.io.tables.plan_notes import note_headers
from tas.io.tables.section import Cell
from tas.model.order import ACTIONS, Order
from tas.model.problem import Problem
from tas.model.steps import Step
from tas.model.times import clock

_PURPOSE = {"collect": "to collect", "via": "for live work", "drop": "to deliver"}


def containers(steps: Sequence[Step]) -> str:
    """Their ids, each with its count if that is more than one."""
    return steps[0].order.id if len(steps) == 1 else named(Counter(s.order.id for s in steps))


def named(boxes: Mapping[str, int]) -> str:
    return ", ".join([name + (f" ×{count}" if count > 1 else "") for name, count in boxes.items()])


def per_box(weight: Cell, boxes: int) -> Cell:
    """The weight on a line that several boxes share."""
    return f"{weight} each" if weight and boxes > 1 else weight


class Details:
    """A box's deadline and weight, and the user's own columns."""

    def __init__(self, problem: Problem) -> None:
        self._headers = note_headers(problem)
        self._any = any(o.notes or o.via or _has_figures(o) for o in problem.orders)
        self.columns = dict.fromkeys(("Deadline", "Weight", *self._headers.values()) * self._any, 0)

    def at(self, step: Step) -> dict[str, Cell]:
        """The deadline is this task's, or else the box's next, which says what it is for."""
        if not self._any:
            return {}
        order, action = step.order, step.task.action
        if step.task.last is not None:
            deadline: str | None = clock(step.task.last)
        else:
            deadline = next(iter(_deadlines(order, ACTIONS.index(action) + 1)), None)
        before, after = order.weight(worked=action == "drop"), order.weight(action != "collect")
        return self._cells(order, deadline, before, after)

    def of(self, order: Order) -> dict[str, Cell]:
        """For the box's whole way."""
        if not self._any:
            return {}
        deadlines = ", ".join(_deadlines(order, 0)) or None
        return self._cells(order, deadlines, order.weight_t, order.weight(worked=True))

    def _cells(
        self, order: Order, deadline: str | None, before: float | None, after: float | None
    ) -> dict[str, Cell]:
        cells: dict[str, Cell] = {"Deadline": deadline, "Weight": _weight(before, after)}
        for key, header in self._headers.items():
            cells[header] = order.notes.get(key) or None
        return cells


def _has_figures(order: Order) -> bool:
    return order.weight_t is not None or order.deadline is not None


@lru_cache(maxsize=1024)
def _weight(before: float | None, after: float | None) -> str | None:
    first = None if before is None else f"{round(before, 2):g} t"
    if after is None or after == before:
        return first
    return f"{first or 'unknown'}, then {round(after, 2):g} t"


def _deadlines(order: Order, tasks_done: int) -> list[str]:
    times = (order.collect_by, order.via.latest if order.via else None, order.due)
    return [
        f"{clock(time)} {_PURPOSE[action]}"
        for action, time in zip(ACTIONS[tasks_done:], times[tasks_done:], strict=True)
        if time is not None
    ]
