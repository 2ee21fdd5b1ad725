"""What the rules ask between two movements. The search and the checker share only this."""

import math
from itertools import product
from typing import NamedTuple

from sequencing.flying.strips import relation, shares_runway
from sequencing.model.airport import Airport, Runway, landing_rate, mode_of
from sequencing.model.departure_rules import PlainGaps
from sequencing.model.wake import Wake, WakeRules

_DEFAULT_RUNWAY = Runway()


class Mover(NamedTuple):
    """All that the rules ask of an aircraft on the runway."""

    departs: bool
    wake: Wake
    sid: str | None = None


class Link(NamedTuple):
    """How two runways bear on a take-off from either."""

    is_same: bool
    as_one: bool
    least: "Needed"  # Whatever the aircraft.


class Needed(NamedTuple):
    time_s: int
    rule: str


class Minima(NamedTuple):
    """Each with the name of its rule, as the checker reports it."""

    distance_nm: float  # While the leader is on final.
    distance_rule: str
    time_s: int  # Between the landings.
    time_rule: str
    wake: bool  # Whether a wake can widen the distance.
    is_same: bool = False  # One runway, on which plain seconds may take the rules' place.

    def between(self, rules: WakeRules, leader: Wake, follower: Wake, share: float = 1) -> "Minima":
        """What these two aircraft need. `share` is the `wake_share` of the follower's path."""
        pair = Mover(False, leader), Mover(False, follower)
        if self.is_same and (plain_s := _plain_s(rules.gap_s, *pair)):
            is_rated = self.time_rule == "rate" and self.time_s > plain_s
            time = (self.time_s, "rate") if is_rated else (plain_s, "gap")
            return Minima(0, "gap", *time, wake=False)
        wake_nm = share * rules.distance_nm(leader, follower) if self.wake else 0
        if wake_nm > self.distance_nm:
            return Minima(wake_nm, "wake", *self[2:])
        return self


def runway_minima(airport: Airport, leading: str, following: str) -> Minima | None:
    """What any two aircraft need on these runways. None for independent ones."""
    if leading == following:
        runway, separation = airport.runways.get(leading, _DEFAULT_RUNWAY), airport.separation
        choices = (runway.minimum_nm, separation.final_nm, separation.radar_nm)
        radar_nm = next(nm for nm in choices if nm is not None)
        rate = landing_rate(airport, leading)
        if rate and (rate_s := math.ceil(3600 / rate - 1e-3)) > runway.occupancy_s:
            return Minima(radar_nm, "radar", rate_s, "rate", wake=True, is_same=True)
        return Minima(radar_nm, "radar", runway.occupancy_s, "occupancy", wake=True, is_same=True)
    both, mode, minima = {leading, following}, mode_of(airport), None
    for pair in airport.dependent:
        if both == set(pair.runways):
            minima = Minima(
                pair.stagger_nm, "stagger", max(1, pair.stagger_s), "stagger", pair.wake
            )
    time_s, rule = mode.stagger_s if mode and both <= set(mode.arrivals) else 0, "stagger"
    if relation(airport, leading, following).opposed:
        time_s, rule = airport.separation.turn_round_s, "direction"
    if time_s > (minima.time_s if minima else 0):
        minima = minima or Minima(0, rule, 0, rule, wake=False)
        return minima._replace(time_s=time_s, time_rule=rule)
    return minima


def runway_link(airport: Airport, leading: str, following: str) -> Link | None:
    """None if a take-off from either runway is independent of the other."""
    both, as_one = {leading, following}, bool(shares_runway(airport, leading, following))
    staggers_s = (pair.stagger_s for pair in airport.dependent if both == set(pair.runways))
    least = Needed(max(staggers_s, default=0), "stagger")
    if relation(airport, leading, following).opposed:
        least = max(least, Needed(airport.separation.turn_round_s, "direction"))
    return Link(leading == following, as_one, least) if as_one or least.time_s else None


def takeoff_minimum(
    airport: Airport, rules: WakeRules, link: Link, leader: Mover, follower: Mover
) -> Needed | None:
    """The time between two movements of which one or both take off. None for two landings."""
    own = airport.departures
    if not (leader.departs or follower.departs):
        return None
    if link.is_same and (plain_s := _plain_s(rules.gap_s, leader, follower)):
        return Needed(plain_s, "gap")
    if not link.as_one:
        return link.least
    if not leader.departs:
        needs = [Needed(own.after_arrival_s, "after_arrival")]
    elif not follower.departs:
        needs = [Needed(own.before_arrival_s, "before_arrival")]
    else:
        usual_s = own.same_route_s if leader.sid and leader.sid == follower.sid else 0
        route_s = own.route_s.get(leader.sid or "", {}).get(follower.sid or "", usual_s)
        changed_s = own.wake_s.get(leader.wake.leads_as, {})
        wake_s = changed_s.get(
            follower.wake.follows_as, rules.takeoff_s(leader.wake, follower.wake)
        )
        needs = [
            Needed(own.minimum_s, "takeoff"),
            Needed(wake_s, "takeoff_wake"),
            Needed(route_s, "route"),
        ]
    return max(*needs, link.least, key=lambda one: one.time_s)


def _plain_s(gap_s: PlainGaps, leader: Mover, follower: Mover) -> int | None:
    """The most specific entry counts, and the leader's class before the follower's."""
    if not gap_s:
        return None
    first, second = ("departure" if one.departs else "arrival" for one in (leader, follower))
    leading = f"{first}_{leader.wake.leads_as}", first
    following = f"{second}_{follower.wake.follows_as}", second
    entries = (gap_s.get(one, {}).get(other) for one, other in product(leading, following))
    return next(filter(None, entries), None)
