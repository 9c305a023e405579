"""A finished cell, with all that its run will say, as one self-contained file without pickles."""

import ast
import io
import json
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Self

import numpy as np

from pipeline.core.series import Array, Result, Series
from pipeline.execution.worker import CellOutcome, this_machine
from pipeline.experiment.cells import Cell, CellKey
from pipeline.experiment.code import CodeReader
from pipeline.experiment.sources import digest
from pipeline.store.provenance import provenance

EXPLORATION = "exploration"  # the experiment of cells and sweeps that belong to no paper
RESULT_FILE = "result.npz"
MODEL_FILE = "model.npz"
ERROR_FILE = "error.txt"
LABEL_FILE = "label.json"
DIGEST_TAGS = {RESULT_FILE: "result_digest", MODEL_FILE: "model_digest"}
PARENT_TAG = "mlflow.parentRunId"
FORMAT_VERSION = 1
INDEX = "_index"


@dataclass(frozen=True)
class Use:
    """What a cell is wanted for: a figure at some profile, a sweep, or itself."""

    experiment: str
    tags: Mapping[str, str]  # these go on the cells that it has computed
    name: str | None = None  # and this on all of its cells, also those that it reuses
    places: Sequence[Sequence[str]] = ()  # each study and condition in which the cell stands

    @classmethod
    def of_figure(cls, figure_id: str, profile: str, name: str, tags: Mapping[str, str]) -> Self:
        paper = figure_id.partition("/")[0]
        return cls(paper, {"paper": paper, "figure": figure_id, "profile": profile, **tags}, name)

    @property
    def marks(self) -> dict[str, str]:
        if self.name is None:
            return {}
        places = {f"places/{self.name}": json.dumps(self.places)} if self.places else {}
        return {f"used_by/{self.name}": "yes", **places}


@dataclass(frozen=True)
class Label:
    """What is known of a cell's run before the cell is computed."""

    experiment: str
    name: str
    tags: dict[str, str]
    parameters: dict[str, str]

    @classmethod
    def of(cls, cell: Cell, use: Use) -> Self:
        # The worker, which may be on another node, reports its machine with its result.
        tags = {name: text for name, text in provenance().items() if name not in this_machine()}
        tags |= {**use.tags, **use.marks, "kind": "cell"}
        code = cell.setup.code
        tags |= {"config_key": cell.setup.config_key, "code_key": code.key}
        tags |= {"code": json.dumps(code.manifest), "syntax_key": code.syntax_key}
        tags |= {"code_roots": json.dumps(code.roots)} if code.roots else {}
        tags["format"] = str(FORMAT_VERSION)
        parameters = {key: str(value) for key, value in cell.setup.parameters.items()}
        return cls(use.experiment, cell.name, tags, {**parameters, "seed": str(cell.seed)})

    @property
    def key(self) -> CellKey:
        return self.tags["config_key"], self.tags["code_key"], int(self.parameters["seed"])

    def is_current(self, reader: CodeReader) -> bool:
        """Whether today's code gives its numbers, told without building the cell."""
        parameters = {key: _listed(text) for key, text in self.parameters.items()}
        return reader.code_of(parameters).is_named_by(self.tags["code_key"])


def _listed(text: str) -> object:
    """A list of paths is kept as its text."""
    with suppress(SyntaxError, ValueError):
        return ast.literal_eval(text) if text.startswith("['") else text
    return text


@dataclass(frozen=True, eq=False)
class FinishedCell:
    label: Label
    files: dict[str, bytes]

    @classmethod
    def of(cls, label: Label, outcome: CellOutcome) -> Self:
        if isinstance(outcome, Result):
            files = {RESULT_FILE: pack(outcome)}
            files |= {MODEL_FILE: outcome.saved_model} if outcome.saved_model else {}
            tags = {DIGEST_TAGS[name]: digest(content) for name, content in files.items()}
            tags |= outcome.machine
        else:
            files = {ERROR_FILE: f"{outcome.message}\n\n{outcome.details}".encode(errors="replace")}
            tags = {"error": outcome.message[:1000]}
        return cls(replace(label, tags=label.tags | tags), files)

    @property
    def result(self) -> Result:
        return unpack(self.files[RESULT_FILE])

    @property
    def error(self) -> str | None:
        return self.label.tags.get("error")

    def to_bytes(self) -> bytes:
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as packed:
            label = json.dumps(asdict(self.label)).encode()
            for name, content in {LABEL_FILE: label, **self.files}.items():
                packed.writestr(zipfile.ZipInfo(name), content)
        return file.getvalue()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        """Raise `zipfile.BadZipFile` if it is damaged."""
        with zipfile.ZipFile(io.BytesIO(content)) as packed:
            names = set(packed.namelist()) & {*DIGEST_TAGS, ERROR_FILE}
            files = {name: packed.read(name) for name in sorted(names)}
            return cls(Label(**json.loads(packed.read(LABEL_FILE))), files)


def pack(result: Result) -> bytes:
    """Return an ``.npz`` file. A series is stored by name, and its axes as ``name:axis``."""
    arrays: dict[str, Array] = {}
    series = {name: value for name, value in result.values.items() if value.axes}
    for name, value in series.items():
        arrays[name] = value.values
        arrays |= {f"{name}:{axis}": coordinates for axis, coordinates in value.axes.items()}
    index = {
        "format": FORMAT_VERSION,
        "cpu_s": result.cpu_s,
        "scalars": result.scalars,
        "axes": {name: list(value.axes) for name, value in series.items()},
    }
    arrays[INDEX] = np.frombuffer(json.dumps(index).encode(), np.uint8)
    # Before NumPy 2.2, `savez` has no `allow_pickle`, and would save that as one more array.
    if objects := [name for name, array in arrays.items() if array.dtype.hasobject]:
        raise ValueError(f"'{objects[0]}' holds Python objects, which only pickle could save")
    file = io.BytesIO()
    np.savez_compressed(file, **arrays)  # type: ignore[arg-type]
    return file.getvalue()


def unpack(content: bytes) -> Result:
    with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
        index = json.loads(arrays[INDEX].tobytes())
        values = {name: Series(value) for name, value in index["scalars"].items()}
        for name, axes in index["axes"].items():
            values[name] = Series(arrays[name], {axis: arrays[f"{name}:{axis}"] for axis in axes})
    return Result(values, index["cpu_s"])
