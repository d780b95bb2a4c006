from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

import planner
from planner.formats import omm
from planner.model import Omm, Satellite
from tests import orbits
from tests.planner.formats.samples import FIRST, NAMES, SECOND, read, sample


@pytest.mark.parametrize("name", ["elements.tle", "satellites.dat", "omm.json", "omm.csv", "omm.kvn", "omm.xml"])
def test_every_form_of_an_element_set_gives_the_same_elements(name):
    (satellite,) = sample(name).satellites
    assert (satellite.name, satellite.catalogue_number, satellite.orbit_at_epoch) == ("Trégor-1", 90001, 1000)
    assert satellite.orbit.general_perturbations == pytest.approx(
        (datetime(2024, 3, 19, 12, tzinfo=UTC).timestamp(), 1.7698e-4, 51.6, 25, 0.0006, 207, 153, 15.48), rel=1e-15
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


@given(
    NAMES,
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
