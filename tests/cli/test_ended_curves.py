import re

import pandas as pd
import pytest

FIGURE = "figure=toy/fig2"
# With a noise of 10, R² is about 0.005.
WRITTEN = """
title: Scores against noise
source: a test
size_in: [2.5, 1.8]
studies:
  curve:
    set: {model: toy, task: copy, task.n_steps: 2000, metric: r_squared}
    sweep: {model.noise: [30, 20, 0.1, 10]}
    end_curves: {along: model.noise, value: r_squared, below: 0.05}
    seeds: 3
panels:
  score: {kind: lines, study: curve, x: {column: model.noise}, layers: {y: r_squared}}
claims:
  - id: lost
    says: Strong noise hides the signal.
    check: {kind: bound, study: curve, value: r_squared, where: {model.noise: 30}, at_most: 0.05}
"""


@pytest.fixture
def written(lab):
    (path := lab.folder / "lab/figure/toy/fig2.yaml").write_text(WRITTEN)
    return path


def plotted(lab):
    return pd.read_csv(lab.figure_file("data.csv", "toy/fig2/quick")).set_index("x")


def test_a_curve_ends_at_chance_is_marked_and_can_be_simulated_in_full(lab, written):
    reply = lab.run(FIGURE)
    assert "6 computed, 0 reused, 0 failed, 6 ended" in reply.out
    assert "6 of 12 cells were not simulated" in reply.out
    assert {noise for noise, *_ in lab.started} == {0.1, 10}
    assert plotted(lab)["n_ended"].tolist() == [0, 0, 3, 3]
    assert plotted(lab)["y"][30] == 0

    assert lab.json(FIGURE, "stage=plan")["cells"] == {"total": 12, "missing": 0}
    lab.run(FIGURE, "stage=record", "evidence=reproductions")
    assert lab.json("stage=verify", "sample=0")["failed"] == 0
    more = lab.run(FIGURE, "stage=plan", "seeds=4").out
    assert "6 cells have ended, and 3 may" in more

    assert lab.json(FIGURE, "end_curves=false")["cells"]["computed"] == 6
    assert lab.verdicts("toy/fig2/quick") == {"lost": "reproduced"}
    assert lab.json(FIGURE)["cells"] == {"total": 12, "computed": 0, "reused": 12, "failed": 0}
    assert plotted(lab)["y"][30] > 0


@pytest.mark.parametrize(
    "panel",
    [
        "{kind: bars, x: {column: model.noise}, layers: {y: r_squared}}",
        "{kind: lines, x: {column: condition}, layers: {y: r_squared}, "
        "reduce: {over: model.noise, by: area}}",
    ],
    ids=["bars", "areas"],
)
def test_only_a_picture_with_the_curves_speaks_of_their_marks(lab, written, panel):
    companion = "companion: {title: Summary, size_in: [2.5, 1.8], layout: [summary]}"
    written.write_text(WRITTEN.replace("panels:", f"{companion}\npanels:\n  summary: {panel}"))
    lab.run(FIGURE)
    curves, summary = (
        lab.figure_file(name, "toy/fig2/quick").read_text("utf-8")
        for name in ("caption.txt", "companion.txt")
    )
    assert "unless it is stored (open marks)." in curves
    assert "unless it is stored." in summary


def test_a_picture_of_another_study_says_nothing_of_ended_curves(lab, written):
    other = "  other: {set: {model: toy, task: copy, metric: r_squared}, seeds: 3}"
    companion = "companion: {title: Other, size_in: [2.5, 1.8], layout: [other]}"
    panel = "  other: {kind: bars, study: other, x: {column: condition}, layers: {y: r_squared}}"
    written.write_text(WRITTEN.replace("panels:", f"{other}\n{companion}\npanels:\n{panel}"))
    lab.run(FIGURE)
    assert "had ended" in lab.figure_file("caption.txt", "toy/fig2/quick").read_text("utf-8")
    assert "curve" not in lab.figure_file("companion.txt", "toy/fig2/quick").read_text("utf-8")


def test_progress_leaves_out_the_cells_that_have_ended(lab, written, monkeypatch):
    monkeypatch.setattr("pipeline.cli.progress.LOG_EVERY_S", -1)
    reply = lab.run(FIGURE, "stage=run", "executor.workers=1")
    lines = re.findall(r"Cells: (\d+) of (\d+) done, about (.*) left", reply.out + reply.err)
    assert [(int(done), int(total)) for done, total, _ in lines] == [
        (1, 12), (2, 10), (3, 10), (4, 8), (5, 8), (6, 6),
    ]  # fmt: skip
    assert lines[-1][2] == "0 s"


def test_a_cell_that_another_study_needs_is_simulated(lab, written):
    same = "{model: toy, task: copy, task.n_steps: 2000, metric: r_squared, model.noise: 30}"
    written.write_text(WRITTEN.replace("panels:", f"  last: {{set: {same}, seeds: 3}}\npanels:"))
    assert lab.json(FIGURE, "stage=run")["cells"]["ended"] == 3
    assert {noise for noise, *_ in lab.started} == {0.1, 10, 30}
