import pytest

from hypodesk.catalog.phases import Branch, parse_phase, phase_name
from hypodesk.catalog.picks import Pick
from hypodesk.formats.reading import read
from hypodesk.location.wadati import wadati_points


@pytest.mark.parametrize("name", ["P", "Sg", "Pb", "Sn", "pP", "sP"])
def test_names_survive_parsing(name):
    assert phase_name(*parse_phase(name)) == name


def test_case_tells_depth_phases_from_surface_reflections(tmp_path):
    assert parse_phase("sP") == ("P", Branch.S_BOUNCE)
    assert [parse_phase(name) for name in ("PP", "SP", "pp", "sp", "Pp", "sS")] == [None] * 6
    names, path = ["pP", "sP", "PP", "SP"], tmp_path / "picks.csv"
    rows = [f"1,NNA,{name},2020-01-01T00:00:1{i}" for i, name in enumerate(names)]
    path.write_text("\n".join(["event,station,phase,time", *rows]))
    assert list(read([path]).picks.columns["phase"]) == names


def test_a_depth_phase_is_no_partner_for_s():
    assert wadati_points([Pick("NNA", "pP", 10.0), Pick("NNA", "S", 20.0)]) == []
