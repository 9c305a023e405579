from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse
from scipy.stats import ortho_group

from pipeline import api as rc
from pipeline.config.catalog import Catalog
from pipeline.core.streams import Streams
from pipeline.experiment.cells import build_setup
from tests.models.driven_examples import noise
from tests.reference import esn as plain

CATALOG = Catalog()
RNG = np.random.default_rng(0)
WIRING = (RNG.normal(size=(12, 12)) * (RNG.random((12, 12)) < 0.4)).round(4)
UNITS = [f"area {letter}" for letter in "abcdefghijkl"]
NAMED = pd.DataFrame(WIRING, UNITS, UNITS)
CHAIN = np.eye(12, k=-1)
TURN = ortho_group.rvs(12, random_state=0)
WRITERS = {
    "w.npy": lambda path: np.save(path, WIRING),
    "w.npz": lambda path: np.savez(path, counts=WIRING, names=UNITS, rate=3.0),
    "named.npz": lambda path: np.savez(path, weights=WIRING, lengths=WIRING + 1),
    "csr.npz": lambda path: sparse.save_npz(path, sparse.csr_array(WIRING)),
    "coo.npz": lambda path: sparse.save_npz(path, sparse.coo_matrix(WIRING)),
    "w.mat": lambda path: scipy.io.savemat(path, {"W": WIRING, "n": 12}),
    "sparse.mat": lambda path: scipy.io.savemat(path, {"W": sparse.csc_array(WIRING), "n": 12}),
    "w.mtx": lambda path: scipy.io.mmwrite(path, sparse.coo_array(WIRING)),
    "w.txt": lambda path: np.savetxt(path, WIRING),
    "w.csv.gz": lambda path: np.savetxt(path, WIRING, "%g", ","),
    "numbered.csv": pd.DataFrame(WIRING).to_csv,
    "headed.csv": lambda path: pd.DataFrame(WIRING).to_csv(path, index=False),
    "named.csv": NAMED.to_csv,
    "german.csv": lambda path: NAMED.to_csv(path, sep=";", decimal=","),
    "w.xlsx": NAMED.to_excel,
    "w.parquet": NAMED.to_parquet,
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def key_of(**settings):
    of_model = {f"model.{key}": value for key, value in settings.items()}
    return build_setup(CATALOG, {"model": "esn", "task": "narma", **of_model}).config_key


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_matrix_and_one_key(name):
    WRITERS[name](name)
    np.testing.assert_array_equal(rc.build("esn", weights=name).weights.matrix.toarray(), WIRING)
    assert key_of(weights=name) == key_of(weights=WIRING.tolist())


def test_a_file_counts_by_its_content():
    keys = {key_of()}
    for matrix in (WIRING, WIRING.T, 2 * WIRING):
        np.save("w.npy", matrix)
        keys.add(key_of(weights="w.npy"))
    assert len(keys) == 4


@pytest.mark.parametrize("form", [np.array, sparse.csc_matrix, pd.DataFrame, np.ndarray.tolist])
def test_the_states_are_those_of_the_plain_twin_with_these_weights(form):
    heard, inputs = np.random.default_rng(1).normal(size=(12, 2)), noise(20, 2)
    model = rc.build(
        "esn", weights=form(WIRING), input_weights=form(heard), spectral_radius=0.7, input_scale=0.5
    )
    scaled = 0.7 * WIRING / np.abs(np.linalg.eigvals(WIRING)).max()
    expected = plain.states(0.5 * heard, scaled, inputs, bias=1.0, leak=1.0, activation=np.tanh)
    np.testing.assert_allclose(rc.states(model, inputs), expected, atol=1e-12)


def test_columns_are_sources_and_without_a_radius_nothing_is_scaled():
    line = {"weights": 2 * CHAIN, "input_weights": np.eye(12)[0], "spectral_radius": None}
    states = rc.states(rc.build("esn", **line, activation="identity", bias=0), [1, 0, 0, 0])
    np.testing.assert_array_equal(states, np.eye(4, 12) * 2.0 ** np.arange(12))


@pytest.mark.parametrize(
    "matrix",
    [
        1e-200 * WIRING,
        1e200 * WIRING,
        WIRING != 0,
        np.roll(np.eye(250), 1, 0),
        CHAIN + np.diag(np.eye(12)[3]),
    ],
)
def test_any_matrix_with_a_radius_gets_the_one_that_is_asked_for(matrix):
    model = rc.build("esn", weights=matrix, spectral_radius=0.9)
    scaled = model.state_map(1, Streams(0)).recurrent_weights
    assert np.abs(np.linalg.eigvals(scaled)).max() == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"weights": WIRING[:, :5]}, "weights=<12 × 5 matrix>: must be square"),
        ({"weights": np.where(np.eye(12, k=9), np.nan, WIRING)}, r"entry \[0, 9\] is not finite"),
        ({"weights": sparse.csr_array(np.diag([1, np.inf]))}, r"entry \[1, 1\] is not finite"),
        ({"weights": CHAIN}, "nilpotent"),
        ({"weights": 0 * CHAIN}, "nilpotent"),
        ({"weights": TURN @ CHAIN @ TURN.T}, "nilpotent"),  # rounding gives it a radius of 0.05
        ({"weights": 1j * WIRING}, "real numbers"),
        ({"weights": WIRING[None]}, r"shape \(1, 12, 12\)"),
        ({"weights": [[1, 2], [3]]}, "rows differ in length"),
        ({"weights": WIRING, "n_units": 50}, "a row for each unit, and n_units is 50"),
        (
            {"weights": WIRING, "input_weights": WIRING[:2]},
            "input_weights=<2 × 12 matrix>: needs a row",
        ),
        ({"input_weights": WIRING}, "a column for each of the 1 channels"),
        ({"spectral_radius": None}, "only your own weights can stay unscaled"),
        ({"weights": "absent.npy"}, "model.weights=absent.npy: there is no such file"),
        ({"weights": "two.npz"}, r"several matrices \(a, b\)"),
        ({"weights": "shuffled.csv"}, "in different orders"),
        ({"weights": "gap.csv"}, r"entry \[0, 1\] is not finite"),
        ({"weights": "cut.npy"}, "no whole file of arrays"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_cause(settings, message):
    np.savez("two.npz", a=WIRING, b=WIRING)
    NAMED[::-1].to_csv("shuffled.csv")
    NAMED.mask(np.eye(12, k=1) > 0).to_csv("gap.csv")
    np.save("cut.npy", WIRING)
    Path("cut.npy").write_bytes(Path("cut.npy").read_bytes()[:500])
    with pytest.raises(rc.InputError, match=message):
        rc.states(rc.build("esn", **settings), [1.0, 2.0])


def test_a_part_takes_weights_and_an_estimator_takes_others():
    parts = rc.build("parallel_esn", n_groups=2, overlap=0, **{"part.weights": WIRING})
    assert parts.part.n_units == 12
    estimator = rc.ReservoirTransformer(rc.build("esn", weights=WIRING))
    states = estimator.set_params(model__weights=WIRING.T).fit_transform(noise(9))
    np.testing.assert_array_equal(states, rc.states(rc.build("esn", weights=WIRING.T), noise(9)))


def test_the_weights_reach_workers_and_the_saved_model_without_their_file(lab):
    np.save("w.npy", WIRING)
    cell = ["model=esn", "task=observe", "task.n_train_steps=200", "task.n_test_steps=20"]
    lab.json("-m", *cell, "model.weights=w.npy", "seeds=2", "executor.workers=2", "stage=run")
    assert {
        (r.data.params["model.n_units"], r.data.params["file.weights"]) for r in lab.runs()
    } == {("12", "w.npy")}
    Path("w.npy").rename("moved.npy")
    again = lab.json(*cell, "model.weights=moved.npy")
    assert again["reused"]
    Path("moved.npy").unlink()
    scaled = WIRING / np.abs(np.linalg.eigvals(WIRING)).max()
    np.testing.assert_allclose(rc.load_run(again["run_id"]).reservoir.recurrent_weights, scaled)
