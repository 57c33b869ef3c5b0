"""Boxes that a plan does not deliver."""

from dataclasses import dataclass
from typing import Literal

from tas.model.fields import BoxCount, Flag, Label

Reason = Literal["no_slot", "cut_off", "too_heavy", "shift", "no_truck", "no_fit"]


@dataclass(frozen=True, slots=True)
class LeftOver:
    """Boxes of one order that a partial plan does not deliver, and why.

    `impossible` is true only where it is certain that no plan could deliver such a box.
    """

    order: Label
    count: BoxCount
    reason: Reason
    impossible: Flag
    message: str = ""


_REASONS = {
    "no_slot": "no slot left at its terminal",
    "cut_off": "the cut-off cannot be reached",
    "too_heavy": "too heavy",
    "shift": "no trip fits in a shift",
    "no_truck": "no truck left",
    "no_fit": "no truck may carry it",
}


# How the message of a box begins, if a shortage is proved that falls on some box or other.
CROWDED_OUT = "crowded out: "


def verdict(left: LeftOver) -> tuple[str, str]:
    """How sure it is that a box must stay, and why it does."""
    if left.message.startswith(CROWDED_OUT):
        return CROWDED_OUT.removesuffix(": "), left.message.removeprefix(CROWDED_OUT)
    return "impossible" if left.impossible else "not found", left.message or _REASONS[left.reason]


def reason_text(left: LeftOver) -> str:
    return ": ".join(verdict(left))


def rules_out_a_full_plan(left: LeftOver) -> bool:
    return left.impossible or left.message.startswith(CROWDED_OUT)
