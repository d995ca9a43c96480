"""Daily passage from counts of part of each period, as at a tower or sonar.

    passage  = Σ k count / w
    variance = (1 − f) n s² / w²

k is the period's length over the time counted, w the share of a day's fish that pass in the n periods counted, and f
the share of the day that was counted. s² comes from differences between successive expanded counts, because the sample
is systematic and the usual variance would mistake the daily rhythm for error.
"""

import math
import re
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.method import Context, Input, Method, Stage, Tables
from analysis.core.origins import calculated
from analysis.core.result import Headline, Message, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Row, Table
from analysis.core.units import Unit, fish
from analysis.core.words import caption, counted, listed, period
from analysis.expansion.counts.daily import daily_figure, season_name, seasons_of
from analysis.numerics.arrays import Array
from analysis.salmon.kinds import DAILY_COUNTS, PERIOD_COUNTS

# Weights on successive counts, and the sum of their squares.
_DIFFERENCES = {"first": ([1.0, -1.0], 2.0), "higher": ([0.5, -1.0, 1.0, -1.0, 0.5], 3.5)}
_LEAST_FISH_FOR_A_PATTERN, _USUAL_MINUTES = 200, 20
_CLOCK = re.compile(r"(\d{1,2})(?::(\d\d)(?::\d\d)?)?(?: ?([ap])\.?m)?")


@dataclass(frozen=True)
class PeriodSettings:
    minutes_counted: float | None = setting(
        None,
        "Minutes counted",
        fields.Number(0.1, 1440),
        "How long each count lasts, where the table does not say. Halving it doubles the estimate.",
        blank=f"from the table, or else {_USUAL_MINUTES}",
    )
    period_minutes: float = setting(
        60, "Minutes in a period", fields.Number(1, 1440), "The time that each count stands for."
    )
    least_counted: float = setting(
        0.5,
        "Least share of periods",
        fields.Number(0.01, 1, percent=True),
        "A day with fewer periods counted is a missed day.",
    )
    daily_pattern: bool = setting(
        True,
        "Use the daily pattern",
        fields.Flag(),
        "Expand for missed periods by how fish moved on fully counted days, and not evenly.",
        advanced=True,
    )
    differences: str = setting(
        "first",
        "Variance from",
        fields.Choice({"first": "Successive differences", "higher": "Higher-order differences"}),
        "Higher-order differences remove more of a smooth daily rhythm, and need five counts.",
        advanced=True,
    )


def expand(tables: Tables, settings: PeriodSettings, context: Context) -> Result:
    if (settings.minutes_counted or 0) > settings.period_minutes:
        raise FishwheelError("The minutes counted cannot be more than the minutes in a period.")
    rows, covered, dropped = [], set(), 0
    for visits in seasons_of(tables["periods"]).values():
        slots = {slot: at for at, slot in enumerate(sorted({_slot(row, settings) for row in visits}))}
        if len(slots) * settings.period_minutes > 1440.5:
            raise FishwheelError(
                f"{len(slots)} periods of {settings.period_minutes:g} minutes are more than a day. "
                "Check the period labels and “Minutes in a period”."
            )
        days = [list(found) for _, found in groupby(visits, lambda row: row["date"])]
        counts, fractions = np.full((2, len(days), len(slots)), np.nan)
        for day, found in enumerate(days):
            for row in found:
                at = slots[_slot(row, settings)]
                if row["count"] is None or not (minutes := _minutes(row, settings)):
                    continue
                if not np.isnan(counts[day, at]):
                    raise FishwheelError(f"{row.cell('count').place} is a second count in one period.")
                counts[day, at], fractions[day, at] = row["count"], minutes / settings.period_minutes
        weights = _pattern(counts, fractions, settings)
        covered.add(len(slots) * settings.period_minutes / 60)
        for found, day_counts, day_fractions in zip(days, counts, fractions, strict=True):
            rows.append(_one_day(found, day_counts, day_fractions, weights, settings))
            dropped += "count" not in rows[-1] and rows[-1]["periods"] > 0
    known = [row for row in rows if "count" in row]
    if not known:
        raise FishwheelError(f"No day has {settings.least_counted:.0%} of its periods counted.")
    daily = Table.build(
        [
            *DAILY_COUNTS.pick("site", "date"),
            Column("periods", "Periods counted", Unit.WHOLE),
            Column("seen", "Fish counted", signed=True),
            DAILY_COUNTS["count"].titled("Passage"),
            DAILY_COUNTS["se"],
        ],
        rows,
        DAILY_COUNTS,
        title="Daily passage",
        caption=caption(
            "Daily passage expanded from period counts",
            listed(tables["periods"].distinct("site")),
            period(tables["periods"].years),
        ),
    )
    seasons = seasons_of(daily)
    key = max(
        (key for key, days in seasons.items() if any(row["count"] is not None for row in days)), key=lambda key: key[1]
    )
    total = sum(row["count"] or 0 for row in seasons[key])
    errors = [row["se"] for row in seasons[key] if row["count"] is not None]
    se = None if None in errors else math.hypot(*errors)
    messages = _lengths(tables["periods"], settings)
    if odd := [f"{hours:g}" for hours in sorted(covered) if not math.isclose(hours, 24)]:
        messages.append(
            warning(f"The periods add to {listed(odd)} hours a day, not 24. No fish are added for other hours.")
        )
    if any(row["se"] is None for row in known):
        messages.append(warning("A day with one count has no measure of its sampling error, so its season has no SE."))
    if dropped:
        messages.append(
            note(f"{counted(dropped, 'day')} had too few periods and count as missed.", "Season passage can fill them.")
        )
    return Result(
        [
            Headline("Passage on counted days", fish(total), f"{season_name(key)}, SE {fish(se)}"),
            Headline("Days counted", f"{len(known):,} of {len(rows):,}"),
        ],
        [Quantity("passage", "Passage on counted days, latest season", total), Quantity("passage_se", "SE", se)],
        {"daily": daily},
        {"daily": daily_figure(seasons[key], key)},
        messages,
    )


def _minutes(row: Row, settings: PeriodSettings) -> float:
    """How long a count lasted. One of 0 minutes was not made."""
    minutes: float = (settings.minutes_counted or _USUAL_MINUTES) if row["minutes"] is None else row["minutes"]
    if minutes > settings.period_minutes:
        place = row.cell("minutes" if row["minutes"] else "count").place
        raise FishwheelError(
            f"{place}: {minutes:g} minutes counted is more than a period of {settings.period_minutes:g}."
        )
    if not minutes and row["count"]:
        raise FishwheelError(f"{row.cell('minutes').place} says that no time was counted, yet fish were seen.")
    return minutes


def _lengths(periods: Table, settings: PeriodSettings) -> list[Message]:
    """What was taken for the length of the counts. An assumed one multiplies every fish, and so is a warning."""
    lengths = [
        minutes for minutes, count in zip(periods["minutes"], periods["count"], strict=True) if count is not None
    ]
    messages, whole = [], f"of {settings.period_minutes:g}"
    if given := sorted(set(filter(None, lengths))):
        span = f"{given[0]:g}" + f" to {given[-1]:g}" * (len(given) > 1)
        messages.append(note(f"The table gives each count's length: {span} minutes {whole}."))
    if None in lengths:
        which = f"Each of {counted(lengths.count(None), 'count')} with no length" if given else "Each count"
        text = f"{which} is taken as {settings.minutes_counted or _USUAL_MINUTES:g} minutes {whole}."
        assumed = warning(text, "Set “Minutes counted” to confirm it, or add a column of minutes.")
        messages.append(note(text) if settings.minutes_counted else assumed)
    return messages


def _slot(row: Row, settings: PeriodSettings) -> tuple[Any, ...]:
    """Shift and period in the order of the clock, so that 10 comes after 9, and 7:05 is the same hour as 7:00."""
    texts = (row["shift"] or "", row["period"])
    shift, label = ((tuple(map(int, re.findall(r"\d+", text))), text) for text in texts)
    clock = _CLOCK.match(row["period"].lower())
    if clock and (clock[2] or clock[3]):
        hour = int(clock[1]) % 12 + 12 * (clock[3] == "p") if clock[3] else int(clock[1])
        label = (int((60 * hour + int(clock[2] or 0)) // settings.period_minutes),), ""
    return shift, label


def _pattern(counts: Array, fractions: Array, settings: PeriodSettings) -> Array:
    """The share of a day's fish in each period."""
    whole = ~np.isnan(counts).any(axis=1)
    full = np.zeros(counts.shape[1])
    if settings.daily_pattern and np.abs(counts[whole]).sum() >= _LEAST_FISH_FOR_A_PATTERN:
        full = np.abs(counts / fractions)[whole].sum(axis=0) * fractions[whole].mean()  # as if all were of one length
    return (full + 1) / (full + 1).sum()  # the 1 keeps a quiet period from having no weight at all


def _one_day(
    rows: list[Row], counts: Array, fractions: Array, weights: Array, settings: PeriodSettings
) -> dict[str, Any]:
    """`fractions` are the shares of their periods that the counts lasted."""
    seen = ~np.isnan(counts)
    day = {
        "site": rows[0]["site"],
        "date": rows[0]["date"],
        "periods": seen.sum(),
        "seen": counts[seen].sum() if seen.any() else None,
    }
    if seen.mean() < settings.least_counted:
        return day
    passage, share = (counts / fractions)[seen], float(weights[seen].sum())
    kernel, divisor = _DIFFERENCES[settings.differences if seen.sum() >= 5 else "first"]
    se = None
    if seen.sum() >= 2:
        variance = float(np.mean(np.convolve(passage, kernel, "valid") ** 2)) / divisor
        se = math.sqrt(max(1 - share * fractions[seen].mean(), 0) * seen.sum() * variance) / share
    expansion = f"{1 / fractions[seen][0]:g}" if np.ptp(fractions[seen]) == 0 else "each one's period over its minutes"
    working = f"{fish(day['seen'])} counted × {expansion}" + f" ÷ {share:.3f} for missed periods" * (not seen.all())
    cells = (row.cell("count") for row in rows if row["count"] is not None)
    return {**day, "count": calculated(passage.sum() / share, f"{working}.", cells), "se": se}


METHOD = Method(
    "period-expansion",
    "Expand period counts",
    "Daily passage and its variance from tower or sonar counts of part of each hour.",
    Stage.EXPANSION,
    expand,
    PeriodSettings,
    (Input("periods", "Period counts", (PERIOD_COUNTS,), many=True),),
    {"daily": DAILY_COUNTS},
    question="How many fish passed each day, from counts of part of each hour?",
    account="Counts of part of each period were expanded to daily passage. The variance was estimated from "
    "differences between counts, as suits a systematic sample.",
    citations=(),
)
