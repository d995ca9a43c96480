"""What the Overview's dialogs share: OK checks the entries, and a refusal is shown without closing."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from analysis.core import fields
from analysis.core.errors import FishwheelError
from gui.theme import Label


class CheckedDialog(QDialog):
    def __init__(self, title: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.refusal = Label(wrap=True, tint="error")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.body = QVBoxLayout()
        layout = QVBoxLayout(self)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.refusal)
        layout.addWidget(self.buttons)
        self.refusal.hide()

    def accept(self) -> None:
        try:
            self.deliver()
        except FishwheelError as error:
            self.refusal.setText(str(error))
            self.refusal.show()
        else:
            super().accept()

    def deliver(self) -> None:
        """Emit what was entered, or raise with what is wrong with it."""
        raise NotImplementedError


def read_number(field: fields.Number, text: str, what: str) -> float | None:
    """None for a blank."""
    try:
        return field.read(text) if text.strip() else None
    except ValueError:
        raise FishwheelError(f"{what} cannot be “{text}”. It must be {field.accepts}.") from None
