"""First values for what a form adds, and an orbit restated as another kind."""

from datetime import timedelta
from typing import Any

import numpy as np

from planner import model
from planner.astro.elements import elements_from_states
from planner.astro.time import to_datetime, to_tt
from planner.base.errors import InputError
from planner.model import Project, Satellite
from planner.model.value import Value
from planner.propagation import Case, propagate
from planner.propagation.initial import center_of, initial_state, mu_of

_DEFAULT_MASS_KG = 100
_FIELDS: dict[type[Value], dict[str, Any]] = {
    model.Body: {"mass_kg": _DEFAULT_MASS_KG, "drag_area_m2": 1, "radiation_area_m2": 1},
    model.Condition: {"quantity": "elevation_deg", "min": 10},
    model.Link: {"frequency_mhz": 2250, "eirp_dbw": 5, "g_over_t_db_k": 12, "losses_db": 3, "data_rate_bps": 1e6},
    model.SpinAxis: {"right_ascension_deg": 0, "declination_deg": 90},
    model.Stage: {"initial_mass_kg": 60_000, "isp_s": 340, "flow_kg_s": 250, "duration_s": 200},
    model.Surface: {"shape": "sphere", "radius_m": 0.5},
}


def starter(kind: type[Value], project: Project, cursor_s: float) -> Value:
    """A sensible new member of a list, or a new optional section. What has a time starts at the cursor."""
    now = to_datetime(cursor_s + 0.5).replace(microsecond=0)
    if kind is model.Segment:
        raise InputError("an ephemeris comes from a file; import a CCSDS OEM")
    timed: dict[type[Value], dict[str, Any]] = {
        model.Burn: {"start": now, "delta_v_km_s": 0.01},
        model.Period: {"start": now, "stop": now + timedelta(hours=1)},
    }
    return project.forces if kind is model.Forces else kind.of(**(_FIELDS | timed).get(kind, {}))


def with_a_mass(satellite: Satellite) -> dict[str, Any]:
    """The change, if any is needed, that gives a satellite a mass."""
    if satellite.body and satellite.body.mass_kg:
        return {}
    return {
        "body": satellite.body.replace(mass_kg=_DEFAULT_MASS_KG)
        if satellite.body
        else model.Body.of(**_FIELDS[model.Body])
    }


def restated(satellite: Satellite, kind: str, project: Project) -> dict[str, Any]:
    """The changes that give a satellite an orbit of another kind: where that is possible, the same orbit."""
    orbit, earth = satellite.orbit, project.earth
    if kind in ("tle", "tabulated"):
        raise InputError(
            "paste element lines with Project → Add satellite" if kind == "tle" else "import a CCSDS OEM file instead"
        )
    if kind == "launch":
        launch = model.Launch.of(
            epoch=project.span.start,
            latitude_deg=5.24,
            longitude_deg=-52.77,
            elevation_deg=88,
            stages=[_FIELDS[model.Stage]],
        )
        return {"orbit": launch, "propagator": None, **with_a_mass(satellite)}
    if kind == "omm":
        if not isinstance(orbit, model.TwoLine):
            raise InputError("SGP4's mean elements cannot be derived from this orbit; import or paste an element set")
        elements = {
            name: value for name, value in orbit.general_perturbations._asdict().items() if name != "epoch_label_s"
        }
        return {
            "orbit": model.Omm.of(
                epoch=orbit.epoch, catalogue_number=orbit.catalogue_number, revolution=orbit.revolution, **elements
            )
        }
    epoch, center = orbit.epoch, center_of(orbit)
    if isinstance(orbit, model.Launch | model.Tabulated):
        epoch += timedelta(
            seconds=sum(stage.duration_s for stage in orbit.stages) if isinstance(orbit, model.Launch) else 0
        )
        state = propagate(Case.of(project, satellite, (to_tt(epoch), to_tt(epoch) + 1))).states(
            np.array([to_tt(epoch)])
        )[0]
    else:
        state = initial_state(orbit, earth, "gcrf")
    if not np.isfinite(state).all():
        raise InputError("this orbit gives no state to start from")
    if kind == "state":
        new: Value = model.State.of(
            epoch=epoch,
            center=center,
            position_km=state[:3].round(6).tolist(),
            velocity_km_s=state[3:].round(9).tolist(),
        )
    else:
        axis_km, eccentricity, *angles = map(float, elements_from_states(state, mu_of(center, earth)))
        names = "inclination_deg", "ascending_node_deg", "argument_of_perigee_deg", "mean_anomaly_deg"
        degrees = dict(zip(names, np.degrees(angles).round(8).tolist(), strict=True))
        new = model.Elements.of(
            epoch=epoch,
            center=center,
            semi_major_axis_km=round(axis_km, 6),
            eccentricity=round(eccentricity, 10),
            **degrees,
        )
    return {
        "orbit": new,
        "propagator": None,
        "first_orbit": satellite.orbit_at_epoch if satellite.orbit_at_epoch != 1 else None,
    }
