"""Writing a study's whole report to a folder."""

from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import replace
from functools import cache
from pathlib import Path

from analysis.core.files import write_bytes
from analysis.core.progress import Progress
from analysis.core.table import Table
from analysis.reporting.announcement import announcement, kind_of
from analysis.reporting.contents import Item, Report, assemble
from analysis.reporting.drawing_pool import DrawingPool, helpers_for
from analysis.reporting.excel import workbook_bytes
from analysis.reporting.folder import RESULTS, ReportFolder
from analysis.reporting.manuscript import manuscript
from analysis.reporting.naming import title_of
from analysis.reporting.print_figure import render
from analysis.reporting.results import results_bytes
from analysis.reporting.sections import Section
from analysis.reporting.word import document_bytes
from analysis.salmon.kinds import POSTERIOR
from analysis.study.file import SUFFIX, study_bytes
from analysis.study.runner import Outcome
from analysis.study.study import Study


def export_report(
    study: Study,
    outcomes: Mapping[str, Outcome],
    folder: Path,
    progress: Progress,
    *,
    every_core: bool = False,
    every_item: bool = False,
    overwrite: bool = False,
) -> list[Path]:
    """Everything is made before anything is written, so a cancelled export leaves the folder as it was.

    `every_core` is for our own program only: each helper process imports the main script, and would rerun a user's.
    `every_item` gives a sheet to each table, and files to each figure, that the document does not print, unless it
    was unticked.
    """
    target = ReportFolder(folder, study, overwrite)
    report, plan = assemble(study, outcomes), study.plan
    wanted = report.kept if every_item else report.items
    figures = {item.name: item.content for item in wanted if not isinstance(item.content, Table)}
    with closing(DrawingPool(figures, study.plan.style, helpers_for(len(figures)) * every_core)) as pool:
        drawn = cache(lambda: pool.finish(progress.part(0.3, 0.95)))  # as late as can be, while the helpers work
        files = {
            "report.xlsx": workbook_bytes(report, every_item, progress.part(0, 0.2)),
            RESULTS: results_bytes(study, outcomes),
            f"study{SUFFIX}": study_bytes(study, folder),
            **_posteriors(report),
        }

        def picture_of(item: Item) -> bytes:
            assert not isinstance(item.content, Table)
            return (drawn()[item.name] if item.name in figures else render(item.content, ["png"], plan.style))["png"]

        blocks = manuscript(report)
        files["report.docx"] = document_bytes(title_of(study), blocks, plan, picture_of, progress.part(0.2, 0.3))
        for forecast in report.forecasts:
            files[f"announcements/{forecast.key}.docx"] = _announcement_bytes(report, forecast, picture_of)
        files |= {f"figures/{name}.{suffix}": content for name in drawn() for suffix, content in drawn()[name].items()}
    progress.update(1, "Writing files")
    return target.write_report(files)


def export_announcement(study: Study, outcomes: Mapping[str, Outcome], step_id: str, path: Path) -> None:
    """The one page for a forecast or an in-season projection, with nothing else."""
    report = assemble(study, outcomes)
    (forecast,) = (own for own in report.forecasts if own.key == step_id)

    def picture_of(item: Item) -> bytes:
        assert not isinstance(item.content, Table)
        return render(item.content, ["png"], study.plan.style)["png"]

    write_bytes(path, _announcement_bytes(report, forecast, picture_of))


def _announcement_bytes(report: Report, forecast: Section, picture_of: Callable[[Item], bytes]) -> bytes:
    blocks, plan = list(announcement(report, forecast)), replace(report.study.plan, template=b"")
    return document_bytes(kind_of(forecast), blocks, plan, picture_of, Progress())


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
