"""Which code and libraries produced a run, and whether the process that writes it still lives."""

import json
import socket
import subprocess
from functools import cache
from importlib.metadata import distribution, version
from pathlib import Path

import psutil

from pipeline.execution.worker import this_machine

COMMIT_TAG = "mlflow.source.git.commit"
UNKNOWN_COMMIT = "unknown"
_ARCHIVED_COMMIT = "$Format:%H$"  # see .gitattributes
WRITER_TAG = "writer"


@cache
def provenance() -> dict[str, str]:
    """Return the tags of a run that this process computes."""
    tags = {**this_machine(), "version.rc-repro": version("rc-repro")}
    return tags | source_tags(_commit_of_checkout() or _commit_of_installation())


def source_tags(commit: str) -> dict[str, str]:
    """Return those that hold for a restored run too, which this machine did not compute."""
    return {"mlflow.source.name": "rc-repro"} | (
        {COMMIT_TAG: commit} if commit != UNKNOWN_COMMIT else {}
    )


def _commit_of_checkout() -> str | None:
    checkout = Path(__file__).parents[2]
    if not (checkout / ".git").exists():
        return None
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        described = subprocess.run(command, cwd=checkout, capture_output=True, text=True)
    except OSError:  # no git
        return None
    return described.stdout.strip() if described.returncode == 0 else None


def _commit_of_installation() -> str:
    """Git writes it into an archive, and pip notes it when it installs from a repository."""
    if not _ARCHIVED_COMMIT.startswith("$"):
        return _ARCHIVED_COMMIT
    source = json.loads(distribution("rc-repro").read_text("direct_url.json") or "{}")
    return source.get("vcs_info", {}).get("commit_id", UNKNOWN_COMMIT)


def this_writer() -> str:
    process = psutil.Process()
    return json.dumps([socket.gethostname(), process.pid, process.create_time()])


def has_ended(writer: str) -> bool:
    """Whether the process is known to be gone. Of one on another machine, nothing is known."""
    try:
        host, process_id, started_s = json.loads(writer)
        if host != socket.gethostname():
            return False
        process = psutil.Process(process_id)
        # IDs are used again. The start is worked out from the clock, which may have been nudged.
        is_another = abs(process.create_time() - started_s) > 5
        return is_another or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
    except (psutil.AccessDenied, ValueError, TypeError):
        return False
