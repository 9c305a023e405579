"""From doubting a verdict to a study of one's own."""

import json
import shlex
from pathlib import Path

import pandas as pd
import pytest
from scipy import stats

from pipeline import api as rc
from pipeline.cli import main
from tests.commands import replace_in

ONE_WORKER = "executor.workers=1"


def test_a_sweep_of_a_figure_gives_the_verdicts_that_its_variants_would_get(lab):
    # A figure that does not sweep the noise itself, so that we can.
    figure = lab.folder / "lab/figure/toy/fig1.yaml"
    replace_in(figure, "model.noise: [0.1, 0.5]", "task.n_steps: [50, 60]")
    replace_in(figure, "column: model.noise", "column: task.n_steps")
    replace_in(figure, "{model.noise: 0.1}, at_most", "{task.n_steps: 50}, at_most")
    replace_in(figure, "{model.noise: 0.5}, at_most: 0.3", "{task.n_steps: 60}, at_least: 0.3")
    sweep = "-m", "figure=toy/fig1", "+model.noise=0.1,0.5", ONE_WORKER
    reply = lab.run(*sweep, "format=json")
    folder = Path(reply.json["summary"])
    rows = pd.read_csv(folder / "claims.csv").set_index(["claim", "model.noise"])
    assert rows["verdict"].to_dict() == {
        ("small-error", 0.1): "reproduced",
        ("small-error", 0.5): "not reproduced",
        ("false-claim", 0.1): "not reproduced",
        ("false-claim", 0.5): "reproduced",
    }
    assert set(rows["standing"]) == {"exploratory"}
    assert (folder / "figure.png").read_bytes().startswith(b"\x89PNG")
    assert reply.err.count("Would be") == 1
    assert "not judged" not in reply.err

    # The figure as written has a noise of 0.1.
    assert "summary" not in lab.json("figure=toy/fig1")
    for claim in json.loads(lab.figure_file("claims.json").read_text()):
        row = rows.loc[claim["id"], 0.1]
        expected = [claim["measured"], *claim["interval"], claim["threshold"]]
        bound = row["at_most" if claim["id"] == "small-error" else "at_least"]
        assert [*row[["measured", "low", "high"]], bound] == pytest.approx(expected)
        assert row["verdict"] == claim["verdict"]

    mapped = pd.read_csv(Path(lab.json(*sweep, "seed=0,3")["summary"], "claims.csv"))
    assert len(mapped.groupby(["claim", "model.noise", "seed"])) == len(mapped) == 8


def test_a_new_project_runs_by_its_printed_commands(lab, capfd):
    lines = lab.run("stage=new", "folder=mylab").out.splitlines()
    commands = [shlex.split(line)[1:] for line in lines if line.startswith("  rc-repro")]
    assert len(commands) == 3
    (lab.folder / "mylab/out").mkdir()  # a folder, and no group of configs
    for words in commands:
        assert main([*words, ONE_WORKER, "out=outputs"]) == 0
    assert main([*commands[0], "out=outputs", "--cfg", "job"]) == 0

    folder = lab.out / "figures/mylab/fig1/paper"
    compared, _ = claims = json.loads((folder / "claims.json").read_text())
    assert [(c["verdict"], c["standing"]) for c in claims] == [("reproduced", "final")] * 2
    sides = [side["values"] for side in compared["checks"][0]["compared"]]
    assert compared["p_value"] == pytest.approx(stats.ttest_rel(*sides).pvalue)
    assert "Two-sided paired t-test: p = " in compared["sentence"]
    texts = [(folder / name).read_text() for name in ("caption.txt", "claims.md")]
    for text in (*texts, capfd.readouterr().out):
        assert [words for words in ("the paper", "after ") if words in text.lower()] == []
    assert "--config-dir mylab figure=mylab/fig1" in (lab.out / "report/index.html").read_text()
    assert rc.build("symmetric_esn", config_dir="mylab", symmetry=0.5).symmetry == 0.5

    (lab.folder / "mylab/README.md").write_text("Mine")
    assert "overwrites nothing" in lab.refusal("stage=new", "folder=mylab")
    assert (lab.folder / "mylab/README.md").read_text() == "Mine"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["stage=new"], "go together"),
        (["folder=mylab", "figure=toy/fig1"], "go together"),
        (["stage=new", "folder=odrc"], "already names figures"),
        (["stage=new", "folder=my lab"], "use only ASCII letters"),
    ],
)
def test_a_project_that_could_not_run_is_refused(lab, arguments, cause):
    assert cause in lab.refusal(*arguments)


def test_build_finds_a_model_in_the_working_directory(lab, monkeypatch):
    with pytest.raises(rc.InputError, match="Unknown model"):
        rc.build("toy")
    monkeypatch.chdir("lab")
    assert rc.build("toy", noise=0.3).noise == 0.3


def test_a_comparison_prints_its_tuned_settings(lab):
    (lab.folder / "lab/figure/toy/fig2.yaml").write_text("""
title: Tuned
studies:
  tuned:
    set: {model: toy, task: copy}
    conditions:
      Quiet: {model.noise: "interval(0.1,0.2)"}
      Loud: {model.noise: "interval(0.6,0.9)"}
    search: {metric: rrmse, trials: 2, seeds: 1}
    seeds: 3
panels: {error: {kind: bars, x: {column: condition}, layers: {y: rrmse}}}
claims:
  - id: quiet-wins
    says: Less noise is better.
    check:
      {kind: compare, value: rrmse, a_is: lower,
       a: {where: {condition: Quiet}}, b: {where: {condition: Loud}}}
""")
    folder = Path(lab.json("figure=toy/fig2", ONE_WORKER)["figures"][0]["dir"])
    quiet, loud = pd.read_csv(folder / "tuning.csv").query("best == 1")["model.noise"]
    (claim,) = json.loads((folder / "claims.json").read_text())
    assert f"Quiet with noise={quiet}; Loud with noise={loud}." in claim["sentence"]


def test_a_sweep_gives_each_rows_paired_difference_from_the_best(lab):
    sweep = lab.json("-m", "model=toy", "task=copy", "model.noise=0.3,0.1", "seeds=4", ONE_WORKER)
    cells = pd.read_csv(Path(sweep["dir"], "cells.csv"))
    errors = cells.pivot(index="seed", columns="model.noise", values="rrmse")
    test, (worse, best) = stats.ttest_rel(errors[0.3], errors[0.1]), sweep["results"]
    expected = [(errors[0.3] - errors[0.1]).mean(), *test.confidence_interval(), test.pvalue]
    measured = [worse[f"from_best{end}"] for end in ("", "_low", "_high", "_p")]
    assert measured == pytest.approx(expected)
    assert (best["from_best"], best["from_best_p"]) == (0, None)
