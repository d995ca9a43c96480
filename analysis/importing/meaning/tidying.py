"""What any frame needs before it becomes a table: names filled down, units applied, totals checked."""

import re
from collections import Counter

from analysis.core.units import fish
from analysis.core.words import listed
from analysis.importing.cells.values import is_number, read_value
from analysis.importing.cells.vocabulary import KEYS, UNKNOWN, YEARS, scale_for, scale_in
from analysis.importing.meaning.series import NAMES, Frame, Series, noted

_LARGEST_LIKELY, _LARGEST_EVER, _SMALL_NUMBERS = 150e6, 1e9, 5000
_UNIT_NAMES = {1: "single fish", 100: "hundreds", 1000: "thousands", 1_000_000: "millions"}


def settle_names(frame: Frame) -> None:
    """Choose among the columns of names, and fill down names that are written once."""
    for role in ("site", "stock"):  # a name is better than a number
        if any(_worded(series) for series in frame.having(role)):
            for series in frame.having(role):
                series.role = role if _worded(series) or series.chosen else UNKNOWN
    if (sex := frame.first("sex")) and not frame.first("event", "source") and frame.ages:
        sex.role, sex.entries = (
            "source",
            [entry if entry.value else entry._replace(value="unknown sex") for entry in sex.entries],
        )
    sites = sorted(frame.having("site"), key=lambda series: (not series.chosen, -len(set(series.values))))
    for other in sites[1:]:
        other.role = UNKNOWN if frame.first("group") else "group"
    named = frame.first(*NAMES, "age", "date", "week")
    for series in frame.having(*NAMES, *(YEARS if named else ())):
        written = [value for value in series.values if value is not None]
        once_each = len(set(written)) == len(written) <= len(series.values) / 2
        # A blank stock beside a fishery means a mixed catch, and one stock among blanks may be an exception.
        meant_blank = series.role == "stock" and frame.first("fishery")
        if written and once_each and series.values[0] is not None and not meant_blank:
            _fill_down(series)
            frame.findings.note(
                f"{series.heading.text or 'The year'} is written once for each group of rows, and was filled down."
            )


def settle_spellings(frame: Frame) -> None:
    """Names that differ only in their capitals or spaces are one name, spelt as it most often is."""
    for series in frame.having("stock", "site", "fishery"):
        usual: dict[str, str] = {}
        names = [name for name, _ in Counter(series.values).most_common() if isinstance(name, str)]
        spelt = {name: usual.setdefault(" ".join(name.casefold().split()), name) for name in names}
        if odd := [f"“{name}” as “{spelt[name]}”" for name in names if name != spelt[name]]:
            series.entries = series.entries.with_values([spelt.get(name, name) for name in series.values])
            frame.findings.note(f"Names that differ only in capitals or spaces were read as one: {listed(odd)}.")


def _worded(series: Series) -> bool:
    return any(isinstance(value, str) and re.search(r"[^\W\d]{3}", value) for value in set(series.values))


def _fill_down(series: Series) -> None:
    for index in range(1, len(series.entries)):
        if series.entries[index].value is None:
            series.entries[index] = series.entries[index - 1]


def apply_units(frame: Frame, columns: list[Series], doubt: bool = True) -> None:
    """Turn thousands and millions into single fish. The unit may be in a heading, a title or a footnote."""
    lines = [*frame.titles, *(line for line in frame.footnotes if _about_units(line))]
    around = max(map(scale_in, lines), default=1)
    unstated = [series for series in columns if scale_in(series.heading.whole) == 1]
    # A share of a mixed catch may well be a few fish and a fraction, unless the table has nothing else.
    main = [series for series in unstated if series.role != "harvest" or len(columns) == 1]
    if doubt and around == 1 and any(map(_looks_scaled, main)):
        text = "The numbers are small and have decimals. Are they single fish?"
        options = {name.split()[-1]: name for name in _UNIT_NAMES.values()}
        frame.findings.ask("unit", text, options, "fish")
    if answer := frame.findings.answer_to("unit"):  # which holds for every number of fish in the table
        lines.append(f"in {answer}")
    for series in columns:
        own = scale_in(series.heading.whole)
        single = re.search(r"\((numbers? of )?fish\)", series.heading.whole.lower())
        scale = own if own > 1 or single else max(scale_for(series.role, line) for line in lines)
        scale = _checked_scale(frame, series, scale, stated=own > 1 or any(scale_in(line) > 1 for line in lines[1:]))
        if scale > 1:
            unit = _UNIT_NAMES.get(scale, f"units of {scale:,}")
            series.entries = [
                noted(entry, float(f"{entry.value * scale:.15g}"), f"It is in {unit}.")
                if isinstance(entry.value, float)
                else entry
                for entry in series.entries
            ]
            frame.findings.note(f"Numbers given in {unit} were multiplied into single fish.")


def _checked_scale(frame: Frame, series: Series, scale: int, stated: bool) -> int:
    """A unit needs more than a word: not just the sheet's name, and not numbers that are plainly single fish."""
    if scale == 1 or not any(series.numbers):
        return scale
    grid = frame.block.grid
    if any(grid.position(row, series.heading.column) in grid.sheet.shown_divided for row in frame.rows[:50]):
        frame.findings.note("The cells only show their numbers in thousands or millions. They hold single fish.")
        return 1
    largest = scale * max(filter(None, series.numbers))
    if stated and largest <= _LARGEST_LIKELY:
        return scale
    unit = _UNIT_NAMES.get(scale, f"units of {scale:,}")
    options = {"stated": f"in {unit}", "fish": "single fish"}
    text = (
        f"The words say {unit}, but {'that would be a very large run' if stated else 'only in a name'}. Which is right?"
    )
    likely = largest <= _LARGEST_EVER if stated else largest / scale < _SMALL_NUMBERS
    answer = frame.findings.ask("scale-of-numbers", text, options, "stated" if likely else "fish")
    return scale if answer == "stated" else 1


def _about_units(line: str) -> bool:
    return bool(
        re.search(r"\b(are|is|numbers|values|units?|all)\b.{0,25}\bin (thousands|millions|1,?000)", line.lower())
    )


def _looks_scaled(series: Series) -> bool:
    numbers = [number for number in series.numbers if number]
    fractions = sum(not float(number).is_integer() for number in numbers)
    main = series.role in ("escapement", "run", "count", "recruits", "return", "harvest")
    return main and len(numbers) >= 3 and max(numbers) < 1000 and fractions > len(numbers) / 2


def check_total_rows(frame: Frame) -> None:
    """A Total row that disagrees means a row was missed here, or added there without the sum being extended."""
    if len(frame.totals) != 1:  # several are subtotals
        return
    grid, wrong = frame.block.grid, []
    for series in frame.series:
        given = read_value(grid.get(frame.totals[0], series.heading.column), frame.decimal_comma).value
        numbers = [number for number in series.numbers if number is not None]
        if isinstance(given, float) and series.role not in KEYS and not _agree(sum(numbers), given, len(numbers)):
            address = grid.address(frame.totals[0], series.heading.column)
            wrong.append(f"{address} is {fish(given)} but its column adds to {fish(sum(numbers))}")
    if wrong:
        frame.findings.warn(
            f"The Total row disagrees with the rows above: {listed(wrong, most=3)}. The rows were used."
        )


def adds_up(total: Series, parts: list[Series]) -> list[bool | None]:
    """For each row, whether the total is the sum of the parts; None where there is nothing to compare."""
    rows = zip(total.numbers, zip(*(part.numbers for part in parts), strict=True), strict=True)
    return [
        _agree(sum(filter(None, numbers)), given, len(parts))
        if given is not None and any(map(is_number, numbers))
        else None
        for given, numbers in rows
    ]


def mostly(checks: list[bool | None]) -> bool:
    return checks.count(True) > 2 * checks.count(False)


def check_total_column(frame: Frame, total: Series, parts: list[Series], used: str = "parts") -> None:
    checks = adds_up(total, parts)
    if cells := [e.origin.cell for e, fine in zip(total.entries, checks, strict=True) if fine is False and e.origin]:
        verb = "was" if used == "total" else "were"
        frame.findings.warn(
            f"{total.heading.own} is not the sum of its parts in {listed(cells, most=5)}. The {used} {verb} used."
        )


def _agree(total: float, given: float, terms: int) -> bool:
    """Each rounded term can be half a unit out, which matters only for whole fish."""
    return abs(total - given) <= 0.001 * abs(given) + (terms / 2 if abs(given) > 10 * terms else 0.02)
