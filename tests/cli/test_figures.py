import json
import shutil

import numpy as np
import pandas as pd
import pytest

from pipeline.core.streams import Streams
from pipeline.plots.canvas import Canvas
from tests.commands import ROOT, finish, replace_in

FIGURE = "figure=toy/fig1"


def toy_error(noise, seed):
    error = noise * Streams(seed).rng("noise").standard_normal(50)
    return np.linalg.norm(error) / np.linalg.norm(np.sin(np.arange(1, 51)))


def test_a_figure_is_run_drawn_judged_and_recorded(lab):
    document = lab.json(FIGURE)

    assert document == {
        "cells": {"total": 6, "computed": 6, "reused": 0, "failed": 0},
        "figures": [{"id": "toy/fig1", "dir": str(lab.out / "figures/toy/fig1/quick")}],
    }
    data = pd.read_csv(lab.figure_file("data.csv"))
    errors = np.array([[toy_error(noise, seed) for seed in range(3)] for noise in (0.1, 0.5)])
    np.testing.assert_allclose(data["y"], errors.mean(axis=1))
    np.testing.assert_allclose(data["high"] - data["y"], errors.std(axis=1, ddof=1))
    assert lab.verdicts() == {"small-error": "reproduced", "false-claim": "not reproduced"}
    assert list(json.loads(lab.figure_file("claims.json").read_text())[0]) == [
        *("id", "says", "criterion", "paper_value", "measured", "interval", "n", "verdict"),
        *("profile", "statement", "sentence", "quantity", "unit", "sides", "threshold"),
        *("standing", "direction", "reading", "votes", "amended", "would_be", "n_passing"),
        *("seeds_to_settle", "test", "p_value", "effect_size", "effect_size_name"),
        *("seeds", "values", "checks"),
    ]
    assert lab.figure_file("figure.pdf").read_bytes().startswith(b"%PDF")

    by_filter = "tags.figure = 'toy/fig1' and tags.profile = 'quick' and params.model.noise = '0.5'"
    assert len(lab.runs(by_filter)) == 3
    (drawn,) = lab.runs("tags.kind = 'figure' and tags.paper = 'toy'")
    assert drawn.data.tags["verdict.false-claim"] == "not reproduced"
    assert "figure.png" in [file.path for file in lab.client.list_artifacts(drawn.info.run_id)]
    assert not (lab.folder / "mlruns").exists()


def test_profiles_and_later_runs_share_cells(lab):
    assert lab.json(FIGURE, "seeds=2", "stage=run")["figures"] == []
    assert not (lab.out / "figures").exists()
    assert lab.json(FIGURE, "stage=run")["cells"]["computed"] == 2
    assert lab.json(FIGURE, "stage=run", "profile=paper")["cells"]["computed"] == 2
    assert lab.json(FIGURE, "stage=run", "profile=paper")["cells"]["computed"] == 0
    assert len(lab.started) == 8
    assert lab.json(FIGURE, "stage=plan", "profile=smoke", "seeds=2")["cells"]["total"] == 4
    assert lab.json(FIGURE, "stage=run", "reuse=none")["cells"]["computed"] == 6


def test_an_example_is_the_first_seed_of_its_study_and_is_simulated_once(lab):
    path = lab.folder / "lab/figure/toy/fig1.yaml"
    studies = """studies:
  example:
    set: {model: toy, task: copy, metric: &kept [rrmse, traces]}
    seeds: 1
  noise:
    conditions: {Toy: {}}
    first_seed: {Toy: {metric: *kept}}
"""
    replace_in(path, "studies:\n  noise:\n", studies)
    replace_in(path, "kind: lines,", "kind: lines, study: noise,")
    replace_in(path, "kind: bound,", "kind: bound, study: noise,")

    assert lab.json(FIGURE)["cells"]["total"] == len(lab.started) == 6
    assert list(pd.read_csv(lab.figure_file("data.csv"))["n"]) == [3, 3]
    assert lab.verdicts() == {"small-error": "reproduced", "false-claim": "not reproduced"}

    replace_in(path, "first_seed: {Toy", "first_seed: {Toys")
    assert "Toys" in lab.refusal(FIGURE)


def test_plot_restores_a_deleted_figure_and_redraws_an_edited_one(lab):
    lab.run(FIGURE)
    before = {path.name: path.read_bytes() for path in lab.figure_file("").iterdir()}
    shutil.rmtree(lab.out / "figures")

    lab.run(FIGURE, "stage=plot")
    assert {path.name: path.read_bytes() for path in lab.figure_file("").iterdir()} == before
    assert len(lab.runs("tags.kind = 'figure'")) == 1

    replace_in(lab.folder / "lab/figure/toy/fig1.yaml", "{y: rrmse}", "{y: rrmse, color: red}")
    lab.run(FIGURE, "stage=plot")
    assert lab.figure_file("figure.png").read_bytes() != before["figure.png"]
    assert len(lab.started) == 6


def test_edits_recompute_only_the_cells_of_the_edited_model(lab):
    sine = ["model=odrc_sine", "task=timing", "model.n_units=20", "task.interval_s=0.05"]
    replace_in(
        lab.folder / "lab/figure/toy/fig1.yaml",
        "studies:\n",
        "studies:\n  sine:\n    seeds: 1\n    set: {" + ", ".join(sine).replace("=", ": ") + "}\n",
    )
    assert lab.json(FIGURE, "profile=smoke", "stage=run")["cells"]["computed"] == 3
    copy = lab.folder / "copy"
    for name in ("pipeline", "conf"):
        shutil.copytree(ROOT / name, copy / name)

    def computed_by_the_copy():
        process = lab.start(FIGURE, "profile=smoke", "stage=run", "format=json", path=[copy])
        return finish(process).json["cells"]["computed"]

    replace_in(copy / "pipeline/plots/panels/lines.py", "alpha=0.2", "alpha=0.3")
    replace_in(copy / "pipeline/models/odrc.py", "Oscillation-driven", "Reworded")
    replace_in(copy / "pipeline/models/odrc.py", "\nimport numpy", "\n# A comment.\nimport numpy")
    assert computed_by_the_copy() == 0
    with (copy / "pipeline/kernels/fed_back_rates.py").open("a") as module:
        module.write("EDITED = True\n")
    assert computed_by_the_copy() == 1
    assert len(lab.started) == 2


def test_cells_of_older_code_are_drawn_only_on_request_and_say_so(lab):
    lab.run(FIGURE, "stage=run")
    replace_in(lab.folder / "lab/toy.py", "the toy broke", "it broke")

    assert "reuse=any takes them" in lab.refusal(FIGURE, "stage=plot")
    assert "6 of 6 cells were computed by older code" in lab.run(FIGURE, "reuse=any").out
    assert len(lab.started) == 6


def test_one_worker_and_two_give_the_same_numbers(lab):
    sweep = ["-m", "model=odrc_sine", "task=timing", "model.n_units=60", "task.interval_s=0.2"]
    one, two = (
        lab.json(
            *sweep, "seed=0,1", "model.g=1,2", "reuse=none", "stage=run", f"executor.workers={n}"
        )
        for n in (1, 2)
    )
    assert one["cells"]["computed"] == two["cells"]["computed"] == 4
    assert one["results"] == two["results"]


def test_a_variant_has_its_own_folder_and_no_verdicts(lab, footers):
    folder = lab.json(FIGURE, "+task.n_steps=20")["figures"][0]["dir"]

    assert folder.startswith(str(lab.out / "figures/toy/fig1/quick-task.n-steps-20"))
    assert not lab.figure_file("").exists()
    assert set(lab.verdicts(folder).values()) == {"not judged"}
    assert "Variant: task.n_steps=20" in footers[0]


def test_too_few_seeds_and_smoke_give_no_verdict(lab, footers):
    lab.run(FIGURE, "seeds=2")
    assert set(lab.verdicts().values()) == {"inconclusive"}
    assert "2 seeds. Partial: the profile has 3" in footers[0]
    lab.run(FIGURE, "profile=smoke")
    assert set(lab.verdicts("toy/fig1/smoke").values()) == {"not judged"}


def test_a_failed_cell_is_reported_and_no_claim_passes(lab):
    replace_in(lab.folder / "lab/model/toy.yaml", "Toy\n", "Toy\nfault: raise\n")
    reply = lab.run(FIGURE, "format=json", status=1)

    assert reply.json["cells"] == {"total": 6, "computed": 4, "reused": 0, "failed": 2}
    assert "Failed: toy on copy, noise=0.1, seed 1: RuntimeError: the toy broke" in reply.err
    assert "Partial: 2 of 6 cells are missing" in reply.err
    assert set(lab.verdicts().values()) == {"not judged"}
    assert len(lab.runs("attributes.status = 'FAILED'")) == 2


@pytest.mark.parametrize(
    ("fault", "caveat"), [("diverge", "diverged"), ("unusable", "had no usable network")]
)
def test_a_bad_network_is_a_result_that_counts(lab, footers, fault, caveat):
    replace_in(lab.folder / "lab/model/toy.yaml", "Toy\n", f"Toy\nfault: {fault}\n")

    assert lab.json(FIGURE)["cells"]["computed"] == 6
    assert f"2 of 6 cells {caveat}" in footers[0]
    assert lab.verdicts()["small-error"] == "inconclusive"


def test_plot_names_the_command_that_computes_what_is_missing(lab):
    lab.run(FIGURE, "seeds=2", "stage=run")
    message = lab.refusal(FIGURE, "stage=plot", "profile=paper")

    assert "4 of 8 cells are missing" in message
    assert "rc-repro figure=toy/fig1 profile=paper" in message
    assert "seeds=2 draws" in message
    assert len(lab.started) == 4


@pytest.fixture
def footers(monkeypatch):
    drawn, draw = [], Canvas.draw
    monkeypatch.setattr(
        Canvas,
        "draw",
        lambda s, r, footer, *more: drawn.append(footer) or draw(s, r, footer, *more),
    )
    return drawn
