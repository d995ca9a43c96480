"""Writing a study's whole report to a folder."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from analysis.core.errors import FishwheelError
from analysis.core.figure import Figure
from analysis.core.files import read_bytes, write_together
from analysis.core.kinds import POSTERIOR
from analysis.core.progress import Progress
from analysis.reporting.announcement import announcement_bytes
from analysis.reporting.contents import Report, assemble
from analysis.reporting.excel import workbook_bytes
from analysis.reporting.print_figure import FORMATS, render
from analysis.reporting.word import document_bytes
from analysis.study.file import SUFFIX, study_bytes
from analysis.study.runner import Outcome
from analysis.study.study import Study
from analysis.version import VERSION

_LISTING = "contents.txt"
_OURS = re.compile(r"(figures|posteriors|announcements)/[a-z0-9_-]+\.[a-z]{3,4}")


def export_report(study: Study, outcomes: Mapping[str, Outcome], folder: Path, progress: Progress) -> list[Path]:
    """Everything is made before anything is written, so a cancelled export leaves the folder as it was."""
    report, style = assemble(study, outcomes), study.plan.style
    files, pictures, figures = dict[str, bytes](), {}, report.figures
    for done, item in enumerate(figures):
        assert isinstance(item.content, Figure)
        progress.update(0.7 * done / len(figures), "Figures")
        drawn = render(item.content, FORMATS, style)
        files |= {f"figures/{item.name}.{suffix}": content for suffix, content in drawn.items()}
        pictures[item.name] = drawn["png"]
    results = {"version": VERSION, "steps": {key: outcomes[key].result.to_json() for key in study.steps}}
    files = {
        "report.docx": document_bytes(report, pictures, progress.part(0.7, 0.82)),
        "report.xlsx": workbook_bytes(report, progress.part(0.82, 1)),
        "results.json": json.dumps(results, allow_nan=False).encode(),
        f"study{SUFFIX}": study_bytes(study),
        **files,
        **_posteriors(report),
    }
    for step, result in report.analyses:
        if step.method.name == "forecast" and result.figures:
            files[f"announcements/{step.id}.docx"] = announcement_bytes(study, step, result)
    progress.update(1, "Writing files")
    outdated = [folder / name for name in _earlier(folder) if name not in files]
    files[_LISTING] = "".join(f"{name}\n" for name in files).encode()
    write_together({folder / name: content for name, content in files.items()}, outdated)
    return [folder / name for name in files]


def _earlier(folder: Path) -> list[str]:
    """The figures and the like of the last export, which would pass for current if they stayed."""
    with suppress(FishwheelError):
        return list(filter(_OURS.fullmatch, read_bytes(folder / _LISTING, 10_000_000).decode(errors="replace").split()))
    return []


def _posteriors(report: Report) -> dict[str, bytes]:
    """Ricker draws in the layout that ADF&G's EGprocess package reads."""
    files = {}
    for step, result in report.analyses:
        for draws in (table for table in result.tables.values() if table.kind is POSTERIOR):
            if len(draws) and not draws.has("curve"):
                rows = zip(*(draws[name] for name in ("ln_alpha", "beta", "phi", "sigma")), strict=True)
                lines = ["lnalpha,beta,phi,sigma", *(",".join(map(repr, row)) for row in rows), ""]
                files[f"posteriors/{step.id}.csv"] = "\n".join(lines).encode()
    return files
