import json

import pytest

from pipeline import api as rc
from pipeline.config.catalog import Catalog
from pipeline.report.pages import BEGIN, END
from tests.commands import replace_in

FIGURE, HERE = "figure=toy/fig1", "evidence=reproductions"
READING = """
title: The noise is tiny
basis: {basis}
source: Section 2
items: [fig1]
changes:
  quiet: {{where: {{model.noise: 0.5}}, set: {{model.note: {note}, model.noise: 9}}}}
"""


@pytest.fixture
def readings(lab):
    """Under both, strong noise does no harm. The swept noise itself must stay as it is."""
    (folder := lab.folder / "lab/figure/toy/readings").mkdir()
    (folder / "quiet.yaml").write_text(READING.format(basis="text", note="quiet"))
    (folder / "lucky.yaml").write_text(READING.format(basis="search", note="quiet"))
    replace_in(lab.folder / "lab/toy.py", "self.noise * s", "self.noise * (not self.note) * s")
    return folder


def test_readings_share_cells_and_are_judged_apart(lab, readings):
    assert lab.json("stage=list", FIGURE)[0]["readings"] == ["lucky", "quiet"]
    reply = lab.run(FIGURE, "reading=all", "format=json")

    assert reply.json["cells"] == {"total": 9, "computed": 9, "reused": 0, "failed": 0}
    assert {noise for noise, *_ in lab.started} == {0.1, 0.5}
    assert [figure.get("reading") for figure in reply.json["figures"]] == [None, "lucky", "quiet"]
    assert lab.verdicts()["false-claim"] == "not reproduced"
    assert lab.verdicts("toy/fig1/quick-reading-quiet")["false-claim"] == "reproduced"
    assert "false-claim not reproduced: worse reproduced reproduced" in " ".join(reply.err.split())
    assert rc.results("rrmse", figure="toy/fig1")["value"].min() > 0
    under_reading = rc.results("rrmse", figure="toy/fig1", reading="quiet")
    assert under_reading.query("`model.noise` == 0.5")["value"].tolist() == [0, 0, 0]
    assert (lab.out / "figures/toy/readings.png").exists()
    (run,) = lab.runs("tags.kind = 'figure' and tags.reading = 'quiet'")
    assert "as it is in 3 of 3 networks. Run on 3 of 4" in run.data.tags["sentence.false-claim"]


def test_only_a_sourced_reading_adds_to_the_scoreboard(lab, readings):
    def row():
        return next(line for line in page.read_text().splitlines() if "toy/README" in line)

    (page := lab.folder / "README.md").write_text(f"{BEGIN}\n{END}\n")
    lab.run(FIGURE, "reading=all", "stage=run")
    for reading in ("default", "lucky"):
        lab.run(FIGURE, f"reading={reading}", "stage=record", HERE)
    assert row().endswith("| **1 of 2** (1) | 1 (1) | 0 | 0 | 1 (1) | 0 | 0 |")
    lab.run(FIGURE, "reading=quiet", "stage=record", HERE)
    assert row().endswith("| **2 of 2** (2) | 1 (1) | 0 | 0 | 1 (1) | 0 | 0 |")

    assert "found after the fact" in (lab.folder / "reproductions/toy/README.md").read_text()
    assert len(lab.json("stage=verify", "sample=0")["checks"]) == 3
    report = lab.json("stage=report", "out=new")
    assert report["items"] == 1
    assert not (lab.folder / "new/mlflow.db").exists()
    assert "quiet</a>: <b>reproduced, provisional</b>" in (lab.folder / report["path"]).read_text()


def test_a_verdict_is_final_only_with_all_seeds_of_its_studies(lab):
    def standings(*arguments):
        folder = lab.folder / lab.json(FIGURE, *arguments)["figures"][0]["dir"]
        return {claim["standing"] for claim in json.loads((folder / "claims.json").read_text())}

    assert standings("profile=paper", "seeds=3") == {"provisional"}
    assert standings("seeds=3", "study_seeds.noise=4", "studies=[noise]") == {"final"}
    replace_in(
        lab.folder / "lab/figure/toy/fig1.yaml",
        "copy}",
        "copy, task.n_steps: {paper: 9, quick: 50}}",
    )
    assert standings("seeds=4") == {"provisional"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (f"{FIGURE} reading=quite", "Did you mean 'quiet'"),
        ("paper=toy reading=quite", "Did you mean 'quiet'"),
        ("model=toy task=copy reading=quiet", "go with figure="),
        (f"{FIGURE} studies=[nois]", "Did you mean 'noise'"),
        (f"{FIGURE} study_seeds.nois=3", "Did you mean 'noise'"),
        (f"{FIGURE} studies=[noise] stage=record", "needs all of its studies"),
    ],
)
def test_bad_input_is_refused(lab, readings, arguments, message):
    assert message in lab.refusal(*arguments.split())


def test_a_reading_that_changes_nothing_is_refused(lab, readings):
    replace_in(readings / "quiet.yaml", "model.noise: 0.5", "model.noize: 0.5")
    assert "matches a cell" in lab.refusal(FIGURE, "reading=quiet")


def cheap_item_of_each_reading():
    catalog, found = Catalog(), {}
    for name in ("odrc/fig5", "odrc/fig3", "rebasics/fig8", "rebasics/fig14", "wave/fig2"):
        found |= {(name.partition("/")[0], own): name for own in catalog.readings(name)}
    for name in ("kuramoto/table1", "kuramoto/fig8"):
        found |= {("kuramoto", own): name for own in catalog.readings(name)}
    return found


def test_each_of_our_readings_runs_at_smoke_and_changes_the_numbers(lab):
    items, catalog = cheap_item_of_each_reading(), Catalog()
    papers = {name.partition("/")[0] for name in catalog.names("figure")}
    assert set(items) == {(p, n) for p in papers for n in catalog.names(f"figure/{p}/readings")}
    for name in dict.fromkeys(items.values()):
        chosen = ",".join(["default", *(own for (_, own), item in items.items() if item == name)])
        smoke = "profile=smoke", "executor.workers=1"
        figures = lab.json("-m", f"figure={name}", f"reading={chosen}", *smoke)["figures"]
        data = [(lab.folder / figure["dir"] / "data.csv").read_bytes() for figure in figures]
        assert len(set(data)) == len(data) > 1, name
