"""Tables that are each sound, and disagree."""

import json

import pytest

from tests.helpers import write_workbook
from tests.stocks.rivers import River, results_of_run

ALDER = River()


def said_of_forecast(folder, runs):
    workbook = write_workbook(folder / "alder.xlsx", Broods=ALDER.brood_table(), Runs=runs)
    return json.dumps(results_of_run(folder, workbook)["steps"]["forecast"]["messages"], ensure_ascii=False)


@pytest.mark.parametrize("uncounted", [(), (2003, 2004)])
def test_returns_by_age_in_years_whose_run_is_unknown_are_doubted(tmp_path, uncounted):
    runs = [[year, None if year in uncounted else escapement, harvest] for year, escapement, harvest in ALDER.runs()]
    said = said_of_forecast(tmp_path, runs)
    assert ("run is unknown in 2003–2004" in said) == ("used as given" in said) == bool(uncounted)
