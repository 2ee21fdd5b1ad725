"""Events about departures, and what the passing of time does to them. See docs/departures.md."""

import re
from typing import Any

from sequencing.errors import InputError
from sequencing.flying.geodesy import Point, range_nm
from sequencing.flying.outbound import times_s
from sequencing.live import events as kinds
from sequencing.live import pins
from sequencing.live.flights import MEMORY_S, believable, longest_gap_s
from sequencing.live.geometry import centre
from sequencing.live.inbound import AT_AIRPORT_NM, is_down
from sequencing.live.state import Leaving
from sequencing.live.state_draft import MOST_FLIGHTS, Draft
from sequencing.model.airport import codes_of
from sequencing.model.clock import from_seconds, to_seconds
from sequencing.model.notice import Notice

_MOVING_KT = 3
_PARKED_S = 300  # Filed times are seldom kept, so a parked aircraft is taken to push back so soon.
_FIRST_FIX = re.compile(r"(?<!\S)(?!DCT\b)([A-Z]{5}|[A-Z]{2,3}|[A-Z]{3,4}(?=\d))(\d[A-Z]?)?\b")


def apply(draft: Draft, event: kinds.Event, time_s: int) -> bool:
    """Whether the event was about a departure alone. A shared callsign means the arrival."""
    state = draft.state
    match event:
        case kinds.DepartureEvent():
            _announce(draft, event, time_s)
        case kinds.Departed():
            if event.callsign in state.departures or event.callsign not in state.left_s:
                _depart(draft, _find(draft, event.callsign), time_s, "reported")
        case kinds.Position():
            _sight(draft, event, time_s)
            return False
        case kinds.Swap() if {event.callsign, event.other} & _only_leaving(draft):
            raise InputError("a departure cannot be swapped: pin it instead")
        case kinds.Cancel() | kinds.Restore() if event.callsign in _only_leaving(draft):
            _cancel(draft, state.departures[event.callsign], event.event == "cancel", time_s)
        case kinds.Pin() if event.callsign in _only_leaving(draft):
            if not state.departures[event.callsign].is_plannable:
                raise InputError(f"{event.callsign} has no take-off time to pin")
            pins.pin(draft, state.departures[event.callsign], event)
        case kinds.Unpin() if event.callsign in _only_leaving(draft):
            pins.unpin(draft, state.departures[event.callsign], time_s)
        case _:
            return False
    return True


def _only_leaving(draft: Draft) -> set[str]:
    return draft.state.departures.keys() - draft.state.tracks.keys()


def _find(draft: Draft, callsign: str) -> Leaving:
    if callsign not in draft.state.departures:
        raise InputError(f"no departure {callsign} is in the plan")
    return draft.state.departures[callsign]


def _announce(draft: Draft, event: kinds.DepartureEvent, time_s: int) -> None:
    state, callsign = draft.state, event.callsign
    if not state.takes_departures:
        raise InputError("departures are planned only with --departures")
    if event.airport and draft.airport.code and event.airport not in codes_of(draft.airport):
        why = f"this airport is {draft.airport.code}"
        draft.warnings.append(f"departures from {event.airport} are left out: {why}")
        return
    names = kinds.DepartureDetails.model_fields.keys() & event.model_fields_set
    given = {name: getattr(event, name) for name in sorted(names)}
    if draft.settings.reassign:
        given.pop("runway", None)
    given = believable(draft, callsign, given)
    one = state.departures.get(callsign)
    if one is None or one.departed_s:
        times = [to_seconds(at) for at in (event.ready_time, event.off_block_time) if at]
        if callsign in state.left_s and max(times, default=0) <= state.left_s[callsign]:
            return  # Old news of one that has left.
        if one and "departed" not in one.told_s:  # Only its time had passed.
            one.departed_s = one.slot = None
        else:
            one = _add(draft, callsign)
    one.inferred &= not (given.get("ready_time") or given.get("off_block_time"))
    _describe(draft, one, given, time_s)


def _add(draft: Draft, callsign: str) -> Leaving:
    if len(draft.state.departures) >= MOST_FLIGHTS:
        raise InputError(f"{MOST_FLIGHTS} departures are known already, which is the limit")
    draft.state.departures[callsign] = Leaving(callsign, {"added": draft.now_s})
    return draft.state.departures[callsign]


def _describe(draft: Draft, one: Leaving, given: dict[str, Any], time_s: int) -> None:
    """A new off-block or ready time outdates the other, unless that comes with it."""
    news = {
        name: value
        for name, value in given.items()
        if one.accepts(name, time_s) and value != getattr(one.details, name)
    }
    if not news:
        return
    if is_retimed := bool(news.get("ready_time") or news.get("off_block_time")):
        news |= {name: None for name in ("ready_time", "off_block_time") if name not in given}
    before, one.details = one.details, one.details.model_copy(update=news)
    try:
        if one.has_time:
            times_s(one.departure(), draft.airport.departures.taxi_s)
    except InputError:
        one.details = before
        raise
    if is_retimed or "ctot" in news:
        one.limit_s = None
    if is_retimed and one.details.off_block_time:
        one.started_s = None
    cause = "its ready time changed" if is_retimed else f"new {', '.join(news)}"
    draft.disturb(one, cause if one.slot else "announced")


def _sight(draft: Draft, event: kinds.Position, time_s: int) -> None:
    """A feed that gives origins, as VATSIM's does, tells who is to leave from here."""
    state, one = draft.state, draft.state.departures.get(event.callsign)
    if event.latitude is None or event.longitude is None or not state.takes_departures:
        return
    if one is None and event.origin not in codes_of(draft.airport):
        return
    if one and ("departed" in one.told_s or not one.accepts("position", time_s)):
        return
    away_nm = range_nm(Point(event.latitude, event.longitude), centre(draft.airport))
    if not (is_down(event) and away_nm <= AT_AIRPORT_NM):
        if one and one.heard_s:
            _depart(draft, one, time_s, "seen to take off")
        return
    arrival = state.tracks.get(event.callsign) or state.landed.get(event.callsign)
    has_flown = event.callsign in state.left_s and event.airport == event.origin
    if one is None and (has_flown or (arrival and not (arrival.outbound or arrival.on_ground))):
        return  # The end of a local flight.
    one = one or _add(draft, event.callsign)
    one.inferred |= not one.has_time
    given = {"type": event.type, "wake": event.wake}
    if one.inferred:
        first_fix = _FIRST_FIX.search((event.route or "").upper())
        given["sid"] = first_fix and first_fix[1]
    known = believable(draft, one.callsign, {name: own for name, own in given.items() if own})
    if one.inferred and (off_block_s := _off_block_s(draft, one, event, time_s)):
        known["off_block_time"] = from_seconds(off_block_s)
    _describe(draft, one, known, time_s)
    if (event.speed_kt or 0) >= _MOVING_KT:
        one.accepts("moving", time_s)
    one.heard_s, one.departed_s = time_s, None
    one.accepts("position", time_s)


def _off_block_s(draft: Draft, one: Leaving, event: kinds.Position, time_s: int) -> int | None:
    """None if the last guess stands."""
    if "moving" in one.told_s:
        return None
    if (event.speed_kt or 0) >= _MOVING_KT:
        return time_s if one.heard_s else time_s - draft.airport.departures.taxi_s // 2
    is_overdue = one.started_s is not None and time_s - one.started_s >= draft.airport.live.slip_s
    return time_s + _PARKED_S if is_overdue or not one.has_time else None


def _depart(draft: Draft, one: Leaving, time_s: int, why: str) -> None:
    if "departed" in one.told_s:
        return
    one.accepts("departed", time_s)
    if one.slot and abs(time_s - one.slot.takeoff_s) <= draft.airport.live.jitter_s:
        time_s = one.slot.takeoff_s
    draft.general_cause = draft.general_cause or f"{one.callsign} took off, off its time"
    _leave(draft, one, time_s, why)


def _leave(draft: Draft, one: Leaving, time_s: int, why: str) -> None:
    if one.departed_s is None:
        draft.tell(one, "departed", why)
    one.departed_s = draft.state.left_s[one.callsign] = time_s
    draft.has_news |= one.slot is not None and time_s != one.slot.takeoff_s


def _cancel(draft: Draft, one: Leaving, is_cancelled: bool, time_s: int) -> None:
    if one.departed_s:
        raise InputError(f"{one.callsign} has taken off")
    if one.accepts("cancel", time_s) and one.cancelled != is_cancelled:
        draft.tell(one, "removed", "cancelled")
        one.cancelled, one.slot, one.limit_s, one.started_s = is_cancelled, None, None, None
        draft.tell(one, "restored", "by a controller")  # Only one of the two is told.
        draft.disturb(one, "restored")


def pass_time(draft: Draft) -> None:
    """One that is not in sight leaves when its time comes, and is kept while it may bind others."""
    state, now_s, rules = draft.state, draft.now_s, draft.airport.departures
    tables = (*rules.route_s.values(), *rules.wake_s.values())
    gaps_s = [rules.same_route_s, rules.minimum_s, *(s for one in tables for s in one.values())]
    for one in list(state.departures.values()):
        quiet_s = now_s - (one.heard_s or now_s)
        if one.slot and one.slot.start_up_s < now_s:
            one.started_s = one.started_s or one.slot.start_up_s
        if one.departed_s:
            if now_s - one.departed_s > max(longest_gap_s(draft), *gaps_s):
                del state.departures[one.callsign]
        elif one.inferred and quiet_s >= draft.airport.live.drop_s:
            why = f"no position for {quiet_s // 60} minutes"
            draft.tell(state.departures.pop(one.callsign), "removed", why)
            draft.warnings.append(Notice(f"{one.callsign} is dropped: {why}"))
            draft.has_news = True
        elif one.slot and one.slot.takeoff_s < now_s:
            is_in_sight = one.heard_s and quiet_s <= draft.airport.live.silent_s
            if not (is_in_sight or one.callsign in draft.departure_causes):
                _leave(draft, one, one.slot.takeoff_s, "its take-off time has passed")
        elif (
            not one.slot
            and not one.is_plannable
            and now_s - max(one.told_s.values(), default=0) > MEMORY_S
        ):
            draft.tell(state.departures.pop(one.callsign), "removed", "it was pending for too long")
    state.left_s = {
        name: at_s for name, at_s in state.left_s.items() if now_s - at_s <= 6 * MEMORY_S
    }
