"""How the booking list and the drivers' sheets name boxes."""

from collections import Counter
from collections.abc import Iterable

from tas.model.steps import Step


def containers(steps: Iterable[Step]) -> str:
    """Their ids, each with its count if that is more than one."""
    return named(Counter(step.order.id for step in steps))


def named(boxes: Counter[str]) -> str:
    return ", ".join(name + (f" ×{count}" if count > 1 else "") for name, count in boxes.items())
