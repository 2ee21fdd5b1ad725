"""The time between two landings that keeps their distance all along the final approach."""

import math
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from sequencing.flying.traffic import Ints, Traffic
from sequencing.flying.trajectory import Approaches, Floats, times_to_go
from sequencing.separation.minima import runway_minima

_POINTS_PER_NM = 20
_SCALE_STEPS = 1000
_PROBES = 7  # Distances at which the times of two routes are compared.
_MOST_KINDS = 200
_MOST_GROUND_KINDS = 2000
_CHUNK = 1000
_FIGURES = attrgetter("distance_nm", "time_s")


def runway_gaps(traffic: Traffic) -> tuple[Ints, dict[tuple[int, int], NDArray[np.int32]]]:
    """Each route's kind, and for each leading and following runway a table of gaps by kind.

    Routes of one kind have one wake class and fly the last miles alike.
    """
    airport, numbers = traffic.airport, range(len(traffic.runways))
    minima = {
        (leading, following): found
        for leading in numbers
        for following in numbers
        if (found := runway_minima(airport, traffic.runways[leading], traffic.runways[following]))
    }
    flights, shares = traffic.route_flight.tolist(), traffic.approaches["wake_share"].tolist()
    of_route = [(traffic.wakes[at], share) for at, share in zip(flights, shares, strict=True)]
    wakes = {wake: number for number, wake in enumerate(dict.fromkeys(of_route))}
    # [leader, follower, distance or time]
    needed = {
        one: np.array(
            [[_FIGURES(one.between(traffic.wake_rules, a, *b)) for b in wakes] for a, _ in wakes]
        )
        for one in set(minima.values())
    }
    final_points = _points(airport.separation.final_length_nm) + 1
    widest_nm = max(table[..., 0].max() for table in needed.values())
    grid_nm = np.arange(final_points + _points(widest_nm)) / _POINTS_PER_NM
    most = _MOST_KINDS if airport.flies_airspeeds else _MOST_GROUND_KINDS
    route_wake = np.array([wakes[wake] for wake in of_route])
    route_kind, kind_wake, (leading_s, following_s) = _kinds(
        traffic.approaches, route_wake, grid_nm, most
    )
    by_kind = np.ix_(kind_wake, kind_wake)
    buffer_s = np.int32(airport.separation.buffer_s)
    tables = {
        one: _table(table[by_kind], leading_s[:, :final_points], following_s) + buffer_s
        for one, table in needed.items()
    }
    return route_kind, {pair: tables[one] for pair, one in minima.items()}


def _points(distance_nm: float) -> int:
    return math.ceil(distance_nm * _POINTS_PER_NM - 1e-6)


def _kinds(
    approaches: Approaches, wake: Ints, grid_nm: Floats, most: int
) -> tuple[Ints, Ints, Floats]:
    """Each route's kind. For each kind, its wake, and the least and greatest times to go.

    Those differ if a speed change can reach the last miles, or if routes that are only nearly
    alike share a kind, as they must in a changing wind. Gaps then suit them all.
    """
    scale = approaches["scale"]
    probed_s = np.hstack(list(times_to_go(approaches, np.linspace(0, grid_nm[-1], _PROBES))))
    traits = np.column_stack((wake, np.floor(scale * _SCALE_STEPS), probed_s * scale[:, None]))
    samples, route_sample = _alike(traits, 1e-4)
    firsts = sample_kind = np.arange(len(samples))
    for within_s in 0.5 * 1.5 ** np.arange(12):
        if len(firsts) > most:
            firsts, sample_kind = _alike(traits[samples], within_s)
    times_s = np.full((2, len(firsts), len(grid_nm)), np.inf)
    times_s[1] = 0
    for start in range(0, len(samples), _CHUNK):
        own, kinds = samples[start : start + _CHUNK], sample_kind[start : start + _CHUNK]
        fast_s, slow_s = times_to_go(approaches[own], grid_nm) * scale[own, None]
        steps = traits[own, 1:2]
        fast_s /= np.minimum(1, (steps + 1) / _SCALE_STEPS)
        slow_s /= np.maximum(steps, 0.1) / _SCALE_STEPS
        for kind, least_s, most_s in zip(kinds.tolist(), fast_s, slow_s, strict=True):
            np.minimum(times_s[0, kind], least_s, out=times_s[0, kind])
            np.maximum(times_s[1, kind], most_s, out=times_s[1, kind])
    return sample_kind[route_sample], wake[samples[firsts]], times_s


def _alike(traits: Floats, within_s: float) -> tuple[Ints, Ints]:
    """The first row of each group, and each row's group. All but two columns are times."""
    rounded = np.column_stack((traits[:, :2], np.round(traits[:, 2:] / within_s))).astype(np.int64)
    rows = rounded.view(f"V{rounded.strides[0]}").ravel()
    _, firsts, groups = np.unique(rows, return_index=True, return_inverse=True)
    return firsts, groups


def _table(needed: Floats, leading_s: Floats, following_s: Floats) -> NDArray[np.int32]:
    distance_nm, time_s = needed[..., 0], needed[..., 1]
    points = np.ceil(distance_nm * _POINTS_PER_NM - 1e-6).astype(np.int64)
    behind_s = np.lib.stride_tricks.sliding_window_view(following_s, leading_s.shape[1], axis=1)
    followers = np.arange(len(following_s))
    gaps_s = np.array(
        [
            (behind_s[followers, row] - own).max(axis=1)
            for row, own in zip(points, leading_s, strict=True)
        ]
    )
    gaps_s = np.where(distance_nm > 0, np.ceil(gaps_s - 1e-6), 0)
    return np.array(np.maximum(gaps_s, time_s), np.int32)
