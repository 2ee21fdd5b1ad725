"""The example notebooks in a real kernel, and what they rely on."""

import inspect
import re
import subprocess
import sys
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import matplotlib.figure
import nbformat
import numpy as np
import pandas
import polars
import pytest
from nbclient import NotebookClient

import sequencing
import worker
from sequencing import solver
from tests.conftest import ROOT


@pytest.fixture(scope="module")
def mixed(samples):
    return sequencing.plan(samples / "mixed_hour.csv", departures=True, effort=0.2)


@pytest.mark.parametrize(("name", "pictures"), [("plan", 3), ("study", 1)])
def test_an_example_has_no_output_and_runs(name, pictures, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(ROOT / "examples" / f"{name}.ipynb", 4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    NotebookClient(notebook, timeout=600).execute(cwd=ROOT / "examples")
    shown = [output.get("data", {}) for cell in cells for output in cell.outputs]
    assert any("Checked: no" in one.get("text/html", "") for one in shown)
    assert sum("image/png" in one for one in shown) >= pictures


@pytest.mark.parametrize("library", [pandas, polars])
def test_a_frame_with_blanks_gives_the_files_plan_and_the_plans_frame_is_checked(
    library, samples, mixed
):
    traffic = library.read_csv(samples / "mixed_hour.csv")
    plan = sequencing.plan(traffic, departures=True, effort=0.2)
    assert (plan.flights, plan.departures) == (mixed.flights, mixed.departures)
    frame = getattr(plan, f"to_{library.__name__}")()
    assert sequencing.check(frame, traffic) == []
    (missed,) = sequencing.check(frame[1:], traffic)
    assert missed.callsigns == (frame["callsign"][0],)


def test_the_pictures_hold_every_movement(mixed):
    ladder, tracks, cost = matplotlib.figure.Figure().subplots(3)
    labels = {text.get_text().split()[0] for text in mixed.plot_ladder(ladder).texts}
    assert labels == {one.callsign for one in mixed.flights + mixed.departures}
    assert len(mixed.plot_tracks(tracks).collections[0].get_segments()) == len(mixed.flights)
    assert mixed.plot_cost(cost).lines[0].get_ydata()[-1] == mixed.summary.cost


def test_a_plan_with_a_conflict_shows_as_unsafe_and_its_text_stays_text():
    eta = "2026-06-01T08:00:00Z"
    rows = [{"callsign": name, "eta": eta, "latest_time": eta} for name in ("<i>", "B", "C", "D")]
    html = sequencing.plan(rows, effort=0.1)._repr_html_()
    assert "NOT SAFE" in html and "<i>" not in html.lower() and "&lt;i&gt;" in html.lower()


def test_the_libraries_are_optional(samples):
    program = f"""
import sys
sys.modules.update(pandas=None, polars=None, matplotlib=None)
import sequencing
traffic = sequencing.read_flights({str(samples / "minimal.csv")!r})
assert "ARA101" in traffic._repr_html_() and sequencing.study
traffic.to_polars()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "needs polars: pip install 'arrival-sequencer[notebook]'" in done.stderr


@pytest.mark.parametrize("package", [sequencing, solver, worker])
def test_docstrings_cover_every_parameter(package):
    for function in (getattr(package, name) for name in package.__all__):
        if inspect.isfunction(function):
            words = set(re.findall(r"\w+", function.__doc__))
            assert set(inspect.signature(function).parameters) - words == set(), function


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("read", [pandas.read_csv, polars.read_csv, polars.scan_csv])
def test_flights_and_winds_may_be_any_frame_and_numbers_numpys(read, samples):
    flights, wind = samples / "minimal.csv", samples / "wind.csv"
    expected = sequencing.plan(flights, wind=wind, seed=3)
    assert expected.flights != sequencing.plan(flights, seed=3).flights
    given = {"wind": read(wind), "seed": np.int64(3), "jobs": np.int8(1)}
    assert sequencing.plan(read(flights), **given).flights == expected.flights
    (row,) = sequencing.study(read(flights), **given).rows
    assert row["cost"] == expected.summary.cost


def test_the_day_may_be_text_and_the_zone_an_object():
    rows = [{"callsign": "A", "eta": "08:00"}]
    (landing,) = sequencing.plan(rows, date="2026-06-01", timezone=ZoneInfo("Europe/Paris")).flights
    assert landing.landing_time == datetime(2026, 6, 1, 6, tzinfo=UTC)


@pytest.mark.parametrize(
    ("name", "value"),
    [("seed", None), ("runways", ["27L"]), ("mode", 27), ("date", "June"), ("effort", "2")],
)
def test_an_argument_of_the_wrong_type_is_named(name, value):
    with pytest.raises(TypeError, match=f"^{name}=.*: expected"):
        sequencing.plan([{"callsign": "A", "eta": "08:00"}], **{name: value})
