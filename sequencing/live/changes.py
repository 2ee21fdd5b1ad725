"""What a plan changes for each flight, and why."""

from collections.abc import Iterator, Sequence

import numpy as np

from sequencing.live.causes import why_moved
from sequencing.live.replanned import Replanned
from sequencing.live.state_draft import Draft
from sequencing.model.clock import from_seconds, iso
from sequencing.model.live_plan import Change
from sequencing.model.plan import Landing, Takeoff


def slot_changes(draft: Draft, done: Replanned, landings: Sequence[Landing]) -> Iterator[Change]:
    """`landings` are in the order of the tracks, which still hold the slots of the last plan."""
    tracks, (chain, new_s) = done.situation.tracks, done.of_arrivals(done.schedule)
    old_s = np.array([track.slot_s for track in tracks])
    lane = done.situation.traffic.route_runway[chain]
    stays = np.array(
        [
            bool(track.slot and track.slot.runway == landing.runway)
            for track, landing in zip(tracks, landings, strict=True)
        ],
        np.bool_,
    )
    is_pair = (lane[:, None] == lane) & stays[:, None] & stays
    passes = is_pair & (old_s[:, None] > old_s) & (new_s[:, None] < new_s)
    is_turned = (passes | passes.T).any(axis=1)
    for index in np.argsort(new_s, kind="stable").tolist():
        track, landing = tracks[index], landings[index]
        callsign = track.callsign
        if track.slot is None:
            why, after = draft.causes.get(callsign, "announced"), iso(landing.landing_time)
            yield Change(callsign=callsign, what="added", why=why, after=after)
            continue
        if new_s[index] != old_s[index]:
            before, after = iso(from_seconds(track.slot.landing_s)), iso(landing.landing_time)
            why = why_moved(draft, done, index)
            yield Change(
                callsign=callsign, what="landing_time", why=why, before=before, after=after
            )
        if not stays[index]:
            before, after, why = track.slot.runway, landing.runway, why_moved(draft, done, index)
            yield Change(callsign=callsign, what="runway", why=why, before=before, after=after)
        if is_turned[index]:
            others = np.flatnonzero(passes[index] | passes[:, index]).tolist()
            after = ", ".join(
                f"{'ahead of' if passes[index, other] else 'behind'} {tracks[other].callsign}"
                for other in others
            )
            mover = index if new_s[index] != old_s[index] else others[0]
            yield Change(
                callsign=callsign, what="order", why=why_moved(draft, done, mover), after=after
            )


def takeoff_changes(draft: Draft, done: Replanned, takeoffs: Sequence[Takeoff]) -> Iterator[Change]:
    """`takeoffs` are in the order of the departures, which still hold their last slots too."""
    assert done.mixed
    pairs = zip(done.mixed.departures, takeoffs, strict=True)
    for index, (one, takeoff) in enumerate(pairs, len(done.situation.tracks)):
        callsign, after = one.callsign, iso(takeoff.takeoff_time)
        if one.slot is None:
            why = draft.departure_causes.get(callsign, "announced")
            yield Change(callsign=callsign, what="added", why=why, after=after)
            continue
        if (before := iso(from_seconds(one.slot.takeoff_s))) != after:
            why = why_moved(draft, done, index)
            yield Change(
                callsign=callsign, what="takeoff_time", why=why, before=before, after=after
            )
        if one.slot.runway != takeoff.runway:
            before, after, why = one.slot.runway, takeoff.runway, why_moved(draft, done, index)
            yield Change(callsign=callsign, what="runway", why=why, before=before, after=after)
