"""Cells, figures and sweeps as MLflow runs."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

from pipeline.config.catalog import DEFAULT_READING
from pipeline.core.series import Result
from pipeline.experiment.cells import Cell, CellKey, Setup
from pipeline.experiment.code import Manifest
from pipeline.experiment.sources import digest
from pipeline.store.backend import Backend, StoreError, tag_is
from pipeline.store.browsing import (
    DESCRIPTION_TAG,
    at_step_zero,
    browsable,
    cell_run_name,
    describe_cell,
    describe_figure,
    describe_sweep,
    figure_run_name,
    link_to_runs,
)
from pipeline.store.drawn_figure import DrawnFigure, FigureLabel
from pipeline.store.finished import (
    DIGEST_TAGS,
    EXPLORATION,
    FORMAT_VERSION,
    MODEL_FILE,
    PARENT_TAG,
    RESULT_FILE,
    FinishedCell,
    Label,
    Use,
    unpack,
)
from pipeline.store.location import Location
from pipeline.store.provenance import COMMIT_TAG, UNKNOWN_COMMIT, provenance, source_tags
from pipeline.store.pyfunc import model_folder

if TYPE_CHECKING:  # the backend must be the first to import MLflow, which it configures
    from mlflow.entities import Run

EXPORTED_TAGS = re.compile(
    r"kind|format|processor|device|code|(config|code|syntax)_key|result_digest|version\..*"
    r"|mlflow\.source\.git\.commit"
)
STAND_IN_TAG = "commit_is_of_record"  # the cell did not name its own
CELL_NAME_TAG = "cell"  # its name, without what it was computed for

SweepStatus = Literal["FINISHED", "FAILED", "KILLED"]  # the last was cut short
Origin = Literal["current", "recorded", "older"]
REUSED: dict[str, tuple[Origin, ...]] = {
    "none": (),
    "current": ("current",),
    "recorded": ("current", "recorded"),
    "any": ("current", "recorded", "older"),
}


@dataclass(frozen=True, eq=False)
class StoredCell:
    run: Run
    is_current: bool  # today's code gives its numbers
    is_adopted: bool = False  # restored, and now part of a new record

    @property
    def run_id(self) -> str:
        return self.run.info.run_id

    @property
    def scores(self) -> Mapping[str, float]:
        """Its numbers, without reading its files; none if this command has just computed it."""
        return self.run.data.metrics

    @property
    def tags(self) -> dict[str, str]:
        return self.run.data.tags

    @property
    def origin(self) -> Origin:
        if not self.is_current:
            return "older"
        return "recorded" if "recorded" in self.run.data.tags and not self.is_adopted else "current"

    @property
    def code(self) -> tuple[str, Manifest | None]:
        """The key of the code that computed it, and what that stands for, if the run tells."""
        tags = self.run.data.tags
        return tags["code_key"], json.loads(tags.get("code", "null"))

    @property
    def rank(self) -> int:
        """Of several runs of one cell, the lowest is taken."""
        return REUSED["any"].index(self.origin)


class Store:
    def __init__(self, location: Location) -> None:
        self.backend = Backend(location)

    def find(self, cells: Iterable[Cell], reuse: str) -> dict[CellKey, StoredCell]:
        """Return, by key, the newest whole run of each cell that has one; today's code first."""
        wanted: dict[tuple[str, str], dict[int, Cell]] = defaultdict(dict)
        for cell in cells if REUSED[reuse] else ():
            wanted[cell.key[:2]][cell.seed] = cell
        best = {}
        for by_seed in wanted.values():
            setup = next(iter(by_seed.values())).setup
            runs = self.backend.search([f"tags.config_key = '{setup.config_key}'"])
            candidates = [
                StoredCell(r, setup.code.is_named_by(r.data.tags["code_key"])) for r in runs
            ]
            for stored in sorted(candidates, key=lambda stored: stored.rank):
                seed = int(stored.run.data.params["seed"])
                if seed in by_seed and stored.origin in REUSED[reuse] and self.is_whole(stored):
                    best[by_seed.pop(seed).key] = stored
        return best

    def logged_cpu_s(self, setup: Setup) -> float | None:
        """Return what the newest cell with these settings took, whatever its seed and code."""
        runs = self.backend.search([f"tags.config_key = '{setup.config_key}'"])
        on_cpu = (run for run in runs if "device" not in run.data.tags)
        return next((run.data.metrics.get("cpu_s") for run in on_cpu), None)

    def load(self, stored: StoredCell) -> Result:
        return unpack(self.read(stored.run, RESULT_FILE))

    def read(self, run: Run, name: str) -> bytes:
        if (content := self._content(run, name)) is None:
            raise StoreError(f"Run {run.info.run_id} has no whole {name}. Compute the cell again.")
        return content

    def saved_model(self, run: Run) -> bytes | None:
        return self.read(run, MODEL_FILE) if DIGEST_TAGS[MODEL_FILE] in run.data.tags else None

    def log_cell(self, finished: FinishedCell, *, may_be_begun: bool = False) -> StoredCell:
        """Write a cell's run. After an interruption, part or all of it may be there already."""
        label = finished.label
        if may_be_begun and finished.error is None:
            same = [f"tags.{tag} = '{label.tags[tag]}'" for tag in ("config_key", "result_digest")]
            same.append(f"params.seed = '{label.key[2]}'")
            for run in self.backend.search(same):
                stored = StoredCell(run, is_current=True)
                if self.is_whole(stored) and "recorded" not in stored.tags:
                    return stored
            for run in list(self.backend.search(same[:2], status="RUNNING")):
                self.backend.delete_run(run)
        result = finished.result if finished.error is None else None
        metrics = browsable(result) if result else {}
        tags = label.tags | {CELL_NAME_TAG: label.name}
        if result and (description := describe_cell(result, metrics)):
            tags[DESCRIPTION_TAG] = description
        run = self.backend.start_run(label.experiment, cell_run_name(label.name, tags), tags)
        status = "FINISHED" if result else "FAILED"
        saved = finished.files.get(MODEL_FILE)
        files = finished.files | (model_folder(saved) if saved else {})
        self.backend.finish_run(run, label.parameters, metrics, files, status)
        return StoredCell(run, is_current=True)

    def export(self, stored: StoredCell) -> FinishedCell:
        """Return the cell without its trained model, and without what is local to this store."""
        run = self.backend.get_run(stored.run_id)
        tags = {name: text for name, text in run.data.tags.items() if EXPORTED_TAGS.fullmatch(name)}
        if STAND_IN_TAG in run.data.tags:
            del tags[COMMIT_TAG]
        experiment = run.data.tags.get("paper", EXPLORATION)
        name = run.data.tags.get(CELL_NAME_TAG, run.info.run_name)
        label = Label(experiment, name, tags, dict(run.data.params))
        return FinishedCell(label, {RESULT_FILE: self.read(run, RESULT_FILE)})

    def restore(
        self, finished: FinishedCell, use: Use | None = None, commit: str = UNKNOWN_COMMIT
    ) -> StoredCell:
        """Write a cell of a record, tagged as recorded. `commit` is the record's."""
        label = finished.label
        tags = {**source_tags(commit), **label.tags, "recorded": label.tags.get(COMMIT_TAG, commit)}
        if COMMIT_TAG in tags.keys() - label.tags.keys():
            tags[STAND_IN_TAG] = "yes"
        if use is not None:
            label, tags = (
                replace(label, experiment=use.experiment),
                {**tags, **use.tags, **use.marks},
            )
        stored = self.log_cell(replace(finished, label=replace(label, tags=tags)))
        return replace(stored, run=self.backend.get_run(stored.run_id))  # now with its scores

    def restored_cells(self) -> dict[CellKey, StoredCell]:
        runs = self.backend.search(["tags.kind = 'cell'", "tags.recorded != ''"])
        return {
            Label("", "", run.data.tags, run.data.params).key: StoredCell(run, is_current=False)
            for run in runs
        }

    def attach(self, stored: StoredCell, files: Mapping[str, bytes]) -> None:
        self.backend.write(stored.run, files)

    def mark_use(self, stored: StoredCell, use: Use) -> None:
        for key, value in use.marks.items():
            self.backend.tag(stored.run, key, value)

    def clear_other_places(self, use: Use, cells: Iterable[Cell]) -> None:
        """Note that any other cell of this figure, such as an earlier winner, has left it."""
        in_figure = {(cell.setup.config_key, str(cell.seed)) for cell in cells}
        for run in self.backend.search([tag_is(f"used_by/{use.name}", "yes")]):
            if (run.data.tags.get("config_key"), run.data.params.get("seed")) not in in_figure:
                self.backend.tag(run, f"places/{use.name}", "[]")

    def find_figure(self, drawing_key: str) -> DrawnFigure | None:
        """Return the figure that was drawn from the same inputs, if its files are whole."""
        runs = self.backend.search([f"tags.drawing_key = '{drawing_key}'"])
        return next(filter(None, map(self._figure_of, runs)), None)

    def figures_as_written(self) -> Iterator[tuple[FigureLabel, DrawnFigure, str, bool]]:
        """Yield the newest drawing at each scale, with its commit and whether it is a record's."""
        seen = set()
        for run in self.backend.search(["tags.kind = 'figure'"]):
            tags, counts = run.data.tags, run.data.metrics
            if "variant" in tags:
                continue
            label = FigureLabel.of_parameters(tags["figure"], tags["profile"], run.data.params)
            scale = (repr(label), counts["seeds"], counts["missing"])
            if scale not in seen and (figure := self._figure_of(run)):
                seen.add(scale)
                is_recorded = "recorded" in tags or bool(figure.counts.get("recorded"))
                yield label, figure, tags.get(COMMIT_TAG, UNKNOWN_COMMIT), is_recorded

    def _figure_of(self, run: Run) -> DrawnFigure | None:
        tags = run.data.tags
        files = {name: self.backend.read(run, name) or b"" for name in json.loads(tags["files"])}
        counts = {name: int(count) for name, count in run.data.metrics.items()}
        remarks = {k.removeprefix("remark."): v for k, v in tags.items() if k.startswith("remark.")}
        figure = DrawnFigure(files, counts, remarks)
        return figure if figure.digests == tags["files"] else None

    def log_figure(
        self,
        figure: DrawnFigure,
        drawing_key: str,
        use: Use,
        label: FigureLabel,
        variant: Mapping[str, Any],
    ) -> None:
        origin = source_tags(use.tags["recorded"]) if "recorded" in use.tags else provenance()
        tags = {**origin, **use.tags, "kind": "figure", "format": str(FORMAT_VERSION)}
        tags |= {"drawing_key": drawing_key, "files": figure.digests}
        tags |= {f"verdict.{claim['id']}": claim["verdict"] for claim in figure.claims}
        tags |= {f"sentence.{claim['id']}": claim["sentence"] for claim in figure.claims}
        tags |= {f"remark.{claim}": remark for claim, remark in figure.remarks.items()}
        links = self._links_to_cells(use)
        if variant or not label.is_default:
            links.insert(0, self._link_to_default(label))
        tags[DESCRIPTION_TAG] = describe_figure(figure, label, use.tags.get("variant", ""), links)
        name = figure_run_name(label, use.name or label.id, is_variant=bool(variant))
        run = self.backend.start_run(use.experiment, name, tags)
        parameters = {**label.parameters, **variant}
        self.backend.finish_run(run, parameters, at_step_zero(figure.counts), figure.files)

    def _links_to_cells(self, use: Use) -> list[str]:
        """They find the reused ones too, which may be in other experiments."""
        query = tag_is(f"used_by/{use.name}", "yes")
        experiments = self.backend.experiments_with(query).items()
        return [link_to_runs(f"Its cells in {name}", id, query) for name, id in experiments]

    def _link_to_default(self, label: FigureLabel) -> str:
        """It is a search, since the default may be drawn later, or again."""
        # In a pattern, an underscore stands for any sign, and so for a quote in a user's name.
        pattern = re.sub(r"[^\w/.-]", "_", f"Figure {label.id}/")
        query = f"attributes.run_name LIKE '{pattern}%' and tags.reading = '{DEFAULT_READING}'"
        return link_to_runs("The default", self.backend.experiment_id(label.paper), query)

    def start_sweep(self, name: str, title: str) -> Use:
        """Open a sweep's run. Return the use that nests new cells under it."""
        tags = {**provenance(), "kind": "sweep", "sweep": name}
        run = self.backend.start_run(EXPLORATION, f"{title[:200]} ({name})", tags)
        return Use(EXPLORATION, {"sweep": name, PARENT_TAG: run.info.run_id}, f"sweep/{name}")

    def finish_sweep(
        self,
        use: Use,
        status: SweepStatus,
        sentences: Sequence[str],
        parameters: Mapping[str, Any],
        counts: Mapping[str, float],
        files: Mapping[str, bytes],
    ) -> None:
        run = self.backend.get_run(use.tags[PARENT_TAG])
        self.backend.tag(run, DESCRIPTION_TAG, describe_sweep(sentences, self._links_to_cells(use)))
        self.backend.finish_run(run, parameters, at_step_zero(counts), files, status)

    def is_whole(self, stored: StoredCell) -> bool:
        names = [name for name, tag in DIGEST_TAGS.items() if tag in stored.tags]
        return all(self._content(stored.run, name) is not None for name in {RESULT_FILE, *names})

    def _content(self, run: Run, name: str) -> bytes | None:
        tags = run.data.tags
        if int(tags.get("format", 0)) > FORMAT_VERSION:
            raise StoreError(f"Run {run.info.run_id} is from a newer rc-repro. Upgrade to read it.")
        content = self.backend.read(run, name)
        return content if content and digest(content) == tags.get(DIGEST_TAGS[name]) else None
