"""The default forecast's record on agency brood tables: python -m benchmarks.forecast_skill FOLDER"""

import sys
import warnings
from pathlib import Path

import numpy as np

from analysis import read_tables, run_method

FILES = ("bristol-bay-*", "deshka-*", "kenai-late-*2024.csv", "escapement-goal-*", "taku-sockeye-brood.csv")


def main(folder: Path) -> None:
    warnings.simplefilter("ignore")  # the importer's, about these files
    tables = [
        t
        for name in FILES
        for path in folder.glob(name)
        for t in read_tables(path)
        if t.kind.name in ("broods", "runs-by-age")
    ]
    held, above, by_model = [], [], {}
    for table in tables:
        result = run_method("forecast", [table], {"hindcast_from": 1900})
        rows = [row for row in result.tables["hindcast"] if row["lower"] is not None]
        held += (own := [row["lower"] <= row["actual"] <= row["upper"] for row in rows])
        above += [row["actual"] > row["forecast"] for row in rows]
        recent = run_method("forecast", [table])
        for row in recent.tables["models"]:
            by_model.setdefault(row["model"], []).append(row["mape"])
        print(
            f"{table.title}: interval held {np.mean(own):.0%} of {len(own)}; "
            f"last 20 years' MAPE {recent.values['mape']:.0%}"
        )
    print(
        f"{len(tables)} stocks: held {np.mean(held):.1%} of {len(held)}; the "
        f"run was above the forecast in {np.mean(above):.1%}"
    )
    for name, errors in sorted(by_model.items(), key=lambda item: np.mean(item[1])):
        print(f"{name}: mean MAPE {np.mean(errors):.1%} over {len(errors)} stocks")
    published = read_tables(folder / "cook-inlet-chinook-forecasts.csv")
    for name, stock, ages in (
        ("deshka-chinook-brood-2024", "Deshka", "4-6"),
        ("kenai-late-chinook-brood-2024", "Kenai late", ""),
    ):
        settings = {"ages": ages, "hindcast_from": 2017, "agency_stock": stock}
        ours, theirs = run_method("forecast", [*read_tables(folder / f"{name}.csv"), *published], settings).tables[
            "published"
        ]["mape"]
        print(f"{stock}, 2017-2024: MAPE {ours:.1%}; published forecasts {theirs:.1%}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
