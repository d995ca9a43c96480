"""Labels and numbers that mislead."""

import numpy as np
import pytest
from pytest import approx

from analysis import run_method
from tests.helpers import said

AGES = (3, 4, 5)
RNG = np.random.default_rng(4)
STRENGTH = dict(zip(range(1970, 2011), RNG.lognormal(10, 0.7, 41), strict=True))
TRUTH = {year: [round(n * share * RNG.lognormal(0, 0.1)) for share in (0.2, 0.5, 0.3)] for year, n in STRENGTH.items()}


def sheet(heading, by_return_year, first=1980, last=2005, ragged_start=False, known_to=9999, recruits=False):
    lines = [f"{heading}|Escapement|Age 3|Age 4|Age 5" + "|Recruits" * recruits]
    for year in range(first, last + 1):
        broods = [year - age * by_return_year for age in AGES]
        known = [
            brood + age <= known_to and not (ragged_start and brood < first)
            for brood, age in zip(broods, AGES, strict=True)
        ]
        cells = [TRUTH[brood][index] if known[index] else "" for index, brood in enumerate(broods)]
        lines.append("|".join(map(str, [year, 1000 + year % 7 * 300, *cells, *[sum(TRUTH[year])] * recruits])))
    return "\n".join(lines)


def recruits_of_1990(reading):
    residuals = run_method("ricker", reading.tables[:1]).tables["residuals"]
    return residuals["recruits"][residuals["brood_year"].index(1990)]


@pytest.mark.parametrize("evidence", [{"recruits": True}, {"ragged_start": True}])
def test_a_brood_table_by_return_year_is_found_out_by_its_numbers(read, evidence):
    (reading,) = read(sheet("Brood year", True, **evidence))
    assert (recruits_of_1990(reading), reading.questions) == (sum(TRUTH[1990]), [])
    assert "the numbers show ages by year of return" in said(reading, "warning")


def test_with_only_sibling_strength_to_go_on_it_asks(read):
    (reading,) = read(sheet("Brood year", True))
    assert [(question.key, question.answer) for question in reading.questions] == [("ages", "return")]
    assert recruits_of_1990(reading) == sum(TRUTH[1990])
    (told,) = read(sheet("Brood year", True), answers={"ages": "brood"})
    assert (told.tables[0].kind.name, said(told, "warning")) == ("broods", "")


@pytest.mark.parametrize(
    "layout", [{"heading": "Brood year"}, {"heading": "Year", "known_to": 2005}, {"heading": "Year", "recruits": True}]
)
def test_a_true_brood_table_passes_in_silence(read, layout):
    (reading,) = read(sheet(by_return_year=False, **layout))
    assert (recruits_of_1990(reading), reading.messages) == (sum(TRUTH[1990]), [])


def test_an_unlabelled_square_of_ages_is_a_question(read):
    (reading,) = read(sheet("Year", False))
    assert "What do the age columns of a row hold?" in said(reading, "warning")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (
            "Year|Sport|Commercial|Total harvest\n2000|100|200|300\n2001|100|200|900",
            "Total harvest is not the sum of its parts in D3",
        ),
        ("Year|Harvest\n2000|100\n2001|200\nTotal|100", "B4 is 100 but its column adds to 300"),
        ("Year|Escapement|Harvest|Run\n2000|100|200|300\n2001|100|200|900", "not the total run in 2001"),
        ("Year|Escapement|Harvest|Run\n2000|100|200|300\n2001|100|200|320", "taken for broodstock"),
        (
            "Brood year|S|Age 3|Age 4|Recruits\n2000|9|100|200|900\n2001|9|100|200|300",
            "not the sum of the ages in 2000",
        ),
        (
            "Brood year|S|Age 3|Age 4|Recruits\n2000|9|100|200|300\n2001|9|100||100",
            "broods 2001 were not used",
        ),
        ("Year|Weir\n2000|5000\n2001|0\n2002|7000", "What does the 0 in B3 mean?"),
        ("Year|Escapement\n2000|7.1\n2001|41.2\n2002|10.5", "Are they single fish?"),
        ("Year|Escapement|Return\n2000|10|30\n2001|20|50", "What is “Return”?"),
        (
            "Year|Harvest\n2000|5\n2001|#DIV/0!",
            "for 2001 could not be calculated in the source data, and were treated as missing: B3 (#DIV/0!)",
        ),
    ],
)
def test_warnings(read, text, warning):
    assert warning in said(read(text)[0], "warning")


def test_spawners_of_zero_that_had_offspring_are_unknown(read):
    (reading,) = read("Brood year|Spawners|Recruits\n2000|0|500\n2001|100|300")
    assert reading.tables[0]["spawners"] == (None, 100)
    assert "of 2000 were recorded as zero, and were treated as missing" in said(reading, "warning")


def test_recruits_that_fall_away_at_the_end_are_doubted(read):
    text = "Brood year|Spawners|Recruits\n" + "\n".join(
        f"{1990 + n}|100|{300 + n if n < 10 else 12}" for n in range(12)
    )
    assert "Broods 2000–2001 have very few recruits" in said(read(text)[0], "warning")
    assert read(text, answers={"broods": "unfinished"})[0].tables[0]["recruits"][-3:] == (309, None, None)


def test_a_blank_rare_age_is_zero_only_if_the_user_says_so(read):
    text = "Brood year|S|Age 3|Age 4\n2000|9|5|60\n2001|9||70\n2002|9|6|80\n2003|9|7|"
    assert read(text)[0].tables[0]["age_3"][1] is None
    assert read(text, answers={"blanks": "none"})[0].tables[0]["age_4"] == (60, 70, 80, None)
    assert read(text, answers={"blanks": "none"})[0].tables[0]["age_3"][1] == 0


def test_three_decimals_may_be_thousands(read):
    text = "Year|Harvest\n2000|1.234\n2001|950"
    assert read(text)[0].unanswered
    assert read(text, answers={"decimal": "comma"})[0].tables[0]["harvest"] == (1234, 950)
    assert read(text + "\n2002|7,5")[0].tables[0]["harvest"] == approx((1234, 950, 7.5))
