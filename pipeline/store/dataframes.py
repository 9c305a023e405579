"""What the store holds, for notebooks."""

import json
import warnings
from collections import ChainMap, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pipeline.core.errors import InputError, unknown_name
from pipeline.core.series import Series
from pipeline.data.labelled import load_bytes
from pipeline.experiment.code import CodeReader
from pipeline.experiment.results import matches
from pipeline.experiment.search import FIRST_PILOT_SEED
from pipeline.store.finished import Label
from pipeline.store.location import Location
from pipeline.store.runs import Store, StoredCell

NO_PLACE = "[[null, null]]"
MAX_NAMED = 12


def tidy_results(
    out: str | Path, measurements: Sequence[str], use: str | None, where: Mapping[str, Any]
) -> pd.DataFrame:
    """Each cell counts once in each of its places, with the run that a command would take."""
    store, frames = _open(out), []
    names: set[str] = set()
    keys: set[str] = set()
    lost, by_cell = [], _runs_by_cell(store)
    for (config_key, seed), runs in by_cell.items():
        # Users' text is compared here, and never enters MLflow's query language.
        parameters = {key: _typed(text) for key, text in runs[0].run.data.params.items()}
        keys |= parameters.keys()
        is_wanted = all(
            key in parameters and matches(np.array([parameters[key]]), wanted)[0]
            for key, wanted in where.items()
        )
        tags = ChainMap(*(stored.run.data.tags for stored in runs))
        # A figure's own seeds count from 0 without a gap, and never reach those of its pilots.
        is_pilot = seed >= FIRST_PILOT_SEED and (config_key, FIRST_PILOT_SEED - 1) not in by_cell
        if not is_wanted or (use and (is_pilot or f"used_by/{use}" not in tags)):
            continue
        if (stored := next((s for s in runs if store.is_whole(s)), None)) is None:
            lost.append(runs[0].run_id)
            continue
        result = store.load(stored)
        values = {**result.values, "cpu_s": Series(result.cpu_s)}
        names |= values.keys()
        asked = [n for n, s in values.items() if n in measurements or not (measurements or s.axes)]
        for study, condition in json.loads(tags.get(f"places/{use}", NO_PLACE)) if asked else ():
            rows = pd.concat([_long(name, values[name]) for name in asked], ignore_index=True)
            about = {"run_id": stored.run_id, "origin": stored.origin}
            about |= {"study": study, "condition": condition} if use else {}
            constants = {k: v for k, v in (about | parameters).items() if k not in rows}
            frames.append(pd.concat([pd.DataFrame(constants, rows.index), rows], axis=1))
    if lost:
        message = f"{len(lost)} cells are left out, whose files are lost, such as run {lost[0]}."
        warnings.warn(f"{message} Run their command again.", stacklevel=3)
    for key in where.keys() - keys if keys else ():
        raise unknown_name("parameter", key, keys)
    for name in set(measurements) - names if names else ():
        raise unknown_name("measurement", name, names)
    if frames:
        return pd.concat(frames, ignore_index=True)
    warnings.warn(_what_is_stored(list(by_cell.values()), use, where), stacklevel=3)
    return pd.DataFrame(columns=["run_id", "origin", "seed", "measurement", "value"])


def _what_is_stored(
    cells: Sequence[list[StoredCell]], use: str | None, where: Mapping[str, Any]
) -> str:
    stored = [stored.run.data for runs in cells for stored in runs]
    if not stored:
        return "The store has no cells."
    if use and not any(f"used_by/{use}" in data.tags for data in stored):
        uses = {tag for data in stored for tag in data.tags if tag.startswith("used_by/")}
        figures = [tag.removeprefix("used_by/") for tag in uses if "used_by/sweep/" not in tag]
        of_figure = [name for name in figures if name.startswith(f"{use.rpartition('/')[0]}/")]
        listed = _first_of(of_figure or figures) or "no figure"
        return f"The store has no cells of {use}. As figure/profile, it has {listed}."
    stored = [data for data in stored if not use or f"used_by/{use}" in data.tags]
    values = (
        f" {key} is {_first_of({data.params[key] for data in stored if key in data.params})}."
        for key in where
    )
    return f"No cell of {use or 'the store'} matches.{''.join(values)}"


def _first_of(texts: Iterable[str]) -> str:
    ordered = sorted(texts)
    return ", ".join(ordered if len(ordered) <= MAX_NAMED else [*ordered[:MAX_NAMED], "…"])


def trained_model(out: str | Path, run_id: str) -> Any:
    store = _open(out)
    if (content := store.saved_model(store.backend.get_run(run_id))) is None:
        raise InputError(
            f"Run {run_id} keeps no trained model: its task hands none over, or the model holds "
            "something that only pickle could save."
        )
    return load_bytes(content, f"The model of run {run_id}")


def _runs_by_cell(store: Store) -> dict[tuple[str, int], list[StoredCell]]:
    """Return the runs of each config key and seed, the best first."""
    by_cell = defaultdict(list)
    reader_in = cache(lambda roots: CodeReader(json.loads(roots)))
    for run in store.backend.search(["tags.kind = 'cell'"]):
        label = Label("", "", run.data.tags, run.data.params)
        try:
            is_current = label.is_current(reader_in(label.tags.get("code_roots", "[]")))
        except InputError:  # a user's file that no longer parses
            is_current = False
        by_cell[label.key[0], label.key[2]].append(StoredCell(run, is_current))
    return {cell: sorted(runs, key=lambda stored: stored.rank) for cell, runs in by_cell.items()}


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
