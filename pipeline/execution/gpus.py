"""The GPUs that ``backend=jax`` can use on this machine."""

import os
import subprocess
import sys
from functools import cache

from pipeline.core.errors import InputError

INSTALL_JAX = (
    "backend=jax needs JAX. Install the extra 'gpu': pip install 'rc-repro[gpu]', or in a clone, "
    ".venv/bin/pip install -c constraints.txt -e '.[gpu]'"
)
NO_GPU = (
    "JAX has no GPU here, so it runs on the CPU. That will be slow: backend=numpy is the fast way "
    "without one."
)
_COUNT = "import jax; print(sum(device.platform == 'gpu' for device in jax.devices()))"


@cache
def count_gpus() -> int:
    """Ask in another process, since the one that asks holds the GPUs until it ends."""
    answer = subprocess.run(
        [sys.executable, "-c", _COUNT],
        env=os.environ | {"XLA_PYTHON_CLIENT_PREALLOCATE": "false"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if answer.returncode:
        cause = answer.stderr.strip().rpartition("\n")[2]
        raise InputError(f"JAX does not start ({cause}). {INSTALL_JAX}")
    return int(answer.stdout.split()[-1])
