"""What a log tells of the gates, as values, as text and as files."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from tas.io.json.json_files import site_json
from tas.io.tables import site_workbook_writer
from tas.io.tables.log_table import LeftOutRow
from tas.model.problem import Problem
from tas.model.text import counted, listed_briefly, printable
from tas.model.times import DAY
from tas.report.text_table import table
from tas.studies.gates.estimates import FULL_HOUR

_ROWS_SHOWN = 3


class Figure(NamedTuple):
    """A value of the site, and the visits behind it. One that is not `learned` is as it was."""

    value: float
    visits: int
    learned: bool


class Hour(NamedTuple):
    """`start` is on the site's clocks. `timed` counts those of the `visits` with a time in."""

    start: float
    queue_min: float
    operation_min: float
    visits: int
    timed: int

    @property
    def borrows(self) -> bool:
        return self.visits < FULL_HOUR

    @property
    def clock(self) -> str:
        days, minute = divmod(int(self.start), DAY)
        return f"{minute // 60:02}:{minute % 60:02}" + (f"+{days}" if days else "")


class Gate(NamedTuple):
    """A terminal with too few visits has no `hours`. `split` says if its queue is the log's."""

    name: str
    visits: int
    hours: tuple[Hour, ...]
    extra_box_min: Figure
    split: bool = False
    early: int = 0  # visits that count from the gate's opening


@dataclass(frozen=True, repr=False, kw_only=True)
class Gates:
    """What a log of gate visits tells. `problem` is the site with all that was learned."""

    problem: Problem
    terminals: tuple[Gate, ...]
    turn_spread: Figure
    hour_spread: Figure
    left_out: tuple[LeftOutRow, ...]
    warnings: tuple[str, ...]

    def rows(self) -> list[dict[str, Any]]:
        """One dict for each terminal and hour, ready for `pandas.DataFrame`."""
        return [
            {"terminal": gate.name, **hour._asdict(), "borrows": hour.borrows}
            for gate in self.terminals
            for hour in gate.hours
        ]

    def __repr__(self) -> str:
        used = sum(gate.visits for gate in self.terminals if gate.hours)
        lines = [f"{counted(used, 'visit')} used, {counted(len(self.left_out), 'row')} left out"]
        for gate in self.terminals:
            lines += ["", *_gate_lines(gate)]
        lines += ["", _figure("Turn spread", self.turn_spread, "{:.2f}")]
        lines.append(_figure("Hour spread", self.hour_spread, "{:.2f}"))
        for reason in dict.fromkeys(row.reason for row in self.left_out):
            rows = [row for row in self.left_out if row.reason == reason]
            lines.append(f"Left out, {reason}: {counted(len(rows), 'row')}")
            lines += [f"  row {row.row}: {row.cause}" for row in rows[:_ROWS_SHOWN]]
            if others := [row.row for row in rows[_ROWS_SHOWN:]]:
                lines.append(f"  also {listed_briefly(others, 15)}")
        return "\n".join(map(printable, lines))


def _gate_lines(gate: Gate) -> list[str]:
    head = f"{gate.name}: {counted(gate.visits, 'visit')}"
    if not gate.hours:
        return [f"{head}, too few; it keeps its turn times"]
    rows = [["From", "Turn", "Queue", "Operation", "Visits", "With time in", ""]]
    for hour in gate.hours:
        turn, queue = round(hour.queue_min + hour.operation_min), round(hour.queue_min)
        counts = (f"{hour.visits:,}", f"{hour.timed:,}", "borrows" * hour.borrows)
        rows.append([hour.clock, *map(str, (turn, queue, turn - queue)), *counts])
    lines = table(rows if gate.split else [[*row[:2], row[4], row[6]] for row in rows], 1).split(
        "\n"
    )
    lines.append(_figure("A further box", gate.extra_box_min, "{:.0f} min"))
    if not gate.split:
        lines.append("Too few times in: queue and operation keep the shares that the site had")
    if gate.early:
        lines.append(
            f"{counted(gate.early, 'visit')} counted from the opening, after a wait outside"
        )
    return [head, *(f"  {line}" for line in lines)]


def _figure(title: str, figure: Figure, form: str) -> str:
    value, visits = form.format(figure.value), counted(figure.visits, "visit")
    if figure.learned:
        return f"{title}: {value}, from {visits}"
    return f"{title}: stays {value}, since {visits} cannot tell it"


def as_json(gates: Gates) -> bytes:
    return site_json(gates.problem)


def as_workbook(gates: Gates) -> bytes:
    return site_workbook_writer.render(gates.problem)
