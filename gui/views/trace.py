"""“Where did this come from?”: a value, the values behind it, and so on back to the workbook."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from analysis.core.table import Cell
from analysis.core.tracing import Source
from gui.theme import tooltip


class _Item(QTreeWidgetItem):
    def __init__(self, source: Source) -> None:
        super().__init__(list(source.texts))
        self.source = source
        self.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setToolTip(2, tooltip(self.text(2)))
        if source.has_parents:
            self.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)


class TraceDialog(QDialog):
    def __init__(self, cell: Cell, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Where did this come from?")
        self.resize(1040, 460)
        self.tree = QTreeWidget()
        self.tree.setAlternatingRowColors(True)
        self.tree.setHeaderLabels(["Quantity", "Value", "How"])
        self.tree.setColumnWidth(0, 340)
        self.tree.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # a cell's address comes last
        self.tree.itemExpanded.connect(self._add_parents)
        root = _Item(Source(cell))
        self.tree.addTopLevelItem(root)
        root.setExpanded(True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.tree)
        layout.addWidget(buttons)

    @Slot(QTreeWidgetItem)
    def _add_parents(self, item: _Item) -> None:
        """Added on demand: the whole tree behind a goal has thousands of branches."""
        if not item.childCount():
            item.addChildren([_Item(source) for source in item.source.parents()])
            if item.childCount() == 1 and (only := item.child(0)):
                only.setExpanded(True)
