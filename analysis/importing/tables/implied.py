"""Quantities that an annual table does not give in a column of their own, but that follow from its other columns."""

import re
from dataclasses import replace

from analysis.core.words import listed
from analysis.importing.cells.vocabulary import DERIVED, TOTAL, UNKNOWN, names_a_reach, words_of
from analysis.importing.meaning.series import Frame, Series, noted

_RATE = re.compile(r"(total )?((exploitation|harvest) rate|er|hr|f rate)( percent)?")
_WILD_SHARE = re.compile(r"(frac(tion)?|prop(ortion)?|percent) ?(wild|natural)|(wild|natural) (frac|prop)\w*")


def settle_implied(frame: Frame) -> None:
    _river_from_reaches(frame)
    _wild_spawners(frame)
    _run_from_rate(frame)


def _river_from_reaches(frame: Frame) -> None:
    """A mainstem and its forks are one river, whose escapement is their sum."""
    counts = [own for own in frame.having("count") if own.filled]
    parts = [own for own in counts if not re.search(r"\btotal\b", words_of(own.heading.own))]
    if (
        len(parts) < 2
        or frame.first("escapement", "stock", "site")
        or not all(names_a_reach(p.heading.own) for p in parts)
    ):
        return
    names = listed(own.heading.own for own in parts)
    frame.findings.note(f"{names} were treated as parts of one river. A year that lacks any of them has no total.")
    if total := next((own for own in (*counts, *frame.having(TOTAL)) if own not in parts), None):
        total.role = "escapement"
        return
    sums = [
        None if None in row else sum(filter(None, row)) for row in zip(*(own.numbers for own in parts), strict=True)
    ]
    entries = [noted(entry, fish, f"The sum of {names}.") for entry, fish in zip(parts[0].entries, sums, strict=True)]
    heading = replace(parts[-1].heading, text="Total", above="", span="")
    frame.series.append(Series(heading, "escapement", entries))


def _wild_spawners(frame: Frame) -> None:
    spawners, share = frame.first("escapement"), _rate_headed(frame, _WILD_SHARE)
    if not (spawners and share and any(rate is not None and rate < 1 for rate in _rates(share))):
        return
    options = {"all": "all that spawned", "wild": f"only the wild ones, by “{share.heading.own}”"}
    if frame.findings.ask("wild", "Some spawners came from hatcheries. Which are counted?", options, "all") == "wild":
        spawners.entries = [
            noted(entry, None if rate is None else entry.value * rate, f"Times {share.heading.own}.")
            if isinstance(entry.value, float)
            else entry
            for entry, rate in zip(spawners.entries, _rates(share), strict=True)
        ]


def _run_from_rate(frame: Frame) -> None:
    spawners, rate = frame.first("escapement"), _rate_headed(frame, _RATE)
    if not (spawners and rate) or frame.first("harvest", "run", "recruits", "return") or not frame.first("year"):
        return
    rate.entries = [
        noted(entry, fish / (1 - share), f"The run: {spawners.heading.own} ÷ (1 − this rate).")
        if fish is not None and share is not None and share < 1
        else entry._replace(value=None)
        for entry, fish, share in zip(rate.entries, spawners.numbers, _rates(rate), strict=True)
    ]
    rate.role = "run"
    frame.findings.note(f"The run was calculated as {spawners.heading.own} ÷ (1 − {rate.heading.own}).")


def _rate_headed(frame: Frame, heading: re.Pattern[str]) -> Series | None:
    for series in frame.having(DERIVED, UNKNOWN):
        if heading.fullmatch(words_of(series.heading.own)) and not series.chosen and any(series.numbers):
            return series if all(0 <= rate <= 1 for rate in filter(None, _rates(series))) else None
    return None


def _rates(series: Series) -> list[float | None]:
    scale = 100 if max(filter(None, series.numbers), default=0) > 1.5 else 1
    return [None if number is None else number / scale for number in series.numbers]
