"""How hard a problem and each stretch of it are. The work spent follows from this alone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequencing.solver.ordered.costs import due
from sequencing.solver.ordered.problem import OrderedProblem, Schedule

_NEAR = 6  # Places either side over which waits are averaged.
_OVERSHOOT_SLOTS = 10  # An overshoot counts as so long a wait, for no quick look will mend it.


class Choices(NamedTuple):
    """Among how many queues a variable may choose on average, and among how many lanes in each."""

    queues: float
    joined: float


def choices(problem: OrderedProblem) -> Choices:
    chains = problem.chains
    pairs = chains["variable"] * len(problem.lane_queue) + problem.lane_queue[chains["lane"]]
    count = np.count_nonzero(np.bincount(pairs))
    return Choices(count / (len(problem.chain_start) - 1), len(chains) / count)


def crowding(problem: OrderedProblem, schedule: Schedule) -> NDArray[np.float64]:
    """For each place in the order of time, how many slots those near it are from their wish."""
    by_time = np.argsort(schedule.time, kind="stable")
    chains, time = problem.chains[schedule.chain[by_time]], schedule.time[by_time]
    wish = np.maximum(chains["earliest"], np.minimum(due(chains), chains["latest"]))
    lane, kind = chains["lane"], chains["kind"]
    slot = problem.gaps[problem.gap_table[lane, lane], kind, kind[::-1]].mean()
    waits = np.abs(time - wish) / max(1, slot) + _OVERSHOOT_SLOTS * (time > chains["latest"])
    return np.convolve(waits, np.ones(2 * _NEAR + 1))[_NEAR:-_NEAR] / (2 * _NEAR + 1)
