from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.core import fields
from analysis.core.ticks import ticks
from analysis.core.units import Unit, coerce, exact, read_number, show
from analysis.core.words import slug, spans
from analysis.salmon.ages import total_age


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (12838.98, Unit.FISH, "12,839"),
        (-0.2, Unit.FISH, "0"),
        (1995, Unit.YEAR, "1995"),
        (0.4115, Unit.PERCENT, "41.1%"),
        (3.20533e-5, Unit.COEFFICIENT, "3.205 × 10⁻⁵"),
        (None, Unit.FISH, "–"),
        (date(1993, 7, 3), Unit.DATE, "3 Jul 1993"),
    ],
)
def test_show(value, unit, text):
    assert show(value, unit) == text


@pytest.mark.parametrize("text", ["1,23", "0,500", "12,3456", "nan", "inf", "1e999", "1_000", "", ".", "-", "12 fish"])
def test_what_is_not_plainly_a_number_is_not_read_as_one(text):
    assert read_number(text) is None


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_exact_text_reads_back(number):
    assert coerce(exact(number), Unit.FISH) == number


@pytest.mark.parametrize("blank", [None, "", "  ", float("nan")])
def test_blank_is_never_zero(blank):
    assert coerce(blank, Unit.FISH) is None


@given(st.sets(st.integers(1900, 2100)))
def test_years_read_back(years):
    assert fields.Wholes().read(spans(years)) == tuple(sorted(years))


@given(st.text())
def test_a_slug_is_safe_in_a_file_name(text):
    assert slug(text).replace("-", "").isalnum()
    assert slug(text).isascii()


def test_total_ages():
    assert [total_age(name) for name in ("age_4", "age_1.3", "age_0.2", "age_3-4")] == [4, 5, 3, None]


@given(st.floats(-1e9, 1e9), st.floats(1e-3, 1e9), st.sampled_from([Unit.FISH, Unit.RATIO, Unit.PERCENT]))
def test_tick_labels_are_distinct_and_have_no_exponent(low, width, unit):
    labels = [label for _, label in ticks(low, low + width, unit, 8)]
    assert len(set(labels)) == len(labels) <= 8
    assert "e" not in "".join(labels)


def test_years_on_an_axis_have_no_comma():
    assert ticks(1999.5, 2002.2, Unit.YEAR, 10) == [(2000, "2000"), (2001, "2001"), (2002, "2002")]


def test_a_typed_date_is_taken_only_if_it_can_mean_one_day():
    typed = [coerce(text, Unit.DATE) for text in ("7/20/1971", "20/7/1971", "7/8/1971")]
    assert typed == [date(1971, 7, 20), date(1971, 7, 20), "7/8/1971"]
