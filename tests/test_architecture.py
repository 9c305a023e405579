import subprocess
import sys
from pathlib import Path

from tests.commands import ROOT


def test_imports_follow_the_contracts_in_pyproject():
    command = [Path(sys.executable).with_name("lint-imports"), "--no-cache"]
    reply = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert reply.returncode == 0, reply.stdout
