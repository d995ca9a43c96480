"""Running a command: its exit status, and one plain message when it is refused."""

import io
import os
import sys
from collections.abc import Sequence

from analysis.commands.parser import build_parser
from analysis.core.errors import FishwheelError, WouldReplace


def run_command(arguments: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would use a code page that has no β for redirected output.
            stream.reconfigure(encoding="utf-8", errors="replace")
    parsed = build_parser().parse_args(arguments)
    from analysis.commands.handlers import HANDLERS  # after parsing, so that --help need not load numpy

    try:
        HANDLERS[parsed.command](parsed)
        sys.stdout.flush()
    except FishwheelError as error:
        advice = " Choose another folder, or add --overwrite." * isinstance(error, WouldReplace)
        print(f"fishwheel: {error}{advice}", file=sys.stderr)
        return 1
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
