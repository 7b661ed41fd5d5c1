"""Colours, in light and dark."""

from dataclasses import asdict, dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Theme:
    window: str
    card: str
    field: str
    border: str
    text: str
    muted: str
    accent: str
    on_accent: str
    tint: str
    reference: str
    caution: str
    refusal: str


LIGHT = Theme(
    window="#F3F5F8",
    card="#FFFFFF",
    field="#FFFFFF",
    border="#D5DBE3",
    text="#1F2933",
    muted="#5A6675",
    accent="#0072B2",
    on_accent="#FFFFFF",
    tint="#E3F0F9",
    reference="#D55E00",
    caution="#FFF4DB",
    refusal="#FDE8E4",
)
DARK = Theme(
    window="#191D23",
    card="#23282F",
    field="#2E353E",
    border="#3D4550",
    text="#E6EAEF",
    muted="#A3ADB9",
    accent="#5AB0EA",
    on_accent="#10161C",
    tint="#233A4D",
    reference="#F58A3C",
    caution="#433819",
    refusal="#4D2A25",
)
CHOICES = ("system", "light", "dark")

_STYLE = """
#sidebar {{ background: {card}; border: none; border-right: 1px solid {border}; outline: none; padding-top: 10px; }}
#sidebar::item {{ padding: 10px 8px; margin: 1px 8px; border-radius: 6px; }}
#sidebar::item:hover {{ background: {window}; }}
#sidebar::item:selected {{ background: {tint}; color: {accent}; }}
#sidebar::item:selected:focus {{ background: {accent}; color: {on_accent}; }}
#actions {{ background: {card}; border-top: 1px solid {border}; }}
QFrame[look="card"] {{ background: {card}; border: 1px solid {border}; border-radius: 8px; }}
QFrame[look="drop"] {{ background: {card}; border: 2px dashed {border}; border-radius: 10px; }}
QFrame[look="note"] {{ background: {tint}; border-radius: 6px; }}
QFrame[look="caution"] {{ background: {caution}; border-radius: 6px; }}
QFrame[look="refusal"] {{ background: {refusal}; border-radius: 6px; }}
QLabel[look="muted"], QLabel[look="muted"]:disabled {{ color: {muted}; }}
QLabel[look="doubt"] {{ background: {caution}; border-radius: 4px; padding: 3px 6px; }}
QLabel[look="found"]:enabled {{ color: {accent}; }}
QPushButton {{ background: {field}; border: 1px solid {muted}; border-radius: 5px; padding: 5px 16px; }}
QPushButton:hover, QPushButton:focus {{ background: {tint}; border-color: {accent}; }}
QPushButton[look="primary"] {{ background: {accent}; color: {on_accent}; border-color: {accent}; }}
QPushButton[look="primary"]:hover, QPushButton[look="primary"]:focus {{ border-color: {text}; }}
QPushButton:disabled {{ background: {window}; border-color: {border}; color: {muted}; }}
QPushButton[look="link"] {{ background: none; color: {accent}; border: none; padding: 3px 0px; text-align: left; }}
QPushButton[look="link"]:hover, QPushButton[look="link"]:focus {{ text-decoration: underline; }}
QPushButton[look="link"]:disabled {{ color: {muted}; }}
QPushButton[look="link"]::menu-indicator {{ image: none; width: 0px; }}
QCheckBox::indicator:unchecked:enabled, QTableView::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {muted}; border-radius: 2px; background: {field}; }}
QRadioButton::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {muted}; border-radius: 7px; background: {field}; }}
#forest {{ selection-background-color: {tint}; selection-color: {text}; }}
QTabWidget::pane {{ border: none; }}
QTabBar::tab {{ padding: 7px 12px; border: none; border-bottom: 2px solid {border}; color: {muted}; }}
QTabBar::tab:selected {{ color: {accent}; border-bottom-color: {accent}; }}
QTabBar::tab:hover, QTabBar::tab:selected:focus {{ background: {tint}; }}
QTableView[look="report"] {{ background: {card}; border: none; }}
QTableView[look="report"] QHeaderView, QTableView[look="report"] QHeaderView::section {{ background: {card}; }}
QTableView[look="report"] QHeaderView::section {{
    color: {muted}; border: none; border-bottom: 1px solid {muted}; padding: 3px 3px 3px 3px; }}
QProgressBar {{ background: {border}; border: none; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {accent}; border-radius: 3px; }}
"""

_current = LIGHT


def current() -> Theme:
    return _current


def apply_theme(choice: str) -> None:
    global _current
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if choice == "dark" or (choice == "system" and system_is_dark) else LIGHT
    if theme is _current and application.styleSheet():
        return
    _current = theme
    if not application.styleSheet():
        application.setStyle("Fusion")  # the one style that follows a palette on every system
    application.setPalette(_palette(theme))
    application.setStyleSheet(_STYLE.format(**asdict(theme)))


def _palette(theme: Theme) -> QPalette:
    palette, role = QPalette(QColor(theme.field), QColor(theme.window)), QPalette.ColorRole
    texts = role.WindowText, role.Text, role.ButtonText
    for roles, colour in (
        ((*texts, role.ToolTipText), theme.text),
        ((role.Base, role.ToolTipBase), theme.field),
        ((role.AlternateBase,), theme.window),
        ((role.Highlight, role.Link, role.Accent), theme.accent),
        ((role.HighlightedText,), theme.on_accent),
        ((role.PlaceholderText,), theme.muted),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    faded = QColor(theme.muted)
    faded.setAlpha(150)
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded)
    return palette
