"""Turn a schedule into a checked live plan, and remember the slots that it gives."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from sequencing.checking.checker import check_landings
from sequencing.live.changes import slot_changes, takeoff_changes
from sequencing.live.pins import missed_pins
from sequencing.live.remaining_problem import Situation
from sequencing.live.replanned import Replanned
from sequencing.live.runway_use import RunwayUse
from sequencing.live.state import Slot, Track
from sequencing.live.state_draft import Draft
from sequencing.live.takeoffs import advise_takeoffs, check_mixed, remember_takeoffs
from sequencing.model.clock import from_seconds, to_seconds
from sequencing.model.live_plan import Block, LiveLanding, LivePlan, Pending
from sequencing.model.plan import Landing, Settings, movements_of
from sequencing.planning.advice import advise
from sequencing.planning.assembly import Part, assemble, timed_fcfs
from sequencing.planning.domains import plan_cost
from sequencing.solver.ordered.problem import Schedule

_NO_READY_TIME = "no ready_time or off_block_time yet"
_FASTEST_KT = 800.0  # Stands for "as the profile says", since JSON has no infinity.


def conclude(draft: Draft, use: RunwayUse, done: Replanned | None) -> LivePlan:
    pending = tuple(_pending(draft))
    parts = [_checked(draft, done)] if done else []
    settings = Settings(
        airports=(use.airport.model_copy(update={"wind": None}),),
        runways=len(use.shared),
        reassign=draft.settings.reassign,
        wind=use.airport.wind,
    )
    plan = assemble(parts, settings, draft.warnings, solve_s=0)
    known = [*draft.state.tracks.values(), *draft.state.departures.values()]
    used = sorted({one.runway for one in movements_of(plan)})
    return LivePlan(
        **vars(plan),
        time=from_seconds(draft.now_s),
        version=draft.state.version,
        changes=tuple(draft.changes),
        pending=pending,
        mode=use.airport.mode,
        mode_source=use.now.source,
        cancelled=tuple(one.callsign for one in known if one.cancelled),
        blocks=tuple(
            Block(runway=one.runway, start=from_seconds(one.start_s), end=from_seconds(one.end_s))
            for one in draft.state.closings
            if one.is_block and one.end_s > max(one.start_s, draft.now_s)
        ),
        runways=tuple(dict.fromkeys((*use.shared, *used))),
    ).model_copy(update={"warnings": tuple(dict.fromkeys(draft.warnings))})  # With their kinds.


def _checked(draft: Draft, done: Replanned) -> Part:
    situation, count, mixed = done.situation, len(done.situation.tracks), done.mixed
    traffic, domains, schedule = (
        situation.traffic,
        situation.domains,
        done.of_arrivals(done.schedule),
    )
    fcfs = (
        mixed.fcfs if mixed else Schedule(*(own.copy() for own in done.of_arrivals(domains.fcfs)))
    )
    domains = replace(domains, fcfs=situation.with_landed(done.of_arrivals(fcfs)))
    with_landed = advise(traffic, domains, situation.with_landed(schedule))
    landings = with_landed[:count]
    conflicts = [*check_landings(traffic, with_landed), *missed_pins(situation.tracks, landings)]
    draft.changes += slot_changes(draft, done, landings)
    if any(track.slot is None for track in situation.tracks):  # Said once, when a flight joins.
        draft.warnings += traffic.warnings
    takeoffs = []
    if mixed:
        takeoffs = advise_takeoffs(draft, mixed, done.schedule, with_landed)
        conflicts += check_mixed(draft, mixed, traffic, with_landed, takeoffs)
        draft.changes += takeoff_changes(draft, done, takeoffs)
        remember_takeoffs(draft, mixed, takeoffs)
    _remember(situation, schedule, landings)
    in_trail = (traffic.fix[:count] >= 0).tolist()
    live = [_live(draft, *each) for each in zip(situation.tracks, landings, in_trail, strict=True)]
    cost = partial(plan_cost, done.problem)
    return Part(
        [*live, *takeoffs],
        conflicts,
        cost(done.schedule),
        cost(fcfs),
        timed_fcfs(done.problem, fcfs, cost),
    )


def _remember(situation: Situation, schedule: Schedule, landings: Sequence[Landing]) -> None:
    traffic = situation.traffic
    flown = traffic.approaches[schedule.chain][["distance_nm", "entry_kt", "approach_kt"]].tolist()
    for index, (track, landing) in enumerate(zip(situation.tracks, landings, strict=True)):
        distance_nm, entry_kt, approach_kt = flown[index]
        entry_s = int(traffic.entry_s[index])
        track.preferred_s = int(traffic.preferred_s[index])
        track.slot = Slot(
            landing_s=int(schedule.time[index]),
            runway=landing.runway,
            entry_s=entry_s,
            fix_s=entry_s + landing.hold_s,
            distance_nm=distance_nm,
            entry_kt=min(entry_kt, _FASTEST_KT),
            approach_kt=approach_kt,
            altitude_ft=landing.altitude_ft,
            type=landing.type,
            fix=landing.fix,
        )


def _live(draft: Draft, track: Track, landing: Landing, in_trail: bool) -> LiveLanding:
    return LiveLanding(
        **vars(landing),
        state=draft.state_at(to_seconds(landing.landing_time)),
        pinned=track.pin is not None,
        pinned_time=from_seconds(track.pin.landing_s) if track.pin else None,
        reserved=track.is_reserved,
        holding=track.holding,
        address=track.address,
        silent=track.silent,
        inferred=track.inferred,
        past_fix=bool(track.anchor and track.anchor.time_s <= draft.now_s),
        in_trail=in_trail,
    )


def _pending(draft: Draft) -> Iterator[Pending]:
    for track in draft.state.tracks.values():
        if not (track.is_plannable or track.cancelled):
            why = "on the ground" if track.on_ground else "no entry_time, eta or position yet"
            if track.outbound and not track.on_ground:
                why = "not yet on its way here"
            if track.slot:
                draft.tell(track, "pending", why)
            track.slot = track.preferred_s = track.limit_s = None
            yield Pending(callsign=track.callsign, type=track.details.type, why=why)
    for one in draft.state.departures.values():
        if not (one.has_time or one.cancelled or one.departed_s):
            if one.slot:
                draft.tell(one, "pending", _NO_READY_TIME)
            one.slot = one.limit_s = None
            yield Pending(callsign=one.callsign, type=one.details.type, why=_NO_READY_TIME)
