"""The trucks of a day under way: what they are called, and which of them may still work.

A truck's name follows from its place in the plan, so no truck is ever removed or moved there.
"""

import numbers
import re
from collections import Counter
from collections.abc import Collection, Sequence

from tas.model.errors import InputError
from tas.model.limits import MAX_BOXES
from tas.model.options import whole
from tas.model.plan import Truck
from tas.model.problem import Problem
from tas.model.text import quote, suggestion
from tas.model.timeline import truck_names


def find_truck(problem: Problem, trucks: list[Truck], option: str, truck: object) -> int:
    """The index of the truck with this name or number. One that the plan lacks is added to it."""
    text = str(truck).strip()
    is_number = isinstance(truck, numbers.Integral) and 1 <= int(truck) <= len(trucks)
    if problem.fleet.groups and not is_number:
        if (index := _by_name(problem, trucks, text)) is not None:
            return index
        if not (text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(trucks)):
            known = [
                group.name if group.trucks == 1 else f"{group.name} 1"
                for group in problem.fleet.groups
            ]
            hint = suggestion(text, [*known, *truck_names(problem, trucks)])
            hint = hint or f"; give its number in the plan, or a name such as {quote(known[0])}"
            raise InputError(f"{option}: no truck is called {quote(text)}{hint}")
    if isinstance(truck, str) and text.isdecimal() and len(text) < 20:
        truck = int(text)
    most = max(len(trucks), min(problem.fleet.size, MAX_BOXES))
    index = whole(f"a truck in {option}", truck, 1, most) - 1
    trucks += [Truck(())] * (index + 1 - len(trucks))
    return index


def _by_name(problem: Problem, trucks: list[Truck], name: str) -> int | None:
    names = truck_names(problem, trucks)
    for fold in (str, lambda text: " ".join(text.casefold().split())):
        if found := [index for index, other in enumerate(names) if fold(other) == fold(name)]:
            return found[0]
        # A truck called "day 1" comes before the first of the group "day".
        for group in sorted(problem.fleet.groups, key=lambda group: -len(group.name)):
            match = re.fullmatch(rf"{re.escape(fold(group.name))}(?: (\d{{1,6}}))?", fold(name))
            nth = int(match[1] or group.trucks == 1) if match else 0
            if 1 <= nth <= group.trucks:
                listed = sum(truck.group == group.name for truck in trucks)
                trucks += [Truck((), group=group.name)] * (nth - listed)
                return [at for at, one in enumerate(trucks) if one.group == group.name][nth - 1]
    return None


def available(
    problem: Problem, past: Sequence[Truck], planned: Collection[int], boxes: int
) -> dict[int, str | None]:
    """Each index with its group: the trucks at work, those `planned`, and the rest of the fleet.

    Indexes past the plan's are for trucks that may be called in.
    """
    spare = Counter({name: spec.trucks for name, spec in problem.specs.items()})
    group_of = [truck.group if problem.fleet.groups else None for truck in past]
    ids, idle = {}, []
    for index, truck in enumerate(past):
        if truck.trips or truck.out:
            spare[group_of[index]] -= 1
        if truck.out or group_of[index] not in problem.specs:
            continue
        if truck.trips:
            ids[index] = group_of[index]
        else:
            idle.append(index)
    for index in sorted(idle, key=lambda index: index not in planned):
        if spare[group_of[index]] > 0:
            spare[group_of[index]] -= 1
            ids[index] = group_of[index]
    more = [group for group, left in spare.items() for _ in range(min(left, boxes))]
    return dict(sorted(ids.items())) | dict(enumerate(more, len(past)))
