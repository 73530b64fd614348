import re

import pytest

from support.command import run

COMMANDS = ["", "locate", "appraise", "joint", "crust", "tomography", "single-station", "report"]
COMMANDS += ["convert", "network", "network design", "network precision", "network analyse"]
ENGLISH = re.compile(
    r"\b(Usage|Options|Commands|OPTIONS|COMMAND|FILES?|PICKS|SOUTH|EAST|TIME|required|Show|Try"
    r"|Missing|Invalid|Choose|Got|No such|Did you|the|is|not|does|requires)\b"
)


@pytest.mark.parametrize("command", COMMANDS)
def test_help(command):
    text = run(*command.split(), "--help", "--language", "es").stdout
    assert text.startswith("Uso: hypodesk")
    assert ENGLISH.findall(text) == []
    assert "Show this message and exit." in run(*command.split(), "--help").stdout


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("locate --statons x", "--stations"),
        ("locate --mode x", "--model"),
        ("locate --vp", "--vp"),
        ("locate --vp 6,5", "6,5"),
        ("locate --example lima-2003 --fix-time=", "--fix-time"),
        ("locate --jobs 0", "--jobs"),
        ("locate --method x", "geiger"),
        ("locate --spherical=1", "--spherical"),
        ("locate --fix-epicentre 1", "2"),
        ("appraise", "jackknife"),
        ("convert", "ARCHIVOS"),
        ("network plan", "plan"),
        ("network precision a b", "a b"),
        ("locate --example lima-2003 -o absent/a.csv", "No existe"),
    ],
)
def test_mistakes(line, named, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run(*line.split(), "--language", "es")
    assert result.exit_code != 0
    assert named in result.stderr.partition("Error: ")[2]
    assert ENGLISH.findall(result.stderr) == []


def test_the_table_of_many_events_says_in_spanish_why_one_has_no_solution():
    line = "locate --example antofagasta-1964 --phases S --language es"
    rows = run(*line.split()).stdout.splitlines()
    assert len(rows) > 19
    assert ENGLISH.findall(" ".join(rows)) == []


def test_an_inversion_names_its_model_in_spanish(tmp_path):
    line = "crust --example antofagasta-1964 --iterations 1 --language es -o"
    assert "semiespacio (invertido)" in run(*line.split(), tmp_path).stdout
