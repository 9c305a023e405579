import pytest

from pipeline.store.records import Evidence
from pipeline.workflow.arguments import read_command
from pipeline.workflow.expansion import figures_of
from tests.commands import ROOT

OURS = Evidence(ROOT / "reproductions")
# A cell's start-up, which no class states, is most of the time of the others.
DEAR = [r for r in OURS.records() if r.profile == "paper" and r.counts["cpu_s"] >= 100]
# What `backlog.slowness` gives on the records' machines, where that is far from the reference's 1.
SLOWNESS = {"AMD EPYC X86_V3 X86_V4 AVX512_ICL Haswell": 0.53}


@pytest.mark.parametrize("record", [r for r in DEAR if r.folder == r.id], ids=lambda r: r.id)
def test_the_stated_cost_is_within_a_factor_of_2_of_the_recorded_time(record):
    """Nothing is timed: each cell has its CPU time, and names its processor."""
    command = read_command([f"figure={record.id}", "profile=paper", "seeds=1"])
    setups = {cell.key[0]: cell.setup for cell in figures_of(command.requests)[0].cells}
    cells = [cell for cell in OURS.cells_of(record) if cell.label.key[0] in setups]
    cells = [cell for cell in cells if "device" not in cell.label.tags]
    if not cells:
        pytest.skip("A GPU computed all of its cells.")

    recorded_s = sum(c.result.cpu_s / SLOWNESS.get(c.label.tags.get("processor"), 1) for c in cells)
    stated_s = sum(s.task.run_cost(s.model).cpu_s for s in (setups[c.label.key[0]] for c in cells))
    assert 0.5 < stated_s / recorded_s < 2
