"""What the store holds, for notebooks."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pipeline.core.errors import InputError, unknown_name
from pipeline.core.saving import load_bytes
from pipeline.core.series import Series
from pipeline.tables.query import matches
from pipeline.tracking.location import Location
from pipeline.tracking.store import Store, StoredCell


def tidy_results(
    out: str | Path, measurements: Sequence[str], use: str | None, where: Mapping[str, Any]
) -> pd.DataFrame:
    """Each cell counts once, with its newest run."""
    store, frames, seen = _open(out), [], set()
    names: set[str] = set()
    keys: set[str] = set()
    # Users' text is compared here, and never enters MLflow's query language.
    for run in store.backend.search(["tags.kind = 'cell'"]):
        parameters = {key: _typed(text) for key, text in run.data.params.items()}
        cell, keys = (run.data.tags["config_key"], parameters["seed"]), keys | parameters.keys()
        is_wanted = all(
            key in parameters and matches(np.array([parameters[key]]), wanted)[0]
            for key, wanted in where.items()
        )
        if cell in seen or not is_wanted or (use and f"used_by/{use}" not in run.data.tags):
            continue
        seen.add(cell)
        result = store.load(StoredCell(run, is_current=False))
        values = {**result.values, "cpu_s": Series(result.cpu_s)}
        names |= values.keys()
        own = [n for n, s in values.items() if n in measurements or not (measurements or s.axes)]
        if own:
            rows = pd.concat([_long(name, values[name]) for name in own], ignore_index=True)
            constants = {k: v for k, v in parameters.items() if k not in rows}
            about = pd.DataFrame({"run_id": run.info.run_id, **constants}, rows.index)
            frames.append(pd.concat([about, rows], axis=1))
    for key in where.keys() - keys if keys else ():
        raise unknown_name("parameter", key, keys)
    for name in set(measurements) - names if names else ():
        raise unknown_name("measurement", name, names)
    empty = pd.DataFrame(columns=["run_id", "seed", "measurement", "value"])
    return pd.concat(frames, ignore_index=True) if frames else empty


def trained_model(out: str | Path, run_id: str) -> Any:
    store = _open(out)
    if (content := store.saved_model(store.backend.get_run(run_id))) is None:
        raise InputError(
            f"Run {run_id} keeps no trained model: its task hands none over, or the model holds "
            "something that only pickle could save."
        )
    return load_bytes(content, f"The model of run {run_id}")


def _open(out: str | Path) -> Store:
    if not (location := Location(out)).exists:
        raise InputError(f"There is no store in {location.out}. Name its folder with out=.")
    return Store(location)


def _long(name: str, series: Series) -> pd.DataFrame:
    grids = np.meshgrid(*series.axes.values(), indexing="ij")
    axes = {axis: grid.ravel() for axis, grid in zip(series.axes, grids, strict=True)}
    return pd.DataFrame({"measurement": name, **axes, "value": series.values.ravel().astype(float)})


def _typed(text: str) -> Any:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return {"True": True, "False": False}.get(text, text)
