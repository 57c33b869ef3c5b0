"""The worker's side of the exact method with shifts: the cheapest cover by whole trucks' days."""

from collections.abc import Callable

import highspy
import numpy as np
from numpy.typing import NDArray

from tas.exact.solver import quiet_solver, run, set_options

Ints = NDArray[np.intc]


def choose(
    emit: Callable[[Ints], object],
    costs: NDArray[np.float64],
    matrix: tuple[Ints, Ints, Ints],
    limits: tuple[Ints, Ints],
    first: Ints,
    seed: int,
    seconds: float,
) -> None:
    """Emit how often each day is driven, in better and better covers than the `first`.

    `matrix` has where each day's entries begin, their rows and their counts.
    """
    highs = quiet_solver()
    set_options(highs, random_seed=seed % 2**31, mip_rel_gap=0.0, time_limit=seconds)
    days, (starts, rows, counts), (least, most) = len(costs), matrix, limits
    nothing, none, every = np.zeros(0, np.int32), np.zeros(0), np.arange(days, dtype=np.int32)
    highs.addRows(len(most), least.astype(float), most.astype(float), 0, 0 * most, nothing, none)
    scaled = costs * 1_000 / (costs.max() or 1)  # HiGHS's tolerances are absolute
    bounds = np.zeros(days), np.full(days, np.inf)
    highs.addCols(days, scaled, *bounds, len(rows), starts, rows, counts.astype(float))
    highs.changeColsIntegrality(days, every, np.ones(days, np.uint8))
    if first.any():
        highs.setSolution(days, every, first.astype(float))

    def report(event: highspy.HighsCallbackEvent) -> None:
        emit(np.rint(event.data_out.mip_solution).astype(np.intc))

    highs.cbMipImprovingSolution.subscribe(report)
    run(highs)
    if (solution := highs.getSolution()).value_valid:  # presolve may have found it, without a call
        emit(np.rint(solution.col_value).astype(np.intc))
