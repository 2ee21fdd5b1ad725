"""Receivers, OpenSky, emitter categories, and feeds that cannot be read."""

import gzip
import json
import socket
import sys
import threading
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from itertools import islice

import httpx
import pytest

from sequencing import Airport, InputError, read_airport
from sequencing.feeds import opensky
from sequencing.feeds.basestation import BaseStation
from sequencing.feeds.checkpoint import file_store
from sequencing.feeds.decode import from_document
from sequencing.feeds.files import FileFeed
from sequencing.feeds.polling import PolledFeed
from sequencing.feeds.receiver import ReceiverFeed
from sequencing.feeds.reports import Scope
from tests.conftest import ROOT
from tests.feeds.running import JSONL, plans_of
from tests.feeds.servers import server

CASES = ROOT / "tests" / "live" / "cases"
SCOPE = Scope(read_airport(CASES / "airport.toml"))
EIGHT = datetime(2026, 6, 1, 8, tzinfo=UTC)


@pytest.fixture
def watch(seq_here):
    def run(feed, *options, exits=0):
        airport = ("--airport", CASES / "airport.toml")
        done = seq_here("watch", feed, *airport, *JSONL, *options, exits=exits)
        return plans_of(done.stdout), done.stderr

    return run


def positions(messages):
    events = (event for message in messages if message for event in message.events)
    return [event for event in events if event.event == "position"]


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("ac_key.json", (15_800, 302, -1543)),
        ("opensky_states.csv", (15_800, 302, -1535)),  # 4,816 m, 155.3 m/s and -7.8 m/s.
        ("basestation.txt", (12_000, 280, -1400)),
    ],
)
def test_each_format_is_read_in_its_own_units(watch, name, figures):
    first = positions(FileFeed(str(CASES / name), SCOPE).read(None))[0]
    assert (first.altitude_ft, first.speed_kt, first.vertical_rate_fpm) == pytest.approx(
        figures, abs=0.6
    )
    assert (first.address.lower(), first.track_deg) == ("aa0001", 270)
    assert EIGHT <= first.time <= EIGHT + timedelta(seconds=4)
    plans, _ = watch(CASES / name)
    assert [one["callsign"] for one in plans[-1]["flights"]] == ["TST1"]


def test_an_emitter_category_gives_the_wake_class_where_there_is_no_type(watch, tmp_path):
    (plan,), errors = watch(CASES / "category_only.json")
    assert ([one["wake"] for one in plan["flights"]], errors.count("go around")) == (["M"] * 4, 0)
    assert "unknown wake" not in errors

    snapshot = json.loads((CASES / "category_only.json").read_text())
    changes = [{"category": "A5"}, {"category": "A1"}, {"t": "B77W"}, {"category": "A0"}]
    for aircraft, change in zip(snapshot["aircraft"], changes, strict=True):
        aircraft |= change
    (tmp_path / "mixed.json").write_text(json.dumps(snapshot))
    (plan,), _ = watch("mixed.json")
    wakes = {one["callsign"]: one["wake"] for one in plan["flights"]}
    assert wakes == {"TST1": "H", "TST2": "L", "TST3": "H", "TST4": None}


def test_opensky_numbers_its_categories():
    row = ["aa0001", "A", "X", 1e9, 1e9, 5.5, 45, 3000, False, 120, 270, -5, *[None] * 5]
    read = (
        from_document({"time": 1e9, "states": [[*row, code]]}, SCOPE, "", None).events[0].wake
        for code in (0, 2, 4, 6, "?")
    )
    assert list(read) == [None, "A1", "A3", "A5", None]


def sbs(kind, time, **cells):
    """Cells are named by their places, as in c11 for the altitude."""
    stamp = f"{time:%Y/%m/%d,%H:%M:%S}.000"
    rest = (str(cells.get(f"c{place}", "")) for place in range(10, 22))
    return f"MSG,{kind},1,1,AA0001,1,{stamp},{stamp},{','.join(rest)}\r\n".encode()


def heard(start=EIGHT):
    """As a receiver gives them: callsign, speeds and positions on lines of their own."""
    yield sbs(1, start, c10="TST1    ")
    for step in range(4):
        time = start + timedelta(seconds=5 * step)
        yield sbs(4, time, c12=280 if step < 3 else "fast", c13=270, c16=-1400)
        yield sbs(3, time, c11=12_000 - 115 * step, c14=45, c15=5.9 - 0.009 * step, c21=0)


def test_basestation_lines_are_joined_by_address_and_a_bad_one_costs_only_itself(watch, tmp_path):
    lines = list(heard())
    lines.insert(3, b"MSG,3,1,1,AA0001,1,2026/06\r\n")
    (tmp_path / "log.gz").write_bytes(gzip.compress(b"00,0,0\r\n" + b"".join(lines)))
    read = positions(FileFeed(str(tmp_path / "log.gz"), SCOPE).read(None))
    assert [(one.callsign, one.speed_kt, one.altitude_ft) for one in read] == [
        ("TST1", 280, altitude_ft) for altitude_ft in (12_000, 11_885, 11_770, 11_655)
    ]
    _, errors = watch("log.gz")
    assert ("line 1, 5: skipped" in errors, "ignored: 1 speed_kt" in errors) == (True, True)


@pytest.mark.parametrize(
    ("cells", "told"),
    [
        ({"c11": "12,000", "c21": 0}, "line 10: skipped"),
        ({"c11": '"12,000"', "c21": 0}, "line 10: skipped"),
        ({"c11": "12,000"}, "discarded: 1 with no position"),
        ({"c15": "\N{MINUS SIGN}0.1"}, "discarded: 1 with no position"),
    ],
)
def test_a_basestation_position_that_cannot_be_read_is_warned_of(cells, told):
    retyped = sbs(3, EIGHT + timedelta(seconds=20), **{"c14": 45, "c15": 5.86, **cells})
    messages = BaseStation("log", SCOPE, may_be_live=False).read([*heard(), retyped])
    assert told in "".join(warning for message in messages for warning in message.warnings)


def test_a_basestation_log_resumes_with_the_callsign_that_it_gave_long_before(watch, tmp_path):
    lines = list(heard())
    (tmp_path / "log").write_bytes(b"".join(lines[:5]))
    before, _ = watch("log", "--state", "state")
    (tmp_path / "log").write_bytes(b"".join(lines))
    after, _ = watch("log", "--state", "state")
    assert [plan["time"][17:19] for plan in before + after] == ["00", "05", "10", "15"]
    assert [one["callsign"] for one in after[-1]["flights"]] == ["TST1"]


def test_a_live_receivers_local_time_becomes_utc():
    now = datetime.now(UTC)
    station = BaseStation("port", SCOPE, may_be_live=True)
    first = positions(station.read(islice(heard(now + timedelta(hours=5, minutes=30)), 3)))[0]
    assert abs(first.time - now) < timedelta(seconds=1)


@contextmanager
def receiver(*sessions):
    """Sends each to one client, and hangs up."""

    def serve():
        for data in sessions:
            with listener.accept()[0] as client:
                client.sendall(data)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield f"tcp://127.0.0.1:{listener.getsockname()[1]}"


def test_a_receiver_that_hangs_up_is_called_again_and_its_aircraft_are_remembered():
    lines = list(heard())
    with receiver(b"".join(lines[:3]), b"".join(lines[3:5])) as url:
        messages = filter(None, ReceiverFeed(url, SCOPE, retry_s=0.01).read(None))
        told = list(islice((one for one in messages if one.events or one.warnings), 3))
    assert "closed the connection; trying again" in told[1].warnings[0]
    assert [(one.callsign, one.altitude_ft) for one in positions(told)] == [
        ("TST1", 12_000),
        ("TST1", 11_885),
    ]


def test_a_receivers_wrong_port_ends_with_exit_2(watch):
    with receiver(b"*8D4840D6202CC371C32CE0576098;\n" * 100) as url:
        assert "sends no BaseStation lines" in watch(url, exits=2)[1]


@pytest.mark.parametrize(
    "text", ["", "<html>\n</html>", '{"flights": []}', "time,lat,lon,callsign\n", "\0\x01\x02"]
)
def test_a_feed_of_which_nothing_can_be_read_ends_with_exit_2(
    watch, seq_here, tmp_path, redis_url, text
):
    (tmp_path / "feed").write_text(text)
    assert "error: nothing of feed can be read" in watch("feed", exits=2)[1]
    seq_here("send", "feed", redis_url, "--airport", CASES / "airport.toml", exits=2)


def test_an_address_that_never_gives_a_feed_ends_with_exit_2(watch):
    with server([(200, {}, b"<html>Welcome</html>")] * 3) as url:
        assert "can be read" in watch(url, "--poll", 0.01, exits=2)[1]


def test_retry_after_may_be_a_date_and_opensky_has_its_own_header():
    dated = {
        "Date": "Mon, 01 Jun 2026 08:00:00 GMT",
        "Retry-After": "Mon, 01 Jun 2026 08:02:00 GMT",
    }
    for headers, pause in ((dated, "120 s"), ({"X-Rate-Limit-Retry-After-Seconds": "77"}, "77 s")):
        with server([(429, headers, b"")]) as url:
            (warning,) = next(filter(None, PolledFeed(url, poll_s=1).read(None))).warnings
        assert warning.endswith(f"trying again in {pause}")


def log_in(monkeypatch, url):
    monkeypatch.setenv("OPENSKY_CLIENT_ID", "me")
    monkeypatch.setenv("OPENSKY_CLIENT_SECRET", "hush")
    monkeypatch.setenv("OPENSKY_TOKEN_URL", f"{url}/token")


def test_opensky_is_asked_for_a_box_with_a_token_that_is_renewed(monkeypatch):
    def answer(**fields):
        return 200, {}, json.dumps(fields).encode()

    replies = [answer(access_token="one", expires_in=1800), answer(time=1e9, states=None)]
    replies += [(401, {}, b""), answer(access_token="two"), answer(time=1e9 + 9, states=None)]
    with server(replies, requests := []) as url:
        log_in(monkeypatch, url)
        feed = PolledFeed(f"{url}/api/states/all", SCOPE, poll_s=0.01, timeout_s=60)
        assert [one.time_s for one in islice(filter(None, feed.read(None)), 2)] == [1e9, 1e9 + 9]
    paths, logins, bodies = zip(*requests[:5], strict=True)
    assert logins == (None, "Bearer one", "Bearer one", None, "Bearer two")
    assert bodies[0] == "grant_type=client_credentials&client_id=me&client_secret=hush"
    box = {name: float(value) for name, value in httpx.URL(paths[1]).params.items()}
    assert box["extended"] == 1
    # At least the airport's 100 NM each way, for one credit.
    assert box["lamin"] <= 45 - 100 / 60 < 45 + 100 / 60 <= box["lamax"]
    assert box["lomin"] <= 5 - 100 / 42.4 < 5 + 100 / 42.4 <= box["lomax"]
    assert (box["lamax"] - box["lamin"]) * (box["lomax"] - box["lomin"]) < 25


def test_a_users_own_box_is_kept_and_none_crosses_the_date_line():
    url = httpx.URL("http://127.0.0.1/api/states/all")
    assert "lomin" not in opensky.narrowed(url.copy_with(query=b"lamin=1"), SCOPE).params
    box = opensky.narrowed(url, Scope(Airport(latitude=-16.5, longitude=179.3))).params
    assert (float(box["lomin"]), float(box["lomax"])) == (-180, 180)


def test_a_refused_login_ends_with_exit_2_and_shows_no_secret(watch, monkeypatch):
    with server([(401, {}, b'{"error": "hush is wrong"}')]) as url:
        log_in(monkeypatch, url)
        _, errors = watch(f"{url}/api/states/all", exits=2)
    assert ("refuses the login" in errors, "hush" in errors) == (True, False)


def test_openskys_token_goes_to_no_other_host(monkeypatch):
    log_in(monkeypatch, "")
    monkeypatch.delenv("OPENSKY_TOKEN_URL")
    for other in ("https://example.invalid", "http://opensky-network.org"):
        assert opensky.login_for(httpx.URL(f"{other}/api/states/all")) is None
    assert opensky.login_for(httpx.URL("https://opensky-network.org/api/states/all"))


def test_the_state_is_locked_where_there_is_no_fcntl(watch, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "fcntl", None)
    refused = pytest.raises(InputError, match="another planner")
    with file_store(tmp_path / "state"), refused, file_store(tmp_path / "state"):
        pass
    assert watch(CASES / "ac_key.json", "--state", "state")[0][0]["flights"]
