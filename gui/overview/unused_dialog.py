"""Every table and column that importing left out, with the reason."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from analysis.study.study import Study
from analysis.study.unused import unused_of
from gui.theme import no_mnemonic, tooltip


class UnusedDialog(QDialog):
    revision_requested = Signal(str)

    def __init__(self, study: Study, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Not used")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.entries = QTreeWidget()
        self.entries.setRootIsDecorated(False)
        self.entries.setAlternatingRowColors(True)
        self.entries.setHeaderLabels(["File", "Sheet", "Cells", "Why it was not used"])
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        for record in study.imports.values():
            if not (unused := unused_of(study, record)):
                continue
            for entry in unused:
                QTreeWidgetItem(self.entries, list(entry)).setToolTip(3, tooltip(entry.why))
            text = "Revise the import…" if len(study.imports) == 1 else f"Revise {record.title}…"
            revise = buttons.addButton(no_mnemonic(text), QDialogButtonBox.ButtonRole.ResetRole)
            revise.clicked.connect(self.reject)
            revise.clicked.connect(partial(self._revise, record.id))
        self.entries.setColumnHidden(0, sum(len(record.files) for record in study.imports.values()) < 2)
        for column in range(4):
            self.entries.resizeColumnToContents(column)
        layout = QVBoxLayout(self)
        layout.addWidget(self.entries)
        layout.addWidget(buttons)
        self.resize(1000, 520)

    def _revise(self, import_id: str) -> None:
        self.revision_requested.emit(import_id)
