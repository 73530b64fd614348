"""The light and dark themes. Data colours follow Okabe and Ito's colour-blind safe set."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPainter, QPalette, QPen, QPixmap
from PySide6.QtWidgets import QApplication, QProxyStyle, QStyle, QStyleOption, QWidget

_MAX_POINT_SIZE = 9.0
_BUTTON_GREY = "#838e9d"  # docks keep their icons, so one grey must suit both themes
_Picture = QStyle.StandardPixmap
_STROKES = {
    _Picture.SP_TitleBarCloseButton: [[(6, 6), (26, 26)], [(6, 26), (26, 6)]],
    _Picture.SP_TitleBarNormalButton: [
        [(4, 12), (20, 12), (20, 28), (4, 28), (4, 12)],
        [(12, 4), (28, 4), (28, 20)],
    ],
    _Picture.SP_ArrowBack: [[(21, 6), (11, 16), (21, 26)]],
    _Picture.SP_ArrowForward: [[(11, 6), (21, 16), (11, 26)]],
    _Picture.SP_FileDialogToParent: [[(6, 21), (16, 11), (26, 21)]],
}


@dataclass(frozen=True, kw_only=True)
class Colours:
    dark: bool
    background: str
    foreground: str
    muted: str
    grid: str
    window: str
    stripe: str
    accent: str
    p_wave: str
    s_wave: str
    early: str
    on_time: str
    late: str
    trial: str
    solution: str
    selection: str
    warning: str
    agencies: tuple[str, ...]


LIGHT = Colours(
    dark=False,
    background="#ffffff",
    foreground="#1c2430",
    muted="#626d7c",
    grid="#d9dee5",
    window="#eff2f5",
    stripe="#f6f8fa",
    accent="#1868b0",
    p_wave="#0072b2",
    s_wave="#d98200",
    early="#2166ac",
    on_time="#e8e8e4",
    late="#c62f2a",
    trial="#e69f00",
    solution="#007f5f",
    selection="#b5389b",
    warning="#a84a00",
    agencies=("#6a4cb3", "#8c5a2b", "#1590b8", "#b85c8f", "#66701a", "#4d5866"),
)
DARK = Colours(
    dark=True,
    background="#171b21",
    foreground="#e3e8ee",
    muted="#98a3b1",
    grid="#363e49",
    window="#232932",
    stripe="#1c2128",
    accent="#3d8bd4",
    p_wave="#56b4e9",
    s_wave="#f0a830",
    early="#4d9de8",
    on_time="#d5d7d6",
    late="#f2604f",
    trial="#ffc83d",
    solution="#2fc79b",
    selection="#f07ad8",
    warning="#f5a04c",
    agencies=("#b19cf0", "#d6a36c", "#6fd3ee", "#e59cc4", "#c3cf62", "#b4bfcc"),
)


def colours() -> Colours:
    """The colours that suit the application's palette."""
    return DARK if QGuiApplication.palette().base().color().lightness() < 128 else LIGHT


def blend(start: str, end: str, fraction: float) -> QColor:
    a, b = QColor(start), QColor(end)
    return QColor(
        round(a.red() + (b.red() - a.red()) * fraction),
        round(a.green() + (b.green() - a.green()) * fraction),
        round(a.blue() + (b.blue() - a.blue()) * fraction),
    )


def residual_colour(residual_s: float, scale_s: float) -> QColor:
    """Blue for early, through neutral, to red for late; saturated at ±`scale_s`."""
    theme = colours()
    if not math.isfinite(residual_s):
        return QColor(theme.muted)
    fraction = min(abs(residual_s) / scale_s, 1.0) if scale_s > 0 else 0.0
    return blend(theme.on_time, theme.late if residual_s > 0 else theme.early, fraction)


def set_theme(app: QApplication, name: str) -> None:
    """Apply "light", "dark" or "system". Panels then need their `apply_theme()` called."""
    system_is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = {"light": LIGHT, "dark": DARK, "system": DARK if system_is_dark else LIGHT}[name]
    # No application style sheet: it would slow every repaint of every widget.
    if not isinstance(app.style(), _Style):
        app.setStyle(_Style("Fusion"))
    font = app.font()
    if font.pointSizeF() > _MAX_POINT_SIZE:
        font.setPointSizeF(_MAX_POINT_SIZE)
        app.setFont(font)
    palette = _palette(theme)
    app.setPalette(palette)
    if theme.dark:
        # Fusion outlines a tick box in a darker shade of the window, which these do not paint.
        palette.setColor(QPalette.ColorRole.Window, blend(theme.muted, theme.foreground, 0.5))
    for widget_class in ("QCheckBox", "QRadioButton"):
        app.setPalette(palette, widget_class)  # type: ignore[arg-type]


class _Style(QProxyStyle):
    """Fusion, but for the buttons of docks and file dialogs, which are always black."""

    def standardIcon(
        self,
        which: QStyle.StandardPixmap,
        option: QStyleOption | None = None,
        widget: QWidget | None = None,
    ) -> QIcon:
        if which not in _STROKES:
            return super().standardIcon(which, option, widget)
        picture = QPixmap(32, 32)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(_BUTTON_GREY), 4))
            for stroke in _STROKES[which]:
                painter.drawPolyline([QPoint(*point) for point in stroke])
        return QIcon(picture)


def _palette(theme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(blend(theme.window, theme.grid, 0.6 * theme.dark), QColor(theme.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), theme.background),
        ((role.AlternateBase,), theme.stripe),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), theme.foreground),
        ((role.PlaceholderText,), theme.muted),
        ((role.Highlight, role.Accent, role.Link), theme.accent),
        ((role.HighlightedText,), "#ffffff"),
        ((role.Mid, role.Midlight), theme.grid),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    faded = blend(theme.muted, theme.window, 0.35)
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded)
    return palette
