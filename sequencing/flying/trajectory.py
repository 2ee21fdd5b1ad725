"""How a flight flies from its fix to the threshold. See docs/model.md.

An *approach* is one flight on one route. Left alone it flies its fast curve. After its speed
change it slows at a steady rate onto its slowed curve, which the fast one joins at `merge_nm`.
Distances are NM to go.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from sequencing.flying.curves import (
    FAR_NM,
    FAST,
    HOUR_S,
    SLOW,
    Approaches,
    Floats,
    fly_curve,
    speed_and_time,
    time_knots,
    to_go_nm,
    to_go_s,
)
from sequencing.jit import inlined, inner, kernel

__all__ = ["Approaches", "Floats"]


class Slowing(NamedTuple):
    """One speed change. Its speed is that of the slowed curve, times a factor that falls to 1.

    So wind and turns act on it as on the curve, and where the curve is level it slows steadily.
    """

    from_kt: float
    to_kt: float
    lasts_s: float
    after_s: float  # Its start, from the fix.
    start_s: float  # Its start and end, as times to go on the slowed curve.
    end_s: float


@inner
def finish(approach: Any) -> None:
    """Work out all that follows from the speeds at the knots."""
    time_knots(approach)
    _find_merge(approach)
    distance_nm = approach["distance_nm"]
    approach["whole_s"] = fastest_s = to_go_s(approach, FAST, distance_nm)
    approach["fastest_s"] = math.ceil(fastest_s - 1e-9)
    approach["slowest_s"] = math.floor(duration_s(approach, distance_nm))
    approach["scale"] = 1.0
    if approach["slowest_s"] < approach["fastest_s"]:
        # Speed cannot steer it onto a whole second, so all of it is flown a shade slower.
        approach["slowest_s"], approach["merge_nm"] = approach["fastest_s"], FAR_NM
        approach["scale"] = fastest_s / approach["fastest_s"]
        for knot in range(approach["knots"]):
            for curve in range(2):
                approach["knot_kt"][curve, knot] *= approach["scale"]
                approach["knot_s"][curve, knot] /= approach["scale"]
        approach["whole_s"] = to_go_s(approach, FAST, distance_nm)


@inner
def _find_merge(approach: Any) -> None:
    nm, kt = approach["knot_nm"], approach["knot_kt"]
    approach["merge_nm"], approach["reduced_kt"] = FAR_NM, kt[SLOW, approach["knots"] - 1]
    for knot in range(approach["knots"] - 2, -1, -1):
        far_kt = kt[FAST, knot + 1] - kt[SLOW, knot + 1]
        if far_kt > 1e-9:
            approach["merge_nm"] = nm[knot]
            approach["reduced_kt"] = min(approach["reduced_kt"], kt[SLOW, knot])
            # A speed change must slow the flight at least as hard as the curves close.
            kt_per_nm = (far_kt - kt[FAST, knot] + kt[SLOW, knot]) / (nm[knot + 1] - nm[knot])
            rate = kt_per_nm * kt[FAST, knot + 1] / HOUR_S
            approach["deceleration_kt_per_s"] = max(approach["deceleration_kt_per_s"], rate)


@inlined
def slowed_curve(approach: Any) -> int:
    return SLOW if approach["merge_nm"] < FAR_NM else FAST


@inner
def slowing(approach: Any, change_nm: float) -> Slowing:
    from_kt, fast_s = speed_and_time(approach, FAST, change_nm)
    after_s = approach["whole_s"] - fast_s
    if change_nm <= approach["merge_nm"]:
        return Slowing(from_kt, from_kt, 0.0, after_s, fast_s, fast_s)
    to_kt, start_s = speed_and_time(approach, SLOW, change_nm)
    lasts_s = (from_kt - to_kt) / approach["deceleration_kt_per_s"]
    end_s = start_s - lasts_s * (from_kt + to_kt) / (2 * to_kt)
    return Slowing(from_kt, to_kt, lasts_s, after_s, start_s, end_s)


@inlined
def slowing_s(approach: Any, change: Slowing, slowed_s: float) -> Any:
    """When, from the fix, a slowing flight passes the point with this slowed time to go."""
    rate, from_kt = approach["deceleration_kt_per_s"], change.from_kt
    lost = 2 * rate * change.to_kt * (change.start_s - slowed_s)
    return change.after_s + (from_kt - math.sqrt(max(0.0, from_kt * from_kt - lost))) / rate


@inner
def duration_s(approach: Any, change_nm: float) -> Any:
    """From the fix to the threshold, with the speed change here."""
    change = slowing(approach, change_nm)
    return change.after_s + change.lasts_s + change.end_s


@inner
def change_for(approach: Any, wanted_s: float) -> float:
    """Where to change speed so as to take this long, or as near to it as speed can."""
    near_nm, far_nm = min(approach["merge_nm"], approach["distance_nm"]), approach["distance_nm"]
    while far_nm - near_nm > 1e-6:
        middle_nm = (near_nm + far_nm) / 2
        if duration_s(approach, middle_nm) < wanted_s:
            near_nm = middle_nm
        else:
            far_nm = middle_nm
    return float(far_nm)


@kernel
def speed_changes(approaches: Approaches, durations_s: Floats) -> Floats:
    """To take that long, three rows: where each flight slows, when after its fix, and to what."""
    changes = np.empty((3, len(approaches)))
    for index in range(len(approaches)):
        changes[0, index] = change_nm = change_for(approaches[index], durations_s[index])
        change = slowing(approaches[index], change_nm)
        changes[1, index], changes[2, index] = change.after_s, change.to_kt
    return changes


@kernel
def durations(approaches: Approaches, changes_after_s: Floats) -> Floats:
    """How long each flight takes if it changes speed so long after its fix."""
    durations_s = np.empty(len(approaches))
    for index in range(len(approaches)):
        approach = approaches[index]
        whole_s = approach["whole_s"]
        left_s = min(whole_s, max(0.0, whole_s - changes_after_s[index]))
        durations_s[index] = duration_s(approach, to_go_nm(approach, FAST, left_s))
    return durations_s


@kernel
def track_nm(approaches: Approaches, index: int, flown_s: int) -> Floats:
    """One flight's distance to go at every second from its fix to its landing, both included."""
    approach = approaches[index]
    change = slowing(approach, change_for(approach, float(flown_s)))
    track = np.empty(flown_s + 1)
    slows = min(max(0, math.floor(change.after_s) + 1), flown_s + 1)
    slowed = min(max(slows, math.ceil(change.after_s + change.lasts_s)), flown_s + 1)
    fly_curve(approach, FAST, approach["whole_s"], track[:slows])
    for second in range(slows, slowed):
        since_s = second - change.after_s
        mean_kt = change.from_kt - approach["deceleration_kt_per_s"] * since_s / 2
        left_s = change.start_s - since_s * mean_kt / change.to_kt
        track[second] = to_go_nm(approach, slowed_curve(approach), left_s)
    fly_curve(approach, slowed_curve(approach), float(flown_s - slowed), track[slowed:])
    return track


@kernel
def times_to_go(approaches: Approaches, distances_nm: Floats) -> Floats:
    """[fast or slowed, flight, distance]. Beyond the fix, the curves simply go on."""
    times_s = np.empty((2, len(approaches), len(distances_nm)))
    for curve in range(2):
        for index in range(len(approaches)):
            for column, nm in enumerate(distances_nm):
                times_s[curve, index, column] = to_go_s(approaches[index], curve, nm)
    return times_s


@kernel
def clearing_times(approaches: Approaches, distance_nm: float) -> Floats:
    """The longest that each flight takes to get this far past its fix, or to land."""
    times_s = np.empty(len(approaches))
    for index in range(len(approaches)):
        approach = approaches[index]
        clear_nm = max(0.0, approach["distance_nm"] - distance_nm)
        change = slowing(approach, approach["distance_nm"])
        clear_s = to_go_s(approach, slowed_curve(approach), clear_nm)
        if clear_s > change.end_s:
            times_s[index] = slowing_s(approach, change, clear_s)
        else:
            times_s[index] = change.lasts_s + change.end_s - clear_s
    return times_s
