"""The ``rc-repro`` command."""

import os
import shlex
import signal
import sys
from collections.abc import Sequence

from pipeline.core.errors import InputError
from pipeline.stages.arguments import collect_requests
from pipeline.stages.request import Request
from pipeline.stages.terminal import Terminal

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status. Verdicts do not affect it."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    # The workers have the cores, and threads slow the many small products of this process.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    previous_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        requests = collect_requests(arguments)
        return 0 if not requests or _dispatch(requests, arguments) else FAILED
    except (InputError, OSError) as error:
        Terminal("text").warn(f"Error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        Terminal("text").warn("Interrupted. Finished cells are kept, and the same command resumes.")
        return INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, previous_handler)


def _dispatch(requests: list[Request], arguments: list[str]) -> bool:
    # Each stage is imported when chosen: MLflow and Matplotlib take seconds to load.
    first, options = requests[0], requests[0].options
    terminal = Terminal(options.format)
    command = shlex.join(
        ["rc-repro", *(a for a in arguments if not a.lstrip("+").startswith("stage="))]
    )
    if options.stage == "list":
        from pipeline.stages.listing import list_figures

        return list_figures(first, terminal)
    if options.stage == "ui":
        from pipeline.stages.browse import browse

        browse(options, terminal)
    if first.figure_ids():
        from pipeline.stages.figures import reproduce_figures

        return reproduce_figures(requests, command, terminal)
    if not first.settings:
        raise InputError(
            "Name a figure (figure=unsupervised/fig7), a paper (paper=unsupervised), or a model "
            "and a task (model=odrc_sine task=timing). See also stage=list and --help."
        )
    if len(requests) > 1 or options.seeds or {"-m", "--multirun"} & set(arguments):
        from pipeline.stages.sweep import run_sweep

        return run_sweep(requests, command, terminal)
    from pipeline.stages.cell import run_cell

    return run_cell(first, command, terminal)
