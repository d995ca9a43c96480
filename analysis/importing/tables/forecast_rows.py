"""Past forecasts that no heading marks: a column says which rows are forecasts, or only the title does."""

import re

from analysis.core.table import Table
from analysis.importing.cells.vocabulary import MEASURES, UNKNOWN, role_of, text_of, words_of
from analysis.importing.meaning.series import Frame, Series, is_bare
from analysis.importing.meaning.tidying import apply_units
from analysis.importing.tables.assembly import joined, labels_of, names_in, repeated, stacked, tabled
from analysis.salmon.kinds import PAST_FORECASTS

_FORECAST = re.compile(r"predict(ed|ion)|forecast(ed)?|pre ?season( forecast)?|projected")
_INPUTS = re.compile(r"\b(data|inputs?|model|actuals?|observed)\b")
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


def titled_forecasts(frame: Frame) -> Table | None:
    """Forecasts must not pass for the fish that came back. But a file named for a forecast may hold its inputs."""
    columns, year = [own for own in frame.having(*MEASURES) if any(own.numbers)], frame.first("year")
    only_runs = all(own.role in ("run", "return", "count") and not own.chosen for own in columns)
    titled = re.search(r"\b(forecasts?|pre ?season)\b", frame.context) and not _INPUTS.search(frame.context)
    if not (titled and year and only_runs) or frame.first("covariate"):
        return None
    if frame.ages and not frame.first("brood_year"):
        frame.findings.warn("The title speaks of forecasts, but the numbers at age were read as fish that came back.")
    if frame.ages or not columns:
        return None
    options = {"observed": "the fish that came back", "forecast": "past forecasts"}
    likely = "observed" if any(role_of(own.heading.own) in ("run", "return") for own in columns) else "forecast"
    if (
        frame.findings.ask("forecasts", "The title speaks of forecasts. What are the numbers?", options, likely)
        != "forecast"
    ):
        return None
    apply_units(frame, columns)
    parts = []
    for series, label in zip(columns, labels_of(columns), strict=True):
        stock = joined(names_in(frame, "stock", "site"), repeated(frame, "" if is_bare(series) else label))
        parts.append({"year": year, "stock": stock, "forecast": series})
    return stacked(PAST_FORECASTS, parts)
