"""The paper's chromosome, for researchers to decode, price and move by hand."""

import copy
import dataclasses
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from tas.model.errors import Fault, InputError
from tas.model.options import whole
from tas.model.problem import Problem, require_problem
from tas.model.text import counted, quote
from tas.planning.result import Result, to_result
from tas.search.arrays import Arrays
from tas.search.individual import Individual
from tas.search.paper import decoder_for, random_genes, refuse_unpublished
from tas.search.terms import Terms
from tas_core import paper


@dataclass(frozen=True, init=False)
class Chromosome:
    """One gene per box, naming its terminal: all the 40 ft boxes, then all the 20 ft boxes.

    A gene may also be given as the terminal's number, from 1. Positions count from 0. Each move
    stays within one of the two parts, and returns a new chromosome.
    """

    problem: Problem = dataclasses.field(repr=False)
    genes: tuple[str, ...]
    forties: int

    def __init__(self, problem: Problem, genes: Iterable[str | int]) -> None:
        require_problem(problem)
        refuse_unpublished(problem)
        by_number: dict[str | int, str] = {n: t.name for n, t in enumerate(problem.terminals, 1)}
        names = tuple(by_number.get(gene, str(gene)) for gene in genes)
        forties = sum(order.count for order in problem.orders if order.size == 40)
        lacking = Counter[tuple[int, str | None]](
            (40 if at < forties else 20, name) for at, name in enumerate(names)
        )
        for order in problem.orders:
            lacking[order.size, order.terminal] -= order.count
        faults = [
            Fault(
                f"the {size} ft part",
                f"has {counted(abs(extra), 'gene')} too {'many' if extra > 0 else 'few'} "
                f"for {quote(name)}",
            )
            for (size, name), extra in lacking.items()
            if extra
        ]
        if faults:
            raise InputError(faults)
        self.__dict__.update(problem=problem, genes=names, forties=forties)

    @classmethod
    def random(cls, problem: Problem, seed: int = 0) -> "Chromosome":
        require_problem(problem)
        refuse_unpublished(problem)
        arrays = Arrays(problem, Terms())
        genes = random_genes(arrays, np.random.default_rng(whole("seed", seed, 0, 2**64 - 1)))
        return cls(problem, arrays.boxes["gate"][genes].tolist())

    def decode(self) -> Result:
        """The checked plan and its cost. Boxes that the decoder cannot place are left over."""
        arrays = Arrays(self.problem, Terms())
        kind_of = {
            (alike[0].order.terminal, alike[0].order.size == 40): kind
            for kind, alike in enumerate(arrays.alike)
        }
        kinds = [kind_of[name, at < self.forties] for at, name in enumerate(self.genes)]
        return to_result(arrays, Individual(*decoder_for(arrays).decode(np.array(kinds, np.intc))))

    def relocate(self, source: int, target: int) -> "Chromosome":
        """The 0-1 exchange: the gene at `source` moves to `target`."""
        return self._moved(0, source, target)

    def swap(self, first: int, second: int) -> "Chromosome":
        """The 1-1 exchange."""
        return self._moved(1, first, second)

    def reverse(self, first: int, last: int) -> "Chromosome":
        """2-opt: the genes from `first` to `last`, both included, turn round."""
        return self._moved(2, first, last)

    def _moved(self, kind: int, source: int, target: int) -> "Chromosome":
        source, target = (
            whole("a position", at, 0, len(self.genes) - 1) for at in (source, target)
        )
        if (source < self.forties) != (target < self.forties):
            raise InputError(f"a move must stay in one part; 20 ft genes begin at {self.forties}")
        positions = np.arange(len(self.genes), dtype=np.intc)
        paper.move(positions, kind, source, target)
        moved = copy.copy(self)
        moved.__dict__["genes"] = tuple(self.genes[at] for at in positions.tolist())
        return moved
