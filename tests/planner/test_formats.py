import io
import json
import zipfile
from datetime import UTC, date, datetime, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner import InputError
from planner.astro.time import iso_texts
from planner.base import limits
from planner.formats import geojson, oem, omm, space_weather, station_table
from planner.formats.recognise import read_bytes, read_input
from planner.model import Omm, Satellite, Station
from planner.model.coordinates import locator, parse_angle, parse_place
from planner.results.sampled import sample_times
from tests import orbits
from tests.orekit import DATA

SAMPLES = sorted((DATA / "formats").iterdir())
FIRST, SECOND = orbits.element_lines()
TLE = f"Sat\n{FIRST}\n{SECOND}\n"
names = (
    st.text(st.characters(categories=["L", "N", "P", "S"]) | st.just(" "), min_size=1, max_size=12)
    .map(str.strip)
    .filter(lambda name: name and "\u2212" not in name)
)


def held(found):
    return found.satellites, found.stations, found.mask, found.weather, found.project


def read(text, name="file.txt", **options):
    return read_bytes(text if isinstance(text, bytes) else text.encode(), name, **options)


def sample(name):
    return read_input(DATA / "formats" / name)


@pytest.mark.parametrize("name", ["elements.tle", "satellites.dat", "omm.json", "omm.csv", "omm.kvn", "omm.xml"])
def test_every_form_of_an_element_set_gives_the_same_elements(name):
    (satellite,) = sample(name).satellites
    assert (satellite.name, satellite.catalogue_number, satellite.orbit_at_epoch) == ("Trégor-1", 90001, 1000)
    assert satellite.orbit.general_perturbations == pytest.approx(
        (datetime(2024, 3, 19, 12, tzinfo=UTC).timestamp(), 1.7698e-4, 51.6, 25, 0.0006, 207, 153, 15.48), rel=1e-15
    )


@pytest.mark.parametrize("name", ["stations.csv", "stations.geojson", "stations.kml", "gpredict.qth", "predict.qth"])
def test_every_form_of_a_station_gives_the_same_place(name):
    assert sample(name).stations[0] == orbits.station("Trégor", height_m=120.5)


@pytest.mark.parametrize("name", ["mask.csv", "mask_gmat.txt", "mask.aem"])
def test_every_form_of_a_mask_gives_the_same_skyline(name):
    assert sample(name).mask == ((0, 3.5), (90, 8), (270, 5)) == read("0,3.5\n-90,5\n90,8\n", as_mask=True).mask


def test_a_state_and_space_weather_are_read():
    (satellite,) = sample("state.opm").satellites
    assert (satellite.orbit.epoch, satellite.orbit.frame, satellite.orbit.velocity_km_s, satellite.body.mass_kg) == (
        orbits.START,
        "eme2000",
        (0, -1, 7.55),
        500,
    )
    days = sample("weather.csv").weather
    assert [(each.day, each.f107, sum(each.ap)) for each in days] == [
        (date(2024, 3, 20), 135.7, 80),
        (date(2024, 4, 1), 140.5, 0),
    ]
    assert read(space_weather.weather_csv(days)).weather == days


WAYS_OF_SAVING = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "blank lines": lambda text: f"\n{text}\n\n".replace("\n", " \n").encode(),
}


@pytest.mark.parametrize("way", WAYS_OF_SAVING)
@pytest.mark.parametrize("path", [*SAMPLES, DATA / "format-1.toml"], ids=lambda path: path.name)
def test_each_sample_reads_the_same_however_it_was_saved(path, way):
    assert held(read(WAYS_OF_SAVING[way](path.read_text(encoding="utf-8")), path.name)) == held(read_input(path))


def workbook(rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me first"])
    page = book.create_sheet()
    for row in rows:
        page.append(
            [float(cell) if cell.lstrip("-").replace(".", "", 1).isdecimal() and "." in cell else cell for cell in row]
        )
    book.save(data)
    return data.getvalue()


WAYS_OF_A_SPREADSHEET = {
    "semicolons and decimal commas": lambda rows: (
        "sep=;\n"
        + "\n".join(
            [
                ";".join(rows[0]),
                *(";".join(cell if "T" in cell else cell.replace(".", ",") for cell in row) for row in rows[1:]),
            ]
        )
    ),
    "tabs, columns reversed": lambda rows: "\n".join("\t".join(row[::-1]) for row in rows),
    "a title, empty rows and quotes": lambda rows: (
        "Our list,,\n,,\n" + "\n,,\n".join(",".join(f'"{cell}"' for cell in row) for row in rows)
    ),
    "other letter case": lambda rows: "\n".join(
        map(", ".join, [[cell.swapcase().replace("_", " ") for cell in rows[0]], *rows[1:]])
    ),
    "workbook": workbook,
}


@pytest.mark.parametrize("way", WAYS_OF_A_SPREADSHEET)
@pytest.mark.parametrize("name", ["stations.csv", "omm.csv", "mask.csv", "weather.csv"])
def test_each_table_reads_the_same_from_a_spreadsheet(name, way):
    rows = [line.split(",") for line in (DATA / "formats" / name).read_text(encoding="utf-8").splitlines()]
    found = read(WAYS_OF_A_SPREADSHEET[way](rows))
    assert held(found) == held(sample(name)) and not found.skipped


@pytest.mark.parametrize(
    "text",
    [
        "Site;Lat (°N);Lon (°W);Alt (km)\nA;48,5;4,25;1,234\n",
        'ID,Station name,Latitude,Longitude,Elevation\n7,A,48 30 00 N,"4° 15\' W","1,234.0 m"\n',
        "name;lat;lon;height\nA;48,5;-4,25;1.234\n",
        "| Name | Long | Lat | Altitude [ft] |\n|---|---|---|---|\n| A | 355.75 | N48:30 | 4048.5564 |\n",
        'Callsign,Coordinates,Height\nA,"48.5, -4.25",1234\n',
    ],
)
def test_the_columns_and_units_that_people_use(text):
    (station,) = read(text).stations
    assert (station.name, station.latitude_deg, station.longitude_deg, station.height_m) == (
        "A",
        48.5,
        -4.25,
        pytest.approx(1234),
    )


@pytest.mark.parametrize(
    "text",
    [
        f"<html><body><h1>Elements</h1><pre>Sat\n{FIRST}\n{SECOND}</pre></body></html>",
        f"<p>Sat<br>{FIRST.replace(' ', '&nbsp;')}<br/>{SECOND.replace(' ', '&nbsp;')}</p>",
        f"Hello all,\n> Sat\n> {FIRST}\n> {SECOND}\n73",
        f"Sat\n{' '.join(FIRST.split())}\n{' '.join(SECOND.split())}\n",
        f'"Sat",,\n"{FIRST}",,\n"{SECOND}",,\n',
    ],
)
def test_element_sets_are_found_inside_other_text(text):
    assert read(text).satellites == [orbits.satellite()]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('name,lat,lon,height\nA,48,5,"1,234"\n', "line 2: the height '1,234' can be read in two ways"),
        ("name,lat,lon\nA,48,5,-4,25\n", "line 2: has 5 cells under 3 headings"),
        ("name,lat,latitude,lon\nA,1,2,3\n", "'lat' and 'latitude' mean the same"),
        ("name,lat,lon,height,elevation\nA,1,2,3,4\n", "could be a height or a least elevation"),
        ("name,lat,lon\nA,-48 S,4\n", "both a minus sign and a hemisphere"),
        ("A,48.5,-4.25\n", "header names latitude and longitude"),
        ((DATA / "formats/omm.kvn").read_text(encoding="utf-8").replace("= SGP4", "= DSST"), "theory DSST"),
        ((DATA / "formats/omm.kvn").read_text(encoding="utf-8").replace("rev/day", "rad/min"), "should be in rev/day"),
        (
            (DATA / "formats/omm.csv")
            .read_text(encoding="utf-8")
            .replace("2024-03-19T12:00:00.000000", "03/04/2024 12:00"),
            "line 2: '03/04/2024 12:00' is not a time",
        ),
        (TLE.replace(" 0  999", " 4  999"), "SGP4-XP"),
        (TLE.replace("2 90001", "2 90002"), "different satellites"),
        ((DATA / "formats/ephemeris.oem").read_text(encoding="utf-8").replace("GCRF", "RTN"), "REF_FRAME"),
        ('<!DOCTYPE kml [<!ENTITY a "aaaa">]><kml>&a;</kml>', "entities"),
        ("[" * 100_000, "nested deeper"),
        ("<kml>" + "<a>" * 100, "nested deeper"),
        ("format = 1\nx = " + "[" * 9999, "nested deeper"),
        ('[{"EPOCH": 1,\n]', "line 2: broken JSON"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR and more", "not a text file"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_cannot_be_read_safely_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=f"^file.txt.*{message}"):
        read(text)


def test_large_files_and_archives_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10_000)
    (tmp_path / "big.tle").write_text(TLE * 100)
    with zipfile.ZipFile(tmp_path / "small.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", " " * 20_000)
    for name in ("big.tle", "small.kmz"):
        with pytest.raises(InputError, match="the limit of"):
            read_input(tmp_path / name)


def test_one_bad_record_is_skipped_and_its_line_named():
    found = read(f"{TLE}Broken\n{FIRST}\n{SECOND[:50]}\nLonely\n{FIRST}\n{TLE}")
    assert len(found.satellites) == 2 and [each.split(":")[0] for each in found.skipped] == [
        "file.txt, line 6",
        "file.txt, line 8",
    ]
    found = read("name,lat,lon\nA,1,2\nB,north,2\nC,3,4\n")
    assert [each.name for each in found.stations] == [
        "A",
        "C",
    ] and "line 3: 'north' is not a latitude" in found.skipped[0]


def test_a_code_page_is_announced_and_can_be_chosen():
    text = "name,lat,lon\n{},1,2\n"
    cyrillic = read(text.format("Берег").encode("cp1251"))
    polish = read(text.format("Łódź").encode("cp1250"), encoding="cp1250")
    assert (cyrillic.stations[0].name, polish.stations[0].name) == ("Берег", "Łódź")
    assert "Windows-1251" in cyrillic.warnings[0] and not polish.warnings


def test_the_same_satellite_twice_keeps_the_nearer_elements_and_namesakes_get_numbers(tmp_path):
    old = orbits.satellite(epoch="24060.00000000")
    namesake = orbits.satellite(number=90002)
    (tmp_path / "a.tle").write_text(orbits.catalogue_text([old, orbits.satellite(), namesake]))
    with pytest.warns(planner.InputWarning, match="given twice.*2024-03-19"):
        project = planner.load(tmp_path / "a.tle", start="2024-03-20")
    assert [(each.name, each.orbit.epoch.day) for each in project.satellites] == [
        ("Sat (90001)", 19),
        ("Sat (90002)", 19),
    ]
    assert (
        planner.load(tmp_path / "a.tle", start="2024-03-01", satellites=[90001], warn=print).satellites[0].orbit
        == old.orbit
    )


def written_oem(plan, frame="gcrf", step_s=60):
    return "".join(oem.oem_lines(plan, sample_times(plan, step_s, None), frame))


def flown(text, like):
    return planner.compute(like.project.replace(satellites=read(text).satellites))


@pytest.mark.parametrize("frame", ["gcrf", "eme2000", "teme", "tod", "itrf"])
def test_an_oem_comes_back_with_its_passes_and_a_segment_for_each_side_of_a_burn(frame):
    orbit = {"kind": "state", "epoch": orbits.START, "position_km": [6878, 0, 0], "velocity_km_s": [0, -1, 7.55]}
    burns = [{"start": orbits.START + timedelta(seconds=20_010.5), "delta_v_km_s": 0.2}]
    plan = planner.compute(
        orbits.project([{"name": "S", "orbit": orbit, "body": {"mass_kg": 9}, "burns": burns}], [orbits.station()], 0.5)
    )
    back = flown(text := written_oem(plan, frame), plan)
    times_s = np.linspace(*plan.project.span.times_s, 5001)
    assert text.count("META_START") == 2 and not back.notes
    assert back.trajectory("S").states(times_s) == pytest.approx(plan.trajectory("S").states(times_s), abs=2e-4)
    assert len(plan.passes) and back.passes.raw("aos") == pytest.approx(plan.passes.raw("aos"), abs=1e-3)
    assert list(back.passes["orbit"]) == list(plan.passes["orbit"])


@pytest.mark.parametrize(
    ("system", "ahead_s"), [("TAI", 37), ("GPS", 18), ("TT", 69.184), ("TDB", 69.1856), ("UT1", -0.0092)]
)
def test_an_oems_time_system_is_honoured(system, ahead_s):
    text = (DATA / "formats/ephemeris.oem").read_text(encoding="utf-8").replace("= UTC", f"= {system}")
    assert (orbits.START - read(text).satellites[0].orbit.epoch).total_seconds() == pytest.approx(ahead_s, abs=5e-4)


def test_an_oem_is_never_extrapolated_and_a_sparse_one_gets_a_note():
    short = planner.compute(orbits.project([orbits.satellite()], days=0.5))
    longer = planner.compute(orbits.project(read(written_oem(short, step_s=1500)).satellites))
    assert [note.text.split()[2:4] for note in longer.notes] == [["covers", "only"], ["is", "too"]]
    assert len(planner.track(longer, step_s=3600)) == 13


def test_an_oem_keeps_its_rows_through_a_leap_second():
    plan = planner.compute(
        orbits.project(
            [orbits.satellite(epoch="16366.50000000")], start=datetime(2016, 12, 31, 23, 50, tzinfo=UTC), days=0.02
        )
    )
    times_s = plan.project.span.times_s[0] + np.arange(0.5, 1500, 20)
    assert any(":60.5" in text for text in iso_texts(times_s))
    back = flown("".join(oem.oem_lines(plan, times_s, "gcrf")), plan)
    assert back.trajectory("Sat").states(times_s[:-1] + 7)[:, :3] == pytest.approx(
        plan.trajectory("Sat").states(times_s[:-1] + 7)[:, :3], abs=1e-4
    )


stations = st.builds(
    Station.of,
    name=names | st.sampled_from(["=1+1", "'=x", "a;b,c", "<b>x"]),
    latitude_deg=st.floats(-90, 90),
    longitude_deg=st.floats(-180, 180),
    height_m=st.floats(-400, 9000),
    min_elevation_deg=st.floats(-5, 80),
    control=st.booleans(),
    turnaround_s=st.floats(0, 999),
)


@given(
    st.lists(stations, min_size=1, max_size=4), st.sampled_from([station_table.stations_csv, geojson.stations_geojson])
)
def test_stations_come_back_from_their_writers(listed, write):
    assert read(write(listed)).stations == listed


@given(
    names,
    st.integers(1, 999_999_999),
    st.datetimes(datetime(1960, 1, 1), datetime(2100, 1, 1)),
    st.floats(0, 0.9),
    st.floats(-1, 1),
    st.sampled_from([omm.omm_json, omm.omm_csv]),
)
def test_elements_come_back_from_their_writers(name, number, epoch, eccentricity, bstar, write):
    angles = dict.fromkeys(
        ("inclination_deg", "ascending_node_deg", "argument_of_perigee_deg", "mean_anomaly_deg"), 100 * eccentricity
    )
    satellite = Satellite.of(
        name=name,
        orbit=Omm.of(
            epoch=epoch,
            catalogue_number=number,
            mean_motion_rev_day=2,
            eccentricity=eccentricity,
            bstar=bstar,
            **angles,
        ),
    )
    assert read(write([satellite])).satellites == [satellite]


@settings(max_examples=1500)
@given(st.sampled_from([*SAMPLES, DATA / "format-1.toml"]), st.randoms(use_true_random=False))
def test_damaged_input_gives_our_own_error_or_a_result(path, chance):
    data = bytearray(path.read_bytes())
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(data) + 1)
        data[at : at + chance.choice([0, 1, 1, 4, 60])] = chance.choice(
            [b"", b"9", b"-", b".", b"e999", b"nan", b"\n", b",", b'"', b"[", b"<", b"=", b" ", b"\xff", b"\0", b"true"]
        )
    try:
        assert any(held(read(bytes(data), path.name)))
    except InputError as error:
        assert path.name in str(error)


@given(
    st.recursive(
        st.none() | st.booleans() | st.floats() | st.sampled_from(["Feature", "Point", "FeatureCollection", ""]),
        lambda inner: (
            st.lists(inner, max_size=3)
            | st.dictionaries(
                st.sampled_from(["type", "features", "geometry", "coordinates", "properties", "name", "EPOCH"]), inner
            )
        ),
    )
)
def test_any_json_gives_our_own_error_or_a_result(document):
    try:
        assert any(held(read(json.dumps(document))))
    except InputError as error:
        assert "file.txt" in str(error)


@pytest.mark.parametrize(
    "text",
    [
        "48.5, -4.25",
        "48,5; -4,25",
        "48.5 -4.25",
        "48°30'N 4°15'W",
        "N48 30 00, W4 15 00",
        "4.25W 48.5N",
        "48d30m00sN 4d15m00sW",
        "48.5N4.25W",
        "48° 30′ 0″ North, 4° 15′ West",
    ],
)
def test_places_as_people_type_them(text):
    assert parse_place(text) == (48.5, -4.25)


@given(st.floats(-90, 90), st.floats(-180, 179.99))
def test_locators_and_sexagesimal_angles_come_back(latitude, longitude):
    assert parse_place(locator(latitude, longitude)) == pytest.approx((latitude, longitude), abs=1 / 24 + 1e-9)
    minutes, seconds = divmod(round(abs(latitude) * 3600, 3), 60)
    assert parse_angle(
        f"{minutes // 60:.0f}°{minutes % 60:.0f}'{seconds:.3f}\"{'NS'[latitude < 0]}", "latitude"
    ) == pytest.approx(latitude, abs=1e-6)


def test_a_known_locator():
    assert locator(41.714775, -72.727260) == "FN31pr"  # W1AW


def test_a_row_of_totals_is_not_a_station(tmp_path):
    (path := tmp_path / "stations.csv").write_text("name,lat,lon\nA,48,-4\nB,-33,151\nTotal,15,147\n")
    warned = []
    assert [each.name for each in planner.load(path, warn=warned.append).stations] == ["A", "B"]
    assert "line 4" in warned[0]
