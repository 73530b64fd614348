"""Uhrhammer's analysis of the chosen source, and what a search for sites found."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from hypodesk.catalog.stations import StationSet
from hypodesk.gui.labels import plain_label
from hypodesk.gui.network.error_layer import figure
from hypodesk.gui.panels.chart import Chart
from hypodesk.gui.panels.drawing import Axis, Dot, Drawing, Line, round_range
from hypodesk.gui.panels.sheet import Sheet
from hypodesk.gui.panels.sheet_model import Column
from hypodesk.gui.theme import colours
from hypodesk.messages import tr
from hypodesk.network.records import Precision, SourceAnalysis
from hypodesk.workspace.network.plan import Found

_INDISPENSABLE, _REDUNDANT = 0.95, 0.1  # shares of the determinant
_WORTHWHILE = 0.1  # the fall in an error


class Rows(Sheet):
    """Columns are given as title, format and a wide sample."""

    def __init__(self, columns: Sequence[tuple[str, str, str]], empty: str = "") -> None:
        self.rows: Sequence[Sequence[Any]] = ()

        def column(index: int, title: str, spec: str, sample: str) -> Column:
            return Column(title, "", lambda row: self.rows[row][index], spec, sample=sample)

        super().__init__([column(i, *each) for i, each in enumerate(columns)], empty)

    def fill(self, rows: Sequence[Sequence[Any]]) -> None:
        self.show_rows(())
        self.rows = rows
        self.show_rows(range(len(rows)))


def _short(value: float) -> float:
    """Three figures, and never so small that it needs an exponent."""
    return float(f"{round(value, 4):.3g}")


def _loss_note(more: str = "") -> QLabel:
    text = tr(
        "Loss: the share of the network's information (its determinant) that goes if that one "
        "station fails. Losses do not add up to 100."
    )
    note = plain_label(f"{text} {more}".strip())
    note.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    note.setMargin(3)
    return note


def _verdict(share: float) -> str:
    if share >= _INDISPENSABLE:
        return tr("essential")
    return tr("redundant") if share < _REDUNDANT else ""


class SourcePanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._axes = [tr("East"), tr("North"), tr("Depth"), tr("Time")]
        self.summary = plain_label(name="network_summary")
        self.covariance, self.correlation = (
            Rows([(title, "", "Depth"), *((axis, spec, "-0.0000") for axis in self._axes)])
            for title, spec in ((tr("Cov. (km, s)"), ".6g"), (tr("Correlation"), ".2f"))
        )
        self.importance = Rows(
            [
                (tr("Importance"), "", "XXXXXX"),
                ("P", ".2f", "0.00"),
                ("S", ".2f", "0.00"),
                (tr("Sum"), ".2f", "0.00"),
                (tr("Loss %"), ".0f", "100"),
                ("", "", tr("redundant")),
            ]
        )
        column = QVBoxLayout(self)
        column.setContentsMargins(3, 3, 3, 3)
        column.setSpacing(3)
        column.addWidget(self.summary)
        for matrix in (self.covariance, self.correlation):
            matrix.setFixedHeight(5 * matrix.verticalHeader().defaultSectionSize() + 6)
            column.addWidget(matrix)
        column.addWidget(self.importance, 1)
        differs = tr(
            "Locate's errors also follow its fitted Vp and its residuals, so they can differ."
        )
        column.addWidget(_loss_note(differs))

    def show_nothing(self, why: str) -> None:
        self.summary.setText(why)
        for sheet in (self.covariance, self.correlation, self.importance):
            sheet.fill(())

    def show_analysis(self, stations: StationSet, errors: Precision, found: SourceAnalysis) -> None:
        latitude, longitude, depth_km = errors.sources[0]
        self.summary.setText(
            tr(
                "At {latitude:.3f}°, {longitude:.3f}° and {depth:g} km, linearized, 90%: epicentre "
                "± {epicentre} km, depth ± {down} km, time ± {time} s. Gap {gap:.0f}°.",
                latitude=latitude,
                longitude=longitude,
                depth=depth_km,
                epicentre=figure(errors.epicentre_km[0]),
                down=figure(errors.depth_km[0]) if errors.depth_km[0] > 0 else "–",
                time=figure(errors.time_s[0]),
                gap=errors.gap_deg[0],
            )
        )
        for sheet, matrix in (
            (self.covariance, np.vectorize(_short)(found.covariance)),
            (self.correlation, found.correlation),
        ):
            sheet.fill([(axis, *row) for axis, row in zip(self._axes, matrix, strict=True)])
        readings = dict(zip(found.readings, found.importance, strict=True))
        self.importance.fill(
            [
                (
                    stations[i].label,
                    *(readings.get((i, wave), math.nan) for wave in "PS"),
                    found.station_importance[i],
                    100 * found.station_share[i],
                    _verdict(found.station_share[i]),
                )
                for i in np.argsort(-found.station_importance).tolist()
            ]
        )


def _outcome(found: Found) -> list[str]:
    """What the sites are worth, and what held the search back."""
    lines = []
    if found.after_km:
        many = len(found.sources) > 1
        lines.append(
            tr("Median 90% errors at the sources:") if many else tr("90% errors at the source:")
        )
        before = [f"{figure(km)} km" for km in found.before_km] or [tr("not locatable")] * 2
        for name, old, new in zip(
            (tr("Epicentre"), tr("Depth")), before, found.after_km, strict=True
        ):
            if new > 0:  # a fixed depth has none
                lines.append(f"  {name}: {old} → {figure(new)} km")
        pairs = list(zip(found.before_km, found.after_km, strict=False))
        if pairs and not any(new < (1 - _WORTHWHILE) * old for old, new in pairs):
            lines.append(
                tr("No candidate helps much: neither error falls by 10%.")
                if found.errors_km
                else tr("Neither error falls by 10%. Try the aim “Least errors”.")
            )
    if found.at_edge:
        lines.append(
            tr(
                "On the edge of the box: {sites}. A larger box may hold better sites.",
                sites=", ".join(found.at_edge),
            )
        )
    if found.offshore:
        lines.append(tr("For sources at sea, an ocean-bottom site may gain much more."))
    return lines


class SitesPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.shares = Rows(
            [
                (tr("Station"), "", "XXXXXXX"),
                (tr("Latitude"), ".3f", "-00.000"),
                (tr("Longitude"), ".3f", "-000.000"),
                (tr("Loss %"), ".0f", "100"),
            ],
            tr("Under Design, click Find the best sites."),
        )
        self.gain = Chart()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        self.summary = plain_label(name="network_verdict")
        self.summary.setMargin(3)
        column.addWidget(self.summary)
        column.addWidget(self.shares, 1)
        column.addWidget(_loss_note())
        column.addWidget(self.gain, 1)

    def show_found(self, found: Found | None) -> None:
        self.summary.setText("\n".join(_outcome(found)) if found else "")
        self.summary.setVisible(bool(self.summary.text()))
        if found is None:
            self.shares.fill(())
            self.gain.show_drawing(None)
            return
        shares, old = 100 * np.array(found.shares, dtype=float), len(found.names) - len(found.sites)
        rows = [
            (site.label, site.latitude, site.longitude, share)
            for site, share in zip(found.sites, shares[old:], strict=True)
        ]
        places = found.existing or [(math.nan, math.nan)] * old
        rows += [(found.names[i], *places[i], shares[i]) for i in range(old)]
        self.shares.fill(rows)
        self.gain.show_drawing(_gain(found, old), tr("This network cannot locate these sources."))


def _gain(found: Found, old: int) -> Drawing | None:
    """What the search aimed at, against the number of stations."""
    theme = colours()
    if found.errors_km:
        title = tr("Error (km, 90%)")
        errors_km = np.array([each or (math.nan, math.nan) for each in found.errors_km])
        curves = [(errors_km[:, 0], Dot(0, 0, theme.accent, label=tr("Epicentre")))]
        if found.unknowns == 4:
            curves.append((errors_km[:, 1], Dot(0, 0, theme.s_wave, "square", label=tr("Depth"))))
    else:
        # D-efficiency: the determinant's root, so that it counts like a number of readings.
        title, gains = tr("Information gained (×)"), np.array(found.gains, dtype=float)
        first = next(iter(gains[np.isfinite(gains)]), math.nan)
        curves = [(np.exp((gains - first) / found.unknowns), Dot(0, 0, theme.accent))]
    if not (able := np.flatnonzero(np.isfinite(curves[0][0]))).size:
        return None
    return Drawing(
        Axis(tr("Stations"), (old + able[0] - 0.5, old + able[-1] + 0.5), whole=True),
        Axis(title, round_range([1.15 * values for values, _ in curves], 0)),
        lines=[Line(old + able, values[able], key.colour) for values, key in curves],
        dots=[
            Dot(old + n, values[n], key.colour, key.shape)
            for values, key in curves
            for n in able.tolist()
        ],
        legend=tuple(key for _, key in curves if key.label),
    )
