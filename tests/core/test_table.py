import pandas as pd
import pytest

from analysis import FishwheelError, make_table
from analysis.core.checks import find_problems
from analysis.core.table import Cell
from tests.helpers import table


def test_an_edit_leaves_the_old_table_alone_and_remembers_the_cell(moses):
    old = moses.datasets["kwiniuk-tower"].table
    new = old.with_values({(0, "count"): "1,500"}, "Recounted")
    assert (old["count"][0], new["count"][0]) == (32_861, 1500)
    assert Cell(new, 0, "count").origin.describe() == (
        "Typed in, in place of moses-point.xlsx, sheet Kwiniuk tower, cell C2. Reason: Recounted"
    )


@pytest.mark.parametrize(
    ("columns", "text"),
    [
        ({"year": [2000, 2001], "count": [5, "many"]}, "Counts, row 2: Count, 2001 is “many”, which is not a number."),
        ({"year": [2000], "count": [-5]}, "Counts, row 1: Count, 2000 is -5, and cannot be negative."),
        ({"year": [2000, 2000], "count": [1, 2]}, "Counts, row 2: 2000 appears twice; it is also at Counts, row 1."),
        ({"year": [98], "count": [1]}, "Counts, row 1: Year, 98 is 98, which is not a four-digit year."),
        ({"year": [None], "count": [1]}, "Counts, row 1: Year is blank."),
        ({"year": [2000]}, "Counts has no Count column."),
    ],
)
def test_problems_name_the_place_and_the_cause(columns, text):
    assert [problem.text for problem in find_problems(table("counts", **columns))] == [text]


def test_two_sites_may_share_a_year():
    assert not find_problems(table("counts", year=[2000, 2000], site=["A", "B"], count=[1, None]))


def test_pandas_round_trip_keeps_blanks_blank():
    frame = pd.DataFrame({"year": [2000, 2001], "count": pd.array([7, None], "Int64")})
    made = make_table("counts", frame)
    assert made["count"] == (7, None)
    assert made.to_frame()["count"].isna().tolist() == [False, True]
    with pytest.raises(FishwheelError, match="no column fish"):
        make_table("counts", frame.rename(columns={"count": "fish"}))
