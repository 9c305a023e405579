"""What someone who browses MLflow finds there."""

import json
import re
import shlex
import subprocess
from types import SimpleNamespace
from urllib.parse import parse_qs

import numpy as np
import pytest
from markdown_it import MarkdownIt

from pipeline.core.series import Result, Series
from pipeline.execution.worker import Failure
from pipeline.store import provenance
from pipeline.store.browsing import DESCRIPTION_TAG, MAX_LENGTH, browsable, describe
from pipeline.store.drawn_figure import DrawnFigure
from pipeline.store.finished import FinishedCell, Label
from pipeline.store.location import Location
from pipeline.store.provenance import COMMIT_TAG
from pipeline.store.records import Evidence
from pipeline.store.runs import Store
from tests.commands import ROOT

MANUAL = (ROOT / "docs/mlflow.md").read_text()


def test_a_restored_store_answers_the_manuals_searches_and_tells_of_its_runs(lab):
    (command,) = re.findall(r"^rc-repro (stage=restore.*)", MANUAL, re.MULTILINE)
    lab.run(*shlex.split(command))
    table = MANUAL.partition("| Search for |")[2].partition("\n\n")[0]
    searches = re.findall(r"\| (`+)(.*)\1 \|$", table, re.MULTILINE)
    assert len(searches) == table.count("\n") - 1
    assert [query for _, query in searches if not lab.runs(query)] == []

    record, client = Evidence(ROOT / "reproductions").record("odrc/fig6"), lab.client
    (figure,) = lab.runs("tags.kind = 'figure' and tags.reading = 'default'")
    assert figure.data.tags[COMMIT_TAG] == record.commit
    assert "processor" not in figure.data.tags
    assert all(COMMIT_TAG in run.data.tags for run in lab.runs())

    description = figure.data.tags[DESCRIPTION_TAG]
    assert "**reproduced** (reproduces-lorenz)" in description
    ((experiment, view),) = re.findall(r"\(#/experiments/(\d+)/runs\?(.*?)\)", description)
    cells = client.search_runs([experiment], *parse_qs(view)["searchFilter"])
    assert len(cells) == record.counts["cells"]

    (traced,) = (run.info.run_id for run in cells if "output/0" in run.data.metrics)
    times_s = [point.value for point in client.get_metric_history(traced, "x/time_s/output")]
    assert len(client.get_metric_history(traced, "output/0")) == len(times_s) == 50


def test_the_manuals_search_finds_a_failed_cell(lab):
    store, label = Store(Location(lab.out)), Label("toy", "cell", {}, {"seed": "0"})
    store.log_cell(FinishedCell.of(label, Failure("It broke.", "")))
    (run,) = lab.runs(re.search(r"`(attributes\.status.*?)`", MANUAL)[1])
    assert b"It broke." in store.backend.read(run, "error.txt")


def test_a_records_commit_stands_in_for_a_cells_and_is_not_exported_as_its_own(lab):
    store, result = Store(Location(lab.out)), Result({"score": Series(1.0)}, 0.0)
    for own, shown in [({}, "recorded"), ({COMMIT_TAG: "computed"}, "computed")]:
        finished = FinishedCell.of(Label("toy", "cell", own, {"seed": "0"}), result)
        stored = store.restore(finished, commit="recorded")
        assert stored.run.data.tags[COMMIT_TAG] == shown
        assert ("commit_is_of_record" in stored.run.data.tags) == (not own)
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
    times_s = np.arange(1000) / 10
    values = {
        "score": Series([0.9, 0.8, 0.5, np.inf], {"interval_s": [0.5, 2, 5, 10]}),
        "target": Series(np.outer(times_s, [2, 3]), {"time_s": times_s, "channel": ["u", "v"]}),
        "output": Series(times_s, {"time_s": times_s}),
    }
    curves = browsable(Result(values, 0.0))

    assert curves["x/interval_s"] == [(0, 0.5), (1, 2), (2, 5), (3, 10)]
    np.testing.assert_equal(curves["score"], [(0, 0.9), (1, 0.8), (2, 0.5), (3, np.nan)])
    assert curves["target/v"] == [(step, 3 * x) for step, x in curves["x/time_s"]]
    assert (len(curves["x/time_s"]), curves["x/time_s"][-1]) == (50, (999, 99.9))

    apart = browsable(Result(values | {"later": Series([7, 8], {"time_s": [100, 101]})}, 0.0))
    assert apart["x/time_s/later"] == [(0, 100), (1, 101)]
    assert apart["x/time_s/output"] == curves["x/time_s"]
    assert "x/time_s" not in apart


def description(n_claims, says):
    claim = {"id": "low", "verdict": "reproduced", "says": says, "sentence": "It is 1."}
    figure = DrawnFigure({"claims.json": json.dumps([claim] * n_claims).encode()}, {}, {})
    return describe(figure, says, "", {})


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
