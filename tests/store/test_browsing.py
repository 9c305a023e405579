"""What someone who browses MLflow finds there."""

import json
import re
import shlex
import subprocess
from types import SimpleNamespace
from urllib.parse import parse_qs

import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt

from pipeline.core.series import Result, Series
from pipeline.execution.worker import Failure
from pipeline.store import provenance
from pipeline.store.browsing import (
    DESCRIPTION_TAG,
    MAX_LENGTH,
    browsable,
    describe_cell,
    describe_figure,
)
from pipeline.store.drawn_figure import DrawnFigure, FigureLabel
from pipeline.store.finished import FinishedCell, Label
from pipeline.store.location import Location
from pipeline.store.provenance import COMMIT_TAG
from pipeline.store.records import Evidence
from pipeline.store.runs import Store
from tests.commands import ROOT

MANUAL = (ROOT / "docs/mlflow.md").read_text()

TOY = ["-m", "model=toy", "task=copy"]


def linked_runs(lab, run, text):
    """Return the runs that the links of this text, in the run's description, lead to."""
    description = run.data.tags[DESCRIPTION_TAG]
    links = re.findall(rf"\[{text}.*?\]\(#/experiments/(\d+)/runs\?(.*?)\)", description)
    queries = {experiment: parse_qs(view)["searchFilter"][0] for experiment, view in links}
    return [run for id, query in queries.items() for run in lab.client.search_runs([id], query)]


def test_a_restored_store_answers_the_manuals_searches_and_tells_of_its_runs(lab):
    (command,) = re.findall(r"^rc-repro (stage=restore.*)", MANUAL, re.MULTILINE)
    lab.run(*shlex.split(command))
    table = MANUAL.partition("| Search for |")[2].partition("\n\n")[0]
    searches = re.findall(r"\| (`+)(.*)\1 \|$", table, re.MULTILINE)
    assert len(searches) == table.count("\n") - 1
    assert [query for _, query in searches if not lab.runs(query)] == []
    for _, query in searches:
        if not re.search("tags.recorded|tags.reading = '(?!default)", query):
            assert {run.data.tags["reading"] for run in lab.runs(query)} == {"default"}, query
    assert len({run.info.run_name for run in lab.runs("")}) == len(lab.runs(""))

    record = Evidence(ROOT / "reproductions").record("odrc/fig6")
    (figure,) = lab.runs("tags.kind = 'figure' and tags.reading = 'default'")
    assert figure.data.tags[COMMIT_TAG] == record.commit
    assert "processor" not in figure.data.tags
    assert all(COMMIT_TAG in run.data.tags for run in lab.runs())

    assert re.search(r"reproduced.*\*\* \(reproduces-lorenz\)", figure.data.tags[DESCRIPTION_TAG])
    cells = linked_runs(lab, figure, "Its cells")
    assert len(cells) == record.counts["cells"]
    assert any("only in `result.npz`" in c.data.tags.get(DESCRIPTION_TAG, "") for c in cells)


def test_a_reading_says_so_first_and_leads_to_the_default(lab):
    (folder := lab.folder / "lab/figure/toy/readings").mkdir()
    change = "changes: {quiet: {set: {model.note: quiet}}}"
    reading = f"title: No noise\nbasis: search\nsource: Luck\nitems: [fig1]\n{change}"
    (folder / "lucky.yaml").write_text(reading)
    for more in (["reading=lucky"], [], ["+task.n_steps=9"]):
        lab.run("figure=toy/fig1", "seeds=1", *more)

    variant, default, lucky = lab.runs("tags.kind = 'figure'")
    assert lucky.info.run_name.startswith("After the fact: toy/fig1/")
    first_line = lucky.data.tags[DESCRIPTION_TAG].splitlines()[0]
    assert "lucky: No noise (found after the fact)" in first_line
    for run in (variant, lucky):
        assert [r.info.run_id for r in linked_runs(lab, run, "The default")] == [
            default.info.run_id
        ]
    names = [run.info.run_name for run in lab.runs()]
    assert len(set(names)) == len(names) == 6
    assert "fig1 lucky noise: toy on copy, noise=0.1, seed 0 (quick)" in names


def test_a_sweep_that_is_cut_short_says_so_and_links_to_its_reused_cells(lab):
    whole = lab.client.get_run(lab.json(*TOY, "model.noise=0.1,0.5")["run_id"])
    assert whole.info.run_name.startswith("Sweep over model.noise: toy on copy (20")
    assert whole.info.status == "FINISHED"
    assert "The lowest mean rrmse is 0." in whole.data.tags[DESCRIPTION_TAG]

    reply = lab.json(*TOY, "model.noise=0.1,0.5,0.01", "budget_minutes=1e-9")
    cut = lab.client.get_run(reply["run_id"])
    description = cut.data.tags[DESCRIPTION_TAG]
    assert cut.info.status == "KILLED"
    assert description.startswith("**Cut short: the budget left 1 of 3 cells.")
    assert re.search(r"So far, the lowest mean rrmse is .*, with model.noise=0.1\.", description)
    assert len(linked_runs(lab, cut, "Its cells")) == 2


def test_a_searchs_cells_have_their_trial_and_role_and_a_partial_one_has_no_best(lab):
    search = [*TOY, "model.noise=interval(0.01,0.5)", "search.metric=rrmse", "search.seeds=1"]
    search += ["search.batch=1", "seeds=1"]
    reply = lab.json(*search, "search.trials=2")
    whole = lab.client.get_run(reply["run_id"])
    assert whole.info.run_name.startswith("Search over model.noise by rrmse: toy on copy")
    cells = {
        (run.data.tags["role"], run.data.tags.get("trial")): run
        for run in linked_runs(lab, whole, "Its cells")
    }
    assert cells.keys() == {("pilot", "1"), ("pilot", "2"), ("best", None), ("defaults", None)}
    for trial in pd.read_csv(f"{reply['dir']}/trials.csv").itertuples():
        run = cells["pilot", str(trial.trial)]
        assert run.data.metrics["rrmse"] == pytest.approx(trial.score)
        assert run.info.run_name.startswith(f"Trial {trial.trial}: ")

    cut = lab.client.get_run(lab.json(*search, "search.trials=3", "budget_minutes=1e-9")["run_id"])
    assert cut.info.status == "KILLED"
    assert "Partial: 2 of 3 trials are done." in cut.data.tags[DESCRIPTION_TAG]
    assert "best_score" in whole.data.metrics.keys() - cut.data.metrics.keys()
    reused = linked_runs(lab, cut, "Its cells")
    places = {run.data.tags[f"places/sweep/{cut.data.tags['sweep']}"] for run in reused}
    assert places == {'[["pilot", "Trial 1"]]', '[["pilot", "Trial 2"]]'}


def test_the_manuals_search_finds_a_failed_cell(lab):
    store, label = Store(Location(lab.out)), Label("toy", "cell", {}, {"seed": "0"})
    store.log_cell(FinishedCell.of(label, Failure("It broke.", "")))
    (run,) = lab.runs(re.search(r"`(attributes\.status.*?)`", MANUAL)[1])
    assert b"It broke." in store.backend.read(run, "error.txt")


def test_a_records_commit_stands_in_for_a_cells_and_is_not_exported_as_its_own(lab):
    store, result = Store(Location(lab.out)), Result({"score": Series(1.0)}, 0.0)
    for tags, shown in [({}, "recorded"), ({COMMIT_TAG: "computed"}, "computed")]:
        finished = FinishedCell.of(Label("toy", "cell", tags, {"seed": "0"}), result)
        stored = store.restore(finished, commit="recorded")
        assert stored.run.data.tags[COMMIT_TAG] == shown
        assert ("commit_is_of_record" in stored.run.data.tags) == (not tags)
        assert store.export(stored).label.tags == finished.label.tags


def test_a_copy_without_git_knows_its_commit(tmp_path, monkeypatch):
    def git(*arguments):
        author = ["-c", "user.name=T", "-c", "user.email=t@example.org"]
        return subprocess.check_output(["git", *author, *arguments], cwd=tmp_path).decode()

    (tmp_path / "pipeline/store").mkdir(parents=True)
    for name in (".gitattributes", "pipeline/store/provenance.py"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    for arguments in (["init", "--quiet"], ["add", "."], ["commit", "--message=One"]):
        git(*arguments)
    assert f'_ARCHIVED_COMMIT = "{git("rev-parse", "HEAD").strip()}"' in git("archive", "HEAD")

    monkeypatch.setattr(provenance, "_commit_of_checkout", lambda: None)
    monkeypatch.setattr(provenance, "_ARCHIVED_COMMIT", "archived")
    assert provenance.provenance.__wrapped__()[COMMIT_TAG] == "archived"

    monkeypatch.setattr(provenance, "_ARCHIVED_COMMIT", "$unfilled$")
    for note, commit in [('{"vcs_info": {"commit_id": "by pip"}}', "by pip"), (None, None)]:
        installed = SimpleNamespace(read_text={"direct_url.json": note}.get)
        monkeypatch.setattr(provenance, "distribution", {"rc-repro": installed}.get)
        assert provenance.provenance.__wrapped__().get(COMMIT_TAG) == commit


def test_a_curves_x_values_are_a_metric_with_the_same_steps():
    times_s = np.arange(200) / 10
    values = {
        "score": Series([0.9, 0.8, 0.5, np.inf], {"interval_s": [0.5, 2, 5, 10]}),
        "target": Series(np.outer(times_s, [2, 3]), {"time_s": times_s, "channel": ["u", "v"]}),
        "output": Series(times_s, {"time_s": times_s}),
    }
    curves = browsable(Result(values, 0.0))

    assert curves["x/interval_s"] == [(0, 0.5), (1, 2), (2, 5), (3, 10)]
    np.testing.assert_equal(curves["score"], [(0, 0.9), (1, 0.8), (2, 0.5), (3, np.nan)])
    assert curves["target/v"] == [(step, 3 * x) for step, x in curves["x/time_s"]]
    assert (len(curves["x/time_s"]), curves["x/time_s"][-1]) == (200, (199, 19.9))

    apart = browsable(Result(values | {"later": Series([7, 8], {"time_s": [100, 101]})}, 0.0))
    assert apart["x/time_s/later"] == [(0, 100), (1, 101)]
    assert apart["x/time_s/output"] == curves["x/time_s"]
    assert "x/time_s" not in apart


def test_a_curve_is_whole_or_left_to_the_artifact():
    values = {
        name: Series(np.eye(n_points)[101], {f"{name}_s": np.arange(n_points)})
        for name, n_points in {"short": 200, "long": 201}.items()
    }
    curves = browsable(result := Result(values, 0.0))
    assert [step for step, value in curves["short"] if value == 1] == [101]
    assert curves.keys() == {"cpu_s", "short", "x/short_s"}
    assert describe_cell(result, curves).endswith("only in `result.npz`: long.")


def description(n_claims, says, **fields):
    claim = {"id": "low", "verdict": "reproduced", "says": says, "sentence": "It is 1."}
    claim |= {"standing": "final", "direction": None, **fields}
    figure = DrawnFigure({"claims.json": json.dumps([claim] * n_claims).encode()}, {}, {})
    label = FigureLabel(id="toy/fig1", title=says, source="", profile="quick")
    return describe_figure(figure, label, "", [])


def test_a_claim_without_a_vote_is_shown_as_such_and_not_counted():
    first, *_, last = description(2, "Low.", votes=False, standing="provisional").splitlines()
    assert first == "2 without a vote"
    assert last.startswith("- **reproduced, provisional, no vote** (low)")


def test_users_text_stays_text_in_a_description():
    html = MarkdownIt().render(description(1, "# <b>*a*</b> [b](c) `d`\n\n- e"))
    assert html.count("# &lt;b&gt;*a*&lt;/b&gt; [b](c) `d` - e") == 2


@pytest.mark.parametrize(("n_claims", "n_listed"), [(10, 10), (100, 100), (1000, 0)])
def test_a_description_fits_mlflows_limit(n_claims, n_listed):
    text = description(n_claims, "Words. " * 20)
    assert len(text) <= MAX_LENGTH
    assert text.startswith(f"{n_claims} reproduced")
    assert text.count("(low)") == n_listed
    assert ("It is 1." in text) == (n_claims == 10) != ("claims.json" in text)
