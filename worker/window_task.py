"""Windows of the rolling horizon, and their schedules, as JSON."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from sequencing.solver.ordered.costs import CHAIN
from sequencing.solver.ordered.problem import (
    CLOSURE,
    RULE,
    STEP,
    Ints,
    OrderedProblem,
    Records,
    Schedule,
)
from sequencing.solver.ordered.search import warm_up
from sequencing.solver.ordered.window import Window
from worker.arrays import fields_in, pack, require, require_within, unpack
from worker.codec import Codec, Json
from worker.window_checks import check_answer, check_problem, check_window
from worker.wire import MOST_TASKS, Message

Count = Annotated[int, Field(ge=0, le=1 << 30)]
Whole = Annotated[int, Field(ge=-(1 << 62), le=1 << 62)]

_MOST_GAP = np.iinfo(np.int32).max


class _Part(Message):
    """The sizes of a problem and its start. The windows that differ only by seed share one."""

    variables: Annotated[int, Field(ge=1, le=512)]
    chains: Annotated[int, Field(ge=1, le=8192)]
    lanes: Annotated[int, Field(ge=1, le=64)]
    tables: Annotated[Count, Field(ge=1)]
    kinds: Annotated[Count, Field(ge=1)]
    closures: Count
    rules: Count
    curves: Count
    steps: Count
    reach: Annotated[int, Field(ge=0, le=_MOST_GAP)]
    overshoot_rate: Annotated[Whole, Field(ge=0)]

    def lengths(self) -> list[int]:
        """Of each array, in numbers, in the order of `_arrays`."""
        return [
            self.variables + 1,
            self.chains * fields_in(CHAIN),
            self.lanes,
            self.lanes**2,
            self.tables * self.kinds**2,
            self.closures * fields_in(CLOSURE),
            self.chains + 1,
            self.rules * fields_in(RULE),
            self.curves + 1,
            self.steps * fields_in(STEP),
            self.variables,
            self.variables,
        ]


class _Window(Message):
    part: Count
    core_first: Count
    core_end: Count
    seed: Annotated[int, Field(ge=0, lt=1 << 64)]
    beam_width: Count
    iterations: Count


class _Windows(Message):
    parts: Annotated[list[_Part], Field(min_length=1, max_length=MOST_TASKS)]
    windows: Annotated[list[_Window], Field(min_length=1, max_length=MOST_TASKS)]
    numbers: str


class _Answer(Message):
    chain: list[Whole]
    time: list[Whole]


def encode(windows: Sequence[Window]) -> Json:
    places: dict[tuple[int, int], int] = {}
    distinct: list[Window] = []
    listed = []
    for window in windows:
        place = places.setdefault((id(window.problem), id(window.start)), len(distinct))
        if place == len(distinct):
            distinct.append(window)
        listed.append(
            {
                "part": place,
                "core_first": int(window.core[0]),
                "core_end": int(window.core[1]),
                "seed": window.seed,
                "beam_width": window.beam_width,
                "iterations": window.iterations,
            }
        )
    return {
        "parts": [_sizes(window.problem) for window in distinct],
        "windows": listed,
        "numbers": pack(array for window in distinct for array in _arrays(window)),
    }


def _sizes(problem: OrderedProblem) -> Json:
    return {
        "variables": len(problem.chain_start) - 1,
        "chains": len(problem.chains),
        "lanes": len(problem.lane_queue),
        "tables": problem.gaps.shape[0],
        "kinds": problem.gaps.shape[1],
        "closures": len(problem.closures),
        "rules": len(problem.rules),
        "curves": len(problem.step_start) - 1,
        "steps": len(problem.steps),
        "reach": int(problem.reach),
        "overshoot_rate": int(problem.overshoot_rate),
    }


def _arrays(window: Window) -> list[Records]:
    return [field for field in (*window.problem, *window.start) if isinstance(field, np.ndarray)]


def decode(payload: Json) -> list[Window]:
    message = _Windows.model_validate(payload)
    numbers = unpack(message.numbers, sum(sum(part.lengths()) for part in message.parts))
    parts, used = [], 0
    for part in message.parts:
        arrays = []
        for length in part.lengths():
            arrays.append(numbers[used : used + length])
            used += length
        parts.append((_problem(part, arrays[:-2]), Schedule(*arrays[-2:])))
    windows = []
    for one in message.windows:
        require(one.part < len(parts), "a window names a part that is not there")
        budget = (one.beam_width, one.iterations)
        windows.append(Window(*parts[one.part], (one.core_first, one.core_end), one.seed, *budget))
        check_window(windows[-1])
    return windows


def _problem(part: _Part, arrays: Sequence[Ints]) -> OrderedProblem:
    chain_start, chains, lane_queue, gap_table, gaps, closures, *rest = arrays
    rule_start, rules, step_start, steps = rest
    require_within("gap", gaps, 0, part.reach)
    problem = OrderedProblem(
        chain_start=chain_start,
        chains=chains.view(CHAIN),
        lane_queue=lane_queue,
        gap_table=gap_table.reshape(part.lanes, part.lanes),
        gaps=gaps.astype(np.int32).reshape(part.tables, part.kinds, part.kinds),
        closures=closures.view(CLOSURE),
        rule_start=rule_start,
        rules=rules.view(RULE),
        step_start=step_start,
        steps=steps.view(STEP),
        reach=part.reach,
        overshoot_rate=part.overshoot_rate,
    )
    check_problem(problem)
    return problem


def encode_answer(answer: Schedule) -> Json:
    return {"chain": answer.chain.tolist(), "time": answer.time.tolist()}


def decode_answer(window: Window, payload: Json) -> Schedule:
    message = _Answer.model_validate(payload)
    answer = Schedule(np.array(message.chain, np.int64), np.array(message.time, np.int64))
    check_answer(window, answer)
    return answer


def _scale(windows: Sequence[Window]) -> tuple[int, int]:
    """A round of wide beams may follow one whose windows took a hundredth of the time."""
    return max((one.beam_width.bit_length(), one.iterations.bit_length()) for one in windows)


CODEC = Codec("window", Window, encode, decode, encode_answer, decode_answer, warm_up, scale=_scale)
