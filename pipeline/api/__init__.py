"""rc-repro for notebooks and scripts: ``from pipeline import api as rc``.

Fitting, predicting, saving and loading need no MLflow, and Hydra only for a model's name. Series
have the shape (time, channel), or (time,) for one channel; results always have both axes. A
DataFrame may have a column of dates, and its columns go by their names. A list of series is
separate recordings.
"""

import json
import logging
import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pipeline.api.measures import capacity, lyapunov_spectrum, memory_capacity
from pipeline.core.capabilities import InputDriven, PatternLearner, require_capability
from pipeline.core.errors import InputError, whole_number
from pipeline.core.recording import Recording
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.data.arguments import array_of, built, labels_of, named_model, reservoir_of
from pipeline.data.labelled import Labels, labelled, labelled_arrays, labelled_sequences, load, save
from pipeline.forecasting.backtests import choose_ensemble
from pipeline.forecasting.ensemble import Ensemble
from pipeline.forecasting.preparation import Preparation
from pipeline.readouts.classifier import Classifier, require_classes, trained_classifier
from pipeline.readouts.observer import Mapper, trained_observer
from pipeline.readouts.tuning import MIN_ROWS, MIN_ROWS_EACH
from pipeline.store.location import without_server
from pipeline.tasks.files.reproduce import LearnedPattern, ReproduceRecording

if TYPE_CHECKING:
    import pandas as pd

    from pipeline.api.estimators import (
        ReservoirClassifier,
        ReservoirRegressor,
        ReservoirTransformer,
    )
    from pipeline.execution.backlog import Backlog
    from pipeline.experiment.cells import Cell
    from pipeline.workflow.command import CountCells

__all__ = [
    "InputError",
    "ReservoirClassifier",
    "ReservoirRegressor",
    "ReservoirTransformer",
    "build",
    "capacity",
    "fit",
    "fit_classifier",
    "fit_forecaster",
    "fit_pattern",
    "load",
    "load_run",
    "lyapunov_spectrum",
    "memory_capacity",
    "results",
    "run",
    "run_figure",
    "save",
    "states",
]

USUAL_OUT = "outputs"


def build(name: str, *, config_dir: str | Path | None = None, **settings: Any) -> Any:
    """Return a model, as ``model=name`` configures it, with these settings changed.

    One of your own is looked for in `config_dir`, which by default is the working directory.
    """
    return named_model(name, settings, config_dir)


def states(model: InputDriven, inputs: ArrayLike, *, seed: int = 0) -> Array:
    """Draw a network, and return its features (time, feature) after each input, unscaled."""
    rows = array_of(inputs, "inputs")
    return np.asarray(reservoir_of(model, rows.shape[1], seed).drive(rows), float)


def fit(model: InputDriven, inputs: ArrayLike, targets: ArrayLike, *, seed: int = 0) -> Mapper:
    """Learn the targets from the inputs. The result's ``predict(inputs)`` goes on from there."""
    (heard, labels), (wanted, _) = _recordings(inputs, "inputs"), _recordings(targets, "targets")
    if len(heard) != len(wanted):
        raise InputError(
            f"There are {len(heard)} recordings of inputs and {len(wanted)} of targets."
        )
    for n_inputs, n_targets in zip(map(len, heard), map(len, wanted), strict=True):
        if n_inputs != n_targets:
            raise InputError(f"There are {n_inputs} inputs and {n_targets} targets.")
    observer = trained_observer([reservoir_of(model, heard[0].shape[1], seed)], heard, wanted)
    return labelled(observer, Labels(), Labels(labels.names))


def fit_classifier(
    model: InputDriven, sequences: Sequence[ArrayLike], labels: ArrayLike, *, seed: int = 0
) -> Classifier:
    """Learn each sequence's label. The result's ``predict(sequences)`` tells those of others."""
    arrays, names = labelled_sequences(sequences)
    require_classes(classes := labels_of(labels, len(arrays)))
    with np.errstate(all="ignore"):
        trained = trained_classifier(reservoir_of(model, arrays[0].shape[1], seed), arrays, classes)
    if not np.isfinite(trained.readout.weights).all():
        raise InputError("The reservoir diverges on these sequences. Change the model's settings.")
    return labelled(trained, names, None)


def fit_forecaster(
    model: InputDriven,
    series: ArrayLike,
    *,
    horizon: int = 20,
    seed: int = 0,
    season: int | None = None,
    inputs: ArrayLike | None = None,
    allow_negative: bool = False,
) -> Ensemble:
    """Learn a series, tuned for that horizon. `inputs` are further channels that are known ahead.

    The result has ``forecast(n)``, ``interval(n, coverage=0.9)`` and ``hear(rows)``, and
    ``after(rows)`` for another recording. The season's period is found, unless it is given.
    A series that was never negative is not forecast or bounded below 0, unless `allow_negative`.
    """
    require_capability(model, InputDriven)
    tables, series_labels = _recordings(series, "series")
    n_channels, input_labels = tables[0].shape[1], None
    if inputs is not None:
        known, input_labels = _recordings(inputs, "inputs")
        if [*map(len, known)] != [*map(len, tables)]:
            raise InputError("inputs needs one row for each row of series.")
        tables = list(map(np.hstack, zip(tables, known, strict=True)))
    horizon, streams = whole_number(horizon, "horizon", 1), Streams(whole_number(seed, "seed"))
    season = None if season is None else whole_number(season, "season", 1)
    preparation = Preparation.of(tables, n_channels, season, bool(allow_negative))
    forecaster = choose_ensemble(model, streams, tables, preparation, horizon).trained(tables)
    return labelled(forecaster, series_labels, input_labels)


def fit_pattern(
    model: InputDriven | PatternLearner,
    pattern: ArrayLike,
    *,
    row_ms: int | None = None,
    seed: int = 0,
) -> LearnedPattern:
    """Learn a series by heart. The result's ``generate()`` replays it."""
    (values, *others), _ = _recordings(pattern, "pattern")
    if others:
        raise InputError(f"pattern holds {1 + len(others)} recordings, and one can be learned.")
    row_ms = None if row_ms is None else whole_number(row_ms, "row_ms", 1)
    task = ReproduceRecording(data=Recording.without_gaps(values), row_ms=row_ms)
    return task.train(built(model), Streams(whole_number(seed, "seed")))


def run(*arguments: str) -> Any:
    """Run ``rc-repro`` with these arguments, and return its JSON document.

    It prints nothing. What you must know comes as warnings, and its progress goes to `logging`.
    Here, as in `results` and `load_run`, a given ``out`` wins over MLflow's tracking URI.
    """
    from pipeline.experiment.export import json_text
    from pipeline.workflow import carry_out, faults_of
    from pipeline.workflow.arguments import read_command

    for argument in arguments:
        if not isinstance(argument, str):
            raise InputError(f"{argument!r} is no argument. Give each as text, as in 'seed=1'.")
    if (command := read_command(list(arguments))) is None or command.stage == "ui":
        raise InputError("Help and stage=ui are for the command line.")
    with _store_choice(any(argument.lstrip("+").startswith("out=") for argument in arguments)):
        result = carry_out(command, _Listener())
    if faults := faults_of(result):
        raise RuntimeError(f"{' '.join(faults)} Finished cells are kept.")
    return json.loads(json_text(result.document))  # plain values, as a script would read them


def run_figure(figure: str, *arguments: str, profile: str = "quick") -> Path:
    """Compute what is missing of a figure, draw and judge it, and return its folder."""
    return Path(run(f"figure={figure}", f"profile={profile}", *arguments)["figures"][0]["dir"])


def results(
    *measurements: str,
    figure: str | None = None,
    profile: str = "quick",
    reading: str = "default",
    where: dict[str, Any] | None = None,
    out: str | Path | None = None,
) -> "pd.DataFrame":
    """Return stored cells as a tidy table, with one row for each value.

    The columns are `run_id`, `origin`, `seed`, the parameters, `measurement`, `value`, and the axes
    of any curves. Without named measurements, it has every one that is a single number. `where`
    keeps the cells with these parameters. `figure` keeps those that this figure last reported, at
    that profile and under that reading, and adds their `study` and `condition`.
    """
    from pipeline.config.catalog import DEFAULT_READING
    from pipeline.store.dataframes import tidy_results
    from pipeline.store.drawn_figure import run_name

    if figure is None and reading != DEFAULT_READING:
        raise InputError(f"reading={reading!r} goes with figure=.")
    with _store_choice(out is not None):
        use = figure and run_name(figure, profile, reading, None)
        return tidy_results(USUAL_OUT if out is None else out, measurements, use, where or {})


def load_run(run_id: str, *, out: str | Path | None = None) -> Any:
    """Return the trained model that a cell's run keeps."""
    from pipeline.store.dataframes import trained_model

    with _store_choice(out is not None):
        return trained_model(USUAL_OUT if out is None else out, str(run_id))


def __getattr__(name: str) -> Any:
    """scikit-learn takes a second to import, so the estimators load when they are first used."""
    if name not in ("ReservoirClassifier", "ReservoirRegressor", "ReservoirTransformer"):
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    from pipeline.api import estimators

    return getattr(estimators, name)


class _Listener:
    def say(self, text: str) -> None:
        warnings.warn(text, stacklevel=2)

    warn = say

    def note(self, text: str) -> None:
        logging.getLogger("pipeline").info(text)

    def progress(self, backlog: "Backlog") -> AbstractContextManager["CountCells"]:
        def count(finished: Sequence["Cell"], n_ended: int) -> None:
            for cell in finished:
                self.note(f"Finished: {cell.name}")

        return nullcontext(count)


def _store_choice(is_out_given: bool) -> AbstractContextManager[None]:
    return without_server() if is_out_given else nullcontext()


def _recordings(series: ArrayLike, name: str) -> tuple[list[Array], Labels]:
    recordings, labels = labelled_arrays(series, name)
    shortest, n_rows = min(recordings, key=len), sum(map(len, recordings))
    if len(recordings) == 1 and n_rows < MIN_ROWS:
        raise InputError(
            f"{name} has the shape {shortest.shape}, and needs (time, channel), with at least "
            f"{MIN_ROWS} rows."
        )
    if n_rows < MIN_ROWS or len(shortest) < MIN_ROWS_EACH:
        raise InputError(
            f"{name} has a recording of the shape {shortest.shape}, and needs (time, channel), "
            f"with at least {MIN_ROWS} rows in all, and {MIN_ROWS_EACH} in each."
        )
    return recordings, labels
