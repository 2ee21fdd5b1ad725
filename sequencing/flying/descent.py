"""The two curves of a path, from heights, indicated speeds, the route's turns and the wind."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequencing.flying.air import ground_kt, indicated_kt, true_kt
from sequencing.flying.curves import FAR_NM, FAST, SLOW, Approaches, Floats, add_knot, leg_of
from sequencing.flying.trajectory import finish
from sequencing.jit import inner, kernel

LEAST_GROUND_KT = 20.0  # A flight that the wind holds back to this gets nowhere.
SLOWING_KT_PER_NM = 8.0  # Between two steps of a schedule: about half a knot a second.
STEPS = 6  # The approach speed, the schedule's own, and last that of the speed limit.
LIMIT_KT, LIMIT_FT = 250.0, 10_000.0
GLIDE_NM = 10.0  # From here in, even a flight from a high fix is on the usual slope.

_MOST_MACH = 0.82
_MOST_ADDED_KT = 15.0
_LOWEST_ENTRY_FT = 12_000.0  # Above the runway, for a flight whose height is told by its speed.
_REFERENCE_HEADWIND_KT = 6.0  # Time-based gaps are those of 5 to 7 kt, as at Heathrow.
_LEAST_TURN_RAD = 0.15

# All that fixes one flight's descent. `top_ft` is where it levels off, seen from the runway.
PROFILE = np.dtype(
    [
        (name, "f8")
        for name in (
            *("elevation_ft", "gradient_ft_per_nm", "extra_ft_per_nm", "top_ft"),
            *("descent_kt", "most_kt", "reduced_kt", "time_s"),
        )
    ]
    + [("way", "i8"), ("step_nm", "f8", (STEPS,)), ("step_kt", "f8", (STEPS,))]
)
Profiles = NDArray[Any]


class Sky(NamedTuple):
    """A `WindTable`, and each way's track against distance to go."""

    times_s: Floats
    altitudes_ft: Floats
    east_kt: Floats
    north_kt: Floats
    way_nm: Floats  # [way, point]
    way_rad: Floats


@inner
def height_ft(profile: Any, nm: float) -> Any:
    above_ft = profile["gradient_ft_per_nm"] * nm
    above_ft += profile["extra_ft_per_nm"] * max(0.0, nm - GLIDE_NM)
    return min(profile["top_ft"], profile["elevation_ft"] + above_ft)


@inner
def _nm_at(profile: Any, altitude_ft: float) -> Any:
    gradient, extra = profile["gradient_ft_per_nm"], profile["extra_ft_per_nm"]
    nm = (altitude_ft - profile["elevation_ft"]) / gradient
    return min(nm, GLIDE_NM + (nm - GLIDE_NM) * gradient / (gradient + extra))


@inner
def scheduled_kt(profile: Any, nm: float) -> Any:
    """The indicated speed of a flight that is left alone."""
    kt = profile["descent_kt"]
    for step in range(STEPS):
        beyond_nm = max(0.0, nm - profile["step_nm"][step])
        kt = min(kt, profile["step_kt"][step] + SLOWING_KT_PER_NM * beyond_nm)
    return kt


@kernel
def heights_and_speeds(profiles: Profiles, distances_nm: Floats) -> Floats:
    """Two rows, for the first profile: altitude, and the indicated speed with no speed change."""
    figures = np.empty((2, len(distances_nm)))
    for column, nm in enumerate(distances_nm):
        figures[0, column] = height_ft(profiles[0], nm)
        figures[1, column] = scheduled_kt(profiles[0], nm)
    return figures


@kernel
def lay_descents(approaches: Approaches, profiles: Profiles, sky: Sky, time_based: bool) -> None:
    """The profiles come as the schedules have them, and leave as each flight flies its own."""
    for index in range(len(approaches)):
        approach, profile = approaches[index], profiles[index]
        profile["time_s"] += _typical_s(approach["distance_nm"])  # At the runway.
        tail_kt, _ = _wind(profile, sky, 0.0, profile["elevation_ft"])
        profile["step_kt"][0] = _approach_kt(approach, -tail_kt)
        _settle_heights(approach, profile, sky)
        _settle_speeds(approach, profile, sky)
        _place_knots(approach, profile, sky)
        for knot in range(approach["knots"]):
            nm = approach["knot_nm"][min(knot, approach["knots"] - 2)]
            kt, altitude_ft = scheduled_kt(profile, nm), height_ft(profile, nm)
            tail_kt, cross_kt = _wind(profile, sky, nm, altitude_ft)
            air_kt = true_kt(kt, altitude_ft)
            for curve in (FAST, SLOW):
                if curve == SLOW and kt > profile["reduced_kt"]:
                    air_kt = true_kt(profile["reduced_kt"], altitude_ft)
                speed_kt = ground_kt(air_kt, tail_kt, cross_kt)
                approach["knot_kt"][curve, knot] = max(LEAST_GROUND_KT, speed_kt)
            if nm <= approach["distance_nm"] + 1e-6:
                approach["flown_entry_kt"] = approach["knot_kt"][FAST, knot]
        if time_based:
            approach["wake_share"] = _wake_share(approach, profile, sky)
        finish(approach)


@inner
def _approach_kt(approach: Any, headwind_kt: float) -> Any:
    """Crews add a third of the surface headwind, against its sudden loss."""
    return approach["approach_kt"] + min(_MOST_ADDED_KT, max(0.0, headwind_kt) / 3)


@inner
def _settle_heights(approach: Any, profile: Any, sky: Sky) -> None:
    nm, altitude_ft = approach["distance_nm"], approach["altitude_ft"]
    if math.isnan(altitude_ft):
        profile["step_nm"][STEPS - 1] = _nm_at(profile, LIMIT_FT)
        # A flight that enters slowly is taken to be low, before it is taken to have slowed.
        altitude_ft, kt = height_ft(profile, nm), scheduled_kt(profile, nm)
        while altitude_ft - 500 >= profile["elevation_ft"] + _LOWEST_ENTRY_FT:
            tail_kt, cross_kt = _wind(profile, sky, nm, altitude_ft - 500)
            if ground_kt(true_kt(kt, altitude_ft - 500), tail_kt, cross_kt) < approach["entry_kt"]:
                break
            altitude_ft -= 500
    gradient, beyond_nm = profile["gradient_ft_per_nm"], max(0.0, nm - GLIDE_NM)
    slope_ft = profile["elevation_ft"] + gradient * nm
    lowest_ft = profile["elevation_ft"] + min(gradient * nm, 1000.0)
    altitude_ft = max(lowest_ft, min(altitude_ft, slope_ft + gradient * beyond_nm))
    approach["altitude_ft"] = altitude_ft = float(math.floor(altitude_ft + 0.5))
    if altitude_ft > slope_ft + 1:
        profile["extra_ft_per_nm"] = (altitude_ft - slope_ft) / beyond_nm
    if altitude_ft < slope_ft - 1 or altitude_ft > profile["top_ft"]:
        profile["top_ft"] = altitude_ft


@inner
def _settle_speeds(approach: Any, profile: Any, sky: Sky) -> None:
    nm, altitude_ft = approach["distance_nm"], approach["altitude_ft"]
    is_low = profile["top_ft"] <= LIMIT_FT
    profile["step_nm"][STEPS - 1] = FAR_NM if is_low else _nm_at(profile, LIMIT_FT)
    tail_kt, cross_kt = _wind(profile, sky, nm, altitude_ft)
    along_kt = max(0.0, approach["entry_kt"] - tail_kt)
    entry_true_kt = math.sqrt(along_kt * along_kt + cross_kt * cross_kt)
    # On final a low speed is more likely a headwind that nobody told of than a false report.
    least_kt = approach["approach_kt"] * (0.7 if nm <= GLIDE_NM else 1.0)
    entry_kt = max(least_kt, indicated_kt(entry_true_kt, altitude_ft, _MOST_MACH))
    usual_kt = scheduled_kt(profile, nm)
    if entry_kt < usual_kt - 0.01:
        profile["descent_kt"] = entry_kt
    elif entry_kt > usual_kt + 0.01 and usual_kt == profile["descent_kt"] and along_kt < math.inf:
        profile["descent_kt"] = max(usual_kt, min(entry_kt, profile["most_kt"]))
        profile["descent_kt"] = scheduled_kt(profile, nm)
    approach["descent_ias_kt"] = scheduled_kt(profile, nm)
    approach["reduced_ias_kt"] = profile["reduced_kt"]


@inner
def _place_knots(approach: Any, profile: Any, sky: Sky) -> None:
    """The most needed first, as a route of many turns leaves no room for all."""
    for nm in (0.0, 2 * FAR_NM, approach["distance_nm"], _nm_at(profile, profile["top_ft"])):
        add_knot(approach, nm)
    step_nm, step_kt = profile["step_nm"], profile["step_kt"]
    for step in range(STEPS):
        next_kt = profile["descent_kt"]
        for other in range(STEPS):
            if step_nm[other] > step_nm[step]:
                next_kt = min(next_kt, step_kt[other])
        for kt in (step_kt[step], next_kt, profile["reduced_kt"]):
            if step_kt[step] <= kt <= next_kt and step_nm[step] < FAR_NM:
                add_knot(approach, step_nm[step] + (kt - step_kt[step]) / SLOWING_KT_PER_NM)
    for nm in (50.0, 70.0, 90.0):
        add_knot(approach, nm)
    way_nm, way_rad = sky.way_nm[profile["way"]], sky.way_rad[profile["way"]]
    for point in range(len(way_nm) - 1):
        if abs(way_rad[point + 1] - way_rad[point]) > _LEAST_TURN_RAD:
            add_knot(approach, way_nm[point])
            add_knot(approach, way_nm[point + 1])
    for nm in (60.0, 80.0, 43.0, 19.0, 100.0):
        add_knot(approach, nm)


@inner
def _between(knots: Floats, value: float) -> tuple[int, int, Any]:
    """The two knots around a value, and its share of the way from one to the other."""
    low = leg_of(knots, len(knots), value)
    high = min(low + 1, len(knots) - 1)
    return low, high, min(1.0, max(0.0, (value - knots[low]) / max(1e-9, knots[high] - knots[low])))


@inner
def _typical_s(nm: float) -> float:
    """A jet's time to go, which tells well enough when a flight meets the wind of each place."""
    return 36 * math.pow(nm, 0.78)


@inner
def _wind(profile: Any, sky: Sky, nm: float, altitude_ft: float) -> tuple[Any, Any]:
    """From behind and from the side, at this point of the flight."""
    if len(sky.altitudes_ft) == 1:  # Only still air has a single level.
        return 0.0, 0.0
    before, after, late = _between(sky.times_s, profile["time_s"] - _typical_s(nm))
    below, above, high = _between(sky.altitudes_ft, altitude_ft)
    east_kt = north_kt = 0.0
    for row, row_share in ((before, 1 - late), (after, late)):
        for column, share in ((below, 1 - high), (above, high)):
            east_kt += row_share * share * sky.east_kt[row, column]
            north_kt += row_share * share * sky.north_kt[row, column]
    way = profile["way"]
    near, far, out = _between(sky.way_nm[way], nm)
    track_rad = (1 - out) * sky.way_rad[way, near] + out * sky.way_rad[way, far]
    sine, cosine = math.sin(track_rad), math.cos(track_rad)
    return east_kt * sine + north_kt * cosine, east_kt * cosine - north_kt * sine


@inner
def _wake_share(approach: Any, profile: Any, sky: Sky) -> Any:
    """How far it flies on short final, against how far it would in the reference wind."""
    flown_kt, reference_kt, own_kt = 0.0, 0.0, profile["step_kt"][0]
    for nm in (0.5, 1.5, 2.5, 3.5):
        altitude_ft = height_ft(profile, nm)
        profile["step_kt"][0] = _approach_kt(approach, _REFERENCE_HEADWIND_KT)
        reference_kt += true_kt(scheduled_kt(profile, nm), altitude_ft) - _REFERENCE_HEADWIND_KT
        profile["step_kt"][0] = own_kt
        speed_kt = true_kt(scheduled_kt(profile, nm), altitude_ft)
        tail_kt, cross_kt = _wind(profile, sky, nm, altitude_ft)
        flown_kt += max(LEAST_GROUND_KT, ground_kt(speed_kt, tail_kt, cross_kt))
    return math.ceil(200 * flown_kt / reference_kt) / 200
