from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV, LeaveOneOut, cross_val_predict, cross_val_score

from benchmarks import classification
from pipeline import api as rc
from pipeline.config.catalog import Catalog
from pipeline.core.series import Series
from pipeline.core.streams import Streams
from pipeline.experiment.cells import build_setup
from pipeline.experiment.compute import compute
from pipeline.metrics.classes import Classification
from pipeline.readouts import classifier
from tests.commands import ROOT
from tests.models.test_contract import SMALL, small

CATALOG = Catalog()
MODEL = rc.build("esn", n_units=30, mean_degree=5)
NAMES = ["slow", "=fast $x$", "average"]
CELL = {"model": "esn", "model.n_units": 30, "model.mean_degree": 5, "task": "classify"}
CELL |= {"task.data": "takes.csv", "task.group": "take", "task.label": "kind"}


def tones(n_sequences=30, seed=0):
    """The classes differ in their pitch alone, which no mean, spread or last value shows."""
    rng, codes = np.random.default_rng(seed), np.arange(n_sequences) % 3
    phases = [
        (0.4 + 0.8 * code) * np.arange(rng.integers(40, 60))[:, None] + rng.uniform(0, 7, 2)
        for code in codes
    ]
    sequences = [np.sin(phase) + rng.normal(0, 0.05, phase.shape) for phase in phases]
    return sequences, [NAMES[code] for code in codes]


def long_table(sequences, labels):
    return pd.concat(
        pd.DataFrame({"take": f"t{number}", "kind": label, "x": rows[:, 0], "y": rows[:, 1]})
        for number, (rows, label) in enumerate(zip(sequences, labels, strict=True))
    ).reset_index(drop=True)


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (rows := long_table(*tones())).to_csv("takes.csv", index=False)
    return rows


def setup_of(rows=None, **changes):
    if rows is not None:
        rows.to_csv("takes.csv", index=False)
    return build_setup(CATALOG, CELL | {f"task.{key}": value for key, value in changes.items()})


def scores_of(setup):
    values = compute(setup.model, setup.task, setup.metrics, 0)
    return {name: float(series.values) for name, series in values.items() if not series.axes}


def test_the_command_scores_draws_and_keeps_the_classifier(lab, table):
    import mlflow

    cell = lab.json(*(f"{key}={value}" for key, value in CELL.items()))
    rows = pd.read_csv(Path(cell["dir"], "predictions.csv"))
    assert rows["recording"].tolist() == [f"t{number}" for number in range(24, 30)]
    assert rows["predicted"].tolist() == 2 * ["slow", "'=fast $x$", "average"]
    assert rows["actual"].equals(rows["predicted"])
    assert cell["metrics"]["accuracy"] == 1
    assert cell["metrics"]["majority_class_accuracy"] == pytest.approx(1 / 3)
    assert cell["data"]["rows"] == len(table)  # the last class, "average", is no footer
    assert Path(cell["dir"], "figure.png").exists()

    frames = [take[["y", "kind", "x"]] for _, take in long_table(*tones(3, 1)).groupby("take")]
    assert rc.load_run(cell["run_id"]).predict(frames).tolist() == NAMES
    (run,) = lab.runs()
    served = mlflow.pyfunc.load_model(f"{run.info.artifact_uri}/model")
    assert served.predict(frames[1]).tolist() == NAMES[1:2]


def test_a_reservoir_tells_what_a_linear_classifier_cannot(table):
    long_table(*tones(60, seed=1))[["y", "kind", "x", "take"]].to_parquet("test.parquet")
    scores = scores_of(setup_of(test_data="test.parquet"))
    assert scores["n_held_out"] == 60
    assert scores["accuracy"] == 1
    assert scores["linear_classifier_accuracy"] < 0.6


def test_held_out_sequences_leave_no_trace_in_the_training(table):
    usual = setup_of()
    table.loc[table["take"] == "t29", "x"] *= 50
    weights = [
        setup.task.run(setup.model, Streams(0)).trained.readout.weights
        for setup in (usual, setup_of(table))
    ]
    np.testing.assert_array_equal(*weights)


def test_a_search_never_sees_the_held_out_sequences(lab, table):
    cell = [f"{key}={value}" for key, value in CELL.items()]
    search = ["model.leak=interval(0.2,1.0)", "search.trials=2", "search.metric=accuracy"]
    reply = lab.run("-m", *cell, *search, "seeds=2")
    assert "which no trial saw" in " ".join(reply.out.split())
    n_learned = str(np.isin(table["take"], [f"t{number}" for number in range(24)]).sum())
    pilots = [run for run in lab.runs() if int(run.data.params["seed"]) >= 1000]
    assert {run.data.params["task.n_pilot_rows"] for run in pilots} == {n_learned}
    assert len(setup_of().task.on_training_data().data.labels) == 24


def test_a_column_that_is_fixed_in_each_sequence_is_not_heard(table):
    setup = setup_of(table.assign(code=table["kind"].map(NAMES.index)))
    assert [column.name for column in setup.files["data"].columns] == ["x", "y"]


def test_labels_count_in_the_key_and_may_be_numbers(table):
    table["kind"] = table["kind"].map(NAMES.index)
    as_integers = setup_of(table).task.data.labels
    assert setup_of(table.astype({"kind": float})).task.data.labels.tolist() == as_integers.tolist()
    keys = {
        setup_of(table.assign(z=table["kind"] % 2), label=c, columns=["x"]).config["task"]["data"][
            "labels_sha256"
        ]
        for c in ("kind", "z")
    }
    assert len(keys) == 2


def test_each_file_may_be_one_sequence(table):
    for name, rows in table.groupby("take"):
        rows.drop(columns="take").to_csv(f"{name}.csv", index=False)
    apart = setup_of(data=[f"t{number}.csv" for number in range(30)], group=None)
    assert scores_of(apart) == scores_of(setup_of())


def test_recorded_states_are_read_out_beside_their_inputs(table):
    states = [rc.states(MODEL, rows) for rows in tones()[0]]
    table.join(pd.DataFrame(np.vstack(states)).add_prefix("v")).to_csv("takes.csv", index=False)
    recorded = {key: value for key, value in CELL.items() if key.startswith("task")}
    recorded |= {"model": "recorded", "task.test_share": 0.5}
    scores = scores_of(build_setup(CATALOG, recorded | {"task.inputs": ["x", "y"]}))
    assert scores["accuracy_low"] > scores["linear_classifier_accuracy"]
    assert "linear_classifier_accuracy" not in scores_of(build_setup(CATALOG, recorded))


@pytest.mark.parametrize(
    ("spoil", "changes", "message"),
    [
        (
            lambda t: t.assign(kind=t["kind"].mask(t["take"] == "t4", "odd")),
            {},
            "'odd' has only one",
        ),
        (
            lambda t: t.assign(kind=t["kind"].mask(t.index == 5, "odd")),
            {},
            r"line 7, column 1 \(kind\): 'odd' is another label within the sequence 't0'",
        ),
        (lambda t: t.assign(kind=t["kind"].mask(t.index == 5)), {}, "line 7.* names no class"),
        (lambda t: t.assign(kind="same"), {}, "two classes are needed"),
        (lambda t: t, {"group": None}, "tells the sequences apart, in task.group"),
        (lambda t: t, {"label": None}, "task.label needs the column"),
        (lambda t: t, {"label": "knid"}, "Did you mean 'kind'"),
        (lambda t: t, {"columns": ["x", "kind"]}, "gives it away"),
        (lambda t: t, {"test_share": 1}, "test_share=1.0: must be above 0 and below 1"),
        (lambda t: t.replace("slow", "Slow"), {"test_data": "test.csv"}, "the class 'slow', which"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(table, spoil, changes, message):
    table.to_csv("test.csv", index=False)
    with pytest.raises(rc.InputError, match=message):
        setup_of(spoil(table), **changes)


def test_the_scores_and_the_interval_have_their_known_values():
    true, predicted = [0] * 8 + [1] * 2, [0] * 8 + [1, 0]
    scores = np.eye(2)[predicted]
    scores[0] = np.nan  # which is wrong, though its first place is the class
    measured = Classification().measure(
        {
            "true_class": Series(true, {"file_row": None}),
            "class_score": Series(scores, {"file_row": None, "class": None}),
            "baseline_class": Series(np.ones((10, 1)), {"file_row": None, "baseline": ["rival"]}),
        }
    )
    names = ("accuracy", "accuracy_low", "accuracy_high", "balanced_accuracy", "rival_accuracy")
    # Tables of the Clopper–Pearson interval give 0.4439 to 0.9748 for 8 of 10.
    expected = [0.8, 0.4439, 0.9748, (7 / 8 + 1 / 2) / 2, 0.2]
    np.testing.assert_allclose([measured[name] for name in names], expected, atol=1e-4)


def test_a_summary_in_blocks_is_that_of_the_whole_sequence():
    inputs = np.random.default_rng(0).normal(size=(2300, 2))
    states = rc.states(MODEL, inputs)
    expected = np.concatenate([states.mean(axis=0), states.std(axis=0), states[-1]])
    summary = classifier.summary(MODEL.reservoir(2, Streams(0)), inputs)
    np.testing.assert_allclose(summary, expected, atol=1e-12)


@pytest.mark.parametrize("n_columns", [4, 40])
def test_the_readout_is_the_ridge_that_does_best_when_each_row_is_left_out(n_columns):
    rng = np.random.default_rng(0)
    rows, targets = rng.normal(3, 2, (12, n_columns)), np.eye(3)[np.arange(12) % 3]
    rows[:, :3] += 4 * targets
    standard = (rows - rows.mean(axis=0)) / rows.std(axis=0)
    ridges = [Ridge(penalty * n_columns) for penalty in classifier.PENALTIES]
    errors = [
        np.mean((cross_val_predict(ridge, standard, targets, cv=LeaveOneOut()) - targets) ** 2)
        for ridge in ridges
    ]
    readout, error = classifier.cross_validated_ridge(rows, targets)
    assert error == pytest.approx(min(errors))
    best = ridges[np.argmin(errors)].fit(standard, targets)
    np.testing.assert_allclose(readout.predict(rows), best.predict(standard), atol=1e-9)


@pytest.mark.parametrize("name", SMALL)
def test_every_model_classifies_and_is_saved(name, tmp_path):
    rng, labels = np.random.default_rng(0), [7, 9] * 6
    sequences = [rng.normal(label, 0.2, (rng.integers(4, 8), 2)) for label in labels]
    trained = rc.fit_classifier(small(name), sequences[:8], labels[:8])
    assert trained.predict(sequences[8:]).tolist() == labels[8:]
    rc.save(trained, tmp_path / "classifier.npz")
    scores = rc.load(tmp_path / "classifier.npz").scores(sequences[::-1])
    np.testing.assert_array_equal(scores[::-1], trained.scores(sequences))


def test_frames_go_by_their_names_also_after_saving(tmp_path):
    sequences, labels = tones(9)
    frames = [pd.DataFrame(rows * [1, 5], columns=["x", "y"]) for rows in sequences]
    swapped = [frame[["y", "x"]] for frame in frames]
    trained = rc.fit_classifier(MODEL, frames[:4] + swapped[4:], pd.Series(labels))
    rc.save(trained, tmp_path / "classifier.npz")
    arrays = [frame.to_numpy() for frame in frames]
    expected = rc.fit_classifier(MODEL, arrays, labels).scores(arrays)
    np.testing.assert_allclose(rc.load(tmp_path / "classifier.npz").scores(swapped), expected)


ROWS = np.arange(10.0).reshape(5, 2)


@pytest.mark.parametrize(
    ("sequences", "labels", "message"),
    [
        (4 * [ROWS], "aab", "one label for each of the 4"),
        (4 * [ROWS], [*"aaab"], "'b' has only one sequence"),
        (4 * [ROWS], ["a", "a", np.nan, np.nan], r"labels\[2\] is nan"),
        (4 * [ROWS], ["a", "a", None, None], r"labels\[2\] is None"),
        ([*3 * [ROWS], ROWS.T], [*"aabb"], r"sequences\[3\] has the shape \(2, 5\)"),
        ([*3 * [ROWS], ROWS[:0]], [*"aabb"], r"sequences\[3\] has the shape \(0, 2\)"),
        ([*3 * [ROWS], ROWS * np.nan], [*"aabb"], r"sequences\[3\] is masked or not finite"),
        (ROWS[:4, :1], [*"aabb"], "a list of arrays"),
        (pd.DataFrame(ROWS), [*"aabbb"], "a list of arrays"),
        ([], [], "a list of arrays"),
    ],
)
def test_bad_arrays_are_refused_with_their_cause(sequences, labels, message):
    with pytest.raises(rc.InputError, match=message):
        rc.fit_classifier(MODEL, sequences, labels)


def test_a_reservoir_that_diverges_gives_no_classes():
    exploding = rc.build("esn_dense", n_units=5, activation="identity", spectral_radius=1e30)
    with pytest.raises(rc.InputError, match="diverges"):
        rc.fit_classifier(exploding, *tones(6))


def test_the_estimator_is_the_function_and_can_be_searched():
    sequences, labels = tones(18)
    estimator = rc.ReservoirClassifier(MODEL, seed=2).fit(sequences, labels)
    expected = rc.fit_classifier(MODEL, sequences, labels, seed=2).scores(sequences)
    np.testing.assert_array_equal(estimator.decision_function(sequences), expected)
    search = GridSearchCV(estimator, {"model__spectral_radius": [0, 1]}, cv=2)
    assert search.fit(sequences, labels).best_params_ == {"model__spectral_radius": 1}
    are_slow, cube = np.equal(labels, "slow"), np.array([rows[:40] for rows in sequences])
    assert cross_val_score(estimator, cube, are_slow, cv=2, scoring="roc_auc").min() == 1


def test_the_manual_has_the_table_of_the_recorded_benchmark():
    rows = pd.read_csv(ROOT / "benchmarks/classification.csv")
    assert classification.summary(rows) in (ROOT / "docs/classifying.md").read_text("utf-8")
    (first, second), labels = classification.parsed("# A\n@data\n1,2,3:4,5,6:a\n7:8:b\n")
    assert (first.tolist(), second.tolist()) == ([[1, 4], [2, 5], [3, 6]], [[7, 8]])
    assert labels.tolist() == ["a", "b"]
