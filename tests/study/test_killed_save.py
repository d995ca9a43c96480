"""A real process is killed at one line of a save after another."""

import subprocess
import sys
from dataclasses import replace

from analysis import load_study, save_study
from analysis.study.file import study_bytes
from tests.helpers import ROOT

# The study is packed in memory first, so only this module touches the disk. A full write is also cut short.
_SAVE = """
import os, sys
from pathlib import Path
from analysis.core import files

target, content, left = Path(sys.argv[1]), Path(sys.argv[2]).read_bytes(), int(sys.argv[3])

def trace(frame, event, argument):
    global left
    if frame.f_code.co_filename != files.__file__:
        return None
    if (left := left - 1) < 0:
        if (file := frame.f_locals.get("file")) and not file.closed and not file.tell():
            file.write(content[: len(content) // 2])
            file.flush()
        os._exit(9)
    return trace

sys.settrace(trace)
files.write_bytes(target, content)
"""


def test_a_killed_save_leaves_the_old_study_or_the_new(moses, tmp_path):
    path, new, titles = tmp_path / "a.fishwheel", replace(moses, title="New"), []
    (tmp_path / "new").write_bytes(study_bytes(new))
    for moment in range(200):
        save_study(moses, path)
        saving = subprocess.run(
            [sys.executable, "-c", _SAVE, path, tmp_path / "new", str(moment)], cwd=ROOT, check=False
        )
        opened = load_study(path)
        assert opened in (moses, new)
        if saving.returncode != 9:
            break
        titles.append(opened.title)
    assert (saving.returncode, opened) == (0, new)
    assert titles.count(moses.title) > 15
    assert titles.count("New") > 3
