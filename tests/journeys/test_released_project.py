"""A project that release 0.1.0 saved. Never write it again: it stands for users' files.

In the window: the Antofagasta example; Locate all; joint hypocentres, the crust and a tomography,
which was put to use; one event located and accepted; and the best next station.
"""

import shutil
from pathlib import Path

from hypodesk.earth.blocks import BlockModel
from hypodesk.formats.reading import read
from hypodesk.workspace.catalogue_runs import run_titles
from hypodesk.workspace.exports import export_events
from support.data_dialogs import drop


def test_released_work_shows_in_every_tab_and_exports(user, tmp_path):
    drop(user, shutil.copy(Path(__file__).with_name("antofagasta-v1.hypodesk"), tmp_path))
    contents, tabs = user.workspace.contents, user.window.tabs
    assert isinstance(contents.setup.model, BlockModel) and len(contents.solutions) == 19
    assert user.scene.location.solution is contents.preferred[user.scene.event]
    assert not user.scene.location.outdated
    for key in "234":
        user.press(f"Ctrl+{key}")
        user.step(f"tab-{key}")
    assert len(run_titles(contents)) == 1 and len(tabs.catalogue.table.keys) == 19
    assert set(tabs.structure.desk.runner.kept()) == {"joint", "crust", "tomography"}
    assert [site.code for site in tabs.network.planner.plan.found.sites] == ["C0021"]
    assert user.find("message_log").toPlainText() == ""

    export_events(contents, None, path := tmp_path / "all.xml", "quakeml", ())
    assert len({solution.event for solution in read([path]).solutions}) == 19
