"""What the loops on a device share: products that fuse, and scans."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import jax
import jax.numpy as jnp
import numpy as np
from scipy.sparse import csr_array

WIDTH_MULTIPLE = 32  # so that the seeds of one model share a shape, and its compiled loop
UNROLLED_STEPS = 8


class PaddedRows(NamedTuple):
    """A sparse matrix as two arrays (unit, source), padded with weights of 0."""

    weights: jax.Array
    sources: jax.Array

    @classmethod
    def of(cls, matrix: csr_array) -> Self:
        counts = np.diff(matrix.indptr)
        width = int(counts.max())
        if counts.min() < width:
            width = WIDTH_MULTIPLE * math.ceil(width / WIDTH_MULTIPLE)
        is_used = np.arange(width) < counts[:, None]
        weights = np.zeros(is_used.shape, matrix.dtype)
        sources = np.zeros(is_used.shape, np.uint16 if matrix.shape[1] < 2**16 else np.uint32)
        weights[is_used], sources[is_used] = matrix.data, matrix.indices
        return cls(jnp.asarray(weights), jnp.asarray(sources))

    def times(self, rates: jax.Array) -> jax.Array:
        """Multiply rates (unit, trial)."""
        return times(self.weights, rates.at[self.sources].get(mode="promise_in_bounds"))


def times(matrix: jax.Array, columns: jax.Array) -> jax.Array:
    """Return ``matrix @ columns`` as a sum, which fuses with its neighbours where BLAS cannot."""
    return (matrix[..., None] * columns).sum(axis=1)


def scan(step: Callable[[Any, Any], tuple[Any, Any]], start: Any, rows: Any) -> tuple[Any, Any]:
    """Unrolling saves a GPU launches. On a CPU it would only lengthen the compilation."""
    unroll = 1 if jax.default_backend() == "cpu" else UNROLLED_STEPS
    return jax.lax.scan(step, start, rows, unroll=unroll)
