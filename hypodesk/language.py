"""Choosing the language of everything that people read."""

import gettext
import locale
import os
from importlib.resources import files

from hypodesk.messages import install_translations

LANGUAGES = {"en": "English", "es": "Español"}
SYSTEM = "system"
VARIABLE = "HYPODESK_LANGUAGE"

_current = "en"


class _Catalogue(gettext.NullTranslations):
    """Read from the translators' own file, so that there is no compiled copy to go stale."""

    def __init__(self, code: str) -> None:
        import polib

        super().__init__()
        text = (files("hypodesk.resources") / "translations" / f"{code}.po").read_text("utf-8")
        self._texts = {entry.msgid: entry.msgstr for entry in polib.pofile(text)}

    def gettext(self, message: str) -> str:
        return self._texts.get(message) or message


def current_language() -> str:
    return _current


def use_language(choice: str = SYSTEM, desktop: str = "") -> None:
    """A code of LANGUAGES; or SYSTEM, for what HYPODESK_LANGUAGE or else the system asks for.

    `desktop` is its locale, which a program started from macOS's Finder gets in no variable.
    """
    global _current
    _current = choice if choice in LANGUAGES else _system_language(desktop)
    install_translations(gettext.NullTranslations() if _current == "en" else _Catalogue(_current))


def _system_language(desktop: str) -> str:
    names = (VARIABLE, "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    wanted = next((os.environ[name] for name in names if os.environ.get(name)), None)
    # Windows sets none of them, and names its locales like "Spanish_Peru".
    wanted = wanted or desktop or (locale.getlocale()[0] or "").lower().replace("spanish", "es")
    return next((name[:2] for name in wanted.split(":") if name[:2] in LANGUAGES), "en")
