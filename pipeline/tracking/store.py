"""Cells, figures and sweeps as MLflow runs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from pipeline.core.series import Result
from pipeline.runner.cells import Cell
from pipeline.runner.fingerprint import digest
from pipeline.runner.worker import Failure
from pipeline.tracking import archive
from pipeline.tracking.backend import Backend, StoreError

if TYPE_CHECKING:  # the backend must be the first to import MLflow, which it configures
    from mlflow.entities import Run

RESULT_FILE = "result.npz"
EXPLORATION = "exploration"  # the experiment of cells and sweeps that belong to no paper
MAX_CURVES = 4
MAX_CURVE_POINTS = 50  # enough to browse; the artifact has every point


@dataclass(frozen=True)
class Use:
    """What a cell is wanted for: a figure at some profile, a sweep, or itself."""

    experiment: str
    tags: Mapping[str, str]  # these go on the cells that it has computed
    name: str | None = None  # and this on all of its cells, also those that it reuses


@dataclass(frozen=True, eq=False)
class StoredCell:
    run: Run
    is_current: bool  # computed by today's code

    @property
    def run_id(self) -> str:
        return self.run.info.run_id


class Store:
    def __init__(self, out: Path) -> None:
        self.backend = Backend(out)

    def find(self, cells: Iterable[Cell], *, any_code: bool) -> dict[Any, StoredCell]:
        """Return, by key, the newest whole run of each cell that has one; today's code first."""
        wanted: dict[tuple[str, str], set[int]] = defaultdict(set)
        for cell in cells:
            wanted[cell.key[:2]].add(cell.seed)
        found = {}
        for (config_key, code_key), seeds in wanted.items():
            conditions = [f"tags.config_key = '{config_key}'"]
            conditions += [] if any_code else [f"tags.code_key = '{code_key}'"]
            runs = self.backend.search(conditions)
            candidates = [StoredCell(run, run.data.tags["code_key"] == code_key) for run in runs]
            for stored in sorted(candidates, key=lambda stored: not stored.is_current):
                seed = int(stored.run.data.params["seed"])
                key = (config_key, code_key, seed)
                if seed in seeds and key not in found and self._content(stored) is not None:
                    found[key] = stored
        return found

    def load(self, stored: StoredCell) -> Result:
        if (content := self._content(stored)) is None:
            raise StoreError(f"Run {stored.run_id} lost its result. Run the command again.")
        return archive.unpack(content)

    def record(self, cell: Cell, result: Result, use: Use) -> StoredCell:
        content = archive.pack(result)
        run = self._start_cell(cell, use, {"result_digest": digest(content)})
        self.backend.finish_run(run, _parameters(cell), _browsable(result), {RESULT_FILE: content})
        return StoredCell(run, is_current=True)

    def record_failure(self, cell: Cell, failure: Failure, use: Use) -> str:
        run = self._start_cell(cell, use, {"error": failure.message[:1000]})
        files = {"error.txt": f"{failure.message}\n\n{failure.details}".encode(errors="replace")}
        self.backend.finish_run(run, _parameters(cell), {}, files, status="FAILED")
        return run.info.run_id

    def mark_use(self, stored: StoredCell, use: Use) -> None:
        if use.name is not None:
            self.backend.tag(stored.run, f"used_by/{use.name}", "yes")

    def record_figure(
        self,
        use: Use,
        parameters: Mapping[str, Any],
        counts: Mapping[str, float],
        verdicts: Mapping[str, str],
        files: Mapping[str, bytes],
    ) -> str:
        """Record a drawn figure, unless the same one is there already. Return its run's ID."""
        content_key = digest(repr([use.name, *map(digest, files.values())]))
        for run in self.backend.search([f"tags.content_key = '{content_key}'"]):
            if all(self.backend.read(run, name) == content for name, content in files.items()):
                return run.info.run_id
        tags = {**use.tags, "kind": "figure", "content_key": content_key}
        tags |= {f"verdict.{claim}": verdict for claim, verdict in verdicts.items()}
        run = self.backend.start_run(use.experiment, f"Figure {use.name}", tags)
        self.backend.finish_run(run, parameters, _at_step_zero(counts), files)
        return run.info.run_id

    def start_sweep(self, name: str) -> tuple[Run, Use]:
        """Open a sweep's run, and return the use that nests new cells under it."""
        run = self.backend.start_run(EXPLORATION, f"Sweep {name}", {"kind": "sweep", "sweep": name})
        tags = {"sweep": name, "mlflow.parentRunId": run.info.run_id}
        return run, Use(EXPLORATION, tags, f"sweep/{name}")

    def finish_sweep(
        self,
        run: Run,
        parameters: Mapping[str, Any],
        counts: Mapping[str, float],
        files: Mapping[str, bytes],
        *,
        is_complete: bool,
    ) -> None:
        status = "FINISHED" if is_complete else "FAILED"
        self.backend.finish_run(run, parameters, _at_step_zero(counts), files, status)

    def _start_cell(self, cell: Cell, use: Use, tags: Mapping[str, str]) -> Run:
        keys = {"config_key": cell.setup.config_key, "code_key": cell.setup.code_key}
        tags = {**use.tags, **tags, **keys, "kind": "cell", "format": str(archive.FORMAT_VERSION)}
        if use.name is not None:
            tags[f"used_by/{use.name}"] = "yes"
        return self.backend.start_run(use.experiment, cell.name, tags)

    def _content(self, stored: StoredCell) -> bytes | None:
        tags = stored.run.data.tags
        if int(tags["format"]) > archive.FORMAT_VERSION:
            raise StoreError(f"Run {stored.run_id} is from a newer rc-repro. Upgrade to read it.")
        content = self.backend.read(stored.run, RESULT_FILE)
        return content if content and digest(content) == tags["result_digest"] else None


def _parameters(cell: Cell) -> dict[str, Any]:
    return {**cell.setup.parameters, "seed": cell.seed}


def _at_step_zero(values: Mapping[str, float]) -> dict[str, list[tuple[int, float]]]:
    return {name: [(0, float(value))] for name, value in values.items()}


def _browsable(result: Result) -> dict[str, list[tuple[int, float]]]:
    """Return numbers, and a thinned copy of each series that is a curve or a few of them."""
    curves = _at_step_zero({**result.scalars, "cpu_s": result.cpu_s})
    for name, series in result.values.items():
        if not series.axes or not 0 < math.prod(series.values.shape[1:]) <= MAX_CURVES:
            continue
        first, *others = series.axes.values()
        if first.dtype.kind == "U":  # named items, not a curve
            if not others:
                curves |= _at_step_zero(
                    {f"{name}/{k}": v for k, v in zip(first, series.values, strict=True)}
                )
            continue
        steps = np.linspace(0, len(first) - 1, min(len(first), MAX_CURVE_POINTS)).round()
        for index in np.ndindex(series.values.shape[1:]):
            parts = [str(axis[i]) for axis, i in zip(others, index, strict=True) if len(axis) > 1]
            curve = [(step, float(series.values[step][index])) for step in map(int, steps)]
            curves["/".join([name, *parts])] = curve
    # MLflow would store infinity as the largest float, which looks like a measurement.
    return {
        name: [(step, value if math.isfinite(value) else math.nan) for step, value in curve]
        for name, curve in curves.items()
    }
