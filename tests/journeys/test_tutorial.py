"""The tutorial, taken in the window: the figures and the menus that the manual names are there."""

import re

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.gui.speaker import speak
from hypodesk.workspace.methods import METHOD_TITLES
from support.analyst import open_window
from support.manual import DOCS, PAGES, prose

TUTORIALS = [DOCS / "tutorial.md", DOCS / "tutorial.es.md"]


def assert_step_says(number, *figures):
    for page in TUTORIALS:
        step = " ".join(prose(page).split("\n## ")[number].split())
        assert [figure for figure in figures if figure not in step] == [], page.name


def test_tutorial_gives_the_figures_that_it_prints(user):
    user.open_lima()
    user.locate()
    solution, fit = user.scene.location.solution, user.scene.fit
    at = solution.hypocentre
    assert_step_says(
        2,
        f"{-at.latitude:.2f}° S, {-at.longitude:.2f}°",
        f" {at.depth_km:.0f} km",
        f" {solution.rms_s:.2f} s",
        f" {user.scene.model.half_space_vp:.2f} km/s",
        f" {solution.depth_high_km:.0f} km",
        f" {solution.nearest_station_km:.0f} km",
        f" {solution.quality}.",
    )

    worst = int(np.argmax(np.abs(fit.residual_s) * fit.used))
    user.click_row(user.show("residual_table").sheet, worst)
    user.press("Space")
    user.settle()
    moved = user.hypocentre
    km, bearing = distance_azimuth(at.latitude, at.longitude, moved.latitude, moved.longitude)
    residual = f"{fit.residual_s[worst]:.2f} s".replace("-", "−")
    assert_step_says(4, user.scene.picks[worst].station, residual, f" {km:.0f} km")
    assert 22 < bearing < 68  # north-east
    user.press("Ctrl+Z")
    user.settle()

    (neic,) = (each for each in user.scene.comparisons if each.other.agency == "NEIC")
    assert_step_says(
        5,
        f" {neic.distance_km:.0f} km",
        f" {neic.depth_difference_km:.0f} km",
        f" {neic.fit.rms_s:.2f} s",
    )
    assert neic.in_depth_interval and not neic.in_ellipse

    user.choose("method", str(METHOD_TITLES["published"]))
    at = user.hypocentre
    assert_step_says(6, f"{-at.latitude:.3f}° S, {-at.longitude:.3f}°", f" {at.depth_km:.0f} km")

    user.choose("method", str(METHOD_TITLES["posterior"]))
    mean_km, best_km = user.hypocentre.depth_km, user.scene.location.posterior.maximum.depth_km
    about = [int(km) for km in re.findall(r"about (\d+) km deep", prose(TUTORIALS[0]))]
    assert about == pytest.approx([mean_km, best_km], abs=2)
    assert_step_says(7, *(f" {km} km" for km in about))


def menu_paths(menu, above=()):
    for action in menu.actions():
        path = (*above, action.text().replace("&", "").removesuffix("…"))
        yield " ▸ ".join(path)
        if action.menu():
            yield from menu_paths(action.menu(), path)


def test_menus_that_the_manual_names_exist(qtbot, tmp_path):
    paths = set()
    for language in ("es", "en"):
        speak(QApplication.instance(), language)
        window = open_window(tmp_path)
        paths |= set(menu_paths(window.menuBar()))
        window.shut_down()
        window.close()
        window.deleteLater()
    texts = (" ".join(prose(page).split()) for page in PAGES)
    named = {
        path.removesuffix("…")
        for text in texts
        for path in re.findall(r"\*\*(\w+ ▸ [^*]+)\*\*", text)
    }
    assert len(named) > 10 and named - paths == set()
