"""A controller's pin, of a landing or a take-off alike."""

from collections.abc import Iterator, Sequence

from sequencing.checking.checker import conflict
from sequencing.live.events import Pin
from sequencing.live.runway_use import known_runway
from sequencing.live.state import Leaving, Track, Wish
from sequencing.live.state_draft import Draft
from sequencing.model.clock import from_seconds, iso, to_seconds
from sequencing.model.plan import Conflict, Movement, runway_time


def pin(draft: Draft, one: Track | Leaving, event: Pin) -> None:
    draft.check_near("landing_time", wished_s := to_seconds(event.landing_time))
    wish = Wish(wished_s, event.runway and known_runway(draft, event.runway))
    if one.accepts("pin", to_seconds(event.time)) and wish != one.pin:
        one.pin = wish
        draft.tell(one, "pinned", "by a controller")
        draft.disturb(one, "pinned by a controller")


def unpin(draft: Draft, one: Track | Leaving, time_s: int, why: str = "by a controller") -> bool:
    """False if a newer word on its pin is known."""
    if not one.accepts("pin", time_s):
        return False
    if one.pin:
        one.pin = None
        draft.tell(one, "unpinned", why)
    draft.disturb(one, "unpinned")
    return True


def missed_pins(
    flights: Sequence[Track | Leaving], movements: Sequence[Movement]
) -> Iterator[Conflict]:
    for one, movement in zip(flights, movements, strict=True):
        if (wish := one.pin) is None:
            continue
        time = runway_time(movement)
        if wish.landing_s != to_seconds(time) or wish.runway not in (None, movement.runway):
            wished, nearest = iso(from_seconds(wish.landing_s)), f"{iso(time)} on {movement.runway}"
            text = f"cannot fly its pin of {wished}; the nearest is {nearest}"
            yield conflict("pin", movement, text)
