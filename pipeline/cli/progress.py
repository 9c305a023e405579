"""How far a run is: a bar on a terminal, and an occasional line in a log."""

import time
from collections.abc import Sequence

from rich import progress
from rich.console import Console

from pipeline.execution.backlog import Backlog, duration
from pipeline.experiment.cells import Cell

LOG_EVERY_S = 30
LEAST_CELL_S = 0.05  # logging takes that long


class CellProgress(progress.Progress):
    """Cells count by their estimated cost, so that the time left holds when they differ.

    One whose curve may end before it counts by its chance to be simulated.
    """

    def __init__(self, backlog: Backlog, console: Console) -> None:
        super().__init__(
            progress.TextColumn("Cells"),
            progress.BarColumn(),
            progress.TextColumn("{task.fields[done]}/{task.fields[n_cells]}"),
            progress.TimeElapsedColumn(),
            progress.TextColumn("elapsed{task.fields[left]}"),
            console=console,
            transient=True,
            refresh_per_second=2,
            disable=not console.is_terminal,
        )
        self._backlog = backlog
        self._to_do_s = {
            cell.key: LEAST_CELL_S + backlog.cost(cell).cpu_s for cell in backlog.cells
        }
        self._done_s = 0.0
        self._bar = self.add_task("", done=0, n_cells=len(backlog.cells), left="")
        self._started_s = self._logged_at_s = time.monotonic()

    def count(self, finished: Sequence[Cell], n_ended: int) -> None:
        self._done_s += sum(self._to_do_s.pop(cell.key) for cell in finished)
        chances = self._backlog.chances
        to_do_s = sum(cost_s * chances.get(key, 1) for key, cost_s in self._to_do_s.items())
        n_done = len(self._backlog.cells) - len(self._to_do_s)
        now_s, n_cells = time.monotonic(), len(self._backlog.cells) - n_ended
        left = f", about {duration((now_s - self._started_s) * to_do_s / self._done_s / 3600)} left"
        self.update(
            self._bar,
            completed=self._done_s,
            total=self._done_s + to_do_s,
            done=n_done,
            n_cells=n_cells,
            left=left,
        )
        if self.disable and now_s - self._logged_at_s > LOG_EVERY_S:
            self._logged_at_s = now_s
            self.console.print(f"Cells: {n_done} of {n_cells} done{left}")
