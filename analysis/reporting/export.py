"""Writing a study's whole report to a folder."""

import json
from collections.abc import Mapping
from pathlib import Path

from analysis.core.figure import Figure
from analysis.core.files import write_bytes
from analysis.core.kinds import POSTERIOR
from analysis.core.progress import Progress
from analysis.core.words import slug
from analysis.reporting.announcement import announcement_bytes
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
        **_posteriors(outcomes),
    }
    for section in report.sections:
        if section.step.method.name == "forecast" and section.figures:
            page = announcement_bytes(section, study.title, pictures[section.figures[0].name])
            files[f"announcements/{slug(section.step.id)}.docx"] = page
    progress.update(1, "Writing files")
    for name, content in files.items():
        write_bytes(folder / name, content)
    return [folder / name for name in files]


def _posteriors(outcomes: Mapping[str, Outcome]) -> dict[str, bytes]:
    """Ricker draws in the layout that ADF&G's EGprocess package reads."""
    files = {}
    for key, outcome in outcomes.items():
        for draws in (table for table in outcome.result.tables.values() if table.kind is POSTERIOR):
            if len(draws) and not draws.has("curve"):
                rows = zip(*(draws[name] for name in ("ln_alpha", "beta", "phi", "sigma")), strict=True)
                lines = ["lnalpha,beta,phi,sigma", *(",".join(map(repr, row)) for row in rows), ""]
                files[f"posteriors/{slug(key)}.csv"] = "\n".join(lines).encode()
    return files
