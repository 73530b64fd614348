"""The analyst's habits, kept between sessions. They never affect a solution's numbers."""

from pathlib import Path
from typing import Any, Generic, TypeVar

from platformdirs import user_data_path
from PySide6.QtCore import QByteArray, QSettings

_Value = TypeVar("_Value")
_RECENT_PROJECTS = 10


class _Stored(Generic[_Value]):
    def __init__(self, default: _Value) -> None:
        self._default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, preferences: "Preferences", owner: type) -> _Value:
        value: Any = preferences.store.value(self._name, self._default, type(self._default))
        return value if isinstance(value, type(self._default)) else self._default

    def __set__(self, preferences: "Preferences", value: _Value) -> None:
        preferences.store.setValue(self._name, value)


class Preferences:
    pace_ms = _Stored(150)
    relocate_on_release = _Stored(True)
    theme = _Stored("system")
    language = _Stored("system")
    folder = _Stored("")
    geometry = _Stored(QByteArray())

    def __init__(self, store: QSettings, data_folder: Path) -> None:
        self.store = store
        self.untitled_folder = data_folder / "untitled"

    @classmethod
    def of_user(cls) -> "Preferences":
        scope = QSettings.Scope.UserScope
        store = QSettings(QSettings.Format.IniFormat, scope, "hypodesk", "hypodesk")
        return cls(store, user_data_path("hypodesk", appauthor=False))

    @property
    def recent_projects(self) -> list[Path]:
        names = self.store.value("recent_projects", [], list)
        return (
            [Path(n) for n in names if isinstance(n, str) and n] if isinstance(names, list) else []
        )

    def add_recent_project(self, path: Path) -> None:
        paths = list(dict.fromkeys([path, *self.recent_projects]))[:_RECENT_PROJECTS]
        self.store.setValue("recent_projects", [str(path) for path in paths])

    def layout(self, tab: str) -> QByteArray:
        state = self.store.value(f"layout/{tab}")
        return state if isinstance(state, QByteArray) else QByteArray()

    def set_layout(self, tab: str, state: QByteArray) -> None:
        self.store.setValue(f"layout/{tab}", state)
