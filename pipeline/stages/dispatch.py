"""From a command to its stage."""

import pkgutil

from pipeline.stages.arguments import read_command

# Each stage is imported when chosen: MLflow and Matplotlib take seconds to load.
STAGES = {"list": "listing:list_figures", "plan": "plan:show_plan", "ui": "browse:browse"}
RUNNERS = {
    "figures": "figures:reproduce_figures",
    "sweep": "sweep:run_sweep",
    "cell": "cell:run_cell",
}


def dispatch(arguments: list[str]) -> bool:
    """Do what the arguments ask, and return whether all went well."""
    if (command := read_command(arguments)) is None:
        return True
    stage = STAGES.get(command.options.stage) or RUNNERS[command.kind]
    return pkgutil.resolve_name(f"{__package__}.{stage}")(command)
