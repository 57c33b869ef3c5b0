"""Boxes that a plan does not deliver."""

from dataclasses import dataclass
from typing import Literal

from pydantic import StrictBool

from tas.model.fields import BoxCount, Label

Reason = Literal["no_slot", "cut_off", "too_heavy", "shift", "no_truck", "no_fit"]


@dataclass(frozen=True, slots=True)
class LeftOver:
    """Boxes of one order that a partial plan does not deliver, and why.

    `impossible` is true only where it is certain that no plan could deliver such a box.
    """

    order: Label
    count: BoxCount
    reason: Reason
    impossible: StrictBool
    message: str = ""


_REASONS = {
    "no_slot": "no slot left at its terminal",
    "cut_off": "the cut-off cannot be reached",
    "too_heavy": "too heavy",
    "shift": "no trip fits in a shift",
    "no_truck": "no truck left",
    "no_fit": "no truck may carry it",
}


def reason_text(left: LeftOver) -> str:
    verdict = "impossible" if left.impossible else "not found"
    return f"{verdict}: {left.message or _REASONS[left.reason]}"
