"""Each form of `--wind`."""

import json
from datetime import UTC, datetime

import pytest

from sequencing import InputError, plan
from sequencing.flying.winds import wind_at, wind_table
from sequencing.formats.winds import read_wind
from tests.cases import NOON, flight


def levels(wind, place=0):
    return [(one.altitude_ft, one.from_deg, one.speed_kt) for one in wind.soundings[place].levels]


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "wind.txt").write_text(text)
        return tmp_path / "wind.txt"

    return save


def test_a_surface_wind_holds_along_the_final_and_doubles_aloft():
    table = wind_table(read_wind("270/35"), 1000)
    found = [wind_at(table, feet, 0) for feet in (1000, 4000, 17_500, 31_000, 40_000)]
    assert [one.speed_kt for one in found] == [35, 35, 52.5, 70, 70]
    assert {one.from_deg for one in found} == {270}


def test_a_table_is_interpolated_as_vectors_in_height_and_time(saved):
    rows = ["12:00,0,350,20", "12:00,10000,10,20", "13:00,0,350,40", "13:00,10000,10,40"]
    wind = read_wind(saved("\n".join(["time,altitude_ft,from_deg,speed_kt", *rows])), NOON)
    level = wind_at(wind_table(wind, 0), 5000, NOON.timestamp() + 1800)
    assert (level.from_deg % 360, level.speed_kt) == (0, 29.5)  # 30 cos 10.


def test_metars_give_the_airports_own_wind_by_time(saved):
    path = saved(
        "METAR UUEE 011130Z 24010G17MPS 9999 Q1010\nEGLL 011150Z 27015KT CAVOK\n"
        "UUEE 011200Z VRB02MPS CAVOK\nUUEE 011230Z /////MPS CAVOK\n"
    )
    wind = read_wind(path, NOON, ["UUEE"])
    assert (levels(wind), levels(wind, 1)) == ([(None, 240, 19.4)], [(None, 0, 0)])
    assert wind.soundings[0].time == datetime(2026, 6, 1, 11, 30, tzinfo=UTC)
    assert len(wind.soundings) == len(wind.notes) == 2
    assert levels(read_wind(f"{path}:egll", NOON)) == [(None, 270, 15)]
    with pytest.raises(InputError, match="choose one"):
        read_wind(path, NOON)


def test_a_bulletin_is_cut_by_column(data):
    path = data / "wind" / "noaa_fb_FD1US1.txt"
    assert levels(read_wind(path, NOON, ["KBRL"]))[-1] == (39_000, 270, 104)
    assert levels(read_wind(f"{path}:GCK"))[0] == (6000, 170, 11)
    assert levels(read_wind(f"{path}:ICT"))[2] == (9000, 0, 0)


def test_a_forecast_is_read_in_its_own_units_and_zone(saved, data):
    hourly = {
        "time": ["2026-06-01T14:00"], "windspeed_850hPa": [92.6], "winddirection_850hPa": [200],
        "geopotential_height_850hPa": [1524], "wind_speed_10m": [None], "wind_direction_10m": [5],
    }  # fmt: skip
    wind = read_wind(saved(json.dumps({"utc_offset_seconds": 7200, "hourly": hourly})))
    assert (wind.soundings[0].time, levels(wind)) == (NOON, [(5000, 200, 50)])
    assert len(levels(read_wind(data / "wind" / "open_meteo_2024-12-21.json"))) == 10


def test_an_old_wind_is_said_to_be_stale(saved):
    made = plan([flight("A", 0)], wind=saved("EGLL 010650Z 27015KT CAVOK"))
    assert "the wind is stale: some flights are 5 hours" in " ".join(made.warnings)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("400/10", "from_deg = 400"),
        ("270/-5", "like 270/35"),
        ("270/150", "no aircraft lands"),
        ("270", "like 270/35"),
        ("27018MPS", "like 270/35"),
        ("270120KT", "no aircraft lands"),
        ("nowhere.csv", "nowhere.csv"),
        ("altitude_ft,from_deg,speed_kt\n0,270,900\n", "speed_kt"),
        ("altitude_ft,from_deg,speed_kt\n0,270,9\n0,90,9\n", "two different winds"),
        ("altitude_ft,from_deg,speed_kt\n", "no wind"),
        ("altitude_ft;from_deg;speed_kt\n3.000;270;9\n30.000;270;50\n", "write feet in full"),
        ("callsign,eta\nA,12:00\n", "not a wind"),
        ('{"error": true, "reason": "Latitude must be in range"}\n', "Open-Meteo refused"),
    ],
)
def test_an_impossible_wind_is_refused_by_cause(given, cause, saved):
    with pytest.raises(InputError, match=cause):
        read_wind(saved(given) if "\n" in given else given)


@pytest.mark.parametrize("text", ["09035KT", "09035g45kt", "090/35G45", "90@35", " 90 / 35 kts"])
def test_a_surface_wind_is_read_as_crews_write_it(text):
    assert levels(read_wind(text)) == [(None, 90, 35)]


def test_calm_is_no_wind():
    assert read_wind("Calm") == read_wind("00000KT") == read_wind("0/0")
