import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from sequencing.solver.executor import Threads
from sequencing.solver.ordered.beam import USUAL_WIDTH, _widths, beam_search
from sequencing.solver.ordered.build import build_ordered, with_rules
from sequencing.solver.ordered.costs import CHAIN
from sequencing.solver.ordered.crowding import crowding
from sequencing.solver.ordered.greedy import first_come
from sequencing.solver.ordered.guide import HUNCHES
from sequencing.solver.ordered.problem import STEP
from sequencing.solver.ordered.retime import retimed
from sequencing.solver.ordered.score import total_cost
from sequencing.solver.ordered.search import improve
from sequencing.solver.ordered.spans import MOST_IN_A_WINDOW, beam_spans
from sequencing.solver.stop import Stop
from tests.exact import optimum
from tests.solver.ordered_cases import random_problem


def one_queue(ready, weights):
    """Every gap is 2, and nobody goes early."""
    chains = np.zeros(len(ready), CHAIN)
    chains["variable"], chains["late_rate"] = range(len(ready)), weights
    chains["earliest"] = chains["preferred"] = chains["knee"] = ready
    chains["latest"] = 10_000
    return build_ordered(chains, 1, {(0, 0): [[2]]})


@pytest.mark.parametrize("seed", range(8))
def test_a_wide_beam_alone_is_exact_on_joined_lanes(seed):
    problem = random_problem(seed, 7, joined=True)
    problem.gaps[problem.gap_table[0, 0]] *= 2  # So that the last but one often binds.
    problem = problem._replace(reach=int(problem.gaps.max()))
    built = beam_search(problem, first_come(problem), 1000, HUNCHES[0], Stop())
    assert total_cost(problem, retimed(problem, built)) == optimum(problem)


@pytest.mark.parametrize("hunch", HUNCHES)
def test_a_beam_leaves_the_lane_idle_for_one_that_a_rule_would_put_far_back(hunch):
    # Behind the first, the second needs 1,000. The other way round, the usual gap will do.
    steps, pair = np.array([(0, 1000, 1), (0, 2, 1)], STEP), np.array([[0, 1, 0, 1, 0]])
    problem = with_rules(one_queue([0, 100], 1), pair, np.arange(3), steps)
    built = beam_search(problem, first_come(problem), USUAL_WIDTH, hunch, Stop())
    assert built.time.tolist() == [102, 100]


@pytest.mark.parametrize("seed", range(4))
def test_cheap_variables_go_dozens_of_places_back(seed):
    rng = np.random.default_rng(seed)
    ready, weights = 2 * np.sort(rng.integers(0, 80, 120)), rng.integers(1, 7, 120)
    problem = one_queue(ready, weights)
    (schedule,) = improve([(problem, first_come(problem))], Threads(), Stop())
    # With one gap and ready times on its grid, the optimum is an assignment to slots.
    waits = 2 * np.arange(200) - ready[:, None]
    costs = np.where(waits < 0, 1 << 30, waits * weights[:, None])
    assert total_cost(problem, schedule) == costs[linear_sum_assignment(costs)].sum()
    assert (schedule.time - ready).max() > 2 * 24


def test_a_crowd_gets_the_same_width_whatever_calm_follows_it():
    def widths(calm):
        ready = np.append(np.arange(20), 100 + 10 * np.arange(calm))
        problem = one_queue(ready, 1)
        return _widths(crowding(problem, first_come(problem)), USUAL_WIDTH, 1, 1)

    few, many = widths(20), widths(200)
    assert few[:20].tolist() == many[:20].tolist()
    assert (many[10], many[100]) == (66, 5)  # A crowding of 5.5 asks 48 x 5.5 / 4.


@pytest.mark.parametrize("seed", range(40))
def test_beams_reach_every_place_and_only_a_lull_parts_two_of_one_round(seed):
    rng = np.random.default_rng(seed)
    count = int(rng.choice([1, 65, 256, 257, 600, 2000]))
    ready = np.cumsum(rng.exponential(rng.uniform(1.5, 2.5), count)).astype(np.int64)
    time = first_come(one_queue(ready, 1)).time
    unbuilt, built = [range(count)], set()
    while unbuilt:
        spans = [span for places in unbuilt for span in beam_spans(places, ready, time, 2)]
        places = [place for span in spans for place in span.now]
        assert len(places) == len(set(places)) and not built.issuperset(places)
        for first in (span.now.start for span in spans):
            assert first == 0 or first - 1 in built or ready[first] >= time[first - 1]
        assert max(len(span.now) for span in spans) <= MOST_IN_A_WINDOW
        unbuilt, built = [span.later for span in spans if span.later], built.union(places)
    assert built == set(range(count))
