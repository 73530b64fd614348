from support.command import locate_json, run

LIMA = ("--example", "lima-2003")


def model_used(*options):
    return locate_json(*LIMA, *options)[0]["recipe"]["model"]


def test_a_model_is_chosen_by_name():
    assert model_used("--model", "AK135", "--spherical") == {"kind": "global", "name": "ak135"}
    assert not model_used("--model", "colombia")["spherical"]
    assert model_used("--model", "colombia", "--spherical")["spherical"]


def test_a_fitted_half_space_stays_round():
    assert model_used("--spherical")["spherical"]


def test_a_file_wins_over_a_name_and_a_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ak135").write_text("top_km,vp,vs\n0,6.1,3.5\n30,8.0,4.6\n")
    (tmp_path / "colombia").mkdir()
    assert model_used("--model", "ak135")["vp"] == [6.1, 8.0]
    assert model_used("--model", "colombia")["name"] == "colombia"


def test_a_misspelt_name_lists_the_models():
    result = run("locate", *LIMA, "--model", "ak153")
    assert result.exit_code != 0
    assert "colombia, ak135" in result.stderr
