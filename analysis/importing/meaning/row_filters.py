"""Rows that are left out because a column of the table, or the user, says so."""

import re
from collections.abc import Mapping

from analysis.core.errors import FishwheelError
from analysis.core.words import listed
from analysis.importing.cells.vocabulary import text_of, words_of
from analysis.importing.meaning.series import Frame, Series

_SAYS_WHETHER_TO_USE = re.compile(r"(used?|included?)( flag)?|(is )?(best|preferred|accepted)( value| estimate)?")
_NO, _YES = {"false", "no", "n", "0"}, {"true", "yes", "y", "1"}


def filter_rows(frame: Frame, where: Mapping[Series, str]) -> None:
    """`where` gives the value that a row must have in a column. Several are written with | between them."""
    for series, value in where.items():
        texts = _texts(frame, series)
        wanted = {text.strip().lower() for text in value.split("|")}
        if absent := wanted - set(texts):
            found = listed(dict.fromkeys(filter(None, map(text_of, frame.raw(series)))), most=20)
            raise FishwheelError(f"No row has “{min(absent)}” under {series.heading.own}. The rows have {found}.")
        frame.leave_out([text in wanted for text in texts], f"{series.heading.own} is not {value.replace('|', ' or ')}")
    for series in frame.series:
        if series not in where and not series.chosen and _SAYS_WHETHER_TO_USE.fullmatch(words_of(series.heading.own)):
            texts = _texts(frame, series)
            if set(texts) <= {*_NO, *_YES, "", "na"} and not set(texts) <= _NO:
                frame.leave_out([text not in _NO for text in texts], f"{series.heading.own} says not to use it")
                frame.drop(series, "it says which rows to use")


def _texts(frame: Frame, series: Series) -> list[str]:
    raw = frame.raw(series)
    return list(map({value: text_of(value).lower() for value in set(raw)}.__getitem__, raw))
