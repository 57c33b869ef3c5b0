"""The options of a solve, checked once."""

import time
from dataclasses import dataclass, field
from typing import Literal, TypedDict, get_args

from tas.model.errors import InputError
from tas.model.limits import MAX_GATE_MINUTE
from tas.model.options import number, whole
from tas.model.problem import Problem
from tas.model.progress import OnProgress
from tas.model.risk import PRICES, RiskPrices, Stakes, checked_risk
from tas.model.text import quote, suggestion
from tas.search.parameters import Parameters
from tas.search.workers import all_cores

Method = Literal["hgavns", "paper", "exact"]
METHODS: tuple[Method, ...] = get_args(Method)


class RunKeywords(TypedDict, total=False):
    """The keywords of `solve` that a sweep passes on to each of its runs."""

    time_limit: float | None
    generations: int | None
    threads: int | None
    method: Method
    partial: bool
    margin_min: float
    miss_cost: float | None
    cutoff_cost: float | None
    overtime_per_h: float | None
    parameters: Parameters | None


class SearchKeywords(RunKeywords, total=False):
    """The keywords of `solve` that every search takes."""

    seed: int
    on_progress: OnProgress | None


@dataclass(frozen=True, kw_only=True)
class Options:
    """`began` and `deadline` are on the clock of `time.monotonic`."""

    began: float
    deadline: float | None
    seed: int
    generations: int | None
    threads: int
    method: str
    on_progress: OnProgress | None
    partial: bool
    margin_min: float
    parameters: Parameters
    risk_prices: dict[str, float] = field(default_factory=dict)  # in place of the site's

    def stakes(self, problem: Problem) -> Stakes | None:
        """What the search is to weigh besides the cost on paper, if anything."""
        stakes = Stakes.of(problem, **self.risk_prices)
        return stakes if stakes.priced and self.method == "hgavns" else None

    def unheeded(self, problem: Problem) -> str | None:
        """A warning, if the method passes over a price that the site has."""
        stakes = Stakes.of(problem, **self.risk_prices)
        if self.method == "hgavns" or not stakes.priced:
            return None
        names = " and ".join(name for name in PRICES if getattr(stakes, name))
        return f"method {self.method!r} cannot plan for risk, so it ignores the site's {names}"

    def noted_prices(self, problem: Problem) -> RiskPrices | None:
        """What a plan keeps of them. A 0 says nothing where the site has no such price."""
        site = Stakes.of(problem)
        kept = {name: p for name, p in self.risk_prices.items() if p or getattr(site, name)}
        return RiskPrices(**kept) if kept else None


def checked_options(
    *,
    seed: int = 0,
    time_limit: float | None = None,
    generations: int | None = None,
    threads: int | None = None,
    method: str = "hgavns",
    on_progress: OnProgress | None = None,
    partial: bool = False,
    margin_min: float = 0.0,
    miss_cost: float | None = None,
    cutoff_cost: float | None = None,
    overtime_per_h: float | None = None,
    parameters: Parameters | None = None,
    **others: object,
) -> Options:
    """Check the keywords of `solve`, and start its clock."""
    began = time.monotonic()
    if others:
        raise InputError(f"{' and '.join(others)}: no such option here")
    if method not in METHODS:
        hint = suggestion(str(method), METHODS) or f"; choose from {', '.join(METHODS)}"
        raise InputError(f"unknown method {quote(method)}{hint}")
    if on_progress is not None and not callable(on_progress):
        raise InputError(f"on_progress must be a function, not {quote(on_progress)}")
    if not isinstance(parameters, Parameters | None):
        raise InputError(f"parameters must be a tas.Parameters, not {quote(parameters)}")
    prices = checked_risk(
        miss_cost=miss_cost, cutoff_cost=cutoff_cost, overtime_per_h=overtime_per_h
    )
    if method != "hgavns" and (names := " and ".join(filter(prices.get, prices))):
        raise InputError(f"method {method!r} cannot plan for {names}; use the default method")
    return Options(
        began=began,
        deadline=None if time_limit is None else began + number("time_limit", time_limit),
        seed=whole("seed", seed, 0, 2**64 - 1),
        generations=None if generations is None else whole("generations", generations, 0),
        threads=all_cores() if threads is None else whole("threads", threads, 1, 1024),
        method=method,
        on_progress=on_progress,
        partial=bool(partial),
        margin_min=number("margin_min", margin_min, MAX_GATE_MINUTE),
        parameters=parameters or Parameters(),
        risk_prices=prices,
    )
