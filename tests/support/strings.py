"""Finding the translatable strings. As a script, it brings the Spanish catalogue up to date."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[2]
SPANISH = ROOT / "resources/translations/es.po"
STORED = ("hypodesk/location/", "hypodesk/inversion/", "hypodesk/catalog/")


def calls():
    """Each call of `tr` or `Message`, with its file."""
    for path in sorted((ROOT / "hypodesk").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("tr", "Message"):
                yield path.relative_to(ROOT).as_posix(), node


def templates():
    """Each string, with the first file that uses it."""
    found = {}
    for path, call in sorted(calls(), key=lambda pair: (pair[0], pair[1].lineno)):
        if isinstance(call.args[0], ast.Constant):
            found.setdefault(call.args[0].value, path)
    return found


def update(more=None):
    import polib

    before = polib.pofile(SPANISH)
    known = {entry.msgid: entry.msgstr for entry in before} | (more or {})
    catalogue = polib.POFile(wrapwidth=100)
    catalogue.metadata = {"Language": "es", "Content-Type": "text/plain; charset=UTF-8"}
    for template, path in (used := templates()).items():
        entry = polib.POEntry(msgid=template, msgstr=known.get(template, ""))
        entry.occurrences = [(path, "")]
        catalogue.append(entry)
    # Projects keep the engines' notes in the words of their day, so those stay translated.
    for entry in before:
        stored = entry.obsolete or entry.occurrences[0][0].startswith(STORED)
        if stored and entry.msgid not in used:
            catalogue.append(polib.POEntry(msgid=entry.msgid, msgstr=entry.msgstr, obsolete=True))
    catalogue.save(SPANISH)
    return catalogue.untranslated_entries()


if __name__ == "__main__":
    print(f"{len(update())} strings of {SPANISH.name} await a translation.")
