"""Which extra slots are worth asking a terminal for."""

import dataclasses
import math
import time
from collections import defaultdict
from dataclasses import dataclass
from itertools import chain, zip_longest
from typing import Literal, NamedTuple

from tas.exact.process import Workers
from tas.model.calendar import in_local_time
from tas.model.options import whole
from tas.model.plan import Plan
from tas.model.problem import Problem, require_problem
from tas.model.quotas import Quota, free_slots, more_slots, openings, overbooked, with_more_slots
from tas.model.text import counted, printable
from tas.model.times import clock
from tas.planning.result import Result, checked
from tas.planning.solve import finished, plan_day, solve
from tas.replay.outlook import appraisal, stakes_of
from tas.replay.simulation import prices_in_words
from tas.report.summary import gap_in_words
from tas.search.options import Options, checked_options

Opening = tuple[Quota, ...]

_SPARE_TRIALS = 5
_CONTROLS = 3
_MODEL_SECONDS = 15.0
_SMALLEST_SAVING = 0.01
_ERRORS = 2  # a saving within so many standard errors may be the replays' luck


class _Trial(NamedTuple):
    result: Result
    cost: float
    error: float

    def saving(self, base: "_Trial") -> float:
        saved = base.cost - self.cost
        return saved if saved > _ERRORS * math.hypot(self.error, base.error) else 0.0


@dataclass(frozen=True, kw_only=True)
class Request:
    """Ask `terminal` for `extra` more slots from `start` to `end`, for boxes of `size` or any.

    `type` names a type of transaction whose own quota must rise. `result` is a checked plan of the
    day with those slots. It costs `saving` less: in expected cost, where risk has a price.
    """

    terminal: str
    start: float
    end: float
    size: Literal[20, 40] | None
    extra: int
    saving: float
    result: Result = dataclasses.field(repr=False)
    type: str | None = None

    @in_local_time
    def __str__(self) -> str:
        slots = more_slots(self.extra, self.size, self.type)
        where = f"{printable(self.terminal)} {clock(self.start)}-{clock(self.end)}"
        return f"{where}: {slots} would save {self.saving:,.2f}"


@dataclass(frozen=True, repr=False)
class SlotAdvice:
    """The best plan found with the slots at hand, and the requests that improve on it most.

    After a `failure` of the solver's process, the requests are true but may not be the best.
    """

    base: Result
    requests: tuple[Request, ...]
    interrupted: bool = False
    failure: str | None = None

    def __repr__(self) -> str:
        cost, trucks = self.base.cost.total, self.base.trucks
        currency = printable(self.base.problem.prices.currency or "")
        lines = [f"With the slots at hand: {cost:,.2f} {currency}".rstrip()]
        lines[0] += f", {counted(trucks, 'truck')}"
        if self.base.bound is not None:
            lines[0] += f" ({gap_in_words(self.base)})"
        for request in self.requests:
            fewer = trucks - request.result.trucks
            lines.append(f"  {request}" + (f" and {counted(fewer, 'truck')}" if fewer > 0 else ""))
        if (stakes := stakes_of(self.base)).priced:
            lines.append(f"Savings are in expected cost, {prices_in_words(stakes)}.")
        if not self.requests:
            lines.append("No extra slot was found that lowers the cost.")
        elif len(self.requests) > 1:
            lines.append("Each saving is for that request alone: they may not add up.")
        if self.failure:
            lines.append(f"warning: better requests may have been missed: {self.failure}")
        return "\n".join(lines)


@in_local_time
def slots(
    problem: Problem,
    *,
    top: int = 5,
    extra: int = 2,
    initial: Plan | Result | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    threads: int | None = None,
    margin_min: float = 0.0,
    miss_cost: float | None = None,
    cutoff_cost: float | None = None,
    overtime_per_h: float | None = None,
    bound: bool = False,
) -> SlotAdvice:
    """The `top` quotas whose rise, by at most `extra` slots, saves most. A plan confirms each.

    The other keywords are those of `solve`; the `bound` is for the slots at hand. Ctrl-C returns
    the requests confirmed so far.
    """
    options = checked_options(
        seed=seed,
        time_limit=time_limit,
        threads=threads,
        margin_min=margin_min,
        miss_cost=miss_cost,
        cutoff_cost=cutoff_cost,
        overtime_per_h=overtime_per_h,
    )
    top, extra = whole("top", top, 1, 1_000), whole("extra", extra, 1, 100_000)
    require_problem(problem)
    base = solve(
        problem,
        initial=initial,
        seed=seed,
        time_limit=None if time_limit is None else time_limit / 5,
        threads=threads,
        margin_min=margin_min,
        miss_cost=miss_cost,
        cutoff_cost=cutoff_cost,
        overtime_per_h=overtime_per_h,
        bound=bound,
    )
    study = _Study(base, options, extra)
    interrupted = base.stop_reason == "interrupted"
    try:
        if not interrupted and problem.boxes:
            study.run(top)
    except KeyboardInterrupt:
        interrupted = True
    return SlotAdvice(study.base, study.requests()[:top], interrupted, study.failure)


class _Study:
    def __init__(self, base: Result, options: Options, extra: int) -> None:
        self._options, self._extra = options, extra
        self._problem, self._stakes = base.problem, options.stakes(base.problem)
        self._base, self._trials = self._priced(base), list[_Trial]()
        self.failure = base.failure

    @property
    def base(self) -> Result:
        return self._base.result

    def _priced(self, result: Result) -> _Trial:
        if self._stakes is None:
            return _Trial(result, result.cost.total, 0.0)
        risk = appraisal(result, self._stakes)
        return _Trial(result, risk.expected_cost, risk.standard_error)

    def run(self, top: int) -> None:
        candidates = self._candidates()[: top + max(top, _SPARE_TRIALS)]
        for done, opening in enumerate(candidates):
            if self._time_share(1) <= 0:
                return
            self._keep(self._thriftiest(opening, len(candidates) - done + _CONTROLS))
        # What further searches gain without the slots is no merit of theirs.
        for done, request in enumerate(self.requests()[:_CONTROLS]):
            if self._time_share(1) > 0:
                self._keep(self._search(self._problem, request.result, _CONTROLS - done))

    def _thriftiest(self, opening: Opening, searches_left: int) -> Result:
        """A plan may take slots that it has no need of, so it is also tried with one less."""
        wider = with_more_slots(self._problem, dict.fromkeys(opening, self._extra))
        found = self._search(wider, self.base, searches_left)
        used = overbooked(self._problem, found.report.trucks)
        if max(used.values(), default=0) < 2 or self._time_share(1) <= 0:
            return found
        narrower = with_more_slots(self._problem, dict.fromkeys(opening, max(used.values()) - 1))
        thrifty = self._search(narrower, found, searches_left)
        loss = self._priced(thrifty).cost - self._priced(found).cost
        return found if thrifty.left_over or loss >= _SMALLEST_SAVING else thrifty

    def _keep(self, found: Result) -> None:
        if found.left_over or (trial := self._priced(found)).cost >= self._base.cost:
            return
        if overbooked(self._problem, found.report.trucks):
            self._trials.append(trial)
        else:
            better, bound = checked(self._problem, found.plan), self.base.bound
            bound = bound and min(bound, better.cost.total)
            better = dataclasses.replace(better, bound=bound, min_trucks=self.base.min_trucks)
            self._base = trial._replace(result=better)

    def requests(self) -> tuple[Request, ...]:
        best: dict[tuple[str, float, int | None, str | None], Request] = {}
        for trial in sorted(self._trials, key=lambda trial: trial.cost):
            saving = trial.saving(self._base)
            used = overbooked(self._problem, trial.result.report.trucks)
            if saving >= _SMALLEST_SAVING:
                request = self._request(trial.result, used, saving)
                best.setdefault(
                    (request.terminal, request.start, request.size, request.type), request
                )
        return tuple(best.values())

    def _request(self, trial: Result, used: dict[Quota, int], saving: float) -> Request:
        quota = next(iter(used))
        terminal = self._problem.terminals[quota.terminal]
        period = terminal.periods[quota.period]
        result = checked(with_more_slots(self._problem, used), trial.plan)
        return Request(
            terminal=terminal.name,
            start=period.start,
            end=period.end,
            size=quota.size,
            type=next((one.type for one in used if one.type), None),
            extra=max(used.values()),
            saving=saving,
            result=result,
        )

    def _candidates(self) -> list[Opening]:
        """Those that the model values most, then those that a plan takes when all are on offer."""
        problem, every = self._problem, openings(self._problem)
        if not every:
            return []
        rankings: dict[int, list[tuple[float, Opening]]] = defaultdict(list)
        with Workers(time.monotonic() + min(self._time_share(4), _MODEL_SECONDS)) as workers:
            if not problem.newer_fields:  # the model knows no others
                terms = self._options.margin_min, self._extra, self.base.trucks
                workers.start("slot_values.value_slots", problem, *terms)
            offer = {quota: self._extra for opening in every for quota in opening}
            widest = self._search(with_more_slots(problem, offer), self.base, 8)
            for trucks, opening, saving in workers.messages():
                if saving >= _SMALLEST_SAVING:
                    rankings[trucks].append((-round(saving, 4), opening))
        self.failure = self.failure or workers.failure
        in_turn = chain.from_iterable(zip_longest(*map(sorted, rankings.values())))
        valued = [opening for _, opening in filter(None, in_turn)]
        taken = overbooked(problem, widest.report.trucks)
        free = free_slots(problem, self.base.report.trucks)
        every.sort(key=lambda some: (taken.keys().isdisjoint(some), min(free[q] for q in some)))
        return list(dict.fromkeys([*valued, *every]))

    def _time_share(self, parts: int) -> float:
        deadline = self._options.deadline
        return math.inf if deadline is None else (deadline - time.monotonic()) / parts

    def _search(self, problem: Problem, start: Result, searches_left: int) -> Result:
        share = self._time_share(searches_left)
        options = dataclasses.replace(
            self._options,
            deadline=None if math.isinf(share) else time.monotonic() + share,
            partial=True,
        )
        result = plan_day(problem, options, start.plan)
        if result.stop_reason == "interrupted":
            raise KeyboardInterrupt
        return finished(result, options)
