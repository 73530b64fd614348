"""Text for people: translatable strings, and the error that carries one.

Every visible string is a literal first argument of `tr` or `Message`, with `{named}` fields, so
that gettext tools can extract it.
"""

import gettext
from typing import Any

_translations: gettext.NullTranslations = gettext.NullTranslations()


def install_translations(translations: gettext.NullTranslations) -> None:
    global _translations
    _translations = translations


def tr(template: str, /, **values: Any) -> str:
    """The template in the user's language, filled in."""
    return _translations.gettext(template).format(**values)


class Message:
    """A sentence that is translated when it is shown, so that files can keep it in English.

    Values are numbers, text or other messages.
    """

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: Any) -> None:
        self.template = template
        self.values = values

    def english(self) -> str:
        values = {k: v.english() if isinstance(v, Message) else v for k, v in self.values.items()}
        return self.template.format(**values)

    def __str__(self) -> str:
        return tr(self.template, **self.values)

    def __repr__(self) -> str:
        return f"Message({self.english()!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and self.english() == other.english()

    def __hash__(self) -> int:
        return hash(self.template)


class HypodeskError(Exception):
    """Input that cannot be used. The message names the cause and, where there is one, the cure."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message
