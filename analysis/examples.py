"""Opening a study, a workbook or an example by name, and checking an example against its published values."""

from dataclasses import dataclass
from pathlib import Path

from analysis.catalogue import Example, examples
from analysis.core.errors import FishwheelError
from analysis.core.files import is_file, is_folder
from analysis.core.words import listed
from analysis.importing.workbook import read_file, worth_using
from analysis.study.datasets import Files, with_readings
from analysis.study.file import SUFFIX, open_study, read_accepted, study_bytes, with_described_steps
from analysis.study.report_plan import Plan, Style
from analysis.study.runner import run_study
from analysis.study.study import Study
from analysis.study.unattended import Instructions, import_files


def example_study(example: Example, copy: Path | None = None) -> Study:
    """Built afresh from the example's workbook, so that it takes the same path as a user's data. With a `copy` of the
    workbook, that is the one that it reloads."""
    notes = (example.folder / "notes.txt").read_text(encoding="utf-8").strip()
    plan = Plan(
        Style(subject=example.description["subject"]),
        hidden=frozenset(example.description["hidden"]),
        texts={"introduction": example.description["introduction"]},
    )
    empty = Study(example.title, notes, plan=plan, accepted=read_accepted(example.description.get("accepted", ())))
    study = with_readings(
        empty, worth_using(read_file(example.workbook)), Files({str(copy.absolute()): ""} if copy else {})
    )
    return with_described_steps(study, example.description["steps"], example.description.get("stocks"))


def copies_of(example: Example, folder: Path) -> dict[Path, bytes]:
    """Its workbook and its study, as files to write."""
    workbook = folder / example.workbook.name
    study = study_bytes(example_study(example, workbook), folder)
    return {workbook: example.workbook.read_bytes(), folder / f"{example.name}{SUFFIX}": study}


def is_saved(source: str | Path) -> bool:
    """Whether this names a study or an example, and not a file to import."""
    path = Path(source)
    is_example = str(source) in examples() and not is_file(path)
    return is_example or path.suffix.lower() == SUFFIX or not (path.suffix or is_file(path) or is_folder(path))


def load_study(source: str | Path) -> Study:
    """A saved study, a workbook with the analyses its data support, or an example."""
    path, known = Path(source), examples()
    if not is_file(path) and str(source) in known:
        return example_study(known[str(source)])
    if not path.suffix and not is_file(path):
        raise FishwheelError(f"“{source}” is neither a file nor an example. The examples: {listed(known)}.")
    return open_study(path) if path.suffix.lower() == SUFFIX else import_files([path], Instructions())


@dataclass(frozen=True)
class Comparison:
    label: str
    expected: float
    tolerance: float
    found: float | None

    @property
    def passed(self) -> bool:
        return self.found is not None and abs(self.found - self.expected) <= self.tolerance


def check_example(example: Example) -> list[Comparison]:
    """Each expected value beside ours. A step that fails raises."""
    outcomes = run_study(example_study(example))
    for step, outcome in outcomes.items():
        if outcome.error:
            raise FishwheelError(f"{step}: {outcome.error}")
    return [
        Comparison(e["label"], e["expected"], e["tolerance"], outcomes[e["step"]].result.values[e["value"]])
        for e in example.description["expected"]
    ]
