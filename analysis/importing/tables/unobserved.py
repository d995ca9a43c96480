"""Numbers in an annual table that stand among the observed ones, and are not: projections, and raw survey counts."""

import re
import statistics
from datetime import date

from analysis.core.words import listed, spans
from analysis.importing.cells.vocabulary import MEASURES, UNKNOWN, counts_passage, method_in, text_of, words_of
from analysis.importing.meaning.series import Frame, noted

_PROJECTED = re.compile(r"\b(forecast(ed)?|project(ed|ion)|predicted|pre ?season)\b")
_OF_THE_PAST = re.compile(r"\b(above|below|than|exceeded|missed|vs|versus|was)\b")
_MOST_PROJECTED, _PARTLY_SEEN = 15, 0.7


def settle_projections(frame: Frame) -> None:
    """The last rows of a table, if their years are still to come or a remark beside them calls them forecasts."""
    year, amounts = frame.first("year", "brood_year"), [*frame.having(*MEASURES), *frame.ages]
    if not year or not amounts:
        return
    remarks = [own for own in frame.having("note", "method", "source", UNKNOWN) if own.filled]
    last = max(filter(None, year.numbers), default=0)
    years = set[int]()
    for at, when in enumerate(year.numbers):
        if when and when > last - _MOST_PROJECTED and any(own.numbers[at] for own in amounts):
            words = words_of(" ".join(text_of(own.values[at]) for own in remarks))
            said = when >= last - 1 and _PROJECTED.search(words) and not _OF_THE_PAST.search(words)
            years |= {int(when)} if said or when > date.today().year else set()
    # A table that runs on for decades is a simulation, and is meant as it stands.
    if not years or len(years) >= _MOST_PROJECTED:
        return
    text = f"The numbers for {spans(years)} seem to be forecasts, and not counts. What should be done with them?"
    if frame.findings.ask("projected", text, {"omit": "leave them out", "use": "use them"}, "omit") == "omit":
        frame.leave_out([when not in years for when in year.numbers], "it is a forecast")


def settle_surveyed_years(frame: Frame) -> None:
    """One column may hold a weir's counts in some years and an aerial survey's, which saw only part, in others."""
    year, method, columns = frame.first("year", "brood_year"), frame.first("method"), frame.having("escapement")
    if not (year and method and len(columns) == 1) or len(set(year.values)) < frame.length:
        return
    fish, names = columns[0], [text_of(value) for value in method.values]
    counted = [n for name, n in zip(names, fish.numbers, strict=True) if n and counts_passage(name)]
    surveyed = [at for at, name in enumerate(names) if fish.numbers[at] and _is_raw_survey(name)]
    if not counted or not surveyed:
        return
    share = statistics.median(fish.numbers[at] or 0 for at in surveyed) / statistics.median(counted)
    when = spans(int(year.numbers[at] or 0) for at in surveyed)
    text = f"{fish.heading.own} in {when} is from {listed(dict.fromkeys(names[at].lower() for at in surveyed))}"
    text += f", and is usually {share:.0%} of that in the counted years. Has it been expanded to all the fish?"
    options = {"no": "no, so those years are unknown", "yes": "yes, use it"}
    if frame.findings.ask("expanded", text, options, "no" if share < _PARTLY_SEEN else "yes") == "no":
        for at in surveyed:
            fish.entries[at] = noted(fish.entries[at], None, "It is from a survey that was not expanded.")


def _is_raw_survey(method: str) -> bool:
    surveyed = method_in(method) not in ("", "mark recapture") or re.search(r"\b(peak|index)\b", words_of(method))
    return bool(surveyed) and not counts_passage(method) and not re.search(r"expan|calibrat|auc", words_of(method))
