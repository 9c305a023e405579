"""The ``rc-repro`` command: it reads its arguments, calls a stage, and shows the result."""

import gc
import io
import os
import signal
import sys
from collections.abc import Sequence

from pipeline.cli.terminal import Terminal
from pipeline.core.errors import InputError

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
COMPLETION_FLAGS = {"-sc", "--shell-completion"}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status. Verdicts do not affect it."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    # The workers have the cores, and threads slow the many small products of this process.
    for name in ("OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    previous_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return 0 if _carry_out(arguments) else FAILED
    except (InputError, OSError) as error:
        Terminal("text").warn(f"Error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        Terminal("text").warn("Interrupted. Finished cells are kept, and the same command resumes.")
        return INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, previous_handler)


def _carry_out(arguments: list[str]) -> bool:
    """Return whether all went well. The imports are here, so that Ctrl-C is already handled."""
    from pipeline.workflow import carry_out, faults_of
    from pipeline.workflow.arguments import read_command

    if COMPLETION_FLAGS & set(arguments):
        from pipeline.cli.completion import serve_shell

        serve_shell(arguments)
        return True
    if (command := read_command(arguments)) is None:
        return True
    terminal = Terminal(command.options.format)
    if command.stage == "ui":
        from pipeline.cli.browse import browse

        return browse(command.options, terminal)
    from pipeline.cli.results import SHOW

    result = carry_out(command, terminal)
    SHOW[command.stage](result, terminal)
    terminal.document(result.document)
    return not faults_of(result)


def run() -> None:
    """Run the command as a process of its own."""
    # A short command is mostly imports, whose objects live to the end and need no collecting.
    gc.set_threshold(100_000, 50, 100)
    for stream in (sys.stdout, sys.stderr):  # Windows gives a pipe a code page that lacks our signs
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    status = main()
    gc.freeze()
    sys.exit(status)
