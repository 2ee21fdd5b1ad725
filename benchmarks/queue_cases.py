"""Seeded traffic with long queues. The search is never tuned on these seeds."""

import random
from typing import Any, NamedTuple

from benchmarks.common import ROOT
from sequencing import Airport, generate
from sequencing.model.flight import FlightList

TWO_RUNWAYS = ROOT / "samples" / "two_runways.toml"
_FIRST_SEED, _FIRST_RUSH_SEED = 5000, 7000


class Traffic(NamedTuple):
    name: str
    flights: Any  # What `plan` takes.
    options: dict[str, Any]


def like_the_sample(count: int) -> list[Traffic]:
    """As `samples/rush_hour.csv` was made, but for the seed."""
    return [
        Traffic(str(seed), generate(60, TWO_RUNWAYS, rate=72, seed=seed), {"airport": TWO_RUNWAYS})
        for seed in range(_FIRST_RUSH_SEED, _FIRST_RUSH_SEED + count)
    ]


def held_out(count: int) -> list[Traffic]:
    return [_drawn(seed) for seed in range(_FIRST_SEED, _FIRST_SEED + count)]


def _drawn(seed: int) -> Traffic:
    """The layouts come in turn. Load, weights and fairness are drawn."""
    rng = random.Random(seed)
    layout, runways, per_hour = (
        ("one runway", 1, 36),
        ("one mixed runway", 1, 46),
        ("two independent", 2, 72),
        ("two dependent", 2, 64),
        ("three independent", 3, 108),
    )[seed % 5]
    count, per_hour = rng.randint(50, 110), round(per_hour * rng.uniform(1, 1.2))
    weights, fairness_s = rng.choice(((1,), (1, 1, 2, 3, 6))), rng.choice((300, 900, 3600))
    rules: dict[str, Any] = {"max_extra_delay_s": fairness_s}
    if "two dependent" in layout:
        rules |= {
            "runways": {"09L": {}, "09R": {}},
            "dependent": [{"runways": ["09L", "09R"], "stagger_nm": rng.choice((1.0, 1.5, 2.0))}],
        }
    is_mixed = "mixed" in layout
    made = generate(count, rate=per_hour, seed=seed, departures=is_mixed)

    def weighted(movements: Any) -> Any:
        return tuple(one.model_copy(update={"weight": rng.choice(weights)}) for one in movements)

    weighing = "weighted" if len(weights) > 1 else "equal"
    return Traffic(
        f"{count} at {per_hour} an hour, {layout}, {weighing}, fairness {fairness_s} s",
        FlightList(weighted(made.flights), departures=weighted(made.departures)),
        {"airport": Airport.model_validate(rules), "runways": runways, "departures": is_mixed},
    )
