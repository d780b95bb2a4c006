import sys
from datetime import UTC, datetime

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, QSize, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

import planner
from planner.astro.time import to_tt
from planner.formats.omm import omm_json
from planner.model import Satellite
from tests import orbits
from tests.orekit import DATA
from tests.ui.driver import Driver, answer_prompts
from ui.desktop import app, results
from ui.desktop.editors.new_satellite import PASTE
from ui.desktop.window import Window
from ui.drawing.projections import PROJECTIONS

Key, CTRL = Qt.Key, Qt.KeyboardModifier.ControlModifier


def place_of(station):
    return station.latitude_deg, station.longitude_deg


def test_build_a_project_from_nothing_undo_it_save_it_and_reopen_it(user, tmp_path):
    empty, buttons = user.project, user.window.menus.buttons
    user.click(buttons["Add a satellite"])
    user.pick_from(user.dialog.kind, "Sun-synchronous")
    user.type_into(user.dialog.inputs["Sun-synchronous"]["Height, km"], "700", finish=False)
    assert "Period 98.77 min" in user.dialog.figures.text()
    user.confirm()
    user.carry(buttons["Add a station"], QPoint(9, 9), user.panels.map, user.on_the_map(60, 20))
    user.click(buttons["Add a station"])
    user.click(user.panels.map, user.on_the_map(-30, -70))
    user.edit("IN78vm", "place")
    user.edit("Coast", "name")
    user.panels.bring_forward(user.panels.sites)
    user.type_into(user.panels.sites.search, "sansa", finish=False)
    user.carry(user.panels.sites.list.viewport(), QPoint(20, 6), user.panels.map, user.on_the_map(0, 0))
    user.click(buttons["Add an experiment"])
    user.click(buttons["Fill the schedule"])
    built = user.project
    assert [(each.name, round(each.latitude_deg)) for each in built.stations] == [
        ("Station", 60),
        ("Coast", 49),
        ("Hartebeesthoek", -26),
    ]
    assert len(built.bookings) == 1 and user.window.isWindowModified()
    assert [user.document.history.text(step) for step in range(user.document.history.count())] == [
        "Add Satellite", "Add Station", "Add Station 2", "Change locator or place of Station 2", "Rename Station 2",
        "Add Hartebeesthoek", "Add Experiment", "Fill the schedule",
    ]  # fmt: skip

    for _ in range(8):
        user.shortcut("Ctrl+Z")
    assert user.project == empty and not user.window.isWindowModified()
    for _ in range(8):
        user.do("Redo")
    user.paths.append(tmp_path / "built.toml")
    user.shortcut("Ctrl+S")
    user.shortcut("Ctrl+N")
    assert not user.project.stations
    user.window.menus.recent.aboutToShow.emit()
    user.window.menus.recent.actions()[0].trigger()
    user.wait()
    assert user.project == built and user.document.path == tmp_path / "built.toml"


def test_everything_follows_during_a_drag_escape_cancels_and_release_is_one_step(demo):
    view, before, start = demo.panels.map, demo.project, demo.panels.map.hits.stations["Goonhilly"]

    def shown():
        curve = next(each for each in demo.panels.plots.curves["range_km"] if each.station == "Goonhilly")
        return (
            demo.row("Goonhilly").note,
            demo.row("Mutual").note,
            np.nansum(curve.values),
            view.hits.stations["Goonhilly"],
        )

    at_rest = shown()
    demo.hold(view, start, demo.on_the_map(45, -20), demo.on_the_map(38, -28))
    assert all(now != then for now, then in zip(shown(), at_rest, strict=True)) and demo.project is before
    assert "° N" in view.gesture.text() and "Mutual" in view.gesture.text() and "(+" in view.gesture.text()
    demo.key(view, Key.Key_Escape)
    demo.release(view, demo.on_the_map(38, -28))
    assert shown() == at_rest and demo.document.history.count() == 0

    demo.drag(view, start, demo.on_the_map(45, -20), demo.on_the_map(38, -28))
    assert place_of(demo.project.station("Goonhilly")) == pytest.approx((38, -28), abs=0.6)
    assert (demo.document.history.count(), demo.document.history.undoText()) == (1, "Move Goonhilly")


@pytest.mark.parametrize("name", PROJECTIONS)
def test_a_station_can_be_dragged_over_the_date_line_and_to_a_pole(user, name):
    side = -1 if name == "South pole" else 1
    user.show(orbits.project([orbits.satellite(i=98)], [orbits.station("S", 75 * side, 170)]))
    user.do(name)
    for goal in ((78 * side, -170), (89 * side, 10)):
        user.drag(user.panels.map, user.panels.map.hits.stations["S"], user.on_the_map(*goal))
        assert (user.panels.map.hits.stations["S"] - user.on_the_map(*goal)).manhattanLength() < 2.5
    assert abs(user.project.stations[0].latitude_deg) > 87 and len(user.desk.plan.passes) > 12


def test_stations_are_selected_duplicated_renamed_switched_and_deleted(demo):
    view, outline = demo.panels.map, demo.panels.outline.view
    demo.click(view, view.hits.stations["Santiago"])
    demo.key(view, Key.Key_Up)
    demo.click(view, view.hits.stations["Svalbard"], CTRL)
    demo.shortcut("Ctrl+D")
    assert (
        demo.desk.names("stations") == ["Svalbard 2", "Santiago 2"]
        and demo.project.station("Santiago 2").latitude_deg == -32.15
    )
    demo.shortcut("Del")
    demo.select("stations", "Andover")
    demo.shortcut("F2")
    demo.type_into(outline.focusWidget(), "Maine")
    assert demo.project.mutual.stations[0] == demo.project.experiments[0].stations[0] == "Maine" and not any(
        demo.desk.results.faults.values()
    )
    demo.click(outline.viewport(), QPoint(10, demo.outline_point("stations", "Maine").y()))
    assert [each.enabled for each in demo.project.stations] == [False, True, True, True, True]
    assert ["Maine is switched off"] in demo.desk.results.faults.values()


def test_an_invalid_edit_is_explained_and_joins_the_next(demo):
    demo.select("satellites", "Relay")
    demo.type_into(demo.form.editors["orbit", "semi_major_axis_km"], "12000", finish=False)
    assert "Period 218.04 min" in demo.panels.inspector.figures.text() and demo.document.history.count() == 0
    demo.edit("3000", "orbit", "semi_major_axis_km")
    assert (
        demo.form.error.isVisible()
        and "inside the Earth" in demo.form.error.text()
        and demo.document.history.count() == 0
    )
    demo.select("project")
    demo.edit("2027-01-01", "span", "start")
    assert "Stop: should be after the start" in demo.form.error.text()
    demo.edit("2027-01-02", "span", "stop")
    assert demo.project.span.start.year == 2027 and not demo.form.error.isVisible()


def test_times_are_typed_and_shown_in_the_projects_zone(demo):
    demo.select("project")
    demo.edit("Europe/Paris", "time_zone")
    demo.edit("2026-10-25 02:30+01:00", "span", "stop")
    demo.edit("2026-10-24 12:00", "span", "start")
    assert (demo.project.span.start, demo.project.span.duration_s) == (
        datetime(2026, 10, 24, 10, tzinfo=UTC),
        15.5 * 3600,
    )
    assert demo.form.editors["span", "stop"].text() == "2026-10-25 02:30+01:00"


def test_the_inspector_has_an_editor_for_every_field_and_rereading_changes_nothing(user):
    from tests.planner.test_project_file import leaves

    user.open(DATA / "format-1.toml")
    project = user.project
    pages = [
        ("project", ""),
        ("visibility", ""),
        ("earth", ""),
        ("forces", ""),
        *((kind, each.name) for kind in ("satellites", "stations", "experiments") for each in getattr(project, kind)),
    ]
    for kind, name in pages:
        user.select(kind, name)
        while closed := [
            each for (_, role), each in user.form.buttons.items() if role == "fold" and each.text().startswith("▸")
        ]:
            closed[0].click()
        if kind not in ("project", "visibility"):
            paths = {path for path, value in leaves(user.form.value) if "rows" not in path}
            assert all(
                any(path[:length] in user.form.editors for length in range(len(path) + 1))
                or (path, "Add") in user.form.buttons
                for path in paths
            )
        for path, editor in user.form.editors.items():
            if hasattr(editor, "typed") and path[-1] != "place":
                editor.edited.emit(editor._read)
                assert user.project is project and not user.form.error.text(), path


def test_orbits_burns_forces_and_constants_are_edited(user):
    user.show(orbits.project([orbits.satellite()], [orbits.station()]))
    user.do("Numerical copy of the satellite")
    user.click(user.form.buttons[("forces",), "fold"])
    user.pick_from(user.form.editors["forces", "preset"], "Standard")
    apart_km = planner.track(user.desk.plan, step_s=43_200, columns=["satellite_distance_km:Sat"])[
        "satellite_distance_km:Sat"
    ]
    assert user.project.satellites[1].forces.atmosphere == "nrlmsise-00" and 0 < apart_km.max() < 50
    user.desk.clock.move(to_tt(orbits.START) + 20_000)
    user.click(user.form.buttons[("burns",), "Add"])
    assert "Burns use 0.339 kg for 10.0 m/s" in user.panels.inspector.figures.text()

    gantt = user.panels.gantt
    user.drag(
        gantt,
        QPointF(gantt.scale.x(user.desk.clock.cursor_s), 6),
        QPointF(gantt.scale.x(user.desk.clock.cursor_s + 900), 6),
    )
    assert (user.project.satellites[1].burns[0].start - orbits.START).total_seconds() == pytest.approx(
        20_900, abs=gantt.scale.pixel_s
    )
    times_s, x, y = user.panels.map.hits.tracks["Sat numerical"]
    user.drag(user.panels.map, user.panels.map.hits.burns[0][2], QPointF(x[100], y[100]))
    assert to_tt(user.project.satellites[1].burns[0].start) == pytest.approx(times_s[100], abs=1)

    user.select("satellites", "Sat")
    before = user.desk.plan.trajectory("Sat").states([to_tt(user.project.satellites[0].orbit.epoch) + 43_200])
    for kind in ("omm", "elements", "state"):
        user.pick_from(user.form.editors["orbit", "kind"], kind)
        assert user.project.satellites[0].orbit.kind == kind and user.desk.plan.trajectory("Sat").states(
            [to_tt(orbits.START)]
        ) == pytest.approx(before, abs=9)
    user.pick_from(user.form.editors["orbit", "kind"], "launch")
    assert user.desk.plan.trajectory("Sat").coverage_s
    user.select("earth")
    user.pick_from(user.panels.inspector.constants, "Siry")
    assert user.project.earth.inverse_flattening == 297


def test_pasted_lines_and_a_walker_constellation(user):
    user.do("Add a satellite")
    user.pick_from(user.dialog.kind, PASTE)
    user.dialog.pasted.setPlainText("nonsense")
    user.confirm()
    assert "is not a project" in user.dialog.error.text()
    user.dialog.pasted.setPlainText(orbits.catalogue_text([orbits.satellite()]))
    user.confirm()
    user.do("Add a satellite")
    user.pick_from(user.dialog.kind, "Walker constellation")
    user.confirm()
    assert user.project.satellites[0] == orbits.satellite() and len(user.project.satellites) == 25


def test_a_skyline_is_drawn_loaded_and_cleared(demo):
    sky, before = demo.panels.sky, demo.row("Andover").note
    demo.do("Draw the skyline")
    demo.drag(sky, sky.point(330, 30), sky.point(0, 30), sky.point(40, 30), sky.point(80, 30))
    mask = dict(demo.project.station("Andover").mask)
    assert [mask[azimuth] for azimuth in (340, 0, 60, 180)] == pytest.approx([30, 30, 30, 0], abs=1.5)
    assert demo.row("Andover").note != before and demo.document.history.count() == 1
    demo.paths.append(DATA / "formats/mask_gmat.txt")
    demo.do("Load a skyline")
    assert len(demo.project.station("Andover").mask) == 3
    demo.do("Clear the skyline")
    assert demo.row("Andover").note == before


def test_the_siting_map_stays_while_a_station_is_dragged_onto_its_best_place(demo):
    demo.select("stations", "Andover")
    demo.do("Time shared with the selected stations")
    layer = demo.panels.map.siting
    found = layer.map
    assert "shared with Andover" in layer.title and found.best[:2] == pytest.approx(
        place_of(demo.project.station("Andover")), abs=8
    )
    demo.drag(demo.panels.map, demo.panels.map.hits.stations["Santiago"], demo.on_the_map(*found.best[:2]))
    assert layer.map is found


def test_changes_are_not_dropped_or_overwritten_without_a_question(demo, tmp_path):
    demo.paths.append(path := tmp_path / "p.toml")
    demo.do("Save")
    demo.do("7 days")
    demo.answers += ["Cancel", "Cancel"]
    demo.do("New")
    assert not demo.window.close() and demo.project.name == "Demonstration"
    path.write_text(outside := path.read_text() + "# edited elsewhere\n")
    demo.answers.append("Cancel")
    demo.do("Save")
    assert "changed outside" in demo.questions[-1] and path.read_text() == outside
    demo.paths.append(tmp_path / "no folder" / "p.toml")
    demo.do("Save as")
    assert "cannot write" in demo.troubles.pop() and demo.window.isWindowModified()
    (tmp_path / "newer.toml").write_text("format = 2\n")
    demo.open(tmp_path / "newer.toml")
    assert "has format 2" in demo.troubles.pop() and demo.document.path == path
    demo.answers += ["Save", "Overwrite"]
    demo.do("New")
    assert planner.load(path).span.duration_s == 7 * 86_400 and not demo.project.satellites


def test_unsaved_work_is_offered_back_only_when_its_window_is_gone(demo, qtbot, monkeypatch):
    demo.do("3 days")
    qtbot.waitUntil(demo.window.files.recovery.copy.exists)
    second = Driver(Window(QSize(1280, 720), "light"))
    answer_prompts(second, monkeypatch.setattr)
    second.window.files.offer_recovery()
    assert not second.questions
    demo.window.files.recovery._lock.unlock()  # as the death of its process would
    second.answers += ["Restore it", "Discard"]
    second.window.files.offer_recovery()
    assert second.project == demo.project and second.document.modified
    assert second.window.close() and not list(demo.window.files.recovery.copy.parent.glob("*.toml"))
    answer_prompts(demo, monkeypatch.setattr)


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_exception_is_shown_and_logged_and_the_window_lives_on(demo, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(app.LOG, "handlers", [])
    app.guard(demo.window)
    with monkeypatch.context() as broken:
        broken.setattr(results, "complete", lambda *_: 1 / 0)
        broken.setattr("ui.desktop.editing.chosen_parts", lambda _desk: [][1])
        demo.do("3 days")
        demo.do("Duplicate")
    assert ["ZeroDivisionError" in demo.troubles.pop(0), "IndexError" in demo.troubles.pop(0)] == [True, True]
    assert (tmp_path / "home" / "sightline.log").read_text().count("Traceback") == 2 and demo.window.trouble.isVisible()
    demo.do("Compute again")
    assert demo.desk.up_to_date and demo.project.span.duration_s == 3 * 86_400


def test_dropped_files_are_reviewed_searched_ticked_and_imported_in_one_step(user, tmp_path):
    catalogue = orbits.low_orbits(300)
    user.show(
        orbits.project(
            [catalogue[0], orbits.satellite("Ours", 10_001, epoch="24070.00000000")],
            [orbits.station("Trégor", mask=[(0, 5)])],
        )
    )
    (tmp_path / "all.tle").write_text(orbits.catalogue_text(catalogue) + orbits.element_lines()[0])
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(each) for each in (tmp_path / "all.tle", DATA / "formats/stations.csv")])
    user.window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    )
    user.wait()
    dialog = user.dialog
    assert dialog.summary.text() == "Found 302: 299 new, 2 to update, 1 already there, 1 skipped."
    user.type_into(dialog.search, "leo-29", finish=False)
    QApplication.processEvents()
    user.click(dialog.view.viewport(), QPoint(10, dialog.view.rowViewportPosition(1) + 8))
    user.confirm()
    assert [each.name for each in user.project.satellites] == ["LEO-0", "Ours", "LEO-290"] and user.project.satellites[
        1
    ].orbit == catalogue[1].orbit
    assert [(each.height_m, each.mask) for each in user.project.stations] == [(120.5, ((0, 5),)), (40, ())]
    assert user.document.history.count() == 1 and "line 901" in user.panels.notes.item(0).text()


def test_updating_elements_tells_how_far_the_passes_moved_and_what_no_longer_fits(celestrak, user):
    experiment = {"name": "Talk", "satellites": ["Sat"], "stations": ["Site"], "duration_s": 400}
    user.show(orbits.project([orbits.satellite()], [orbits.station()], experiments=[experiment]))
    user.do("Fill the schedule")
    celestrak.body = omm_json(
        [orbits.satellite("New name", epoch="24079.50300000")]
    ).encode()  # the same orbit, 259 s later
    user.do("Update elements")
    assert user.document.history.undoText() == "Update the elements" and user.project.satellites[0].name == "Sat"
    assert (
        "passes moved by 2" in user.desk.messages[0]
        and "1 booking spoiled" in user.desk.messages[0]
        and "Talk at" in user.desk.messages[1]
    )

    celestrak.body = omm_json([Satellite.of(name="Other", orbit=orbits.satellite(number=90002).orbit)]).encode()
    user.do("Add from CelesTrak")
    user.type_into(next(iter(user.dialog.widgets.values())), "90002", finish=False)
    user.confirm()
    user.confirm()
    assert user.project.satellites[1].name == "Other" and celestrak.requests[-1].endswith("CATNR=90002&FORMAT=JSON")
