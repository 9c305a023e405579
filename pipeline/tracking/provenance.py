"""Which code and libraries produced a run."""

import platform
import subprocess
from functools import cache
from importlib.metadata import version
from pathlib import Path


@cache
def provenance() -> dict[str, str]:
    """Return the tags that every run carries."""
    tags = {f"version.{name}": version(name) for name in ("rc-repro", "numpy", "scipy")}
    tags |= {"version.python": platform.python_version(), "mlflow.source.name": "rc-repro"}
    checkout = Path(__file__).parents[2]
    if (checkout / ".git").exists():
        command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
        try:
            described = subprocess.run(command, cwd=checkout, capture_output=True, text=True)
        except OSError:  # no git
            return tags
        if described.returncode == 0:
            tags["mlflow.source.git.commit"] = described.stdout.strip()
    return tags
