"""The catalogue's columns, as people read them."""

from typing import NamedTuple

from hypodesk.earth.named import model_title
from hypodesk.messages import tr
from hypodesk.workspace.catalogue import Source, Status
from hypodesk.workspace.methods import norm_title

SHIFTS = ("shift_km", "depth_shift_km", "time_shift_s")


class Heading(NamedTuple):
    title: str
    unit: str
    spec: str  # empty for text
    sample: str
    tip: str = ""

    @property
    def label(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title


def headings() -> dict[str, Heading]:
    ellipse = tr("The longer semi-axis of the 90% ellipse")
    interval = tr("Half of the 90% interval of depth")
    less = tr("The solution on show, less the one that it is compared with")
    borrowed = tr("Our solutions show the first agency's")
    return {
        "event": Heading(tr("Event"), "", "", "SGC2018abcdefg"),
        "time_s": Heading(tr("Origin time"), "UTC", "", "2000-00-00 00:00:00.0"),
        "latitude": Heading(tr("Latitude"), "°", ".3f", "-00.000"),
        "longitude": Heading(tr("Longitude"), "°", ".3f", "-000.000"),
        "depth_km": Heading(tr("Depth"), "km", ".1f", "000.0"),
        "magnitude": Heading(tr("Magnitude"), "", ".1f", "0.0", borrowed),
        "rms_s": Heading(tr("RMS"), "s", ".2f", "00.00"),
        "n_phases": Heading(tr("Phases"), "", ".0f", "000"),
        "outliers": Heading(tr("Outliers"), "", ".0f", "00", tr("Picks that were set aside")),
        "gap_deg": Heading(tr("Gap"), "°", ".0f", "000"),
        "nearest_station_km": Heading(tr("Nearest"), "km", ".0f", "000", tr("The nearest station")),
        "ellipse_major_km": Heading(tr("Ellipse"), "km", ".1f", "000.0", ellipse),
        "depth_error_km": Heading(tr("Depth ±"), "km", ".1f", "000.0", interval),
        "quality": Heading(tr("Quality"), "", "", "A"),
        "shift_km": Heading(tr("Shift"), "km", ".1f", "000.0", tr("Between the two epicentres")),
        "depth_shift_km": Heading(tr("Δ depth"), "km", "+.1f", "+000.0", less),
        "time_shift_s": Heading(tr("Δ time"), "s", "+.2f", "+00.00", less),
        "author": Heading(tr("Author"), "", "", "hypodesk"),
        "status": Heading(tr("Status"), "", "", "n" * 26),
    }


def status_titles() -> dict[Status, str]:
    return {
        Status.FAILED: tr("Failed"),
        Status.NOT_LOCATED: tr("Not located"),
        Status.LOCATED: tr("Located"),
        Status.UNACCEPTED: tr("Not the accepted solution"),
        Status.SUPERSEDED: tr("Accepted, has a later solution"),
        Status.ACCEPTED: tr("Accepted"),
        Status.NO_PICKS: tr("No picks"),
    }


def source_titles(agencies: list[str], runs: list[str]) -> dict[Source, str]:
    titles = {Source("agency", name): name or tr("Unnamed agency") for name in agencies}
    for number, kept in enumerate(runs, 1):
        model, _, norm = kept.rpartition(", ")
        used = ", ".join(filter(None, [model_title(model), norm_title(norm)]))
        titles[Source("run", number)] = tr("Run {number} ({used})", number=number, used=used)
    return titles
