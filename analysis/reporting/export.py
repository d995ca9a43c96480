"""Writing a study's whole report to a folder."""

import json
from collections.abc import Mapping
from pathlib import Path

from analysis.core.figure import Figure
from analysis.core.files import write_bytes
from analysis.core.progress import Progress
from analysis.reporting.contents import assemble
from analysis.reporting.excel import workbook_bytes
from analysis.reporting.print_figure import render
from analysis.reporting.word import document_bytes
from analysis.study.file import SUFFIX, study_bytes
from analysis.study.runner import Outcome
from analysis.study.study import Study
from analysis.version import VERSION


def export_report(study: Study, outcomes: Mapping[str, Outcome], folder: Path, progress: Progress) -> list[Path]:
    """Everything is made before anything is written, so a cancelled export leaves the folder as it was."""
    report = assemble(study, outcomes)
    figures: dict[str, bytes] = {}
    pictures = {}
    for item in report.figures:
        assert isinstance(item.content, Figure)
        progress.update(0.7 * item.number / len(report.figures), "Figures")
        drawn = render(item.content, ("png", "svg"))
        figures |= {f"figures/{item.name}.{suffix}": content for suffix, content in drawn.items()}
        pictures[item.name] = drawn["png"]
    results = {"version": VERSION, "steps": {key: outcomes[key].result.to_json() for key in study.steps}}
    files = {
        "report.docx": document_bytes(report, pictures, progress.part(0.7, 0.85)),
        "report.xlsx": workbook_bytes(report, progress.part(0.85, 1)),
        "results.json": json.dumps(results, indent=1, allow_nan=False).encode(),
        f"study{SUFFIX}": study_bytes(study),
        **figures,
    }
    progress.update(1, "Writing files")
    for name, content in files.items():
        write_bytes(folder / name, content)
    return [folder / name for name in files]
