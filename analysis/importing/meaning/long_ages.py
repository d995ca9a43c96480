"""Tables with a row for each year and age, as ForecastR has, turned into a column for each age."""

from dataclasses import replace

from analysis.core.origins import Traced
from analysis.core.words import counted, listed
from analysis.importing.cells.age_headings import age_columns, read_age_heading
from analysis.importing.cells.vocabulary import DERIVED, MEASURES, UNKNOWN, YEARS, text_of, words_of
from analysis.importing.meaning.column_checks import added
from analysis.importing.meaning.keys import distinct_rows
from analysis.importing.meaning.series import NAMES, Frame, Series, noted
from analysis.salmon.ages import in_age_order, total_age


def widen_ages(frame: Frame, as_broods: bool) -> Frame:
    labels = _age_labels(frame)
    numeric = [series for series in frame.series if any(number is not None for number in series.numbers)]
    order = ("return", "recruits", "run", "generic", "count", "proportion", DERIVED, *MEASURES, UNKNOWN, "sample_size")
    amount = next((series for role in order for series in numeric if series.role == role), None)
    by_brood = as_broods or bool(amount and amount.role == "recruits")
    year = frame.first("brood_year", "year") if by_brood else frame.first("year", "brood_year")
    if labels is None or amount is None or year is None:
        return frame
    distinct = [label for label in dict.fromkeys(labels) if words_of(label) not in ("total", "all", "")]
    if not distinct:  # only totals, as for a stock with no ages
        amount.role = amount.role if amount.role in MEASURES else "run"
        return frame.only(series for series in frame.series if series.role != "age")
    read = [age._replace(family="age") for label in distinct if (age := read_age_heading(label))]
    names = age_columns(read) if len(read) == len(distinct) else None
    if names is None:
        frame.findings.warn(f"The ages {listed(distinct)} are not all in a notation that Fishwheel knows.")
        return frame
    ages = [dict(zip(distinct, names, strict=True)).get(label) for label in labels]
    _check_brood_years(frame, ages)
    parts = _escapement_and_catch(frame, amount)
    if parts:
        amount = added(frame, [series.copy() for series in parts], blank_is_none=False)
        amount.heading = replace(amount.heading, text="Total run", above="", span="")

    keys = [year, *frame.having(*NAMES)]
    groups: dict[tuple[object, ...], list[int]] = {}
    for index, key in enumerate(zip(*(series.values for series in keys), strict=True)):
        if ages[index]:
            groups.setdefault(key, []).append(index)
    wide = []
    for name in in_age_order(names):
        cells = [[amount.entries[index] for index in rows if ages[index] == name] for rows in groups.values()]
        if any(len(found) > 1 for found in cells):
            frame.findings.warn("Several rows share a year and an age. They were added together.")
        heading = replace(amount.heading, text=name, above="", span=amount.heading.whole, family=amount.heading.column)
        wide.append(Series(heading, name, [_summed(found) for found in cells]))
    wide += [own.copy(entries=[_summed([own.entries[at] for at in rows]) for rows in groups.values()]) for own in parts]
    others = [
        s for s in frame.series if s not in (amount, *parts) and s.role not in ("age", "freshwater_age", "ocean_age")
    ]
    for series in others:
        cells = [
            [entry for index in rows if (entry := series.entries[index]).value is not None] for rows in groups.values()
        ]
        if all(len({entry.value for entry in found}) <= 1 for found in cells):
            wide.insert(0, series.copy(entries=[found[0] if found else Traced(None, None) for found in cells]))
        elif series.role not in YEARS:
            frame.drop(series, "it differs between the ages of one year")
    return replace(frame, series=sorted(wide, key=lambda series: series.heading.column), rows=[], by_age_rows=True)


def _escapement_and_catch(frame: Frame, amount: Series) -> list[Series]:
    """Both given at each age, they add up to the run at that age."""
    parts = [own for own in frame.having("escapement", "harvest") if any(own.numbers)]
    key = frame.having(*YEARS, *NAMES)[:1] + frame.having(*NAMES)
    by_age = all(distinct_rows([*key, own]) > distinct_rows(key) for own in parts)
    return parts if amount in parts and {own.role for own in parts} == {"escapement", "harvest"} and by_age else []


def _with_fresh_age(frame: Frame, total: Series, fresh: Series) -> list[str]:
    """The freshwater age is the winters in fresh water to some, and the Gilbert-Rich subscript, one more, to others."""
    pairs = [(text_of(whole), text_of(own)) for whole, own in zip(total.values, fresh.values, strict=True)]
    digits = {own for whole, own in pairs if whole.isdecimal() and own.isdecimal()}
    options = {"subscript": "the Gilbert-Rich subscript: 2 is one winter", "winters": "the winters in fresh water"}
    likely = "winters" if "1" in digits and "3" not in digits else "subscript"
    text = f"What is “{fresh.heading.own}”?"
    less = "0" not in digits and frame.findings.ask("fresh-age", text, options, likely) == "subscript"
    return [
        f"{int(own) - less}.{int(whole) - int(own) + less - 1}" if whole.isdecimal() and own.isdecimal() else whole
        for whole, own in pairs
    ]


def _age_labels(frame: Frame) -> list[str] | None:
    fresh, ocean, age = frame.first("freshwater_age"), frame.first("ocean_age"), frame.first("age")
    if fresh and ocean:
        return [f"{text_of(f)}.{text_of(o)}".strip(".") for f, o in zip(fresh.values, ocean.values, strict=True)]
    if fresh and age and all(text_of(value).isdecimal() for value in set(age.values) - {None}):
        return _with_fresh_age(frame, age, fresh)
    return [text_of(value) for value in age.values] if age else None


def _summed(entries: list[Traced]) -> Traced:
    if len(entries) <= 1:
        return entries[0] if entries else Traced(None, None)
    if odd := next((entry for entry in entries if not isinstance(entry.value, float)), None):
        return odd
    cells = listed(entry.origin.cell for entry in entries[1:] if entry.origin)
    return noted(entries[0], sum(e.value for e in entries if isinstance(e.value, float)), f"Added to it: {cells}.")


def _check_brood_years(frame: Frame, ages: list[str | None]) -> None:
    year, brood = frame.first("year"), frame.first("brood_year")
    if year and brood:
        rows = zip(year.numbers, brood.numbers, ages, brood.entries, strict=True)
        wrong = [e.origin.cell for y, b, age, e in rows if y and b and age and e.origin and y - b != total_age(age)]
        if wrong:
            text = f"In {counted(len(wrong), 'row')} the brood year is not the run year less the age"
            frame.findings.warn(f"{text}: {listed(wrong, most=4)}. The run year and age were used.")
