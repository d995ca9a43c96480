"""Fishwheel: opens the window, or runs a command. Nothing heavy is imported until it is needed."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from analysis.catalogue import COMMANDS, examples
from analysis.core.files import is_file


def main(arguments: Sequence[str] | None = None) -> int:
    # The matrices here are small, so more threads only spin, and take the core that the window needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    arguments = sys.argv[1:] if arguments is None else arguments
    # The installed window's own program has no console to print to.
    if sys.stdout is None or sys.stderr is None or all(map(_names_a_file, arguments)):
        from gui.application import open_window

        return open_window(*arguments)
    from analysis.commands.cli import run_command

    return run_command(arguments)


def _names_a_file(word: str) -> bool:
    """A mistyped command must get the usage message, and not a window."""
    if word in COMMANDS or word.startswith("-"):
        return False
    return bool(Path(word).suffix) or is_file(Path(word)) or word in examples()


def _prepare_installed() -> None:
    """In place of PyInstaller's own start-up hooks, which build.spec leaves out because they slow every start."""
    # Figures use only the fonts that ship with matplotlib, and never the user's own matplotlib settings.
    os.environ["MPLCONFIGDIR"] = str(Path(os.environ.get("APPDATA") or Path.home()) / "Fishwheel" / "matplotlib")
    os.environ["MPL_IGNORE_SYSTEM_FONTS"] = "1"
    if "--multiprocessing-fork" in sys.argv:  # the program is also its own helper for drawing figures
        import multiprocessing

        multiprocessing.freeze_support()


if __name__ == "__main__":
    if getattr(sys, "frozen", False):
        _prepare_installed()
    sys.exit(main())
