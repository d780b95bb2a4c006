import json
import os
import pty
import re
import signal
import subprocess
import sys
import tomllib
from datetime import UTC, datetime, timedelta
from pathlib import Path

import icalendar
import pypdf
import pytest

import planner
from planner.formats.omm import omm_json
from tests import orbits
from tests.orekit import DATA

ELEMENTS, STATIONS = DATA / "formats/elements.tle", DATA / "formats/stations.csv"
DAY = (ELEMENTS, STATIONS, "--start", "2024-03-20")
AWKWARD = [
    case
    for name in ("orbits", "files")
    for case in tomllib.loads((DATA / f"awkward-{name}.toml").read_text(encoding="utf-8"))["case"]
]
ODD_NAMES = ["=1+1", "<b>x", "a;b,c", "Станция " + "очень " * 25 + "длинная"]
COMMAND = [sys.executable, "-m", "ui.cli"]


@pytest.mark.parametrize("case", AWKWARD, ids=lambda case: case["name"])
def test_orbits_and_files_that_broke_other_programs(sightline, case):
    for name, text in case["files"].items():
        Path(name).write_bytes(text.encode(case.get("encoding", "utf-8") if name.startswith("stations") else "utf-8"))
    status, rows, errors = sightline("passes", *case["files"], *case["args"])
    assert status == (0 if "passes" in case else 2)
    assert re.search(case.get("warning", "") if "passes" in case else case["refusal"], errors, re.IGNORECASE)
    for row, expected in zip(rows, case.get("passes", []), strict=True):
        assert [datetime.fromisoformat(row[end]).timestamp() for end in ("aos", "los")] == pytest.approx(
            [each.timestamp() for each in expected], abs=case.get("tolerance_s", 0.2), rel=0
        )
        assert all(row[column] == case.get(column, row[column]) for column in ("satellite", "station"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("passes", "missing.tle"), "missing.tle: cannot be read"),
        (("passes", ELEMENTS), "no stations"),
        (("pases", ELEMENTS), "did you mean 'passes'"),
        (("passes", "example:dem"), "did you mean 'demo'"),
        (("passes", *DAY, "--station", "Tregor"), "did you mean 'Trégor'"),
        (("passes", *DAY, "--satellite", "7"), "no satellite '7'"),
        (("passes", *DAY, "--days", "nan"), "days should be"),
        (("passes", *DAY, "--min-elevation", "95"), "min_elevation_deg"),
        (("passes", *DAY, "--stop", "tomorrow"), "'tomorrow' is not a time"),
        (("passes", *DAY, "--time-zone", "Paris"), "did you mean 'Europe/Paris'"),
        (("passes", *DAY, "-o", "x.doc"), "should end in"),
        (("passes", *DAY, "-o", "no/folder.csv"), "cannot write"),
        (("passes", *DAY, "--mask", "Trégor"), "STATION=FILE"),
        (("passes", *DAY, "--columns", "hieght_km"), "did you mean 'height_km'"),
        (("passes", *DAY, "--wrong"), "No such option"),
        (("track", *DAY, "--columns", "range_km"), "needs a station"),
        (("track", *DAY, "--step", "0"), "the step should be"),
        (("track", *DAY, "--step", "0.001"), "the limit is"),
        (("track", *DAY, "-o", "x.ics"), "a calendar needs"),
        (("ephemeris", *DAY, "--frame", "j1950"), "no frame"),
        (("ephemeris", "example:demo", "-o", "x.oem"), "holds one satellite"),
        (("mutual", *DAY, "--at-least", "3"), "more than the 2"),
        (("mutual", *DAY, "--control"), "control = true"),
        (("events", *DAY, "--when", "height_km"), "not a comparison"),
        (("schedule", *DAY), "no experiments"),
        (
            ("report", "example:demo", "--days", "90", "-o", "x.pdf"),
            "pages, and the limit is 1,000; leave out the numbers",
        ),
    ],
)
def test_bad_input_gives_status_2_and_its_cause(sightline, arguments, message):
    status, rows, errors = sightline(*arguments)
    assert (status, rows) == (2, []) and message in errors and not list(Path().glob("*x.*"))


def test_the_span_comes_from_the_project_the_times_or_the_epoch(sightline):
    assert [row["time"] for row in sightline("track", "example:relay-2", "--step", 72_000)[1]] == [
        "1964-01-15T10:00:00.000Z",
        "1964-01-16T06:00:00.000Z",
        "1964-01-16T20:00:00.000Z",
    ]
    assert [
        row["time"] for row in sightline("track", ELEMENTS, "--at", "2024-03-21T02:00+02:00", "--at", "2024-03-20")[1]
    ] == ["2024-03-20T00:00:00.000Z", "2024-03-21T00:00:00.000Z"]
    _, rows, errors = sightline("track", ELEMENTS)
    assert rows[0]["time"] == "2024-03-19T12:00:00.000Z" and len(rows) == 1441 and "newest epoch" in errors
    now = datetime.now(UTC)
    Path("fresh.tle").write_text(
        orbits.catalogue_text([orbits.satellite(epoch=f"{now - timedelta(days=2):%y%j}.00000000")])
    )
    assert abs(datetime.fromisoformat(sightline("track", "fresh.tle")[1][0]["time"]) - now) < timedelta(minutes=2)


def test_options_choose_and_limit(sightline):
    _, plain, _ = sightline("passes", *DAY, "--station", "trégor", "--satellite", 90001)
    assert {row["station"] for row in plain} == {"Trégor"}
    assert (
        sightline("passes", *DAY, "--station", "Trégor", "--min-peak", 30)[1]
        == [row for row in plain if float(row["max_elevation_deg"]) >= 30]
        != plain
    )
    for option in (("--min-elevation", 3), ("--mask", f"Trégor={DATA / 'formats/mask.aem'}")):
        assert (
            0
            < sum(float(row["duration_s"]) for row in sightline("passes", *DAY, "--station", "Trégor", *option)[1])
            < sum(float(row["duration_s"]) for row in plain)
        )
    _, seen, _ = sightline("look", *DAY, "--visible", "--columns", "sunlit,height_km")
    assert min(float(row["elevation_deg"]) for row in seen) >= 0 and list(seen[0])[-2:] == ["sunlit", "height_km"]
    local = sightline("passes", *DAY[:3], "2024-03-20T09:00", "--station", "Trégor", "--time-zone", "Asia/Tokyo")[1]
    assert local[0]["aos"].endswith("+09:00") and datetime.fromisoformat(local[0]["aos"]) == datetime.fromisoformat(
        plain[0]["aos"]
    )


def test_the_control_rule_counts_stations_that_were_not_chosen(sightline):
    every, commanded = (
        sightline("mutual", "example:relay-2", "--station", "COMRIO", *switch)[1] for switch in ([], ["--control"])
    )
    assert 0 < len(commanded) < len(every) and {row["stations"] for row in commanded} == {"COMRIO"}


def test_new_gathers_a_project_that_gives_the_same_table(sightline):
    assert sightline("new", *DAY, "--site", "Ham,IN78vm,30", "-o", "p.toml")[0] == 0
    assert sightline("passes", "p.toml")[1] == sightline("passes", *DAY, "--site", "Ham,IN78vm,30")[1]
    assert (
        sightline("new", "p.toml", "-o", "s.geojson")[0] == 0
        and planner.load("s.geojson").stations == planner.load("p.toml").stations
    )


def pdf_text(path):
    return [page.extract_text() for page in pypdf.PdfReader(path).pages]


def test_names_stay_text_in_every_format(sightline, qapp):
    planner.save(orbits.project([orbits.satellite()], [orbits.station(name) for name in ODD_NAMES], days=3), "p.toml")
    assert {row["station"] for row in sightline("passes", "p.toml")[1]} == {"'=1+1", *ODD_NAMES[1:]}
    assert [
        sightline("passes", "p.toml", "-o", f"x.{suffix}", "--paper", "letter")[0]
        for suffix in ("csv", "json", "ics", "pdf")
    ] == [0] * 4
    assert Path("x.csv").read_bytes().startswith(b"\xef\xbb\xbfsatellite,")
    assert {row["station"] for row in json.loads(Path("x.json").read_text(encoding="utf-8"))} == set(ODD_NAMES)
    assert {
        str(event["location"]) for event in icalendar.Calendar.from_ical(Path("x.ics").read_bytes()).walk("VEVENT")
    } == set(ODD_NAMES)
    pages = ["".join(page.split()) for page in pdf_text("x.pdf")]
    assert len(pages) > 1 and all(
        "".join(name.split()) in pages[0]
        for name in [*ODD_NAMES, "Age of the elements at the start: 0.5 days", "2024-03-20 00:00 to"]
    )
    assert all(
        "Maxelevation" in page and "UTC" in page and f"Page{number}" in page for number, page in enumerate(pages, 1)
    )
    assert tuple(pypdf.PdfReader("x.pdf").pages[0].mediabox[2:]) == (792, 612)


def test_calendar_identifiers_outlast_a_small_move(sightline):
    def events(command, project, *options):
        planner.save(project, "p.toml")
        sightline(command, "p.toml", *options, "-o", "x.ics")
        return {
            str(each["uid"]): each["dtstart"].dt
            for each in icalendar.Calendar.from_ical(Path("x.ics").read_bytes()).walk("VEVENT")
        }

    demo, minute = planner.load("example:demo"), timedelta(minutes=1)
    moved = demo.replace(
        bookings=[each.replace(start=each.start + minute, stop=each.stop + minute) for each in demo.bookings]
    )
    before = events("schedule", demo, "--keep")
    after = events("schedule", moved, "--keep")
    assert len(before) == len(demo.bookings) and after == {uid: start + minute for uid, start in before.items()}
    before, after = (
        events("passes", orbits.project([orbits.satellite(anomaly=anomaly)], [orbits.station()]))
        for anomaly in (153, 153.3)
    )
    assert before.keys() == after.keys() and before != after


def test_schedule_lists_keeps_and_explains(sightline):
    demo = planner.load("example:demo")
    planner.save(
        demo.replace(
            bookings=(), experiments=[*demo.experiments, demo.experiments[0].replace(name="Marathon", duration_s=9000)]
        ),
        "p.toml",
    )
    status, rows, errors = sightline("schedule", "p.toml")
    assert (
        (status, len(rows)) == (0, 13)
        and "proven best" in errors
        and re.search(r"Marathon: 0 of 4 booked: the longest window is \d+ s of the 9000 s", errors)
    )
    assert sightline("schedule", "p.toml", "-o", "p.toml")[0] == 0 and len(planner.load("p.toml").bookings) == 13


def test_the_report_has_its_sections_and_the_printed_numbers(sightline, qapp):
    assert sightline("report", "example:relay-2", "--step", 120, "-o", "r.pdf")[0] == 0
    text = " ".join(" ".join(pdf_text("r.pdf")).split())
    assert all(
        words in text
        for words in (
            "Summary",
            "Station COMRIO",
            "Orbit 6, from",
            "COMHIL 6356.7 149.6 62.6 84.3",
            "In sunlight 100.0%",
        )
    )
    assert sightline("report", DATA / "format-1.toml", "--skip", "bars,numbers", "-o", "r.pdf")[0] == 0
    assert (
        "Short of their repeats" in (text := " ".join(" ".join(pdf_text("r.pdf")).split())) and "Book one" not in text
    )


def test_a_heading_stays_with_its_table(sightline, qapp):
    assert sightline("report", "example:demo", "--skip", "bars,numbers", "-o", "r.pdf")[0] == 0
    page = next(" ".join(each.split()) for each in pdf_text("r.pdf") if "Least elevation" in " ".join(each.split()))
    assert "Stations" in page


def test_pictures_need_no_display(sightline, qapp):
    from PySide6.QtGui import QImage

    assert sightline("screenshot", "example:relay-2", "--size", "1280x720", "-o", "w.png")[0] == 0
    assert QImage("w.png").size().toTuple() == (1280, 720)
    assert sightline("passes", "example:relay-2", "-o", "g.svg")[0] == 0
    assert "COMRIO" in (svg := Path("g.svg").read_text(encoding="utf-8")) and "<image" not in svg


@pytest.mark.parametrize("name", ["e.json", "e.csv", "e.toml"])
def test_fetch_writes_what_can_be_opened(sightline, celestrak, name):
    celestrak.body = omm_json([orbits.satellite()]).encode()
    assert sightline("fetch", "amateur", "90001", "-o", name)[0] == 0
    assert [each.catalogue_number for each in planner.load(name, start="2024-03-20").satellites] == [90001]


def test_fetch_gets_space_weather(sightline, celestrak):
    celestrak.body = (DATA / "formats/weather.csv").read_bytes()
    assert sightline("fetch", "space-weather", "-o", "w.csv")[0] == 0 and len(planner.load("w.csv").space_weather) == 2


def test_a_catalogue_streams_the_same_rows_in_batches(sightline, monkeypatch):
    Path("many.tle").write_text(orbits.catalogue_text(orbits.low_orbits(7)))
    whole = sightline("passes", "many.tle", *DAY[1:])[1]
    monkeypatch.setattr("ui.cli.output.BATCH", 3)
    batched = sightline("passes", "many.tle", *DAY[1:])[1]
    assert batched != whole == sorted(batched, key=lambda row: (row["aos"], row["satellite"]))


@pytest.mark.parametrize("interrupt", [False, True])
def test_it_is_quiet_when_its_pipe_closes_and_on_ctrl_c(tmp_path, interrupt):
    (tmp_path / "many.tle").write_text(orbits.catalogue_text(orbits.low_orbits(1500)))
    with subprocess.Popen(
        [*COMMAND, "passes", tmp_path / "many.tle", *DAY[1:]], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        assert process.stdout.readline().startswith("satellite,station")
        if interrupt:
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 130 if interrupt else 0)


def test_a_terminal_gets_an_aligned_table_and_passes_load_no_qt():
    ours, theirs = pty.openpty()
    script = (
        "import sys, ui.cli; ui.cli.run(sys.argv[1:]); assert not {'PySide6', 'ortools', 'pymsis'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, "passes", *DAY], stdout=theirs, check=True)
    lines = re.sub(r"\x1b\[\d*m", "", os.read(ours, 99_999).decode()).splitlines()
    assert lines[1].startswith("Satellite") and {line.index("2024-03-") for line in lines[3:]} == {
        lines[1].index("AOS")
    }
    os.close(ours)
    os.close(theirs)
