"""The kernels' twins in JAX. A worker loads this package by name, for ``backend=jax`` alone.

Weights, starts and noise are drawn on the host, from the streams that NumPy's kernels use.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import jax

from pipeline.accelerated.batched_rates import open_loop_trials, ridge_regression
from pipeline.accelerated.fed_back_rates import run_trials, train_by_force
from pipeline.core.backend import using_twins
from pipeline.core.errors import DeviceError, DeviceMemoryError

TWINS: dict[str, Callable[..., Any]] = {
    twin.__name__: twin for twin in (run_trials, train_by_force, open_loop_trials, ridge_regression)
}


@contextmanager
def on_device(gpu: int | None = None) -> Iterator[dict[str, str]]:
    """Let the twins do the kernels' work. Yield tags, which name the device once one has run.

    A process keeps the GPU that it first had, and leaves the machine's others alone.
    """
    if gpu is not None:
        jax.config.update("jax_cuda_visible_devices", str(gpu))
    tags: dict[str, str] = {}

    def find_twin(name: str) -> Callable[..., Any]:
        kind = re.sub(r"[^\w .-]", "", jax.devices()[0].device_kind)  # it goes into a metric's name
        tags.update({"device": kind, "version.jax": jax.__version__})
        return TWINS[name]

    # By default JAX has no double precision, and a GPU multiplies with 10 bits of mantissa.
    with jax.enable_x64(True), jax.default_matmul_precision("highest"), using_twins(find_twin):
        try:
            yield tags
        except jax.errors.JaxRuntimeError as error:
            kind = DeviceMemoryError if "RESOURCE_EXHAUSTED" in str(error) else DeviceError
            raise kind(str(error).strip().partition("\n")[0]) from error
