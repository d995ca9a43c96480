"""The pictures that are taken from the examples: one for each method, and those of the general pages."""

import re
from collections import defaultdict

from analysis.catalogue import ROOT, examples
from analysis.study.registry import METHODS
from installer.pictures.camera import ROOMY, Camera, Shot
from installer.pictures.driver import Driver

_WORKED_EXAMPLE = re.compile(r"<!-- figures: ([\w-]+) ([\w-]+)")


def _take_general_pictures(user: Driver, camera: Camera, example: str) -> None:
    """Those of the example that has just been opened."""
    workspace = user.window.built_workspace()
    if example == "moses-point":
        workspace.overview.open_stock("Kwiniuk")
        camera.take(Shot("overview", ROOMY, 640))
        workspace.show_source("kwiniuk-ricker")
        camera.take(Shot("stock-recruit", ROOMY, 720))
    elif example == "skeena":
        user.tab("Status by year")
        camera.take(Shot("all-stocks", ROOMY, 720))


def take_example_pictures(user: Driver, camera: Camera) -> None:
    wanted: dict[str, dict[str, str]] = defaultdict(dict)
    for method in METHODS:
        example, step = _worked_example(method)
        wanted[example][method] = step
    for example in examples():
        user.window.files.open_source(example)
        user.wait()
        _take_general_pictures(user, camera, example)
        workspace = user.window.built_workspace()
        for method, step in wanted[example].items():
            workspace.show_source(step)
            user.wait()
            camera.take(Shot(f"methods/{method}", height=700), workspace.analysis_tabs[METHODS[method].stage].views[0])


def _worked_example(method: str) -> tuple[str, str]:
    """The example and step that the method's page names first."""
    if named := _WORKED_EXAMPLE.search((ROOT / "docs" / "methods" / f"{method}.md").read_text(encoding="utf-8")):
        return named[1], named[2]
    raise LookupError(f"The page of {method} needs a comment such as <!-- figures: EXAMPLE STEP -->.")
