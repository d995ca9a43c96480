"""Rows that are left out because a column of the table, or the user, says so."""

from collections.abc import Mapping

from analysis.core.words import counted
from analysis.importing.frame import Frame
from analysis.importing.reading import Skipped
from analysis.importing.vocabulary import text_of, words_of

_USE = ("use", "used", "include", "included")
_NO, _YES = {"false", "no", "n", "0"}, {"true", "yes", "y", "1"}


def filter_rows(frame: Frame, where: Mapping[str, str]) -> None:
    """`where` gives, by heading, the value that a row must have. Several are written with | between them."""
    for series in list(frame.series):
        heading, texts = words_of(series.heading.own), [text_of(value).lower() for value in frame.raw(series)]
        if heading in where:
            wanted = {text.strip().lower() for text in where[heading].split("|")}
            _keep(frame, [text in wanted for text in texts], f"{series.heading.own} is not {where[heading]}")
        elif heading in _USE and set(texts) <= {*_NO, *_YES, "", "na"}:
            _keep(frame, [text not in _NO for text in texts], f"{series.heading.own} says not to use it")
            frame.drop(series, "it says which rows to use")


def _keep(frame: Frame, kept: list[bool], reason: str) -> None:
    block = frame.block
    gone = [row for row, keep in zip(frame.rows, kept, strict=True) if not keep]
    for row in gone:
        frame.findings.skipped.append(Skipped(block.grid.on_sheet(block.extent._replace(top=row, bottom=row)), reason))
    if gone:
        frame.findings.note(f"{counted(len(gone), 'row')} left out: {reason}.")
    frame.keep_rows([at for at, keep in enumerate(kept) if keep])
