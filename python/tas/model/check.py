"""The rules of a plan, stated plainly. The compiled core holds the same rules for speed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tas.model.bulk import in_bulk
from tas.model.cost import Cost, price
from tas.model.plan import HasPlan, Plan, Trip, Truck, plan_of
from tas.model.problem import Problem, require_problem
from tas.model.text import counted, printable, quote
from tas.model.timeline import TimedTrip, Timeline, TruckDay, Visit
from tas.model.times import TOLERANCE, clock

_LEGAL_LOADS = ([40], [20], [20, 20])


class Violation(NamedTuple):
    """A broken rule. Trucks and trips count from 1; `amount` is how far it is broken."""

    rule: str
    message: str
    amount: float
    order: str | None = None
    truck: int | None = None
    trip: int | None = None

    def __str__(self) -> str:
        truck = f"truck {self.truck}" if self.truck else ""
        trip = f", trip {self.trip}" if self.trip else ""
        return f"{truck}{trip}: {self.message}" if truck else self.message


@dataclass(frozen=True, repr=False)
class Report:
    """What `check` found: the broken rules, the cost, and the day of each truck used.

    `facts` are rules that a replanned day's past breaks, and that the plan owns up to.
    """

    violations: tuple[Violation, ...]
    cost: Cost
    trucks: tuple[TruckDay, ...]
    facts: tuple[Violation, ...] = ()

    @property
    def ok(self) -> bool:
        return not self.violations

    @property
    def km(self) -> float:
        return sum(day.km for day in self.trucks)

    @property
    def co2_kg(self) -> float:
        return sum(day.co2_kg for day in self.trucks)

    def __repr__(self) -> str:
        verdict = "ok" if self.ok else counted(len(self.violations), "violation")
        return f"<Report: {verdict}, cost {self.cost.total:,.2f}>"


@in_bulk()
def check(problem: Problem, plan: Plan | HasPlan) -> Report:
    """Price any plan or result, and list every rule that it breaks."""
    require_problem(problem)
    plan = plan_of(plan)
    timeline = Timeline(problem, plan.now)
    days, violations = _audit(timeline, plan.trucks)
    facts: list[Violation] = []
    if plan.facts:
        recorded = {(fact.rule, fact.order, fact.truck, fact.trip) for fact in plan.facts}
        excused = {
            broken
            for broken in past_violations(timeline, plan.trucks)
            if (broken.rule, broken.order, broken.truck, broken.trip) in recorded
        }
        facts = [broken for broken in violations if broken in excused]
        violations = [broken for broken in violations if broken not in excused]
    return Report(tuple(violations), price(problem, days), tuple(days), tuple(facts))


def past_violations(timeline: Timeline, trucks: Sequence[Truck]) -> list[Violation]:
    """The rules that are broken by the trips begun before the timeline's `now` alone."""
    past = [
        Truck(tuple(trip for trip in truck.trips if trip.began_before(timeline.now)))
        for truck in trucks
    ]
    return [broken for broken in _audit(timeline, past)[1] if broken.rule != "missing"]


def _audit(timeline: Timeline, trucks: Sequence[Truck]) -> tuple[list[TruckDay], list[Violation]]:
    problem = timeline.problem
    days = [timeline.truck_day(n, truck) for n, truck in enumerate(trucks, 1) if truck.trips]
    violations: list[Violation] = []
    for day in days:
        violations += _truck_rules(timeline, trucks[day.number - 1], day)
    violations += _quota_rules(problem, days)
    violations += _delivery_rules(problem, days)
    if (extra := len(days) - problem.fleet.trucks) > 0:
        message = f"{counted(len(days), 'truck')} used, but the fleet has {problem.fleet.trucks}"
        violations.append(Violation("fleet", message, extra))
    return days, violations


def _truck_rules(timeline: Timeline, truck: Truck, day: TruckDay) -> Iterator[Violation]:
    free_at = 0.0
    for number, (trip, timed) in enumerate(zip(truck.trips, day.trips, strict=True), 1):
        found = [*_name_rules(timeline, trip), *_load_rules(timed)]
        if not trip.began_before(timeline.now):
            free_at = max(free_at, truck.free_at or 0.0)
            if truck.out:
                found.append(Violation("out", "the truck is out for the day", 1))
        found += _start_rules(timed, free_at)
        for visit in timed.visits:
            found += _gate_rules(visit)
        for violation in found:
            yield violation._replace(truck=day.number, trip=number)
        free_at = timed.back

    longest = timeline.problem.fleet.max_shift_min
    if longest is not None and (over := day.last_return - day.first_start - longest) > TOLERANCE:
        span = f"{clock(day.first_start)} to {clock(day.last_return)}"
        message = f"the shift from {span} is {over:g} min too long"
        yield Violation("shift", message, over, truck=day.number)


def _name_rules(timeline: Timeline, trip: Trip) -> Iterator[Violation]:
    seen = set()
    for stop in trip.stops:
        if stop.terminal not in timeline.places:
            yield Violation("unknown", f"unknown terminal {quote(stop.terminal)}", 1)
        if stop.missed and not trip.began_before(timeline.now):
            yield Violation("missed", "only a trip that has begun can miss a slot", 1)
        if not stop.orders and not stop.missed:
            yield Violation("stop", f"no box for the stop at {quote(stop.terminal)}", 1)
        if stop.terminal in seen:
            yield Violation("stop", f"stops twice at {quote(stop.terminal)}", 1)
        seen.add(stop.terminal)
        for name in stop.orders + stop.missed:
            if name not in timeline.orders:
                yield Violation("unknown", f"unknown order {quote(name)}", 1, name)


def _load_rules(trip: TimedTrip) -> Iterator[Violation]:
    boxes = [order for visit in trip.visits for order in visit.orders]
    sizes = [order.size for order in boxes]
    if sizes not in _LEGAL_LOADS:
        cargo = " + ".join(f"{size} ft" for size in sizes) or "nothing"
        message = f"carries {cargo}; a load is one 40 ft box, or one or two 20 ft boxes"
        yield Violation("load", message, max(0, sum(sizes) - 40), boxes[-1].id if boxes else None)
    elif trip.load > 1 + TOLERANCE:
        names = " and ".join(quote(order.id) for order in boxes)
        message = f"{names}: {trip.load:.1%} of the payload"
        yield Violation("weight", message, trip.load - 1, boxes[-1].id)


def _start_rules(trip: TimedTrip, free_at: float) -> Iterator[Violation]:
    if (early := free_at - trip.start) > TOLERANCE:
        message = f"starts {early:g} min before the truck is free at {clock(free_at)}"
        yield Violation("start", message, early)
    for visit in trip.visits:
        for order in visit.orders:
            if order.ready is not None and (early := order.ready - trip.start) > TOLERANCE:
                message = f"loads {quote(order.id)} {early:g} min before it is ready"
                yield Violation("ready", f"{message} at {clock(order.ready)}", early, order.id)


def _gate_rules(visit: Visit) -> Iterator[Violation]:
    terminal, enter = visit.terminal, visit.enter

    def broken(rule: str, how: str, amount: float, order: str | None = None) -> Violation:
        message = f"enters {quote(terminal.name)} at {clock(enter)}, {how}"
        first_box = visit.orders[0].id if visit.orders else None
        return Violation(rule, message, amount, order or first_box)

    if (early := visit.arrive - enter) > TOLERANCE:
        yield broken("arrival", f"{early:g} min before it can arrive", early)
    if (early := terminal.opens - enter) > TOLERANCE:
        yield broken("window", f"{early:g} min before the gate opens", early)
    elif (late := enter - terminal.closes) > TOLERANCE:
        yield broken("window", f"{late:g} min after the gate closes", late)
    elif visit.period is None:
        gaps = (max(period.start - enter, enter - period.end) for period in terminal.periods)
        yield broken("period", "which is in no appointment period", min(gaps, default=0.0))
    for order in visit.orders:
        if order.terminal != terminal.name:
            how = f"with {quote(order.id)}, which is for {quote(order.terminal)}"
            yield broken("terminal", how, 1, order.id)
        if order.due is not None and (late := enter - order.due) > TOLERANCE:
            yield broken(
                "due", f"{late:g} min after the cut-off of {quote(order.id)}", late, order.id
            )


def booked_slots(days: Sequence[TruckDay]) -> Counter[tuple[str, float, int]]:
    """Boxes per (terminal name, period start, size)."""
    return Counter(
        (visit.terminal.name, visit.period.start, order.size)
        for day in days
        for trip in day.trips
        for visit in trip.visits
        if visit.period is not None
        for order in visit.orders
    )


def _quota_rules(problem: Problem, days: Sequence[TruckDay]) -> Iterator[Violation]:
    booked = booked_slots(days)
    for terminal in problem.terminals:
        for period in terminal.periods:
            forties, twenties = (booked[terminal.name, period.start, size] for size in (40, 20))
            for rule, used, quota in (
                ("quota_40", forties, period.quota_40),
                ("quota_20", twenties, period.quota_20),
                ("quota", forties + twenties, period.quota),
            ):
                if quota is not None and used > quota:
                    slot = f"{printable(terminal.name)} {clock(period.start)}-{clock(period.end)}"
                    message = f"{slot}: {counted(used, 'box')} booked, but {rule} is {quota}"
                    yield Violation(rule, message, used - quota)


def delivered_boxes(days: Sequence[TruckDay]) -> Counter[str]:
    """Boxes per order id."""
    return Counter(
        order.id
        for day in days
        for trip in day.trips
        for visit in trip.visits
        for order in visit.delivered
    )


def _delivery_rules(problem: Problem, days: Sequence[TruckDay]) -> Iterator[Violation]:
    delivered = delivered_boxes(days)
    for order in problem.orders:
        if (done := delivered[order.id]) != order.count:
            message = f"order {quote(order.id)}: {done} of {counted(order.count, 'box')} delivered"
            rule = "missing" if done < order.count else "surplus"
            yield Violation(rule, message, abs(order.count - done), order.id)
