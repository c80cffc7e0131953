"""Light and dark palettes, and the colours of charts."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication, QWidget

THEMES = ("system", "light", "dark")
_ROLE = QPalette.ColorRole
_PALETTES = {
    #        light      dark
    _ROLE.Window: ("#f3f4f6", "#26282c"),
    _ROLE.WindowText: ("#1b1d21", "#e8e9eb"),
    _ROLE.Base: ("#ffffff", "#1b1c1f"),
    _ROLE.AlternateBase: ("#f3f5f8", "#232529"),
    _ROLE.Text: ("#1b1d21", "#e8e9eb"),
    _ROLE.PlaceholderText: ("#62676f", "#a0a5ad"),
    _ROLE.ButtonText: ("#1b1d21", "#e8e9eb"),
    _ROLE.Highlight: ("#0b6cb0", "#2a6ea6"),
    _ROLE.Accent: ("#0b6cb0", "#56b4e9"),
    _ROLE.HighlightedText: ("#ffffff", "#ffffff"),
    _ROLE.BrightText: ("#b33500", "#ff9d70"),  # Warnings.
    _ROLE.Link: ("#0b6cb0", "#7cc4f0"),
    _ROLE.ToolTipBase: ("#ffffff", "#34373c"),
    _ROLE.ToolTipText: ("#1b1d21", "#e8e9eb"),
}


@dataclass(frozen=True)
class Colours:
    """``series`` starts with Okabe and Ito's colours, which the colour-blind can tell apart."""

    paper: str
    ink: str
    faint: str
    alert: str
    bad_cell: str
    doubtful_cell: str
    series: tuple[str, ...]

    def of(self, index: int) -> QColor:
        """For a `Layer.colour`."""
        named = (self.alert, self.faint, self.ink)
        return QColor(named[index] if index < 0 else self.series[index % len(self.series)])


LIGHT = Colours(
    "#ffffff",
    "#1b1d21",
    "#7d838c",
    "#c23a00",
    "#ffc4b3",
    "#fff1b0",
    (
        "#0072b2",
        "#d55e00",
        "#009e73",
        "#cc79a7",
        "#b87f00",
        "#56b4e9",
        "#332288",
        "#882255",
        "#777711",
        "#44aa99",
        "#666666",
    ),
)
DARK = Colours(
    "#1b1c1f",
    "#e8e9eb",
    "#8d939c",
    "#ff8f5e",
    "#7a2412",
    "#54480c",
    (
        "#56b4e9",
        "#f07c2a",
        "#2fc79c",
        "#e39ac4",
        "#e69f00",
        "#f0e442",
        "#a79af5",
        "#ee6677",
        "#bbcc33",
        "#99ddff",
        "#bbbbbb",
    ),
)


def colours_of(widget: QWidget) -> Colours:
    return DARK if widget.palette().color(_ROLE.Base).lightness() < 128 else LIGHT


def apply_theme(name: str) -> None:
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = name == "dark" or (name == "system" and system_is_dark)
    palette = QPalette(
        QColor("#383b41" if dark else "#f3f4f6"), QColor(_PALETTES[_ROLE.Window][dark])
    )
    for role, pair in _PALETTES.items():
        palette.setColor(role, QColor(pair[dark]))
    for role in (_ROLE.WindowText, _ROLE.Text, _ROLE.ButtonText):
        palette.setColor(
            QPalette.ColorGroup.Disabled, role, QColor("#858a92" if dark else "#8b9098")
        )
    QApplication.setPalette(palette)
    if dark:
        # The style gives these no edge that shows in the dark.
        palette.setColor(_ROLE.Base, QColor("#555a62"))
    for kind in ("QCheckBox", "QRadioButton"):
        QApplication.setPalette(palette, kind)  # type: ignore[arg-type]  # The stub says bytes.
