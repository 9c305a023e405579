import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from pipeline import api as rc
from pipeline.core.recording import Recording
from pipeline.experiment.compute import compute
from pipeline.metrics.held_out import HeldOutErrors, WithoutEachStretch
from pipeline.tasks.files.held_out import Split
from pipeline.workflow import workspace
from pipeline.workflow.arguments import read_command
from pipeline.workflow.expansion import search_of
from pipeline.workflow.search import _mean
from tests.commands import finish, replace_in, wait_until

TOY = ("model=toy", "task=copy", "executor.workers=1")
SEARCH = ("-m", *TOY, "model.noise=tag(log,interval(0.01,1))", "search.metric=rrmse")
SMALL = ("search.trials=3", "search.batch=2", "search.seeds=2", "seeds=3")
ON_NOISE = (
    *("-m", "model=esn", "model.n_units=20", "task.data=noise.csv", "search.metric=nrmse"),
    *("model.spectral_radius=interval(0.1,1.5)", "model.input_scale=tag(log,interval(0.01,2))"),
    "executor.workers=1",
)
OBSERVE = ("task=observe", "task.inputs=[x]", "task.columns=[y]")

FIGURE = """
title: T
source: S
size_in: [2.5, 1.8]
studies:
  error:
    set: {model: toy, task: copy}
    conditions:
      Quiet: {model.noise: "interval(0.01,0.1)"}
      Loud: {model.noise: "interval(1,2)"}
      Fixed: {model.noise: 0.5}
    search: {metric: rrmse, trials: 3, seeds: 1, batch: 2}
    seeds: 3
panels: {error: {kind: bars, x: {column: condition}, layers: {y: rrmse}}}
claims:
  - id: quiet
    says: Weak noise gives a small error.
    check: {kind: bound, value: rrmse, where: {condition: Quiet}, at_most: 0.3}
"""


def table(document, name):
    return pd.read_csv(Path(document["dir"], f"{name}.csv"))


def reported():
    return rc.results("rrmse", figure="toy/fig2").groupby("condition")["seed"].agg(sorted).to_dict()


def write_noise(n_rows=100, seed=0):
    x, y = np.random.default_rng(seed).normal(size=(2, n_rows))
    frame = pd.DataFrame({"t": range(n_rows), "x": x, "y": y})
    frame.to_csv("noise.csv", index=False)
    return frame


def pilot_of(*arguments):
    search = search_of(read_command([*arguments]).requests[0])
    return next(search.rounds())[0].pilot.cells[0].setup


def test_a_search_on_noise_finds_no_gain(lab):
    write_noise()
    reply = lab.run(*ON_NOISE, *OBSERVE, "search.trials=12", "search.seeds=1", "format=json")
    low, high = reply.json["difference"]["interval"]
    assert low < 0 < high
    assert "which no trial saw" in " ".join(reply.err.split())
    pasted = lab.json(*shlex.split(reply.json["best"]["command"])[1:], "stage=run")
    assert pasted["metrics"]["nrmse"] == pytest.approx(table(reply.json, "retest")["best"][0])


@pytest.mark.parametrize(
    "task",
    [
        OBSERVE,
        ("task=forecast", "task.columns=[y]", "task.horizon=5", "task.n_windows=4"),
        ("task=denoise", "task.columns=[y]", "task.train_data=noise.csv", "task.noise=1"),
    ],
    ids=lambda task: task[0],
)
def test_no_trial_depends_on_the_rows_of_the_retest(tmp_path, monkeypatch, task):
    monkeypatch.chdir(tmp_path)
    frame, scores = write_noise(), []
    for first_changed in (100, 80, 79):
        frame.loc[first_changed:, ["x", "y"]] += 3
        frame.to_csv("noise.csv", index=False)
        setup = pilot_of(*ON_NOISE, *task)
        scores.append(float(compute(setup.model, setup.task, setup.metrics, 0)["nrmse"].values))
    assert scores[0] == scores[1] != scores[2]


def test_a_search_on_beats_retests_on_those_that_no_trial_heard(lab):
    np.savetxt("song.beats", beats_s := 3 + np.cumsum([0] + 19 * [0.5] + 20 * [0.6]))
    words = "-m", "model=wave", "task=beats", "task.data=song.beats", "model.leak=interval(0.2,1)"
    words += "model.grid_size=6", "task.training.n_samples=4", "task.training.duration_s=6"
    words += (
        "search.metric=f_measure/fixed/600",
        "search.goal=max",
        "search.trials=1",
        "search.seeds=1",
    )
    np.testing.assert_array_equal(pilot_of(*words).task.beat_times_s, beats_s[:20])

    assert "which no trial saw" in lab.run(*words, "seeds=1", "executor.workers=1").out
    retests = lab.runs("tags.kind = 'cell' and params.seed = '0'")
    assert [run.data.params["task.settling_s"] for run in retests] == ["9.8"] * 2


def test_a_file_that_is_too_short_to_keep_rows_back_is_refused(lab):
    write_noise(55)
    assert "leaves its trials 44" in lab.refusal(*ON_NOISE, *OBSERVE)


def test_the_retests_interval_covers_a_difference_that_the_rows_alone_make():
    """Two fixed outputs miss noise equally on average, while their seeds hardly differ."""
    n_covered = 0
    for rng in map(np.random.default_rng, range(100)):
        data = Recording.without_gaps(rng.normal(size=(100, 1)))
        measured = []
        for output in 0.3 * rng.normal(size=(2, 20, 1)):
            observed = Split.by_share(data, 0.2).observations(output, {"mean": 0 * output})
            without = WithoutEachStretch(score="rmse").measure(observed)["without_stretch"].values
            measured.append(np.r_[HeldOutErrors().measure(observed)["rmse"], without])
        by_seed = measured[0] - measured[1] + 1e-3 * rng.normal(size=(10, 1))
        mean = _mean(by_seed[:, 0], by_seed[:, 1:])
        n_covered += mean.low < 0 < mean.high
    assert 89 <= n_covered <= 99  # 95 ± 2.2 are expected


def test_one_forecast_gives_the_retest_no_interval(lab):
    write_noise()
    task = ("task=forecast", "task.columns=[y]", "search.trials=1", "search.seeds=1", "seeds=2")
    reply = lab.run(*ON_NOISE, *task, "format=json")
    assert reply.json["difference"]["interval"] == [None, None]
    assert "task.n_windows=5" in reply.err


def test_a_search_chooses_on_pilot_seeds_and_tests_on_fresh_ones(lab, monkeypatch):
    pools, open_pool = [], workspace.open_pool
    monkeypatch.setattr(workspace, "open_pool", lambda *own: pools.append(own) or open_pool(*own))
    assert lab.json(*SEARCH, *SMALL, "stage=plan")["cells"] == {"total": 12, "missing": 12}
    found = lab.json(*SEARCH, *SMALL, "model.note='a b'")

    assert found["cells"] == {"total": 12, "computed": 12, "reused": 0, "failed": 0}
    assert len(pools) == 1  # so a cluster's queue is waited in once
    runs = lab.runs(f"tags.mlflow.parentRunId = '{found['run_id']}'")
    cells = pd.DataFrame(
        {key: float(run.data.params[key]) for key in ("model.noise", "seed")} | run.data.metrics
        for run in runs
    )
    pilots = cells.query("seed >= 1000").groupby("model.noise")["rrmse"].mean()
    assert found["best"]["settings"] == {"model.noise": pilots.idxmin()}
    assert found["best"]["score"] == pytest.approx(pilots.min())
    np.testing.assert_allclose(table(found, "trials").sort_values("model.noise")["score"], pilots)
    fresh = cells.query("seed < 1000").pivot_table("rrmse", "seed", "model.noise")
    best, defaults = fresh[pilots.idxmin()], fresh[0.1]
    for name, scores in {
        "retest": best,
        "defaults": defaults,
        "difference": best - defaults,
    }.items():
        interval = scipy.stats.ttest_1samp(scores, 0).confidence_interval()
        assert found[name]["mean"] == pytest.approx(scores.mean())
        assert (found[name]["interval"], found[name]["n"]) == (pytest.approx(interval), 3)
    assert Path(found["dir"], "figure.png").stat().st_size > 0
    assert lab.client.get_run(found["run_id"]).data.metrics["best_score"] == found["best"]["score"]

    pasted = lab.json(*shlex.split(found["best"]["command"])[1:])
    assert (pasted["reused"], pasted["metrics"]["rrmse"]) == (True, best[0])
    again = rc.run(*SEARCH, *SMALL, "model.note='a b'", "stage=run", "--config-dir=lab")
    assert (again["best"], again["cells"]["reused"]) == (found["best"], 12)


def test_a_search_that_is_killed_halfway_and_resumed_equals_an_unbroken_one(lab):
    # The sampler draws 10 trials blindly, so the later ones depend on scores from before the kill.
    search = (*SEARCH, "task.n_steps=int(interval(20,90))", "search.trials=20", "search.seeds=1")
    search += ("seeds=2", "stage=run")
    (lab.folder / "pause").write_text("11")
    process = lab.start(*search)
    wait_until(lambda: len(lab.started) == 11)
    process.kill()
    assert finish(process).status == -9
    (lab.folder / "pause").unlink()

    resumed = lab.json(*search)
    unbroken = lab.json(*search, "reuse=none", "executor.workers=2")
    assert resumed["cells"] == {"total": 24, "computed": 14, "reused": 10, "failed": 0}
    assert unbroken["cells"]["computed"] == 24
    for name in ("best", "retest", "defaults"):
        assert resumed[name] == unbroken[name]
    pd.testing.assert_frame_equal(table(resumed, "trials"), table(unbroken, "trials"))


def test_a_search_that_runs_out_of_time_reports_nothing_as_tested(lab):
    reply = lab.run(*SEARCH, *SMALL, "budget_minutes=1e-9", "format=json")
    assert (reply.json["best"], reply.json["retest"], reply.json["left"]["cells"]) == (
        None,
        None,
        4,
    )
    assert "0 of 3 trials are done" in reply.err


def test_a_failed_seed_counts_in_the_test_with_the_worst_score(lab):
    found = lab.json(*SEARCH, *SMALL, "search.trials=1", "model.fault=raise", status=1)
    assert (found["retest"]["mean"], found["retest"]["n"]) == (None, 3)
    assert list(np.isinf(table(found, "retest")["best"])) == [False, True, False]


def test_a_score_that_the_cells_lack_is_named_after_one_batch(lab):
    assert "Did you mean 'rrmse'" in lab.refusal(*SEARCH, *SMALL, "search.metric=rmse")
    assert len(lab.started) == 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("model.noise=interval(1,0)", "the lower one first"),
        ("model.noise=interval(0,inf)", "finite"),
        ("model.noise=tag(log,interval(0,1))", "above 0"),
        ("model.noise=tag(lgo,interval(1,2))", "the only tag is log"),
        ("model.noise=tag(log,interval(1,2)", "Close its brackets"),
        ("model.nosie=interval(0,1)", "Did you mean 'model.noise'"),
        ("task.n_steps=interval(10,20)", "int(interval("),
        ("model.note=a,1", "model.note=1"),
        ("search.metric=rrmes", "Did you mean 'rrmse'"),
        ("search.metric=mine", "search.goal=min"),
        ("search.goal=least", "'min' or 'max'"),
        ("search.trials=0", "search.trials"),
        ("search.trails=3", "Did you mean 'search.trials'"),
        ("search.trials=1000000", "the limit"),
        ("seed=0,1", "seeds=N"),
        ("seed=995", "cannot also test"),
        ("figure=toy/fig1", "'search' in its YAML"),
        ("model.noise=1 search.trials=3", "needs a range"),
    ],
)
def test_a_faulty_search_is_refused_before_any_work(lab, arguments, message):
    assert message in lab.refusal(*SEARCH, *arguments.split())
    assert not lab.started


def test_a_study_tunes_each_condition_and_its_record_can_be_verified(lab):
    (path := lab.folder / "lab/figure/toy/fig2.yaml").write_text(FIGURE)
    figure = ("figure=toy/fig2", "executor.workers=1")
    assert lab.json(*figure, "stage=plan")["cells"] == {"total": 15, "missing": 15}
    assert lab.json(*figure, "+model.noise=1", "stage=plan")["cells"]["total"] == 3
    (drawn,) = lab.json(*figure)["figures"]

    trials = table(drawn, "tuning")
    least = trials.groupby("condition")["model.noise"].min()
    assert list(trials["condition"]) == 3 * ["Quiet"] + 3 * ["Loud"]
    assert set(trials.query("best == 1")["model.noise"]) == set(least)
    assert {noise for noise, seed, _ in lab.started if seed < 1000} == {*least, 0.5}
    assert "3 trials on 1 pilot seed: Quiet, Loud." in Path(drawn["dir"], "caption.txt").read_text()
    assert reported() == {"Quiet": [0, 1, 2], "Loud": [0, 1, 2], "Fixed": [0, 1, 2]}
    assert lab.json(*figure, "stage=plan")["cells"] == {"total": 15, "missing": 0}
    lab.run(*figure, "stage=record", "evidence=records")
    lab.run(*figure, "stage=verify", "evidence=records", "sample=0")
    afresh = ("stage=plan", "evidence=records", "reuse=recorded", "out=new")
    assert lab.json(*figure, *afresh)["cells"] == {"total": 15, "missing": 0}
    record = json.loads((lab.folder / "records/toy/fig2/record.json").read_text())
    assert (sum(map(len, record["cells"].values())), record["counts"]["pilot cells"]) == (15, 0)

    replace_in(path, "interval(1,2)", "interval(3,4)")  # so that it has another winner
    lab.run(*figure, "stage=run", "seeds=2")
    assert reported() == {"Quiet": [0, 1], "Loud": [0, 1], "Fixed": [0, 1]}

    replace_in(path, "search: {metric: rrmse, trials: 3, seeds: 1, batch: 2}", "")
    assert "model.noise is a range" in lab.refusal(*figure)


def test_a_leagues_last_candidate_takes_the_trials_that_are_left(lab):
    (lab.folder / "lab/figure/toy/league.yaml").write_text("""
title: T
source: S
size_in: [2.5, 1.8]
studies: {copy: {set: {task: copy, metric: r_squared}, seeds: 1}}
panels: {league: {kind: league, headings: {}}}
league: {n_features: 1, n_candidates: 3, n_pilot_seeds: 1, scores: {copy: r_squared}, models: {
  toy: {candidates: [{noise: 3}, {noise: "interval(0.1,0.2)"}]}}}
""")
    (drawn,) = lab.json("figure=toy/league", "executor.workers=1")["figures"]

    listed, *sampled = table(drawn, "tuning")["noise"]
    assert (listed, len(sampled)) == (3, 2)
    assert table(drawn, "data")["z"][0] == f"noise={min(sampled)}"
