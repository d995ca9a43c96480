"""A study of 100 stocks in the window, on a real or virtual screen: python -m benchmarks.many_stocks"""

import statistics
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QSettings

from analysis.core.method import Stage
from analysis.study.file import save_study
from analysis.study.inferring import with_inferred_stocks
from analysis.study.planning.chain import completed
from analysis.study.study import Dataset, Study
from benchmarks.measure import peak_megabytes, report, seconds
from benchmarks.simulated import aged_stock
from benchmarks.window import run_until
from gui.application import create_application
from gui.main_window import MainWindow


def main(folder: Path) -> None:
    study, rng = Study(), np.random.default_rng(1)
    for number in range(100):
        name = f"Stock {number}"
        study = study.with_dataset(Dataset(f"runs-{number}", replace(aged_stock(rng)[0], title=name), name))
    start = time.perf_counter()
    study = completed(with_inferred_stocks(study))
    report(f"Setting up {len(study.steps)} analyses", time.perf_counter() - start)
    report("Save", seconds(lambda: save_study(study, folder / "a.fishwheel"), 1))

    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    application, window = create_application(), MainWindow()
    window.show()
    start = time.perf_counter()
    window.files.open_source(str(folder / "a.fishwheel"))
    run_until(lambda: window.has_study)
    window.repaint()
    assert window.workspace
    assert window.workspace.overview.all_stocks.isVisible()
    report("Open to the Overview, painted", time.perf_counter() - start)
    report("Longest stall while every analysis runs", run_until(lambda: not window.status.busy))
    report("Open to every result", time.perf_counter() - start)

    workspace, switches, edits = window.workspace, [], []
    assert workspace
    table = workspace.overview.all_stocks
    start = time.perf_counter()
    table.scrollToBottom()
    window.repaint()
    report("Scroll to the total, painted", time.perf_counter() - start)
    start = time.perf_counter()
    workspace.overview.open_stock("Stock 99")
    application.processEvents()
    report("One stock's page, painted", time.perf_counter() - start)
    workspace.setCurrentWidget(workspace.analysis_tabs[Stage.STOCK_RECRUIT])
    for number in range(1, 11):
        start, key = time.perf_counter(), f"stock-{number}-ricker"
        workspace.stock_chooser.setCurrentText(f"Stock {number}")
        application.processEvents()
        switches.append((changed := time.perf_counter()) - start)
        workspace.document.change_settings(key, {"first_brood": 1985})
        run_until(lambda: workspace.document.is_current(key))  # noqa: B023
        window.repaint()
        edits.append(time.perf_counter() - changed)
        run_until(lambda: not window.status.busy)
    report("Change of stock, median of 10", statistics.median(switches))
    report("Setting to redrawn curve, median of 10", statistics.median(edits))
    print(f"Peak memory: {peak_megabytes():.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
