"""Fields for the options that an analysis or an estimator declares."""

from collections.abc import Mapping

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from engine.core.options import Option, text_of
from engine.core.value import V, Value
from gui.widgets import STRETCH, Choice, caption, column, field, form, panel, row, tip

_INLINE_WIDTH = 70


class OptionsForm(QWidget):
    """It holds text, and leaves the reading to its owner. ``inline`` puts it on one line."""

    typed = Signal()
    finished = Signal()

    def __init__(self, inline: bool = False) -> None:
        super().__init__()
        self._inline, self._body = inline, QWidget()
        self.options: tuple[Option, ...] = ()
        self.boxes: dict[str, QLineEdit | Choice] = {}
        self._layout = column(self._body)
        self.setLayout(self._layout)

    def _box(self, option: Option) -> QLineEdit | Choice:
        about = f"{option.help[0].upper()}{option.help[1:]}."
        if not option.choices:
            box = field(option.example, _INLINE_WIDTH if self._inline else 0, about)
            box.textEdited.connect(self.typed)
            box.editingFinished.connect(self.finished)
            return box
        choice = Choice(option.choices)
        choice.setToolTip(tip(about))
        choice.activated.connect(self.typed)
        choice.activated.connect(self.finished)
        choice.setEditable(option.takes_other_text)
        if line := choice.lineEdit():
            choice.setInsertPolicy(Choice.InsertPolicy.NoInsert)
            line.textEdited.connect(self.typed)
            line.editingFinished.connect(self.finished)
        return choice

    def _line(self, name: str) -> QLineEdit | None:
        box = self.boxes[name]
        return box.lineEdit() if isinstance(box, Choice) else box

    def offer(self, options: tuple[Option, ...]) -> None:
        self.setVisible(bool(options))
        if options == self.options:
            return
        for name, box in self.boxes.items():
            (self._line(name) or box).blockSignals(True)
        self._body.hide()
        self._body.deleteLater()
        self.options, self.boxes = options, {option.name: self._box(option) for option in options}
        labelled = {option.label: self.boxes[option.name] for option in options}
        if self._inline:
            pairs = [(caption(label, box), box) for label, box in labelled.items()]
            self._body = panel(row(*(part for pair in pairs for part in pair), STRETCH))
        else:
            self._body = panel(form(labelled))
        self._layout.addWidget(self._body)

    def show_texts(self, texts: Mapping[str, str]) -> None:
        """Text that was typed and not yet taken stays."""
        for option in self.options:
            box, line = self.boxes[option.name], self._line(option.name)
            text = texts.get(option.name) or next(iter(option.choices), "")
            if line and line.isModified():
                continue
            if isinstance(box, Choice) and text in option.choices:
                box.choose(text)
            if line:
                line.setText(option.choices.get(text, text))

    def show_settings(self, settings: Value) -> None:
        self.show_texts({o.name: text_of(getattr(settings, o.name)) for o in self.options})

    def texts(self) -> dict[str, str]:
        found = {}
        for option in self.options:
            box = self.boxes[option.name]
            shown = box.currentText() if isinstance(box, Choice) else box.text()
            keys = (key for key, label in option.choices.items() if label == shown)
            found[option.name] = next(keys, shown.strip())
        return found

    def given(self) -> dict[str, str]:
        """The texts that are neither blank nor the default."""
        texts = self.texts()
        usual = {option.name: ("", next(iter(option.choices), "")) for option in self.options}
        return {name: text for name, text in texts.items() if text not in usual[name]}

    def read_into(self, settings: V) -> V:
        """Raises `InputError`, and then keeps the text for the user to mend."""
        texts = self.texts()
        values = {o.name: o.read(texts[o.name], "window") for o in self.options}
        self.forget_typing()
        return replace(settings, **values)

    def forget_typing(self) -> None:
        for name in self.boxes:
            if line := self._line(name):
                line.setModified(False)
