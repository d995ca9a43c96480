"""What was assumed for a rapid status, and what may mislead in it."""

from collections.abc import Iterator

import numpy as np

from analysis.core.messages import Message, note, set_to, warning
from analysis.core.method import Tables
from analysis.core.telling import about
from analysis.core.words import counted, spans
from analysis.salmon.cycles import cycle_in
from analysis.salmon.minima import is_minimum
from analysis.stock_recruit.status.rapid.assessment import Assessment
from analysis.stock_recruit.status.rapid.model import FEW, LEAST_FOR_LONG_TREND

_OTHER_FITS = (
    ("without_capacity", "The capacity prior", "Without it"),
    ("alone", "Sharing productivity", "With the stock fitted alone"),
)
PROVISIONAL = note("A rapid status is provisional until experts on the stock have reviewed it.")


def cautions_of(own: Assessment, tables: Tables) -> list[Message]:
    return [*_unknown(own), *_assumed(own, tables), *_of_benchmarks(own, tables), *_of_series(own)]


def _unknown(own: Assessment) -> Iterator[Message]:
    last = max(own.cells)
    if own.latest is not None and own.latest >= last:
        return
    gaps = [year for year in own.generation_to(last) if year not in own.cells]
    why = (
        f"The generational mean needs every one of {counted(own.window, 'year')}, and {spans(gaps)} "
        f"{'are' if len(gaps) > 1 else 'is'} missing."
        if gaps
        else f"With no benchmarks it rests on the trends, which need {LEAST_FOR_LONG_TREND} years in all, and three "
        "generations with no gap or zero."
    )
    lead = f"There is no status after {own.latest}." if own.latest else "No year has a status."
    advice = "Fill the gaps on the Survey Expansion tab." if gaps else "Type benchmarks, or take them from percentiles."
    yield warning(f"{lead} {why}", advice)


def _assumed(own: Assessment, tables: Tables) -> Iterator[Message]:
    if own.generation_from == "ages":
        yield note(f"The generation length, {counted(own.generation, 'year')}, is the mean age of the returns.")
    if own.one_line:
        yield note("Only every other year has spawners, so each year's count is taken as one generation of one line.")
    elif own.generation == 2:
        text = "Odd and even years are averaged together, though pink salmon of the two lines never interbreed."
        yield warning(text, "Make each line a stock of its own.")
    if "units" in tables and own.unit is None:
        yield warning("The table of conservation units has no row for this stock.", "Check how its name is spelled.")
    if own.stated_absolute is None:
        as_index = own.verdicts_if(False, own.benchmarks.pair if own.benchmarks else None)
        if years := [
            y for y, verdict in own.verdicts.items() if y in as_index and as_index[y].status != verdict.status
        ]:
            latest = f", {own.latest} among them" * (own.latest in years)
            text = (
                f"The spawners were assumed to be a true total, and are under {FEW:,}. If they are an index, the "
                f"status of {counted(len(years), 'year')} changes{latest}."
            )
            yield warning(text, remedy=set_to("They are a true total", absolute="yes"))


def _of_benchmarks(own: Assessment, tables: Tables) -> Iterator[Message]:
    found = own.benchmarks
    if found is None:
        if "fit" in tables and own.settings.benchmarks == "data":
            yield warning("The curve gives no S_MSY, so there are no benchmarks and the status rests on the trends.")
        elif own.settings.benchmarks == "data":
            remedy = set_to("Use percentiles", benchmarks="percentiles")
            yield note("There are no benchmarks, so the status rests on abundance and the trends.", remedy=remedy)
        return
    if found.source == "percentiles":
        yield warning("Percentiles of a stock that has long been depleted set benchmarks that are too low.")
    if found.lower > found.upper:
        yield warning("The stock is so unproductive that S_gen is above the upper benchmark.")
    if found.source == "curve" and own.latest and (fit := tables["fit"].recipe):
        for key, cause, without in _OTHER_FITS:
            s_gen, s_msy = (fit.result.values.get(f"{name}_{key}") for name in ("s_gen", "s_msy"))
            pair = (s_gen, found.share * s_msy) if s_gen and s_msy else None
            other = own.verdicts_if(own.absolute, pair).get(own.latest) if pair else None
            if pair and other and other.status != own.verdicts[own.latest].status:
                yield warning(
                    f"{cause} decides the status of {own.latest}. {without}, the benchmarks would be {about(pair[0])} "
                    f"and {about(pair[1])}, and the status {other.status}."
                )


def _of_series(own: Assessment) -> Iterator[Message]:
    if zeros := sorted({y for cells in (own.cells, own.trend_cells) for y, cell in cells.items() if cell.value == 0}):
        yield warning(
            f"The zeros of {spans(zeros)} have no logarithm. They make a generational mean zero, and are left out of "
            "the long-term average, which is then higher than Fisheries and Oceans Canada would find.",
            "Leave a year blank if it was not surveyed.",
        )
    if short := [year for year, cell in own.cells.items() if is_minimum(cell)]:
        yield warning(f"The minimum counts of {spans(short)} were used as full counts, and may lower the status.")
    if own.smooth_short and not np.isnan(own.short_trend[0]).all():
        yield note("The short-term trend is smoothed, which makes the chance of a decline too sure.")
    if own.benchmarks and own.generation != 2 and cycle_in(own.spawners):
        yield warning("The spawners are cyclic. Such a stock needs benchmarks for each cycle line, and these are not.")
