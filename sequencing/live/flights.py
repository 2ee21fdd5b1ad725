"""Events about one flight, other than its positions, and what the passing of time does to it."""

from datetime import datetime
from typing import Any

from sequencing.errors import InputError, some_of
from sequencing.live import pins
from sequencing.live.events import Details, FlightEvent, Swap
from sequencing.live.feeders import file_route
from sequencing.live.identity import is_unbroken, spell_as
from sequencing.live.runway_use import name_runway
from sequencing.live.state import ANY_RUNWAY, Anchor, Track, Wish
from sequencing.live.state_draft import MOST_AHEAD_S, Draft
from sequencing.model.aircraft import find_type
from sequencing.model.airport import landing_rate
from sequencing.model.clock import to_seconds
from sequencing.model.flight import LONGEST_SPAN
from sequencing.model.notice import Notice
from sequencing.model.wake import WakeRules

MEMORY_S = 3600  # An event that is later than this is not trusted.
_WAKE_S = 600
_OVERDUE_S = 1800  # An estimate further off than this, after a landing, is of another flight.
_ESTIMATES = ("entry_time", "eta")
_TIMES = (*_ESTIMATES, "ready_time", "off_block_time", "ctot")
_GO_AROUND_KT = 200.0


def is_elsewhere(draft: Draft, destination: str | None, track: Track | None) -> bool:
    """Without a code in the airport file, a flight's first destination is taken to be this."""
    ours = draft.airport.code or (track.details.airport if track else None)
    return bool(destination and ours and destination != ours)


def announce(draft: Draft, event: FlightEvent) -> None:
    given = {name: getattr(event, name) for name in Details.model_fields}
    given = {name: value for name, value in given.items() if name in event.model_fields_set}
    spell_as(draft, event.callsign)
    time_s, track = to_seconds(event.time), draft.state.tracks.get(event.callsign)
    if is_elsewhere(draft, event.airport, track):
        if track is None:
            why = f"this airport is {draft.airport.code}"
            draft.warnings.append(f"flights bound for {event.airport} are left out: {why}")
        divert(draft, track, event.airport, time_s)
        return
    if draft.settings.reassign:
        given.pop("runway", None)
    given = believable(draft, event.callsign, given)
    event = event.model_copy(update={name: given.get(name) for name in _ESTIMATES})
    if track := renewed(draft, track, event.flight_id, time_s):
        track.inferred = False
        if track.cancelled and track.heard_s is None and (event.type or not track.details.type):
            restore(draft, track.callsign, time_s, "announced again")
    elif _is_old_news(draft, event, time_s):
        return
    elif _is_overdue(draft, event):
        track = revive(draft, event.callsign)
    else:
        track = draft.add(Track(event.callsign))
    describe(draft, track, given, time_s)
    if given.get("fix"):
        track.fix_from = None
    file_route(draft, track, event.route)
    if event.airport and not draft.airport.code:
        _warn_of_airports(draft)


def believable(draft: Draft, callsign: str, given: dict[str, Any]) -> dict[str, Any]:
    """A field that cannot be right is left out with a warning, and costs no other."""
    kept = dict(given)
    for name in [one for one in (*_TIMES, "wake", "runway") if given.get(one)]:
        try:
            if name == "wake":
                _check_wake(draft, given[name])
            elif name == "runway":
                kept[name] = name_runway(draft, given[name])
            else:
                draft.check_near(name, to_seconds(given[name]))
        except InputError as error:
            del kept[name]
            draft.warnings.append(f"{callsign}: {name} is ignored: {error}")
    return kept


def _warn_of_airports(draft: Draft) -> None:
    codes = {code for track in draft.state.tracks.values() if (code := track.details.airport)}
    if len(codes) > 1:
        text = (
            f"flights for several airports ({some_of(sorted(codes))}) are planned as one "
            "airport's: choose one with `code` in an --airport file"
        )
        draft.warnings.append(Notice(text, "several_airports"))


def _is_overdue(draft: Draft, event: FlightEvent) -> bool:
    """Whether this is a late estimate for a flight that was only taken to have landed."""
    landed, estimate = draft.state.landed.get(event.callsign), event.eta or event.entry_time
    if landed is None or estimate is None or "landed" in landed.told_s:
        return False
    is_same = event.flight_id in (None, landed.details.flight_id)
    return is_same and to_seconds(estimate) <= draft.now_s + _OVERDUE_S


def _is_old_news(draft: Draft, event: FlightEvent, time_s: int) -> bool:
    if time_s < draft.state.gone_s.get(event.callsign, time_s):
        return True
    landed = draft.state.landed.get(event.callsign)
    if landed is None:
        return False
    if event.flight_id and event.flight_id != landed.details.flight_id:
        return False
    name = "eta" if event.eta else "entry_time"
    estimate = getattr(event, name)
    if estimate is None or to_seconds(estimate) <= draft.now_s:
        return True
    return not _differs(draft, name, getattr(landed.details, name), estimate)


def _check_wake(draft: Draft, letter: str) -> None:
    try:
        WakeRules(draft.airport.separation).classify(letter, find_type(None))
    except ValueError as error:
        raise InputError(f"wake = {letter!r}: {error}") from None


def divert(draft: Draft, track: Track | None, destination: str | None, time_s: int) -> None:
    if track and track.accepts("airport", time_s):
        draft.remove(track, f"it is now bound for {destination}")
        draft.state.gone_s[track.callsign] = time_s


def renewed(draft: Draft, track: Track | None, flight_id: str | None, time_s: int) -> Track | None:
    """The track, unless its callsign now flies another flight. One in sight has only refiled."""
    if track is None or flight_id is None or track.details.flight_id in (None, flight_id):
        return track
    if not is_unbroken(draft, track, time_s) and track.accepts("flight_id", time_s):
        draft.remove(track, "its callsign has a new flight plan")
        return None
    return track


def describe(draft: Draft, track: Track, given: dict[str, Any], time_s: int) -> None:
    """Take the fields that are newer than what is known, and differ by more than jitter."""
    known = track.details
    news = {
        name: value
        for name, value in given.items()
        if track.accepts(name, time_s) and _differs(draft, name, getattr(known, name), value)
    }
    if not news:
        return
    is_estimate = any(news.get(name) for name in _ESTIMATES)
    has_entered = known.entry_time and to_seconds(known.entry_time) < draft.now_s
    if news.get("eta") and "entry_time" not in given and has_entered:
        news["entry_time"] = None  # The new eta tells more of where it is than the old entry.
    track.details = details = known.model_copy(update=news)
    if details.eta and details.entry_time and abs(details.eta - details.entry_time) > LONGEST_SPAN:
        stale = "entry_time" if "eta" in news else "eta"
        track.details = details.model_copy(update={stale: None})
        why = f"eta and entry_time are more than {LONGEST_SPAN.days} days apart"
        draft.warnings.append(f"{track.callsign}: {stale} is ignored: {why}")
    if news.keys() == {"flight_id"}:
        return
    if is_estimate and time_s >= (track.heard_s or time_s):
        track.anchor = track.entry_s = None
    cause = "its estimate changed" if is_estimate else f"new {', '.join(news)}"
    draft.disturb(track, cause if track.slot else draft.causes.get(track.callsign, "announced"))


def _differs(draft: Draft, name: str, old: object, new: object) -> bool:
    if name in _ESTIMATES and isinstance(old, datetime) and isinstance(new, datetime):
        return abs((new - old).total_seconds()) > draft.airport.live.jitter_s
    return old != new


def cancel(draft: Draft, callsign: str, time_s: int) -> None:
    state = draft.state
    if callsign not in state.tracks and callsign in state.gone_s:
        return
    state.gone_s[callsign] = time_s  # Even if unknown: its announcement may only be late.
    track = state.tracks.get(callsign) or draft.find(callsign)
    if time_s >= min(track.told_s.values(), default=time_s) and track.accepts("cancel", time_s):
        draft.tell(track, "removed", "cancelled")
        _forget_swaps(draft, track)
        track.cancelled = draft.has_news = True
        track.slot = track.preferred_s = track.limit_s = None


def restore(draft: Draft, callsign: str, time_s: int, why: str = "restored") -> None:
    track = draft.state.tracks.get(callsign) or draft.find(callsign)
    if track.accepts("cancel", time_s) and track.cancelled:
        track.cancelled = False
        draft.tell(track, "restored", "by a controller" if why == "restored" else why)
        draft.disturb(track, why)


def land(draft: Draft, callsign: str, time_s: int, why: str = "reported") -> None:
    state = draft.state
    track = state.tracks.get(callsign) or state.landed.get(callsign)
    if track is None and callsign in state.gone_s:
        return
    track = track or draft.find(callsign)
    if time_s < min(track.told_s.values(), default=time_s) or "landed" in track.told_s:
        return
    if time_s < track.told_s.get("go_around", time_s):
        return
    track.accepts("landed", time_s)
    state.gone_s[callsign] = time_s
    if track.slot and abs(time_s - track.slot.landing_s) <= draft.airport.live.jitter_s:
        time_s = track.slot.landing_s
    if callsign in state.tracks:
        draft.land(track, time_s, why)
    else:
        track.landed_s = time_s
    draft.general_cause = draft.general_cause or f"{callsign} landed off its time"


def revive(draft: Draft, callsign: str) -> Track:
    """A flight that was taken to have landed is still flying."""
    track = draft.add(draft.state.landed.pop(callsign))
    track.landed_s = track.slot = track.pin = None
    track.told_s = {fact: told_s for fact, told_s in track.told_s.items() if fact != "landed"}
    return track


def go_around(draft: Draft, callsign: str, time_s: int) -> None:
    state = draft.state
    if callsign in state.landed and callsign not in state.tracks:
        if time_s < state.landed[callsign].told_s.get("landed", time_s):
            return
        revive(draft, callsign)
    track = draft.find(callsign)
    if track.accepts("go_around", time_s):
        circuit_nm = {ANY_RUNWAY: draft.airport.live.go_around_nm}
        speed_kt = min(_GO_AROUND_KT, track.details.entry_speed_kt or _GO_AROUND_KT)
        draft.sighted.pop(callsign, None)
        track.warned = False
        track.anchor = Anchor(draft.now_s, circuit_nm, speed_kt)
        track.slot = track.preferred_s = track.limit_s = track.established = None
        unpin(draft, callsign, time_s, "it went around")
        draft.disturb(track, "it went around")


def unpin(draft: Draft, callsign: str, time_s: int, why: str = "by a controller") -> None:
    if pins.unpin(draft, track := draft.find(callsign), time_s, why):
        _forget_swaps(draft, track)


def swap(draft: Draft, event: Swap) -> None:
    pair = [draft.find(event.callsign), draft.find(event.other)]
    if event.callsign == event.other:
        raise InputError(f"{event.callsign} cannot be swapped with itself")
    places = []
    for track in pair:
        if track.slot is None:
            raise InputError(f"{track.callsign} has no landing time yet")
        if track.pin:
            raise InputError(f"{track.callsign} is pinned: unpin it first")
        own = Wish(track.slot.landing_s, track.slot.runway)
        places.append(draft.swapped.get(track.callsign, own))
    for track, other, place in zip(pair, pair[::-1], places[::-1], strict=True):
        _forget_swaps(draft, track)
        draft.swapped[track.callsign] = place
        draft.disturb(track, f"swapped with {other.callsign} by a controller")
    follower, leader = pair if places[0].landing_s <= places[1].landing_s else pair[::-1]
    follower.behind = leader.callsign


def _forget_swaps(draft: Draft, track: Track) -> None:
    for other in draft.state.tracks.values():
        if other is track or other.behind == track.callsign:
            other.behind = None


def pass_time(draft: Draft) -> None:
    """Land those whose time has come, mark and drop the silent, and forget what is long past."""
    state, rules, now_s = draft.state, draft.airport.live, draft.now_s
    for track in list(state.tracks.values()):
        if track.pin and track.pin.landing_s < now_s and (track.is_reserved or track.cancelled):
            track.pin = track.slot = None
            draft.tell(track, "unpinned", "its reserved time has passed")
        if track.cancelled:
            times = (to_seconds(at) for name in _ESTIMATES if (at := getattr(track.details, name)))
            if now_s - max((*track.told_s.values(), *times)) > MEMORY_S:
                del state.tracks[track.callsign]
            continue
        until_s = min(now_s, track.slot.landing_s) if track.slot else now_s
        quiet_s = 0 if track.heard_s is None else now_s - track.heard_s
        is_lost = track.heard_s is not None and until_s - track.heard_s >= rules.drop_s
        is_due = track.slot and track.slot.landing_s < now_s and not draft.has_word_of(track)
        if track.slot and is_due and not is_lost:
            draft.land(track, track.slot.landing_s, "its landing time has passed")
        elif quiet_s >= rules.drop_s:
            why = f"no position for {quiet_s // 60} minutes"
            draft.remove(track, why)
            draft.warnings.append(Notice(f"{track.callsign} is dropped: {why}"))
        elif not track.slot and now_s - max(track.told_s.values(), default=now_s) > MOST_AHEAD_S:
            draft.remove(track, "it was pending for too long")
        else:
            if quiet_s > rules.silent_s and not track.silent:
                draft.tell(track, "silent", f"no position for {quiet_s} s")
            track.silent = quiet_s > rules.silent_s
    for track in state.tracks.values():
        if track.behind not in state.tracks:
            track.behind = None
    wake_s = longest_gap_s(draft)
    for callsign, track in list(state.landed.items()):
        if now_s - (track.landed_s or 0) > wake_s:
            state.gone_s[callsign] = state.landed.pop(callsign).landed_s or now_s
    state.gone_s = {name: at_s for name, at_s in state.gone_s.items() if now_s - at_s <= MEMORY_S}
    state.told_s = {fact: at_s for fact, at_s in state.told_s.items() if now_s - at_s <= MEMORY_S}


def longest_gap_s(draft: Draft) -> float:
    """For so long after a landing, it may bind the next."""
    airport, state = draft.airport, draft.state
    rates = [
        *state.rates_per_hour.values(),
        *(landing_rate(airport, one) for one in airport.runways),
    ]
    gaps_s = [3600 / rate for rate in rates if rate]
    gaps_s += [runway.occupancy_s for runway in airport.runways.values()]
    return max(_WAKE_S, airport.separation.turn_round_s, *gaps_s)
