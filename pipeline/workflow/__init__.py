"""The application: a workspace, and one function a stage.

A stage takes the workspace, and returns what it found. It prints nothing, and tells a listener how
it is going.
"""

import pkgutil
from contextlib import closing
from typing import Any, Protocol

from pipeline.workflow.command import Command, Listener

# Each is imported when chosen: MLflow and Matplotlib take seconds to load.
STAGES = {
    "list": "listing:list_items",
    "plan": "plan:plan_cost",
    "cell": "cell:run_cell",
    "sweep": "sweep:run_sweep",
    "search": "search:run_search",
    "figures": "figures:run_figures",
    "record": "records:record_figures",
    "keep": "records:keep_cells",
    "restore": "records:restore_records",
    "verify": "verify:verify_records",
    "report": "report:report_figures",
    "new": "project:write_project",
}


class StageResult(Protocol):
    """One that can go wrong in part also has `faults`, a list of messages."""

    @property
    def document(self) -> Any:
        """What ``format=json`` prints, and `rc.run` returns."""


def carry_out(command: Command, listener: Listener) -> StageResult:
    from pipeline.workflow.workspace import Workspace

    stage = pkgutil.resolve_name(f"{__name__}.{STAGES[command.stage]}")
    with closing(Workspace(command, listener)) as workspace:
        return stage(workspace)


def faults_of(result: StageResult) -> list[str]:
    return getattr(result, "faults", [])
