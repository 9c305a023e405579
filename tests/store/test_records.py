import json
import os
import shutil
import signal
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pipeline import api
from pipeline.claims.agreement import agreement
from pipeline.claims.glossary import Glossary, Term
from pipeline.core.series import Result, Series
from pipeline.report.pages import BEGIN, END, stale_pages
from pipeline.store.drawn_figure import DrawnFigure, FigureLabel
from pipeline.store.finished import FinishedCell, Label
from pipeline.store.records import Evidence
from tests.commands import replace_in

FIGURE, HERE = "figure=toy/fig1", "evidence=reproductions"


@pytest.fixture
def evidence(lab, empty_database):
    """The toy figure is recorded, and the store is empty again."""
    lab.run(FIGURE, "stage=run")
    lab.run(FIGURE, "stage=record", HERE)
    shutil.rmtree(lab.out / "artifacts")
    shutil.copy(empty_database, lab.out)
    return Evidence(lab.folder / "reproductions")


def test_restored_cells_are_drawn_on_request_labelled_and_never_simulated(lab, evidence):
    assert lab.json("stage=restore")["restored"] == {"cells": 6, "figures": 1}
    assert lab.json("stage=restore")["restored"] == {"cells": 0, "figures": 0}

    assert "reuse=recorded takes them" in lab.refusal(FIGURE, "stage=plot")
    assert "6 of 6 cells are recorded ones" in lab.run(FIGURE, "stage=plot", "reuse=any").out
    assert set(api.results(figure="toy/fig1")[["origin", "study"]].stack()) == {"recorded", "noise"}
    recorded = evidence.figure(evidence.record("toy/fig1"))
    assert lab.figure_file("data.csv").read_bytes() == recorded.files["data.csv"]
    assert lab.json("stage=report")["items"] == 1
    assert len(lab.started) == 6
    assert "**not reproduced: worse**" in (evidence.root / "toy/README.md").read_text()

    assert "missing" in lab.refusal(FIGURE, "stage=record", "profile=paper", "reuse=any")
    assert "larger scale" in lab.refusal(FIGURE, "stage=record", "seeds=2")
    assert "not evidence" in lab.refusal(FIGURE, "stage=record", "+task.n_steps=9")


def test_a_dense_panel_is_left_to_the_cells_and_drawn_from_them_again(lab, monkeypatch):
    lab.run(FIGURE)
    whole = lab.figure_file("data.csv").read_text()
    monkeypatch.setattr("pipeline.store.records.DENSE_PANEL_ROWS", 2)
    lab.run(FIGURE, "stage=record", HERE)
    (row,) = pd.read_csv(lab.folder / "reproductions/toy/fig1/data.csv.gz").itertuples()
    assert (row.panel, row.z[:27]) == ("error", "Its 2 rows are not recorded")

    lab.run("stage=restore", "out=elsewhere")
    (figure,) = lab.json(FIGURE, "reuse=recorded", "out=elsewhere")["figures"]
    assert (lab.folder / figure["dir"] / "data.csv").read_text() == whole
    assert len(lab.started) == 6


def test_reuse_recorded_takes_what_it_needs_from_the_records_but_nothing_older(lab, evidence):
    assert lab.json(FIGURE, "stage=plan", "reuse=recorded")["cells"]["missing"] == 0
    assert "4 of 4 cells are recorded" in lab.run(FIGURE, "seeds=2", "reuse=recorded").out
    assert len(lab.runs()) == 4
    assert len(lab.started) == 6

    replace_in(lab.folder / "lab/toy.py", "the toy broke", "it broke")
    assert "toy.py has changed" in lab.refusal(FIGURE, "stage=plot", "reuse=recorded")
    assert "4 of 4 cells were computed by older" in lab.run(FIGURE, "seeds=2", "reuse=any").out
    assert "does not say so" in lab.run("stage=verify", "sample=0", status=1).out
    lab.run("stage=restore")
    lab.run(FIGURE, "stage=record", "reuse=any", HERE)
    assert "6 of 6 cells were computed by older" in (evidence.root / "toy/README.md").read_text()
    lab.run("stage=verify", "sample=0")


def test_a_reused_cell_stays_with_its_paper_and_its_file_stays_as_it_is(lab, evidence):
    before = {path: path.read_bytes() for path in evidence.root.glob("toy/cells/*")}
    lab.run(FIGURE, "stage=record", "reuse=recorded", HERE)

    assert {path: path.read_bytes() for path in before} == before
    assert {lab.client.get_experiment(run.info.experiment_id).name for run in lab.runs()} == {"toy"}


def test_all_of_our_records_follow_from_their_cells_under_todays_yaml(lab):
    checked = lab.run("stage=verify", "sample=0", "format=json").json
    assert len(checked["checks"]) >= 66
    assert checked["failed"] == 0


def test_recording_elsewhere_leaves_the_scoreboard_alone(lab):
    (page := lab.folder / "README.md").write_text(f"# Mine\n{BEGIN}\n{END}\n")
    lab.run(FIGURE, "stage=run")
    lab.run(FIGURE, "stage=record", HERE)
    scored = page.read_text()
    assert "](reproductions/toy/README.md)" in scored

    lab.run(FIGURE, "stage=record", "evidence=drafts")
    command = "`rc-repro --config-dir lab figure=toy/fig1 profile=quick`"
    assert command in (lab.folder / "drafts/toy/README.md").read_text()
    assert page.read_text() == scored

    page.write_text(scored.replace("| 0 |", "| 7 |"))
    assert list(stale_pages(Evidence(lab.folder / "reproductions"), ["lab"])) == [page]


def test_a_record_grows_by_seeds_from_another_store(lab, evidence):
    lab.run("stage=restore")
    lab.run(FIGURE, "stage=run", "seeds=4", "reuse=any")
    lab.run(FIGURE, "stage=record", "seeds=4", "reuse=any", HERE)
    assert len(lab.started) == 8
    counts = evidence.record("toy/fig1").counts
    assert counts["current"] == counts["cells"] == 8


def test_kept_cells_outlast_their_store_and_other_records(lab, evidence):
    further = FIGURE, "profile=paper", "reuse=recorded"
    lab.run(FIGURE, "seed=3", "seeds=1", "stage=run")
    assert lab.json(*further, "stage=keep", HERE) == {"kept": 2}
    lab.run(FIGURE, "stage=record", "reuse=recorded", HERE)

    assert evidence.record("toy/fig1").profile == "quick"
    assert lab.json(*further, "stage=plan", "out=new")["cells"] == {"total": 8, "missing": 0}


def test_verify_passes_and_then_fails_on_each_kind_of_alteration(lab, evidence):
    def faults():
        checks = lab.json("stage=verify", status=1)["checks"]
        return " ".join(check["how"] for check in checks if not check["holds"])

    assert lab.json("stage=verify")["failed"] == 0
    assert len(lab.started) == 8

    record = evidence.record("toy/fig1")
    figure, finished_cells = evidence.figure(record), list(evidence.cells_of(record))
    about = {"seeds": record.seeds, "commit": record.commit, "places": record.places}
    replace_in(evidence.root / "toy/fig1/claims.json", '"not reproduced"', '"reproduced"')
    assert "claims.json has been altered" in faults()

    def altered(finished, **values):
        result = finished.result
        return FinishedCell.of(finished.label, replace(result, values=result.values | values))

    evidence.write(
        record,
        figure,
        [altered(finished_cells[0], rrmse=Series(0.01)), *finished_cells[1:]],
        **about,
    )
    assert "does not follow from the recorded cells" in faults()

    evidence.write(
        record,
        figure,
        [altered(finished, diverged=Series(0.5)) for finished in finished_cells],
        **about,
    )
    assert "diverged differs by more than" in faults()


def files_in(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def stop_at_rename(n_renames, signal_number, action):
    """Do the action in a copy of this process, which gets the signal. Return whether it did."""
    if (child := os.fork()) == 0:
        rename, counter = Path.replace, count()

        def rename_or_stop(path, target):
            if next(counter) == n_renames:
                signal.raise_signal(signal_number)
            return rename(path, target)

        try:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            Path.replace = rename_or_stop
            action()
            os._exit(0)
        finally:
            os._exit(1)
    return os.waitpid(child, 0)[1] != 0


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("stage", ["record", "keep"])
def test_a_stopped_export_is_whole_or_absent(tmp_path, stage, signal_number):
    def export(root, score):
        labels = [
            Label("toy", "", {"config_key": key, "code_key": "code"}, {"seed": "0"}) for key in "ab"
        ]
        cells = [FinishedCell.of(label, result(score)) for label in labels]
        if stage == "keep":
            return Evidence(root).keep("toy", cells)
        label = FigureLabel(id="toy/fig1", title="", source="", profile="")
        files = dict.fromkeys(["caption.txt", "data.csv"], str(score).encode())
        drawing = DrawnFigure(files, {}, {})
        return Evidence(root).write(label, drawing, cells, seeds=1, commit="", places={})

    export(old := tmp_path / "old", 1.0)
    export(new := tmp_path / "new", 2.0)
    states = []
    for n_renames in count():
        root = shutil.copytree(old, tmp_path / str(n_renames))
        is_stopped = stop_at_rename(n_renames, signal_number, partial(export, root, 2.0))
        assert files_in(root / "toy").keys() == files_in(old / "toy").keys()
        Evidence(root)  # as the next command does
        states.append([files_in(old), files_in(new)].index(files_in(root)))
        if not is_stopped:
            break
    assert states[0] == 0
    assert states[-2:] == [1, 1]


def test_a_cell_names_the_machine_of_its_worker_and_is_verified_by_that(lab, monkeypatch):
    """The worker's library says what NODE holds, and its arithmetic depends on that."""
    other_node = (
        "        np.__version__ = os.environ['NODE']\n"
        "        target = target * (1 + 0.01 * int(os.environ['NODE']))\n        control ="
    )
    replace_in(lab.folder / "lab/toy.py", "        control =", other_node)
    monkeypatch.setenv("NODE", "1")
    lab.run(FIGURE, "stage=run", "executor.workers=1")
    assert {run.data.tags["version.numpy"] for run in lab.runs()} == {"1"}
    lab.run(FIGURE, "stage=record", HERE)

    monkeypatch.setenv("NODE", "2")
    recomputed = lab.json("stage=verify", "sample=1")["checks"][-1]
    assert recomputed["holds"]
    assert "seeds" in recomputed["how"]  # it was held against their spread


def result(score):
    return Result({"score": Series(score), "curve": Series([score, 1], {"step": None})}, 0.0)


GLOSSARY = Glossary({"score": Term(range=(0, None))})
TIGHT = np.linspace(0.48, 0.52, 9).tolist()


@pytest.mark.parametrize(
    ("fresh", "seeds", "must_be_close", "outcome"),
    [
        (0.5 + 1e-9, [0.5], True, "agrees"),
        (0.51, [0.5, *TIGHT], True, "fails"),
        (0.51, [0.5, *TIGHT], False, "agrees"),
        (0.7, [0.5, *TIGHT], False, "fails"),
        (0.51, [0.5, 0.48], False, "cannot tell"),
        (np.inf, [2e-4, 1e-4, 3e-4], False, "fails"),
        (np.nan, [2e-4], False, "fails"),
        (2e-4, [np.inf, 1e-4, 3e-4], False, "cannot tell"),
        (0.1, [0.93, 0.86, 0.45], False, "cannot tell"),
        (-3, [0.93, 0.86, 0.45], False, "fails"),
    ],
)
def test_another_processor_is_allowed_the_spread_of_the_seeds(fresh, seeds, must_be_close, outcome):
    recorded, *others = (Result({"score": Series(score)}, 0.0) for score in seeds)
    again = Result({"score": Series(fresh)}, 0.0)
    assert (
        agreement(again, recorded, others, GLOSSARY, must_be_close=must_be_close).outcome == outcome
    )


def test_a_first_seed_with_traces_is_held_to_the_spread_of_its_scores():
    def traced(score, trace):
        return Result(result(score).values | {"trace": Series([trace], {"step": None})}, 0.0)

    def outcome(fresh):
        others = list(map(result, TIGHT))
        return agreement(fresh, traced(0.5, 1), others, GLOSSARY, must_be_close=False).outcome

    assert outcome(traced(0.51, -1)) == "agrees"
    assert outcome(traced(0.7, -1)) == "fails"
    assert outcome(traced(0.5, -1)) == "cannot tell"


def test_a_record_of_a_newer_format_is_refused(tmp_path):
    (folder := tmp_path / "toy/fig1").mkdir(parents=True)
    (folder / "record.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(ValueError, match="newer rc-repro"):
        Evidence(tmp_path).record("toy/fig1")
