"""The rules between flights that share a fix.

Two such flights leave the fix a radar distance apart, and if they also share a runway they
stay so until the leader is on final.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sequencing.errors import InputError
from sequencing.flying.curves import sharpest_bend
from sequencing.flying.traffic import Ints, Traffic
from sequencing.flying.trajectory import Floats, clearing_times
from sequencing.separation.passing_times import new_passings
from sequencing.separation.trail_curves import COUNTS, MARGIN_MS, Found
from sequencing.separation.trail_pairs import PAIRS_PER_SLICE, STREAM, find_rules
from sequencing.solver.executor import Threads
from sequencing.solver.ordered.problem import FOREVER, STEP, OrderedProblem, Records
from sequencing.solver.stop import Stop

_MOST_PAIRS = 2_000_000
_MOST_DIP_MS = 0.8 * MARGIN_MS
_MOST_POINTS_PER_NM = 8
_STRETCH = 1000  # Routes in one task.


def clear_of_fix_s(traffic: Traffic) -> Ints:
    """For each route, how long after it the next flight may leave the fix."""
    times_s = clearing_times(traffic.approaches, traffic.airport.separation.radar_nm)
    return np.ceil(times_s + MARGIN_MS / 1000).astype(np.int64)


def spaced_fix_times(traffic: Traffic) -> Ints:
    """When each flight can first leave its fix: on entry, or after the hold that spaces it."""
    clear_s = np.maximum.reduceat(clear_of_fix_s(traffic), traffic.route_start[:-1]).tolist()
    fix_s, fixes = traffic.entry_s.tolist(), traffic.fix.tolist()
    free_s: dict[int, int] = {}
    for flight in np.argsort(traffic.entry_s, kind="stable").tolist():
        if fixes[flight] >= 0:
            fix_s[flight] = max(fix_s[flight], free_s.get(fixes[flight], -FOREVER))
            free_s[fixes[flight]] = fix_s[flight] + clear_s[flight]
    return np.array(fix_s, np.int64)


class TrailRules(NamedTuple):
    """The arguments of `with_rules`. A pair's first route is the one first at the fix."""

    pairs: Ints = np.zeros((0, 5), np.int64)
    step_start: Ints = np.zeros(1, np.int64)
    steps: Records = np.zeros(0, STEP)


def renew_rules(
    rules: TrailRules,
    problem: OrderedProblem,
    traffic: Traffic,
    fix_s: Ints,
    horizon_s: Ints,
    threads: int,
) -> TrailRules:
    """Give each flight a rule with every later one that it could meet by its new horizon.

    A flight whose horizon is -FOREVER keeps the rules that it has.
    """
    stream = _stream(traffic, fix_s, horizon_s)
    kept = rules.pairs[horizon_s[traffic.route_flight[rules.pairs[:, 0]]] == -FOREVER]
    if _most_pairs(stream) > 20 * _MOST_PAIRS:
        raise InputError(_too_many(traffic, stream))
    tally, grid = [len(kept)], _grid_nm(traffic)
    stretches = [
        _Stretch(problem, traffic, _part(stream, first), *grid, tally)
        for first in range(0, len(stream), _STRETCH)
    ]
    found = Threads(threads).solve(stretches, Stop())
    return _joined([rules._replace(pairs=kept), *filter(None, found)])


def _reach(stream: Records) -> Ints:
    """For each route, over how many places of the stream it could meet others."""
    places: Ints = stream["end"] - np.arange(len(stream))
    return places


def _most_pairs(stream: Records) -> int:
    return 2 * int(np.maximum(0, _reach(stream)).sum())


def _part(stream: Records, first: int) -> Records:
    """A stretch of the stream, followed by the routes that it could meet."""
    end = max(first + _STRETCH, stream["end"][first : first + _STRETCH].max())
    part = stream[first:end].copy()
    part["end"] -= first
    part["end"][_STRETCH:] = 0
    return part


def _joined(parts: list[TrailRules]) -> TrailRules:
    curves = steps = 0
    pairs, step_starts = [], []
    for part in parts:
        pairs.append(np.add(part.pairs, (0, 0, curves, curves, 0)))
        step_starts.append(part.step_start[:-1] + steps)
        curves, steps = curves + len(part.step_start) - 1, steps + len(part.steps)
    return TrailRules(
        np.concatenate(pairs),
        np.append(np.concatenate(step_starts), steps),
        np.concatenate([part.steps for part in parts]),
    )


@dataclass(frozen=True)
class _Stretch:
    """A task that finds the rules of part of the stream."""

    problem: OrderedProblem
    traffic: Traffic
    stream: Records
    grid_nm: Floats
    apart: int
    tally: list[int]  # Sums to the pairs that all stretches have found so far.

    def solve(self, stop: Stop) -> TrailRules:
        problem, approaches, stream = self.problem, self.traffic.approaches, self.stream
        apart = self.apart
        routes = np.union1d(stream["route"], stream["table"])
        widest = int(_reach(stream).max(initial=1))
        passings = new_passings(approaches[routes], self.grid_nm, apart + 1, widest + 2)
        most = min(_most_pairs(stream), _MOST_PAIRS + PAIRS_PER_SLICE) + 2 * len(stream)
        # Room for any one pair's steps is kept free, and untouched pages cost no memory.
        reserve = 8 * passings.times_ms.shape[1] + 16
        found = Found(
            np.empty((most, 5), np.int64),
            np.zeros(2 * most + 1, np.int64),
            np.empty(16 * most + 8 * reserve, STEP),
            np.zeros(1, COUNTS),
        )
        done = pairs = curves = steps = 0
        while done < len(stream) and not stop():
            if 2 * steps + reserve > len(found.steps):
                found = found._replace(steps=np.resize(found.steps, 2 * len(found.steps)))
            done = find_rules(problem, approaches, stream, passings, apart, found, done, reserve)
            self.tally.append(found.counts[0]["pairs"] - pairs)
            if sum(self.tally) > _MOST_PAIRS:
                raise InputError(_too_many(self.traffic, stream))
            pairs, curves, steps = found.counts[0].item()
        return TrailRules(found.pairs[:pairs], found.step_start[: curves + 1], found.steps[:steps])


def _grid_nm(traffic: Traffic) -> tuple[Floats, int]:
    """The distances at which two tracks are compared, and how many of them make a radar minimum."""
    separation, is_bound = traffic.airport.separation, traffic.fix[traffic.route_flight] >= 0
    approaches = traffic.approaches[is_bound] if is_bound.any() else traffic.approaches
    # Between two points, separation dips by up to an eighth of bend x step squared.
    bend = sharpest_bend(approaches, separation.final_length_nm + separation.radar_nm)
    per_nm = min(max(1.0, math.sqrt(1000 * bend / 8 / _MOST_DIP_MS)), _MOST_POINTS_PER_NM)
    apart = math.ceil(separation.radar_nm * per_nm)
    step_nm = separation.radar_nm / apart
    span_nm = max(0.0, approaches["distance_nm"].max() - separation.final_length_nm)
    points = math.ceil(span_nm / step_nm) + apart + 2
    return separation.final_length_nm + step_nm * np.arange(points), apart


def _too_many(traffic: Traffic, stream: Records) -> str:
    flight = traffic.flights[traffic.route_flight[stream["route"][_reach(stream).argmax()]]]
    return (
        f"too many flights compete at fix {flight.fix}, from {flight.callsign} on: demand is far "
        "above capacity. Add runways, split the file, or set in_trail = false for that fix"
    )


def _stream(traffic: Traffic, fix_s: Ints, horizon_s: Ints) -> Records:
    """The routes with an in-trail rule, by fix and time. None from `end` on can meet this one."""
    flight, approaches = traffic.route_flight, traffic.approaches
    routes = np.arange(len(flight))
    stream = np.empty(len(flight), STREAM)
    repeats = np.diff(flight, prepend=-1) == 0
    repeats[1:] &= np.diff(approaches["distance_nm"]) == 0
    if traffic.airport.wind and repeats.any():
        repeats[1:] &= (approaches["knot_s"][1:] == approaches["knot_s"][:-1]).all(axis=(1, 2))
    stream["route"], stream["table"] = routes, np.maximum.accumulate(routes * ~repeats)
    stream["fix_time"], stream["clear_s"] = fix_s[flight], clear_of_fix_s(traffic)
    stream["fastest"] = fix_s[flight] + approaches["fastest_s"]
    stream["slowest"] = fix_s[flight] + approaches["slowest_s"]
    stream["horizon"] = np.maximum(horizon_s[flight], stream["fastest"])
    stream["met_table"] = -1
    fix = traffic.fix[flight]
    order = np.lexsort((stream["fix_time"], fix))[np.count_nonzero(fix < 0) :]
    stream, apart = stream[order], fix[order] * FOREVER
    stream["end"] = np.searchsorted(apart + stream["fix_time"], apart + stream["horizon"], "right")
    stream["end"][horizon_s[flight[order]] == -FOREVER] = 0
    return stream
