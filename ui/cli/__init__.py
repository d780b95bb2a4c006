"""The `sightline` command. It loads numba only for commands that compute, and Qt only for those that draw."""

import gc
import io
import os
import sys
from pathlib import Path

from planner.base.errors import InputError, suggestion

BAD_INPUT, INTERRUPTED = 2, 130
_OWN_OPTIONS = ("--help", "-h", "--version", "--install-completion", "--show-completion")


def main() -> None:
    # The kernels use threads of their own; a pool for linear algebra would only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000, 20, 100)  # imports and catalogues make many objects and no garbage
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    status = run(sys.argv[1:])
    gc.freeze()  # spares the interpreter a last sweep of all that numba has loaded
    sys.exit(status)


def run(arguments: list[str]) -> int:
    """Run one command and return its exit status."""
    try:
        from ui.cli import files, tables  # noqa: F401
        from ui.cli.options import COMMANDS, application

        first = arguments[0] if arguments else ""
        if first not in (*COMMANDS, *_OWN_OPTIONS) and "_SIGHTLINE_COMPLETE" not in os.environ:
            if first.isalpha() and not Path(first).exists():
                raise InputError(f"{first!r} is neither a command nor a file{suggestion(first, COMMANDS)}")
            arguments = ["window", *arguments]
        try:
            application(arguments[0] if arguments else "")(arguments, prog_name="sightline")
        except SystemExit as end:
            sys.stdout.flush()
            return int(end.code or 0)
    except InputError as error:
        sys.stderr.write(f"sightline: error: {error}\n")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the exit would try to flush again
    return 0
