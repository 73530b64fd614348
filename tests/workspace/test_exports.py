import sqlite3
from contextlib import closing

import pytest

from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.messages import HypodeskError
from hypodesk.workspace.changes import SetAgencySolutions
from hypodesk.workspace.exports import bulletin_of, export_events
from hypodesk.workspace.loading import load_files
from hypodesk.workspace.opening import plan
from hypodesk.workspace.workspace import Workspace
from support.ring_network import ORIGIN_S, write_ring


@pytest.fixture
def workspace(tmp_path):
    workspace = Workspace()
    opening = plan(workspace.contents, load_files(write_ring(tmp_path)))
    workspace.edit("Open", *opening.changes, show="first")
    workspace.edit("Add", SetAgencySolutions({"first": (at_depth(9),)}, ()))
    return workspace


def at_depth(depth_km):
    return Solution(hypocentre=Hypocentre(-16, -71, depth_km, ORIGIN_S))


def depths_km(workspace):
    solutions = bulletin_of(workspace.contents, "first").solutions["first"]
    return [solution.hypocentre.depth_km for solution in solutions]


def test_the_accepted_solution_leads_or_else_the_latest(workspace):
    older = at_depth(1)
    for solution in (older, at_depth(2)):
        workspace.add_solution("first", solution)
    assert depths_km(workspace) == [2, 9]
    workspace.accept(older)
    assert depths_km(workspace) == [1, 9]


def test_an_agencys_solution_never_passes_silently_for_ours(workspace, tmp_path):
    warnings = export_events(workspace.contents, None, tmp_path / "out.csv", "csv", ())
    assert "another's solution: 1" in warnings[0].english()


def test_a_project_is_never_replaced(workspace, tmp_path):
    with closing(sqlite3.connect(tmp_path / "work.csv")) as database:
        database.execute("CREATE TABLE t (x)")
    with pytest.raises(HypodeskError, match="never replaces"):
        export_events(workspace.contents, None, tmp_path / "work.csv", "csv", ())
