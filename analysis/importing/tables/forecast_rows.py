"""A long table in which a column says whether each row's number was forecast or came back."""

import re

from analysis.core.table import Table
from analysis.importing.cells.vocabulary import MEASURES, UNKNOWN, text_of, words_of
from analysis.importing.meaning.series import Frame, Series
from analysis.importing.tables.assembly import names_in, tabled
from analysis.salmon.kinds import PAST_FORECASTS

_FORECAST = re.compile(r"predict(ed|ion)|forecast(ed)?|pre ?season( forecast)?|projected")
_ACTUAL = re.compile(r"actual|observed|post ?season( estimate)?")


def forecast_column(frame: Frame) -> Series | None:
    """It becomes part of the key, so that a forecast and its run do not pass for repeats."""
    amounts = [own for own in frame.having(*MEASURES, "generic") if any(own.numbers)]
    for series in frame.having(UNKNOWN, "method", "source") if len(amounts) == 1 else ():
        values = set(series.values)
        labels = [words_of(text_of(value)) for value in values] if len(values) == 2 else []
        if any(map(_FORECAST.fullmatch, labels)) and any(map(_ACTUAL.fullmatch, labels)):
            series.role, amounts[0].role = "shift", "run"
            return series
    return None


def past_forecasts(frame: Frame, status: Series) -> Table:
    """The frame is left with the runs."""
    forecast = [bool(_FORECAST.fullmatch(words_of(text_of(value)))) for value in status.values]
    frame.drop(status, "it says which rows are forecasts")
    past = frame.only(series.copy() for series in frame.series)
    past.keep_rows([at for at, is_forecast in enumerate(forecast) if is_forecast])
    frame.keep_rows([at for at, is_forecast in enumerate(forecast) if not is_forecast])
    columns = {"year": past.first("year"), "stock": names_in(past, "stock", "site"), "forecast": past.first("run")}
    table = tabled(PAST_FORECASTS, columns)
    return table.take(at for at, value in enumerate(table["forecast"]) if value is not None)
