"""A row for each fish that was sampled, tallied into ages by year."""

import re
from collections import Counter
from datetime import date
from statistics import median
from typing import Any, NamedTuple

from analysis.core.origins import Traced
from analysis.core.table import Table
from analysis.core.units import NO_YEAR
from analysis.core.words import counted, listed
from analysis.importing.cells.age_headings import AgeHeading, read_age_heading
from analysis.importing.cells.vocabulary import (
    MEASURES,
    YEARS,
    is_whole_heading,
    names_a_water,
    text_of,
    words_of,
)
from analysis.importing.meaning.row_dates import date_source, read_dates, year_of_table
from analysis.importing.meaning.series import Frame, Series, headings_of, noted
from analysis.importing.tables.assembly import Filling, joined, tabled
from analysis.salmon.ages import age_label, in_age_order, total_age
from analysis.salmon.kinds import AGES, FISH_RECORDS

_LEAST_FISH, _NEARLY_ALL, _OLDEST = 8, 0.9, 10
_LENGTH, _SHORTEST_MM = r"length|me[ht]?fl?|meh|pohl?|snf|fl", 130
_UNITS = {"mm": "millimeters", "cm": "centimeters", "in": "inches"}
_MOST_FRESH_YEARS = 2
"""A fish that spent longer than this in fresh water, and no winter at sea, is more likely a code."""
_LONE_DIGITS = {
    "codes": "codes for scales that could not be read",
    "total": "total ages",
    "european": "European ages with no winter at sea, such as 3.0",
}
_NOTATIONS = {
    "european": "European, in which 2.2 or 22 is a five-year-old",
    "gilbert-rich": "Gilbert-Rich, in which 32 is a three-year-old",
}


class _Ages(NamedTuple):
    columns: list[Series]
    names: list[str | None]
    """Each fish's age as a column's name; None if it was not aged."""

    @property
    def aged(self) -> int:
        return len(self.names) - self.names.count(None)


def fish_tables(frame: Frame, as_records: bool) -> list[Table]:
    """Nothing unless each row is one fish. With `as_records`, the user has said so, and the rows come first."""
    if frame.length < _LEAST_FISH * (not as_records) or frame.ages or frame.first("event") or _has_amounts(frame):
        return []
    readings = [own for own in (_paired(frame), *(_single(frame, s) for s in _age_columns(frame))) if own and own.aged]
    if not readings or not (as_records or _looks_individual(frame)):
        return []
    ages = max(readings, key=lambda own: (own.aged, any("." in name for name in own.names if name)))
    dates, years = _dates_and_years(frame)
    if not any(years) and _by_word(frame, "sex") and (year := year_of_table(frame, "fish")) != NO_YEAR:
        years = [year] * frame.length
    if not any(years) or (not as_records and len(set(zip(years, ages.names, strict=True))) > 0.7 * frame.length):
        return []
    _report_unaged(frame, ages)
    stocks = _stocks(frame)
    for series in ages.columns:
        series.role = "age"
    records = []
    if as_records or (dates and len(set(dates.values)) > len(set(years))):  # dated fish can be weighted by the run
        column = ages.columns[0]
        codes = [
            None if name else text_of(raw) or None for raw, name in zip(frame.raw(column), ages.names, strict=True)
        ]
        columns: dict[str, Filling] = {"year": years, "date": dates, "stock": stocks, "sex": _by_word(frame, "sex")}
        columns["age"] = column.entries.with_values([name and age_label(name) for name in ages.names])
        columns |= {
            "length": _in_millimeters(frame),
            "code": codes if any(codes) and len(ages.columns) == 1 else None,
        }
        records.append(tabled(FISH_RECORDS, columns))
    tally = _tally(frame, ages, years, stocks)
    kept = (*YEARS, "date", *["stock"] * bool(records))
    measured = [_by_word(frame, word) for word in ("sex", "length") if records]
    for series in [own for own in frame.series if own not in (*ages.columns, *measured) and own.role not in kept]:
        frame.drop(series, "the tally of ages does not need it")
    return [*records, tally] if as_records else [tally, *records]


def _has_amounts(frame: Frame) -> bool:
    """A column that is plainly a number of fish makes each row a group of them."""
    amounts = frame.having(*MEASURES, "generic", "sample_size", "proportion")
    return any(any(own.numbers) and is_whole_heading(own.heading.text) for own in amounts)


def _by_word(frame: Frame, word: str) -> Series | None:
    spelt = _LENGTH if word == "length" else word
    named = (own for own in frame.series if own.filled and re.search(rf"\b({spelt})\b", words_of(own.heading.own)))
    return frame.first(word) or next(named, None)


def _in_millimeters(frame: Frame) -> Filling:
    if (lengths := _by_word(frame, "length")) is None:
        return None
    stated = re.search(r"\b(mm|cm|in|inch(es)?)\b(?! ?(mm|cm))", lengths.heading.own.lower())
    unit, known = stated[0][:2] if stated else "", [own for own in lengths.numbers if own]
    if not unit and known and median(known) < _SHORTEST_MM:
        unit = frame.findings.ask("length-unit", f"What is the unit of “{lengths.heading.own}”?", _UNITS, "cm")
    if unit in ("", "mm"):
        return lengths
    frame.findings.note(f"The lengths were turned from {_UNITS[unit]} into millimeters.")
    times = {"cm": 10, "in": 25.4}[unit]
    return lengths.entries.with_values([own * times if isinstance(own, float) else own for own in lengths.values])


def _looks_individual(frame: Frame) -> bool:
    if any(words_of(own.heading.own) == "redd id" for own in frame.series):  # redds too have ages and lengths
        return False
    numbers = [own for own in frame.series if any(own.numbers) and own.role not in YEARS]
    return bool(_by_word(frame, "length") or _by_word(frame, "sex")) or set(numbers) <= set(_age_columns(frame))


def _age_columns(frame: Frame) -> list[Series]:
    if chosen := [own for own in frame.having("age") if own.chosen]:
        return chosen
    named = (
        own
        for own in frame.series
        if re.search(r"\bage\b", words := words_of(own.heading.own))
        and not re.search(r"\b(err(or)?|fresh\w*|fw|salt\w*|sw|ocean|marine|part(ial)?)\b", words)
    )
    return [own for own in dict.fromkeys([*frame.having("age"), *named]) if own.filled]


def _paired(frame: Frame) -> _Ages | None:
    fresh, ocean = frame.first("freshwater_age"), frame.first("ocean_age")
    if not (fresh and ocean) or any(own.chosen for own in frame.having("age")):
        return None
    pairs = (f"{text_of(f)}.{text_of(o)}" for f, o in zip(frame.raw(fresh), frame.raw(ocean), strict=True))
    return _Ages(
        [fresh, ocean], [_possible(f"age_{pair}") if re.fullmatch(r"\d\.\d", pair) else None for pair in pairs]
    )


def _single(frame: Frame, series: Series) -> _Ages:
    texts = list(map(text_of, frame.raw(series)))
    read = {
        text: age for text in set(texts) if (age := read_age_heading(text)) and re.fullmatch(r"[\d.,_() ₀-₉]+", text)
    }
    fish = Counter(text for text in texts if text in read)
    pairs = {text: age for text, age in read.items() if age.second is not None}
    mostly_pairs = sum(fish[text] for text in pairs) >= fish.total() / 2 > 0
    gilbert_rich = mostly_pairs and _is_gilbert_rich(frame, series, pairs, fish)
    points = any(age.between in (".", ",") for age in pairs.values())
    names = {text: _name(age, mostly_pairs, gilbert_rich, points) for text, age in read.items()}
    lone = sorted(text for text, age in read.items() if age.second is None)
    if mostly_pairs and points and any(read[text].first > _MOST_FRESH_YEARS for text in lone):
        asked = f"Among the European ages in “{series.heading.own}”, what are {listed(lone)}?"
        if (answer := frame.findings.ask("lone-digits", asked, _LONE_DIGITS, "codes")) != "european":
            names |= {text: _possible(f"age_{read[text].first}") if answer == "total" else None for text in lone}
    return _Ages([series], [names.get(text) for text in texts])


def _is_gilbert_rich(frame: Frame, series: Series, pairs: dict[str, AgeHeading], fish: Counter[str]) -> bool:
    """Its first digit is the total age and so is never the smaller. No European age starts above 4, or seldom 3."""
    words, total = words_of(series.heading.own), sum(fish[text] for text in pairs)
    if re.search(r"gilbert|\bgr\b|\bg r\b", words) or "euro" in words:
        return "euro" not in words
    fitting = sum(fish[text] for text, age in pairs.items() if age.first >= max(age.second or 0, 2) and age.second)
    if fitting < _NEARLY_ALL * total:
        return False
    if any(age.first >= 5 or age.between in ("(", "sub") for age in pairs.values()):
        return True
    likely = "european" if any(age.between == "." for age in pairs.values()) else "gilbert-rich"
    return (
        frame.findings.ask("notation", f"In which notation is “{series.heading.own}”?", _NOTATIONS, likely)
        != "european"
    )


def _name(age: AgeHeading, among_pairs: bool, gilbert_rich: bool, points: bool) -> str | None:
    if age.second is None:  # among European ages, a spreadsheet shows 1.0 as 1, and 03 as 3
        european = f"age_{age.first}.0" if points else f"age_0.{age.first}"
        return None if gilbert_rich else _possible(european if among_pairs else f"age_{age.first}")
    if gilbert_rich:
        return _possible(f"age_{age.second - 1}.{age.first - age.second}") if age.first >= age.second >= 1 else None
    return _possible(f"age_{age.first}.{age.second}") if among_pairs else None


def _possible(name: str) -> str | None:
    return name if 1 <= (total_age(name) or 0) <= _OLDEST and name != "age_0.0" else None


def _dates_and_years(frame: Frame) -> tuple[Series | None, list[int | None]]:
    year, source = frame.first("year"), date_source(frame)
    if source:
        source.entries = read_dates(frame, source)
    dated = [day.year if isinstance(day, date) else None for day in source.values] if source else [None] * frame.length
    stated = [value if isinstance(value, int) else None for value in year.values] if year else dated
    return source, [own or other for own, other in zip(stated, dated, strict=True)]


def _report_unaged(frame: Frame, ages: _Ages) -> None:
    column = ages.columns[0]
    codes = Counter(text_of(raw) for raw, name in zip(frame.raw(column), ages.names, strict=True) if name is None)
    marked = listed((code for code, _ in codes.most_common() if code), most=6) if len(ages.columns) == 1 else ""
    text = f"Each row is one fish. Of {frame.length:,}, {ages.aged:,} have an age in {headings_of(ages.columns)}"
    frame.findings.note(f"{text}{f'; others are marked {marked}' * bool(marked)}.")
    if impossible := [code for code in codes if re.fullmatch(r"\d\.?\d", code) and len(ages.columns) == 1]:
        fish = sum(codes[code] for code in impossible)
        frame.findings.warn(f"{listed(impossible)} cannot be an age here, so {fish:,} fish counted as not aged.")


def _stocks(frame: Frame) -> list[Any] | None:
    """Streams and species are kept apart. Places within one stream, such as a beach and a trap, are pooled."""
    place = None
    for series in frame.having("stock", "site"):
        names = [text_of(value) for value in set(series.values) - {None}]
        streams = re.search(r"\b(stream|river|creek|system|tributary|stock|population)\b", words_of(series.heading.own))
        if series.chosen or (names and (streams or all(map(names_a_water, names)))):
            place = place or series
        elif len(names) > 1:
            frame.findings.note(f"Fish from each {series.heading.own} were pooled: {listed(sorted(names), most=5)}.")
    species = next((own for own in frame.having("species") if len(set(own.values) - {None}) > 1), None)
    names_of_fish = joined(place, species)
    return None if names_of_fish is None else [text_of(value) or None for value in names_of_fish.values]


def _tally(frame: Frame, ages: _Ages, years: list[int | None], stocks: list[Any] | None) -> Table:
    import pandas as pd  # a third of a second that most imports do not need

    fish = pd.DataFrame({"stock": stocks or "", "year": years, "age": ages.names, "row": range(frame.length)})
    if undated := int((fish["age"].notna() & fish["year"].isna()).sum()):
        frame.findings.warn(f"{counted(undated, 'row')} with an age but no year or date could not be tallied.")
    fish = fish.dropna(subset=["year", "age"]).fillna({"stock": ""})
    names, rows = in_age_order(set(fish["age"])), []
    for (stock, year), own in fish.groupby(["stock", "year"]):
        counts, firsts = own["age"].value_counts().to_dict(), own.groupby("age")["row"].first().to_dict()
        row: dict[str, Any] = {"year": year, "stock": stock, "sample_size": len(own)}
        for name in names:
            first = ages.columns[0].entries[firsts[name]] if name in firsts else Traced(None, None)
            row[name] = noted(
                first, counts.get(name, 0), f"The first of {counted(counts.get(name, 0), 'row')} of this age."
            )
        rows.append(row)
    return Table.build(AGES.pick("year", *["stock"] * bool(stocks), "sample_size", *names), rows, AGES)
