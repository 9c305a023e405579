"""``make golden``: the numbers are those of their revisions, and the records know their age."""

import pytest

from pipeline.config.components import TARGET
from pipeline.core.identity import table
from pipeline.experiment.code import CodeReader
from pipeline.store.records import Evidence
from tests.commands import ROOT
from tests.golden.cells import CELLS, pinned_cells, run
from tests.golden.renew import todays_table

RENEW = "run make identities"


@pytest.mark.parametrize("name", CELLS)
def test_a_golden_cell_has_not_drifted(name):
    assert name in pinned_cells(), RENEW
    cell, pinned = run(name), pinned_cells()[name]
    if fault := cell.fault(pinned):
        pytest.fail(fault, pytrace=False)
    assert cell.revisions == pinned["revisions"], RENEW


def test_the_table_describes_todays_code():
    today = todays_table()
    edited = [name for name, hash in today.modules.items() if table().modules.get(name) != hash]
    assert not edited, RENEW
    assert today == table(), RENEW


def test_every_class_that_a_config_names_has_an_id_and_a_golden_cell():
    covered = {id for cell in pinned_cells().values() for id in cell["revisions"]}
    paths = covered | {table().classes[id].path for id in covered}
    for file in (ROOT / "conf").rglob("*.yaml"):
        for line in file.read_text(encoding="utf-8").splitlines():
            if line.strip().startswith(TARGET):
                assert line.split()[1] in paths, file


def test_each_recorded_cell_is_current_or_its_figure_says_that_it_is_not():
    evidence, reader = Evidence(ROOT / "reproductions"), CodeReader()
    for record in evidence.records():
        evidence.require_honest_age(record, reader)
