"""Every item runs, draws and meets its claims' queries, at the smallest scale."""

import json
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pipeline.config.catalog import Catalog
from pipeline.figures.render import results_of
from pipeline.workflow.arguments import read_command
from pipeline.workflow.expansion import figures_of

ITEMS = Catalog().names("figure")
PAPERS = {"odrc": 16, "rebasics": 14, "kuramoto": 22, "wave": 5, "unsupervised": 8}


def test_all_65_items_are_there():
    counts = Counter(item.partition("/")[0] for item in ITEMS)
    assert {paper: counts[paper] for paper in PAPERS} == PAPERS


@pytest.mark.parametrize("paper", PAPERS)
def test_each_item_of_a_paper_runs_at_smoke(lab, paper):
    listed = {item["id"]: item for item in lab.json("stage=list", f"paper={paper}")}
    figures = lab.json(f"paper={paper}", "profile=smoke", "executor.workers=1")["figures"]

    assert [figure["id"] for figure in figures] == list(listed)
    n_measured = 0
    for figure in figures:
        folder = Path(figure["dir"])
        assert (folder / "figure.png").stat().st_size > 10_000
        if listed[figure["id"]]["kind"] == "data":
            numbers = pd.read_csv(folder / "data.csv")[["y", "z"]]
            assert np.isfinite(numbers.apply(pd.to_numeric, errors="coerce")).any(axis=None)
            claims = json.loads((folder / "claims.json").read_text())
            assert [c["verdict"] for c in claims] == ["not judged"] * listed[figure["id"]]["claims"]
            n_measured += sum(claim["n"] > 0 for claim in claims)
    # The others need a size or a duration that the smoke profile lacks.
    assert n_measured > 0.7 * sum(item["claims"] for item in listed.values())


def test_the_paper_profile_is_valid_and_fits_an_ordinary_machine(lab):
    shutil.rmtree(lab.folder / "lab/figure")
    reply = lab.run("paper=all", "profile=paper", "stage=plan", "out=new", "format=json")

    assert 0 < reply.json["peak_memory_gb"] <= 2
    assert "leaves out" not in reply.err  # every cell has a cost rule
    assert not (lab.folder / "new").exists()


def test_the_paper_profile_has_each_size_that_a_claim_needs():
    """Or days of computing would end in "not judged"."""
    catalog, is_met = Catalog(), {}
    for item in ITEMS:
        if not any("needs" in claim for claim in catalog.figure(item, {}).get("claims", [])):
            continue
        [plan] = figures_of(read_command([f"figure={item}", "profile=paper", "seeds=1"]).requests)
        results = results_of(plan.points, lambda cell: None)
        for claim in plan.spec.claim_instances:
            entries = [own for query in claim.check[0].queries() for own in results.selected(query)]
            for name, wanted in claim.needs.items():
                is_met[plan.id, claim.id, name] = any(e.has_setting(name, wanted) for e in entries)

    assert ("rebasics/fig13", "best-setting", "task.interval_s") in is_met
    assert [need for need, met in is_met.items() if not met] == []
