"""Things in an annual table that look like data and are not."""

import re
import statistics
from datetime import date

from analysis.core.origins import Traced
from analysis.core.words import listed, spans
from analysis.importing.cells.vocabulary import UNKNOWN, words_of
from analysis.importing.meaning.series import Frame, Series, is_bare, noted
from analysis.importing.meaning.tidying import adds_up, mostly
from analysis.importing.tables.age_sets import AgeSet, Nature
from analysis.salmon.ages import total_age

_RETURNS = {"recruits": "the offspring of that year's spawners", "run": "that year's escapement plus harvest"}


def settle_return(frame: Frame, ages: Nature | None) -> None:
    """“Return” is a brood's recruits to some and a year's run to others."""
    for series in frame.having("return"):
        series.role = _meaning_of_return(frame, series, ages)


def _meaning_of_return(frame: Frame, series: Series, ages: Nature | None) -> str:
    if ages:
        return "recruits" if ages == "brood" else "run"
    spawners, harvests = frame.first("escapement", "count"), frame.having("harvest")
    if spawners and harvests and any(mostly(adds_up(series, [spawners, *h])) for h in (harvests, harvests[-1:])):
        return "run"
    if frame.first("recruits") or not spawners:
        return "run" if frame.first("year") else "recruits"
    if series.filled < spawners.filled / 2 and not is_bare(series) and not frame.first("brood_year"):
        options = {UNKNOWN: "something else", **_RETURNS}
        return frame.findings.ask("return", f"What is “{series.heading.own}”?", options, UNKNOWN)
    pairs = list(zip(spawners.numbers, series.numbers, strict=True))
    waiting = len(pairs) > 2 and all(s and not r for s, r in pairs[-2:])
    short = sum(r < 0.95 * s for s, r in pairs if s and r)  # a run is never below its own escapement
    if frame.first("brood_year") or waiting or short > 1 or re.search("brood|recruit", frame.context):
        return "recruits"
    return frame.findings.ask("return", f"What is “{series.heading.own}”?", _RETURNS, "run" if harvests else "recruits")


def zeros_for_unknown(
    frame: Frame, spawners: Series | None, counts: list[Series], recruits: Series | None, ages: AgeSet | None
) -> None:
    year = frame.first("year", "brood_year")
    assert year
    offspring = ages.sums if ages else recruits.numbers if recruits else []
    if spawners and any(s == 0 and r for s, r in zip(spawners.numbers, offspring, strict=False)):
        years = _blank_zeros(spawners, year)
        frame.findings.warn(f"The escapements of {spans(years)} were recorded as zero, and were treated as missing.")
    # A true zero has small counts for company.
    columns = [*filter(None, [spawners, None if ages else recruits]), *counts]
    suspect = [s for s in columns if 0 in s.numbers and min(filter(None, s.numbers), default=0) >= 100]
    if suspect and not frame.first("site", "stock"):
        cells = listed((e.origin.cell for s in suspect for e in s.entries if e.value == 0 and e.origin), most=5)
        options = {"none": "no fish", "unknown": "not counted"}
        if frame.findings.ask("zeros", f"What does the 0 in {cells} mean?", options, "none") == "unknown":
            for series in suspect:
                _blank_zeros(series, year)


def _blank_zeros(series: Series, year: Series) -> list[int]:
    years = [int(y) for y, number in zip(year.numbers, series.numbers, strict=True) if number == 0 and y]
    series.entries = [noted(e, None, "Its 0 was read as unknown.") if e.value == 0 else e for e in series.entries]
    return years


def blanks_for_none(frame: Frame, ages: AgeSet, year: Series) -> None:
    """Some brood tables leave a rare age blank when none came back, which would make most broods unfinished."""
    returned = {
        (index, number): y + (total_age(series.role) or 0)
        for number, series in enumerate(ages.columns)
        for index, y in enumerate(year.numbers)
        if y and series.filled
    }
    seen = {when for (index, number), when in returned.items() if ages.columns[number].entries[index].value}
    # Rare ages are often filled in ahead of their return, so the commonest age says which runs have been seen.
    main = max(range(len(ages.columns)), key=lambda number: sum(filter(None, ages.columns[number].numbers)))
    mains = [when for (index, at), when in returned.items() if at == main and ages.columns[at].entries[index].value]
    seen = {when for when in seen if when <= max(mains, default=0) + 1}
    known = [total is not None for total in ages.sums]
    gaps = [
        (index, ages.columns[number])
        for (index, number), when in returned.items()
        if _is_blank(ages.columns[number].entries[index])
        and known[index]
        and min(seen, default=0) < when < max(seen, default=0)
        and when in seen
    ]
    if not gaps or frame.first("site", "stock"):
        return
    cells = listed((origin.cell for index, series in gaps if (origin := series.entries[index].origin)), most=4)
    options = {"unknown": "not known, which leaves the brood incomplete", "none": "no fish of that age came back"}
    text = f"Other ages came back in those years, so what does the blank in {cells} mean?"
    if frame.findings.ask("blanks", text, options, "unknown") == "none":
        for index, series in gaps:
            series.entries[index] = noted(series.entries[index], 0.0, "Its blank was confirmed as no fish.")


def _is_blank(entry: Traced) -> bool:
    """An error in the cell says already that the number is not known."""
    return entry.value is None and not (entry.origin and entry.origin.note.startswith("The cell holds"))


def unfinished_broods(frame: Frame, year: Series, spawners: Series | None, recruits: Series | None) -> None:
    """With no ages to check, recruits that fall away at the end are likely to be only the first ages back."""
    if not (spawners and recruits) or frame.first("site", "stock"):
        return
    rows = zip(year.numbers, spawners.numbers, recruits.numbers, strict=True)
    ratios = sorted((int(y), r / s) for y, s, r in rows if y and s and r)
    if len(ratios) < 8:
        return
    earlier = [ratio for _, ratio in ratios[:-3]]
    floor = min(min(earlier) / 2, statistics.median(earlier) / 4)
    first = next((y for n, (y, _) in enumerate(ratios[-3:], -3) if all(r < floor for _, r in ratios[n:])), None)
    doubted = [y for y, _ in ratios if (first and y >= first) or y > date.today().year - 2]
    if doubted:
        options = {"finished": "yes, use them", "unfinished": "no, leave their recruits blank"}
        text = f"Broods {spans(doubted)} have very few recruits or are very recent. Have all their ages come back?"
        if frame.findings.ask("broods", text, options, "finished") == "unfinished":
            pairs = zip(year.numbers, recruits.entries, strict=True)
            recruits.entries = [noted(e, None, "The brood is incomplete.") if y in doubted else e for y, e in pairs]


def parents_by_return_year(frame: Frame, year: Series, spawners: Series | None) -> None:
    """“Return year, Parent escapement, Return” pairs the right numbers under the offspring's year."""
    by_return = year.role == "year" and re.search("return|run", words_of(year.heading.own))
    if by_return and spawners and re.search("parent|brood", words_of(spawners.heading.own)):
        options = {str(lag): f"{lag} years" for lag in range(2, 7)}
        lag = int(frame.findings.ask("lag", "How long before each return did its parents spawn?", options, None))
        year.entries = [
            noted(e, e.value - lag, f"Less {lag} years.") if isinstance(e.value, int) else e for e in year.entries
        ]


def ocean_ages(frame: Frame, sets: list[AgeSet]) -> None:
    """Years at sea are not total ages, and fish would be given to the wrong brood."""
    for ages in sets:
        if re.search(r"\b(ocean|salt|salts|marine|sea)\b", ages.words) and not any("." in s.role for s in ages.columns):
            options = {str(winters): f"{winters}, as in age {winters}.2" for winters in range(4)}
            fresh = frame.findings.ask(
                "freshwater", "These are ocean ages. How many winters did the fish spend in fresh water?", options, None
            )
            for series in ages.columns:
                series.role = f"age_{fresh}.{series.role[4]}"


def missing_shares(frame: Frame, samples: list[AgeSet]) -> None:
    for ages in samples:
        sums = [total for total in ages.sums if total]
        if sums and not ages.are_shares and max(sums) < 1.001 and min(sums) < 1:
            text = f"The shares at age usually add to only {statistics.median(sums):.0%}."
            frame.findings.warn(f"{text} A column of ages may not have been recognized.")


def goes_by_brood(frame: Frame, samples: list[AgeSet]) -> bool:
    """Beside a brood year, a catch and its ages may be of that year's run or of the brood's offspring.

    Those of a brood cannot be made into a year's run, so they are then set aside.
    """
    year, catches = frame.first("brood_year"), [own for own in frame.having("harvest") if any(own.numbers)]
    if not (year and catches and samples) or frame.first("year", "run") or "spawn" in words_of(year.heading.own):
        return False
    options = {"return": "the fish that came back in that year", "brood": "the offspring of that year's spawners"}
    text = f"Each row is a “{year.heading.own}”. Whose are its catch and its ages?"
    if frame.findings.ask("catch-year", text, options, "return") == "return":
        return False
    for series in (*catches, *(own for ages in samples for own in ages.columns)):
        frame.drop(series, "it goes by brood, and so gives no year's run")
    return True


def forecast_year(frame: Frame, stated: Series | None) -> None:
    """ForecastR's files name the year to be forecast, and may hold later runs all the same."""
    year, wanted = frame.first("year"), [own for own in stated.values if own is not None] if stated else []
    last = max(filter(None, year.numbers), default=0) if year else 0
    if stated and wanted and isinstance(wanted[0], float) and wanted[0] <= last:
        text = f"{stated.heading.own} is {wanted[0]:.0f}, but the rows go on to {last:.0f}, so the next forecast is of"
        frame.findings.warn(f"{text} {last + 1:.0f}. For {wanted[0]:.0f}, set the forecast's year.")
