"""No kernel is slower in the new tree than in the old one.

The trees take short turns on one core, so that a slow spell hits both, and a kernel is judged by
the median of its paired ratios. pytest-benchmark's own table has the new tree's times.
"""

from statistics import median

import pytest

from common import ROOT
from kernel_worker import KernelError, Worker
from kernels import KERNELS
from trees import built

TURN_SECONDS, KERNEL_SECONDS, FEWEST_ROUNDS = 0.003, 0.1, 7
REPEATS = 2  # of a suspect, in new processes, since one may have an unlucky layout in memory


def first_call(kernel, worker):
    try:
        return worker.seconds(kernel)
    except KernelError as error:
        if worker.tree == ROOT:  # the kernels are written for this tree, so one is broken
            raise
        pytest.skip(f"{worker.tree.name} lacks {kernel}: {error}")


class Duel:
    # pytest-benchmark's timer reads this, so it sees one call in the new tree for each round.
    clock = 0.0

    def __init__(self, kernel, old, new):
        seconds = max(first_call(kernel, side) for side in (new, old))
        self.calls = max(1, round(TURN_SECONDS / seconds))
        self.rounds = max(FEWEST_ROUNDS, round(KERNEL_SECONDS / (self.calls * seconds)))
        self.kernel, self.old, self.new, self.ratios = kernel, old, new, []

    def play(self):
        turns = (self.old, self.new) if len(self.ratios) % 2 else (self.new, self.old)
        seconds = {side: side.seconds(self.kernel, self.calls) for side in turns}
        self.ratios.append(seconds[self.new] / seconds[self.old])
        Duel.clock += seconds[self.new]


@pytest.fixture(scope="module")
def trees(pytestconfig):
    return built(pytestconfig.option.old), built(pytestconfig.option.new)


@pytest.fixture(scope="module")
def workers(trees):
    with Worker(trees[0]) as old, Worker(trees[1]) as new:
        yield old, new


def repeated(kernel, trees):
    with Worker(trees[0]) as old, Worker(trees[1]) as new:
        duel = Duel(kernel, old, new)
        for _ in range(2 * duel.rounds):
            duel.play()
    return median(duel.ratios)


@pytest.mark.benchmark(timer=lambda: Duel.clock)
@pytest.mark.parametrize("kernel", KERNELS)
def test_kernel(kernel, workers, trees, benchmark, pytestconfig, record_property):
    duel, most = Duel(kernel, *workers), 1 + pytestconfig.option.slowdown / 100
    benchmark.pedantic(duel.play, rounds=duel.rounds)
    ratios = [median(duel.ratios)]
    while ratios[-1] > most and len(ratios) <= REPEATS:
        ratios.append(repeated(kernel, trees))
    benchmark.extra_info["ratios"] = ratios
    record_property(kernel, ratios)
    if ratios[-1] > most:
        pytest.fail(f"{kernel} takes {median(ratios):.2f} times as long", pytrace=False)
