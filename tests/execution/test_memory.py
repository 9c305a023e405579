"""Each task's stated memory, against the peak that Python and NumPy allocate, at two lengths."""

import pickle
import tracemalloc

import numpy as np
import pytest
import yaml
from scipy.sparse import csr_array, save_npz

from pipeline.config.catalog import Catalog
from pipeline.core.identity import locate
from pipeline.experiment.cells import build_setup
from pipeline.experiment.compute import compute
from tests.commands import ROOT

CATALOG = Catalog()
GROWTH = 4
ESN = {"model": "esn", "model.n_units": 6, "model.mean_degree": 2}
DENSE = {"model": "esn_dense", "model.n_units": 6}
SINE = {"model": "odrc_sine", "model.n_units": 10, "model.lead_in_ms": 60}
RING = {"model": "rebasics_1d", "model.n_units": 200, "model.n_outputs": 10}
RING |= {"model.probe_window_ms": [20, 40], "model.lead_in_ms": 60, "model.precision": "float64"}
RING |= {"model.noise_source": "fresh"}  # the pool of noise is of a fixed size, and hides growth
WAVE = {"model": "wave", "model.grid_size": 3}
PHASES = {"model": "kuramoto_network", "model.n_units": 8}
RECORDED = {"model": "recorded"}
ON_FILE = {"data": "rows.npy"}
SIGNAL = {**ON_FILE, "columns": [1, 2]}
LABELLED = {"data": "takes.npy", "group": 0, "label": 1, "time": "none"}
TRIALS = {"n_train_trials": 1, "n_test_trials": 4}
BEATS = {"training.n_samples": 2, "batch_size": 2, "training.duration_s": 3.0, "step_ms": 40.0}
BEATS |= {"settling_s": 0.0, "window_steps": 40}
SHEET = {"n_delays": [4, 2], "narma.n_train_steps": 300, "narma.n_test_steps": 100}

# By name: the model, the task, and its settings for a length of n, which is about that in steps.
CASES = {
    "capacity": (ESN, "capacity", lambda n: {"n_steps": 5 * n, "n_delays": [4, 2]}),
    "narma": (ESN, "narma", lambda n: {"n_train_steps": 2 * n, "n_test_steps": n}),
    "characterise": (ESN, "characterise", lambda n: {**SHEET, "n_steps": 5 * n, "n_pairs": 1}),
    "characterise, NARMA": (
        *(ESN, "characterise"),
        lambda n: {**SHEET, "n_steps": 200, "n_pairs": 1, "narma.n_train_steps": 3 * n},
    ),
    "characterise, pairs": (
        *(ESN, "characterise"),
        lambda n: {**SHEET, "n_steps": 200, "n_pairs": 2, "n_pair_steps": n},
    ),
    "observe": (ESN, "observe", lambda n: {"n_train_steps": n, "n_test_steps": n}),
    "predict": (ESN, "predict", lambda n: {"n_train_steps": n, "n_test_steps": n // 5}),
    "predict, running on": (
        ESN,
        "predict",
        lambda n: {"n_test_steps": n // 2, "n_trials": 1, "runs_on": True},
    ),
    "polynomial": (ESN, "polynomial", lambda n: {"n_train_steps": n, "n_test_steps": n}),
    "reconstruct": (DENSE, "reconstruct", lambda n: {"n_steps": n}),
    "replicate": (DENSE, "replicate", lambda n: {"n_train_steps": n, "n_test_steps": n // 5}),
    "denoise": (DENSE, "denoise", lambda n: {"n_steps": n // 2}),
    "timing": (SINE, "timing", lambda n: {**TRIALS, "interval_s": n / 1000}),
    "timing, a curve": (RING, "timing", lambda n: {**TRIALS, "interval_s": [0.1, n / 1000]}),
    "reproduce": (SINE, "reproduce", lambda n: {**TRIALS, "duration_s": n / 1000}),
    "free_run": (RING, "free_run", lambda n: {"window_ms": [20, 20 + n], "distances": [1, 5]}),
    "perturb": (RING, "perturb", lambda n: {"duration_ms": n, "sample_every_ms": 1}),
    "synchronise": (
        *(PHASES, "synchronise"),
        lambda n: {"n_samples": n // 10, "settling_time": 1.0, "sample_interval": 0.05},
    ),
    "polyrhythm": (WAVE, "polyrhythm", lambda n: {"duration_s": n * 0.006}),
    "beats": (WAVE, "beats", lambda n: {**BEATS, "test_duration_s": n * 0.04}),
    "beats, training": (
        *(WAVE, "beats"),
        lambda n: {**BEATS, "test_duration_s": 8.0, "training.duration_s": n * 0.04},
    ),
    "beats_file": (WAVE, "beats", lambda n: {**BEATS, "data": "song.beats"}),
    "characterise_file": (RECORDED, "characterise", lambda n: {**SHEET, **ON_FILE, "inputs": [0]}),
    "observe_file": (ESN, "observe", lambda n: {**ON_FILE, "inputs": [0]}),
    "observe_states": (RECORDED, "observe", lambda n: {**ON_FILE, "inputs": [0], "columns": [1]}),
    "forecast": (
        ESN,
        "forecast",
        lambda n: {"data": "wide.npy", "columns": [*range(16)], "horizon": 2, "season": 1},
    ),
    "classify": ({**ESN, "model.n_units": 200}, "classify", lambda n: LABELLED),
    "classify_states": (RECORDED, "classify", lambda n: LABELLED),
    "observe, one's own wiring": (
        *({"model": "esn", "model.weights": "ring.npz", "model.spectral_radius": None}, "observe"),
        lambda n: {"n_train_steps": n, "n_test_steps": n},
    ),
    "denoise_file": (ESN, "denoise", lambda n: {**SIGNAL, "train_data": "rows.npy", "noise": 1}),
    "reproduce_file": (SINE, "reproduce", lambda n: {**SIGNAL, "row_ms": 1, "n_train_trials": 1}),
}


def setup_of(name, length):
    model, task, settings = CASES[name]
    np.save("rows.npy", np.random.default_rng(0).uniform(-1, 1, (length, 4)))
    np.save("wide.npy", np.random.default_rng(0).uniform(-1, 1, (length // 4, 16)))
    takes, states = np.arange(length) // 50, np.random.default_rng(0).uniform(-1, 1, (length, 8))
    np.save("takes.npy", np.column_stack([takes, takes % 2, states]))
    save_npz("ring.npz", csr_array(0.9 * np.roll(np.eye(20), 1, axis=0)))
    np.savetxt("song.beats", np.arange(0.5, length * 0.04, 0.5))
    of_task = {f"task.{key}": value for key, value in settings(length).items()}
    return build_setup(CATALOG, {**model, "task": task, **of_task})


def stated_and_peak_bytes(name, factor):
    setup = setup_of(name, 2000 * factor)
    packed = pickle.dumps((setup.model, setup.task, setup.metrics, 0))  # as a worker gets it
    tracemalloc.start()
    try:
        compute(*pickle.loads(packed))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    return setup.task.run_cost(setup.model).memory_bytes, peak


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", CASES)
def test_the_stated_memory_grows_as_the_peak_does(name):
    short, long = (np.array(stated_and_peak_bytes(name, factor)) for factor in (1, GROWTH))
    stated_growth, peak_growth = long - short
    # Buffers of a fixed size may hide a little growth, and are small beside a worker's 90 MB.
    assert peak_growth < 1.25 * stated_growth + 0.1e6
    assert stated_growth < 2.5 * peak_growth + 1e6
    for stated, peak in (short, long):
        assert stated / 3 < peak < stated + 7e6


def test_every_task_is_measured():
    configs = (yaml.safe_load(path.read_bytes()) for path in (ROOT / "conf/task").glob("*.yaml"))
    tasks = {locate(config["_target_"]) for config in configs if "_target_" in config}
    assert {type(setup_of(name, 500).task) for name in CASES} == tasks


@pytest.mark.parametrize("length", ["capacity task.n_steps", "narma task.n_train_steps"])
def test_a_length_that_cannot_fit_is_refused(lab, length):
    assert "GB" in lab.refusal("model=esn", *f"task={length}=100000000000".split())
