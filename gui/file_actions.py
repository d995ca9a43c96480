"""Opening, importing, reloading and closing. The slow part of each is a job in `opening.py`.

Nothing heavy is imported until after the first paint, which is why some imports here are local.
"""

from functools import partial
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING

from PySide6.QtGui import QGuiApplication

from analysis.core.errors import FishwheelError
from analysis.core.files import is_file, is_folder
from analysis.core.words import listed
from gui import dialogs, opening
from gui.saving import STUDIES, SUFFIX, Saving, finish_typing

if TYPE_CHECKING:
    from analysis.study.study import Study
    from gui.main_window import MainWindow

_WORKBOOKS = "Workbooks and text (*.xlsx *.xlsm *.xls *.xlsb *.ods *.csv *.tsv *.txt);;All files (*)"


class FileActions:
    def __init__(self, window: "MainWindow") -> None:
        self._window, self._loader, self.saving = window, window.loader, Saving(window)

    def open_source(self, source: str) -> None:
        """Open a study or an example in place of the current study, or offer a workbook for import."""
        path = Path(source)
        is_file_or_folder = path.suffix or is_file(path) or (path.is_absolute() and is_folder(path))
        if is_file_or_folder and path.suffix.lower() != SUFFIX:
            self.import_files([path])
        elif self.saving.may_discard():
            self._loader.start(partial(opening.open_saved, source), f"Opening {path.name}")

    def open_dropped(self, paths: list[Path]) -> None:
        if studies := [path for path in paths if path.suffix.lower() == SUFFIX]:
            self.open_source(str(studies[0]))
        else:
            self.import_files(paths)

    def import_files(self, paths: list[Path]) -> None:
        finish_typing()
        names = listed((path.name for path in paths), most=3)
        self._loader.start(partial(opening.look_in, paths, self._window.study), f"Reading {names}")

    def import_pasted(self) -> None:
        if text := QGuiApplication.clipboard().text():
            self._loader.start(partial(opening.look_in, text, self._window.study), "Reading the pasted cells")
        else:
            dialogs.tell(self._window, "Copy a table in Excel first, headings included.")

    def choose_workbooks(self) -> None:
        if paths := dialogs.files_to_open(self._window, "Import one workbook or several", _WORKBOOKS):
            self.import_files(paths)

    def choose_study(self) -> None:
        if path := dialogs.file_to_open(self._window, "Open a study", STUDIES):
            self.open_source(str(path))

    def new_study(self) -> None:
        if self.saving.may_discard():
            self._loader.start(partial(opening.begin_empty, False), "Starting")

    def new_table(self) -> None:
        finish_typing()
        if self._window.has_study:
            self._window.show_study().new_table()
        else:
            self._loader.start(partial(opening.begin_empty, True), "Starting")

    def close_study(self) -> None:
        if self.saving.may_discard():
            self._window.put_study_away()

    def revise(self, import_id: str) -> None:
        study = self._window.built_workspace().document.study
        self._loader.start(partial(opening.reopen, study, import_id), "Reading")

    def answer(self, question_id: str, answer: str) -> None:
        study = self._window.built_workspace().document.study
        self._loader.start(partial(opening.answer, study, question_id, answer), "Reading")

    def reload(self) -> None:
        """Read again the workbook of the table in view, or else the study's first."""
        finish_typing()
        workspace = self._window.built_workspace()
        if not (old := workspace.data_tab.workbook):
            dialogs.tell(self._window, "No table of this study came from a file.")
            return
        if path := self._find(old):
            self._loader.start(partial(opening.reload, workspace.document.study, old, path), f"Reading {path.name}")

    def yearly_update(self) -> None:
        """Keep today's results, read every workbook again and show what changed, as one edit."""
        from analysis.study.whereabouts import workbooks_of
        from gui.data.baseline_dialog import BaselineDialog

        finish_typing()
        document = self._window.built_workspace().document
        if not document.study.steps:
            dialogs.tell(self._window, "The study has no results to update yet.")
            return
        names = listed((PureWindowsPath(path).name for path in workbooks_of(document.study)), most=4)
        explanation = (
            f"First add the new year to {names}, and save. Fishwheel then keeps today's results, reads the data again, "
            "marks the cells that changed, and begins the report with the results before and after."
            if names
            else "Fishwheel keeps today's results. As you type the new year into your tables, it marks the cells that "
            "changed, and the report begins with the results before and after."
        )
        dialog = BaselineDialog(document, "Yearly update", explanation, "Update", self._window)
        dialog.kept.connect(partial(self._update, document.study, workbooks_of(document.study)))
        dialog.open()

    def export(self) -> None:
        finish_typing()
        self._window.built_workspace().export()

    def save_template(self) -> None:
        from analysis.importing.template import save_template

        window = self._window
        if path := dialogs.file_to_save(
            window, "Save a blank workbook", "salmon-data.xlsx", "Excel workbooks (*.xlsx)"
        ):
            try:
                save_template(path)
            except FishwheelError as error:
                dialogs.tell(window, str(error))
            else:
                window.status.showMessage(f"Saved {path.name}. Fill in the sheets you need, then import it.", 10_000)

    def _update(self, before: "Study", workbooks: list[str], kept: "Study") -> None:
        paths = {}
        for old in workbooks:
            if not (path := self._find(old)):
                return
            paths[old] = path
        self._loader.start(partial(opening.update, before, kept, paths), "Reading the workbooks")

    def _find(self, workbook: str) -> Path | None:
        from analysis.study.whereabouts import differing_copies

        name = PureWindowsPath(workbook).name
        copies = differing_copies(self._window.built_workspace().document.study, workbook)
        if len(copies) > 1:
            question = f"These copies of {name} differ. Which is to be read?"
            chosen = dialogs.choose(self._window, "Reload", question, list(map(str, copies)))
            return None if chosen is None else copies[chosen]
        return copies[0] if copies else dialogs.file_to_open(self._window, f"Find {name}", _WORKBOOKS)
