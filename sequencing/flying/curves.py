"""A path's two curves of ground speed against distance to go: fast, and slowed.

Speed is linear in distance between knots. descent.py lays the curves from indicated speeds and
the wind, and ground_profile.py from ground speeds. trajectory.py flies them.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sequencing.jit import inlined, inner

Floats = NDArray[np.float64]
Approaches = NDArray[Any]

FAST, SLOW = 0, 1
KNOTS = 32
FAR_NM = 10_000.0
HOUR_S = 3600.0

APPROACH = np.dtype(
    [
        (name, "f8")
        for name in (
            *("distance_nm", "entry_kt", "approach_kt"),  # As asked for.
            "flown_entry_kt",
            "whole_s",  # From the fix, on the fast curve.
            "merge_nm",  # From here in, the two curves are one. FAR_NM with no speed change.
            "reduced_kt",  # The least ground speed that a change can lead to.
            "deceleration_kt_per_s",
            "scale",  # On every speed, if that is the only way to land on a whole second.
            "wake_share",  # Of a wake distance, that time-based separation asks of it.
            "altitude_ft",  # At the fix. This and the next two are NaN with ground speeds.
            "descent_ias_kt",
            "reduced_ias_kt",
        )
    ]
    + [(name, "i8") for name in ("fastest_s", "slowest_s", "knots")]  # Times are from the fix.
    + [("knot_nm", "f8", (KNOTS,)), ("knot_kt", "f8", (2, KNOTS)), ("knot_s", "f8", (2, KNOTS))]
)


@inner
def add_knot(approach: Any, nm: float) -> None:
    """Keep them in order. One that is there already, or finds no room, is left out."""
    knot_nm, count = approach["knot_nm"], approach["knots"]
    place = 0
    while place < count and knot_nm[place] < nm - 1e-6:
        place += 1
    if count < KNOTS and nm >= 0 and (place == count or knot_nm[place] > nm + 1e-6):
        for knot in range(count, place, -1):
            knot_nm[knot] = knot_nm[knot - 1]
        knot_nm[place] = nm
        approach["knots"] += 1


@inner
def time_knots(approach: Any) -> None:
    knot_nm, knot_kt, knot_s = approach["knot_nm"], approach["knot_kt"], approach["knot_s"]
    for curve in range(2):
        for knot in range(approach["knots"] - 1):
            length_nm = knot_nm[knot + 1] - knot_nm[knot]
            leg_s = _leg_s(length_nm, knot_kt[curve, knot], knot_kt[curve, knot + 1])
            knot_s[curve, knot + 1] = knot_s[curve, knot] + leg_s


@inlined
def _leg_s(length_nm: float, near_kt: float, far_kt: float) -> float:
    if abs(far_kt - near_kt) < 1e-6:
        return HOUR_S * length_nm / near_kt
    return HOUR_S * length_nm * math.log(far_kt / near_kt) / (far_kt - near_kt)


@inlined
def _slope(approach: Any, curve: int, knot: int) -> Any:
    knot_kt, knot_nm = approach["knot_kt"], approach["knot_nm"]
    return (knot_kt[curve, knot + 1] - knot_kt[curve, knot]) / (knot_nm[knot + 1] - knot_nm[knot])


@inlined
def leg_of(knots: Floats, count: int, value: float) -> int:
    near, far = 0, count - 1
    while far - near > 1:
        middle = (near + far) >> 1
        if knots[middle] < value:
            near = middle
        else:
            far = middle
    return near


@inner
def speed_and_time(approach: Any, curve: int, nm: float) -> tuple[Any, Any]:
    """The ground speed at this distance, and the time to go."""
    knot = leg_of(approach["knot_nm"], approach["knots"], nm)
    length_nm, near_kt = nm - approach["knot_nm"][knot], approach["knot_kt"][curve, knot]
    far_kt = near_kt + _slope(approach, curve, knot) * length_nm
    return far_kt, approach["knot_s"][curve, knot] + _leg_s(length_nm, near_kt, far_kt)


@inlined
def to_go_s(approach: Any, curve: int, nm: float) -> Any:
    return speed_and_time(approach, curve, nm)[1]


@inner
def to_go_nm(approach: Any, curve: int, seconds: float) -> Any:
    """The inverse of `to_go_s`."""
    knot = leg_of(approach["knot_s"][curve], approach["knots"], seconds)
    hours = (seconds - approach["knot_s"][curve, knot]) / HOUR_S
    slope = _slope(approach, curve, knot)
    growth = math.expm1(slope * hours) / slope if abs(slope) > 1e-9 else hours
    return approach["knot_nm"][knot] + approach["knot_kt"][curve, knot] * growth


@inner
def fly_curve(approach: Any, curve: int, left_s: float, track_nm: Floats) -> None:
    """`to_go_nm` at each second from this time to go. Within a leg, speed changes by one factor."""
    second = 0
    while second < len(track_nm):
        knot = leg_of(approach["knot_s"][curve], approach["knots"], left_s - second)
        nm, slope = to_go_nm(approach, curve, left_s - second), _slope(approach, curve, knot)
        kt = approach["knot_kt"][curve, knot] + slope * (nm - approach["knot_nm"][knot])
        change = math.expm1(-slope / HOUR_S)
        step_nm = kt * (change / slope if abs(slope) > 1e-9 else -1 / HOUR_S)
        last = math.floor(left_s - approach["knot_s"][curve, knot]) if knot else len(track_nm)
        end = min(max(second, last) + 1, len(track_nm))
        for at in range(second, end):
            track_nm[at] = nm
            nm, step_nm = nm + step_nm, step_nm * (1 + change)
        second = end


def sharpest_bend(approaches: Approaches, beyond_nm: float) -> float:
    """The greatest second derivative of time by distance, in s/NM², on any track this far out."""
    nm, kt = approaches["knot_nm"][:, None], approaches["knot_kt"]
    least_kt = np.minimum(kt[..., :-1], kt[..., 1:]).clip(1)
    on_curves = HOUR_S * np.abs(np.diff(kt)) / np.diff(nm).clip(1e-9) / least_kt**2
    on_curves *= nm[..., 1:] > beyond_nm  # Unused knots are at zero.
    slows = approaches["merge_nm"] < approaches["distance_nm"]
    rate, reduced_kt = approaches["deceleration_kt_per_s"][slows], approaches["reduced_kt"][slows]
    return float(max(on_curves.max(initial=0), (HOUR_S**2 * rate / reduced_kt**3).max(initial=0)))
