"""Contents with something of every kind, a way to compare them, and disks that refuse."""

import math
import os
import shutil
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from pathlib import Path

import numpy as np
import pytest

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Arrival, Ellipse, Hypocentre, Solution
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.earth.layers import LayeredModel
from hypodesk.messages import Message
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.events import Events
from hypodesk.workspace.project.columns import Run
from hypodesk.workspace.project.file import ProjectFile
from hypodesk.workspace.setup import Setup

NAME = "Ñaña'; DROP TABLE records; \udce9"
PICKS = (
    Pick("ÑAÑ", "Pg", 1054157218.8012345, uncertainty_s=0.05, network="PE", polarity="up"),
    Pick("CAM", "S", 1054157230.1, weight=0.25, used=False, automatic=True),
)
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX limits and modes")


def solution(latitude):
    numbers = {"weight": 10.0, "distance_km": 51.5, "azimuth_deg": 12.0, "takeoff_deg": 101.0}
    numbers |= {"travel_time_s": 9.25, "importance": 0.5, "branch": "Pg"}
    note = Message("The {what} is {size:.1f} km.", what=Message("gap"), size=latitude / 3)
    return Solution(
        hypocentre=Hypocentre(latitude, -77.0, 40.0, 1054157211.0),
        agency="hypodesk",
        rms_s=0.1,
        n_phases=2,
        ellipse=Ellipse(math.inf, 1.0, 30.0),
        arrivals=(
            Arrival(pick=PICKS[0], residual_s=latitude / 7, **numbers),
            Arrival(pick=PICKS[1], residual_s=math.nan, remark=Message("not used"), **numbers),
        ),
        notes=(note,),
        recipe={"start": [latitude, None], "settings": {"norm": "l2"}},
    )


def full_contents():
    model = LayeredModel([0, 30], [6, 8], [3.5, 4.6], name="Perú", moho_km=30.0, gradient=True)
    theirs = Solution(hypocentre=Hypocentre(-12.0, -77.0, math.nan), agency="IGP", magnitude=5.6)
    first, second = solution(-12.5), solution(-12.25)
    tables = [
        PickTable.from_events({NAME: PICKS, "empty": ()}),
        PickTable.from_events({"b": PICKS}),
    ]
    arrays = {"grid": np.arange(6, dtype="f4").reshape(2, 3).T, "names": np.array(["á", "bc"])}
    return Contents(
        events=Events.of(tables, {"b": PICKS[:1], NAME: ()}),
        stations=StationSet([Station("ÑAÑ", -11.99, -76.84, 575.0, network="PE")]),
        models=(model,),
        delays={("CAM", "S"): -0.2},
        setup=Setup(chosen=model).with_method("published"),
        agency_solutions={"b": (theirs,)},
        unmatched=(Solution(hypocentre=Hypocentre(1.0, 2.0, 3.0)),),
        solutions={"b": (first, second)},
        preferred={"b": first},
        loose_picks=PickTable.from_events({"": PICKS}),
        attachments={"x": Attachment({"$": [1, None, math.nan]}, arrays | {"none": np.empty(0)})},
    )


def plain(value):
    """Builtin values that are equal only if the originals are, NaN included."""
    if is_dataclass(value):
        return type(value), {f.name: plain(getattr(value, f.name)) for f in fields(value)}
    if isinstance(value, PickTable):
        return [(name, value.picks(i)) for i, name in enumerate(value.events)]
    if isinstance(value, Message):
        return value.template, plain(value.values)
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | StationSet | Run):
        return tuple(map(plain, value))
    if isinstance(value, list):
        return list(map(plain, value))
    if isinstance(value, np.ndarray):
        return value.dtype, value.tolist()
    return "NaN" if value != value else value


def stored(path):
    file = ProjectFile.open(path)
    file.close()
    return file.ledger.contents


@contextmanager
def full_disk(size):
    """The system refuses to let any file grow past a size."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@contextmanager
def public_folder():
    """Unlike pytest's, one that an ordinary user can reach."""
    folder = Path(tempfile.mkdtemp())
    try:
        yield folder
    finally:
        shutil.rmtree(folder)


@contextmanager
def read_only(folder):
    """Root ignores permissions, so it gives up its privileges meanwhile."""
    user = os.geteuid()
    folder.chmod(0o555)
    os.seteuid(user or 65534)
    try:
        yield
    finally:
        os.seteuid(user)
        folder.chmod(0o755)
