import ast
from string import Formatter

import polib
import pytest
from click.testing import CliRunner

from hypodesk.cli.main import main
from hypodesk.language import current_language, use_language
from hypodesk.messages import tr
from support.command import run
from support.strings import ROOT, SPANISH, calls, templates

CATALOGUE = {entry.msgid: entry.msgstr for entry in polib.pofile(SPANISH)}


def fields(text):
    return sorted((name, form) for _, name, form, _ in Formatter().parse(text) if name is not None)


def test_every_string_is_translated_with_the_same_fields():
    """After adding a string, run tests/support/strings.py and fill in what it adds."""
    assert [text for text in templates() if not CATALOGUE.get(text)] == []
    assert [text for text in CATALOGUE if fields(text) != fields(CATALOGUE[text])] == []


def test_no_string_is_put_together_before_it_is_translated():
    built = [path for path, call in calls() if isinstance(call.args[0], ast.JoinedStr | ast.BinOp)]
    assert built == []


def test_no_widget_is_given_english_directly():
    showing = {"setText", "setToolTip", "setWindowTitle", "setPlaceholderText", "addItem", "addTab"}
    showing |= {"QLabel", "QPushButton", "QCheckBox", "QAction", "QMenu", "QGroupBox", "addRow"}
    bare = [
        (path.name, argument.value)
        for path in (ROOT / "hypodesk/gui").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and (getattr(node.func, "attr", None) or getattr(node.func, "id", "")) in showing
        for argument in node.args[:1]
        if isinstance(argument, ast.Constant) and isinstance(argument.value, str)
        if argument.value[:1].isupper()
    ]
    assert bare == []


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"LANG": "es_PE.UTF-8"}, "es"),
        ({"LANG": "es_PE.UTF-8", "LC_ALL": "en_GB.UTF-8"}, "en"),
        ({"LANGUAGE": "qu:es", "LANG": "qu_PE"}, "es"),
        ({"LANG": "es_CO", "HYPODESK_LANGUAGE": "en"}, "en"),
        ({"LANG": "fr_FR"}, "en"),
    ],
)
def test_it_follows_the_system(variables, expected, monkeypatch):
    for name in ("HYPODESK_LANGUAGE", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    use_language()
    assert current_language() == expected


def test_the_engines_diagnoses_are_in_spanish():
    result = run("locate", "--example", "lima-2003", "--language", "es")
    assert "Tiempo origen" in result.stdout
    assert "estación más cercana" in result.stdout
    assert "poorly" not in result.stdout


@pytest.mark.parametrize("form", ["csv", "json"])
@pytest.mark.parametrize(
    "command",
    [
        "locate --example lima-2003",
        "locate --example lima-2003 --max-distance 60",
        "appraise --example lima-2003 --by subsets",
        "network precision --example lima-2003",
        "single-station --example single-station",
    ],
)
def test_tables_do_not_change_with_the_language(command, form):
    english, spanish = (
        run(*command.split(), "--format", form, "--language", code).stdout for code in ("en", "es")
    )
    assert len(english) > 100
    assert spanish == english


def test_the_desktops_language_serves_where_no_variable_names_one(monkeypatch):
    for name in ("HYPODESK_LANGUAGE", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    use_language(desktop="es_PE")
    assert current_language() == "es"


def test_help_survives_a_windows_code_page():
    result = CliRunner(charset="cp1252").invoke(main, ["locate", "--help"])
    assert result.exit_code == 0 and "S?P" in result.stdout


def test_a_sentence_that_only_saved_projects_hold_is_still_translated():
    retired = polib.pofile(SPANISH).obsolete_entries()
    use_language("es")
    assert retired and not {entry.msgid for entry in retired} & set(templates())
    for entry in retired:
        values = {name: 1 for name, _ in fields(entry.msgid)}
        assert tr(entry.msgid, **values) == entry.msgstr.format(**values)
