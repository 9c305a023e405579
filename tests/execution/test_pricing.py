import pytest

from pipeline.store.records import Evidence
from pipeline.workflow.arguments import read_command
from pipeline.workflow.expansion import figures_of
from tests.commands import ROOT

OURS = Evidence(ROOT / "reproductions")
# A cell's start-up, which no class states, is most of the time of the others.
DEAR = [r for r in OURS.records() if r.profile == "paper" and r.counts["cpu_s"] >= 100]


@pytest.mark.parametrize("record", [r for r in DEAR if r.folder == r.id], ids=lambda r: r.id)
def test_the_stated_cost_is_within_a_factor_of_2_of_the_recorded_time(record):
    """Nothing is timed: the records are from machines about as fast as the reference."""
    command = read_command([f"figure={record.id}", "profile=paper", "seeds=1"])
    setups = {cell.key[0]: cell.setup for cell in figures_of(command.requests)[0].cells}
    cells = [own for own in OURS.cells_of(record) if own.label.key[0] in setups]

    recorded_s = sum(own.result.cpu_s for own in cells)
    stated_s = sum(s.task.run_cost(s.model).cpu_s for s in (setups[c.label.key[0]] for c in cells))
    assert 0.5 < stated_s / recorded_s < 2
