"""Running the golden cells, and comparing them with their pinned outputs."""

import importlib
import json
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import yaml

from pipeline.config.catalog import Catalog
from pipeline.core.identity import DECLARED, is_ours, table
from pipeline.core.streams import Streams
from pipeline.experiment.cells import Setup, build_setup
from pipeline.experiment.sources import sources

FOLDER = Path(__file__).parent
EXAMPLES = FOLDER.parents[1] / "examples"
PINNED_FILE = FOLDER / "pinned.jsonl"
CELLS = yaml.safe_load((FOLDER / "cells.yaml").read_bytes())["cells"]
TOLERANCE = 1e-7
ROUNDING = 1e-9  # a series below this size is itself rounding error
N_SAMPLES = 3


@dataclass(frozen=True)
class Golden:
    name: str
    setup: Setup
    tolerance: float
    sketches: dict
    trained: object

    @property
    def revisions(self):
        """As the classes declare them: those that its settings name, or a user's model imports."""
        code = self.setup.code
        imported = [i for name, s in code.sources.items() if not is_ours(name) for i in s.imports]
        reached = sources(filter(is_ours, imported))
        for module in reached:  # one that is imported only for its types has declared nothing yet
            importlib.import_module(module)
        return {
            identity.id: identity.revision
            for kind, identity in sorted(DECLARED.items(), key=lambda pair: pair[1].id)
            if identity.id in code.targets or kind.__module__ in reached
        }

    def drifted(self, pinned):
        """Return the names of the series that are not as pinned."""
        old, new = pinned["sketches"], self.sketches
        # A later observation changes no result. A later measurement does: stored cells lack it.
        names = [*old, *(name for name in new if name not in old and name.startswith("measured"))]
        return [name for name in names if not _agree(old.get(name), new.get(name), self.tolerance)]

    def is_revised(self, pinned):
        return any(n > pinned["revisions"].get(id, n) for id, n in self.revisions.items())

    def fault(self, pinned):
        """Say what is wrong if it has drifted without a new revision."""
        if not (drifted := self.drifted(pinned)) or self.is_revised(pinned):
            return None
        read, passed = self.setup.code.sources, table().modules
        edited = [s.path for n, s in read.items() if is_ours(n) and passed.get(n) != s.hash]
        files = ", ".join(str(path.relative_to(FOLDER.parents[1])) for path in edited)
        return (
            f"The golden cell '{self.name}' has drifted in: {', '.join(drifted)}. "
            f"Edited files: {files or 'none, so look at its YAML and the libraries'}. "
            "If that is meant, raise the revision of the class whose numbers change, among "
            f"{', '.join(id.rpartition('.')[2] for id in self.revisions)}, and run make identities."
        )


@cache
def pinned_cells():
    lines = PINNED_FILE.read_text(encoding="utf-8").splitlines()
    return {cell["name"]: cell for cell in map(json.loads, lines)}


@cache
def run(name):
    return run_afresh(name)


def run_afresh(name):
    settings = dict(CELLS[name])
    tolerance = settings.pop("tolerance", TOLERANCE)
    with TemporaryDirectory() as folder:
        _write_files(Path(folder))
        files = {
            k: _within(folder, v) for k, v in settings.items() if k.endswith(("data", "weights"))
        }
        setup = build_setup(_catalog(), settings | files)
    with np.errstate(all="ignore"):
        observed = setup.task.run(setup.model, Streams(0))
        measured = {k: v for metric in setup.metrics for k, v in metric.measure(observed).items()}
    sketches = {}
    for stage, values in (("observed", observed), ("measured", measured)):
        for key, value in values.items():
            sketches[f"{stage} {key}"] = _sketch(getattr(value, "values", value))
    for key, value in measured.items():
        for axis, places in getattr(value, "axes", {}).items():
            sketches[f"measured {key}:{axis}"] = _sketch(places)
    return Golden(name, setup, tolerance, sketches, getattr(observed, "trained", None))


@cache
def _catalog():
    sys.path.append(str(EXAMPLES))
    return Catalog([EXAMPLES])


def _within(folder, name):
    return [_within(folder, own) for own in name] if isinstance(name, list) else f"{folder}/{name}"


def _write_files(folder):
    step, noise = np.arange(120), np.random.default_rng(0).standard_normal((4, 120))
    x = np.sin(step * np.pi / 6) + 0.2 * noise[0]
    columns = {"series.csv": x, "noisy.csv": x + 0.5 * noise[1]}
    for name, first in columns.items():
        rows = np.column_stack([first, x**2 + 0.3 * noise[2], step / 10 + x + 0.1 * noise[3]])
        rows = np.column_stack([rows, np.sin(step * np.pi / 12) + 0.5 * noise[1]])
        np.savetxt(folder / name, rows, "%.6f", ",", header="x,y,drift,slow", comments="")
    u = np.random.default_rng(1).uniform(0, 1, 200)
    states = np.column_stack([u, np.tanh(np.roll(u, 1) + u), np.roll(u, 2) ** 2])
    np.savetxt(folder / "states.csv", states, "%.6f", ",", header="u,a,b", comments="")
    labelled = np.column_stack([step // 8, step // 8 % 3, x * (1 + step // 8 % 3), noise[1]])
    np.savetxt(folder / "classes.csv", labelled, "%.6g", ",", header="take,kind,x,y", comments="")
    np.save(folder / "wiring.npy", noise[0, :100].reshape(10, 10))
    np.save(folder / "ring.npy", 0.8 * np.roll(np.eye(10), 1, axis=0))
    np.save(folder / "heard.npy", noise[1, :10])
    np.savetxt(folder / "song.beats", 0.5 * np.arange(1, 12), "%.3f")


def _sketch(values):
    """Return the shape; and the size, a weighted sum of all values, and a few values themselves."""
    values = np.asarray(values)
    if values.dtype.kind == "U":
        return [list(values.shape), values.ravel().tolist()]
    parts = [values.real, values.imag] if values.dtype.kind == "c" else values
    flat = np.ravel(parts).astype(float)
    if flat.size > N_SAMPLES + 2:
        finite = np.where(np.isfinite(flat), flat, 0)
        weights = np.cos(np.arange(flat.size) ** 2) / np.sqrt(flat.size)
        samples = flat[np.linspace(0, flat.size - 1, N_SAMPLES).astype(int)]
        flat = [np.sqrt(np.mean(finite**2)), finite @ weights, *samples]
    return [list(values.shape), [float(f"{value:.10g}") for value in flat]]


def _agree(old, new, tolerance):
    if old is None or new is None or old[0] != new[0]:
        return False
    if old[1] == new[1] or isinstance(old[1][0], str):
        return old[1] == new[1]
    size = np.abs([value for value in old[1] if np.isfinite(value)]).max(initial=0)
    return np.allclose(new[1], old[1], 0, max(tolerance * size, ROUNDING), equal_nan=True)
