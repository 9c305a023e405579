"""What the terminal shows. Nothing here is read as markup, so users' text stays text."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from pipeline.experiment.export import json_text

if TYPE_CHECKING:
    from pipeline.execution.backlog import Backlog
    from pipeline.workflow.command import CountCells

PIPED_WIDTH = 150


class Terminal:
    """With ``format=json``, standard output gets one document, and all else goes to the errors."""

    def __init__(self, output_format: str) -> None:
        self.is_json = output_format == "json"
        self._notes = _console(stderr=True)
        self._results = self._notes if self.is_json else _console(stderr=False)

    def say(self, text: str) -> None:
        self._results.print(text, soft_wrap=True)

    def note(self, text: str) -> None:
        """Tell how the run is going, apart from its results."""
        self._notes.print(text, soft_wrap=True)

    def warn(self, text: str) -> None:
        self._notes.print(text, style="red", soft_wrap=True)

    @contextmanager
    def progress(self, backlog: "Backlog") -> Iterator["CountCells"]:
        from pipeline.cli.progress import CellProgress

        with CellProgress(backlog, self._notes) as bar:
            yield bar.count

    def table(self, headers: Sequence[str], rows: Iterable[Sequence[str | Text]]) -> None:
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
        for header in headers:
            table.add_column(header, overflow="fold")
        for row in rows:
            table.add_row(*row)
        self._results.print(table)

    def document(self, document: Any) -> None:
        if self.is_json:
            sys.stdout.write(f"{json_text(document)}\n")


def _console(*, stderr: bool) -> Console:
    is_piped = not (sys.stderr if stderr else sys.stdout).isatty()
    width = PIPED_WIDTH if is_piped else None
    return Console(stderr=stderr, width=width, markup=False, highlight=False, emoji=False)
