"""The pure core: a state and some events in, the next state and its plan out."""

from collections.abc import Sequence
from typing import NamedTuple

from sequencing.errors import InputError
from sequencing.live import (
    departures,
    estimates,
    flights,
    inbound,
    mode_choice,
    pins,
    positions,
    runway_use,
    wind_news,
)
from sequencing.live import events as kinds
from sequencing.live.events import Event, event_json
from sequencing.live.plan_assembly import conclude
from sequencing.live.replan import replan
from sequencing.live.rounds import Rounds
from sequencing.live.state import State
from sequencing.live.state_draft import Draft
from sequencing.model.clock import to_seconds
from sequencing.model.live_plan import LivePlan
from sequencing.model.plan import Settings

_ABOUT_FLIGHTS = (kinds.Position, kinds.Pin, kinds.Unpin, kinds.Swap)


class Stepped(NamedTuple):
    state: State
    plan: LivePlan
    skipped: dict[int, str]  # Why, by place among the events.


def step(state: State, events: Sequence[Event], settings: Settings, rounds: Rounds) -> Stepped:
    """Apply one or more events, and replan once, at the latest of their times.

    `state` is left as it was. No clock is read, so `solve_s` is for the caller to fill in.
    """
    times_s = [to_seconds(event.time) for event in events]
    now_s = max(times_s if state.time_s is None else [*times_s, state.time_s])
    draft = Draft(state.draft(), settings, now_s)
    draft.state.time_s, draft.state.version = now_s, state.version + 1
    if state.time_s is None:
        runway_use.announce_own_changes(draft)
    elif now_s - state.time_s > flights.MEMORY_S:
        flights.pass_time(draft)  # First, so that a callsign that returns is a new flight.
    skipped = {}
    for place in _in_order(state, events, times_s):
        if _lacks_slots(draft, events[place]):
            _plan(draft, rounds)
        try:
            _apply(draft, events[place], times_s[place])
        except InputError as error:
            skipped[place] = str(error)
    return Stepped(draft.state, _plan(draft, rounds), skipped)


def _in_order(state: State, events: Sequence[Event], times_s: Sequence[int]) -> list[int]:
    """By time. Within a second, a new flight is announced before it is seen or moved."""

    def turn(place: int) -> tuple[int, bool]:
        event = events[place]
        return times_s[place], isinstance(event, _ABOUT_FLIGHTS) and event.callsign in new

    new = {one.callsign for one in events if isinstance(one, kinds.FlightEvent)} - set(state.tracks)
    return sorted(range(len(events)), key=turn)


def _lacks_slots(draft: Draft, event: Event) -> bool:
    """A swap exchanges slots, which flights that were announced in the same batch lack so far."""
    if not isinstance(event, kinds.Swap):
        return False
    pair = (draft.state.tracks.get(name) for name in (event.callsign, event.other))
    return any(track and track.is_plannable and not track.slot for track in pair)


def _plan(draft: Draft, rounds: Rounds) -> LivePlan:
    flights.pass_time(draft)
    departures.pass_time(draft)
    inbound.forget_contacts(draft)
    wind_news.pass_time(draft)
    runway_use.forget_past(draft)
    use = runway_use.runway_use(draft)
    runway_use.take_up(draft, use)
    estimates.revise(draft, use.shared)
    return conclude(draft, use, replan(draft, use, rounds))


def _apply(draft: Draft, event: Event, time_s: int) -> None:
    if draft.now_s - time_s > flights.MEMORY_S:
        raise InputError("its time is more than an hour behind the feed's clock")
    if departures.apply(draft, event, time_s):
        return
    match event:
        case kinds.FlightEvent():
            flights.announce(draft, event)
        case kinds.Position():
            wind_news.hear_report(draft, event)
            positions.report(draft, event)
        case kinds.Cancel():
            flights.cancel(draft, event.callsign, time_s)
        case kinds.Restore():
            flights.restore(draft, event.callsign, time_s)
        case kinds.Landed():
            flights.land(draft, event.callsign, time_s)
        case kinds.GoAround() if not _is_repeat(draft, event, time_s):
            flights.go_around(draft, event.callsign, time_s)
        case kinds.Pin():
            pins.pin(draft, draft.find(event.callsign), event)
        case kinds.Unpin():
            flights.unpin(draft, event.callsign, time_s)
        case kinds.Swap() if not _is_repeat(draft, event, time_s):
            flights.swap(draft, event)
        case kinds.Close():
            runway_use.close(draft, event)
        case kinds.Spacing() | kinds.Rate():
            runway_use.set_spacing(draft, event)
        case kinds.Runways():
            runway_use.change_runways(draft, event)
        case kinds.ModeEvent():
            runway_use.change_mode(draft, event)
        case kinds.WindEvent():
            wind_news.hear_event(draft, event)
        case kinds.Atis():
            mode_choice.hear_atis(draft, event)


def _is_repeat(draft: Draft, event: Event, time_s: int) -> bool:
    """For the events that would do something else if they were applied twice."""
    key = event_json(event)
    is_known = key in draft.state.told_s
    draft.state.told_s[key] = time_s
    return is_known
