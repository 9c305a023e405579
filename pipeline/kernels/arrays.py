"""Arrays and sparse products for inner loops."""

import math
from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import DTypeLike
from scipy.sparse import _sparsetools, csr_array

from pipeline.core.series import Array

CACHE_LINE_BYTES = 64

Order = Literal["C", "F"]


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike, order: Order = "C") -> Array:
    n_bytes = math.prod(shape) * np.dtype(dtype).itemsize
    room = np.zeros(n_bytes + CACHE_LINE_BYTES, np.uint8)
    aligned = room[-room.ctypes.data % CACHE_LINE_BYTES :][:n_bytes]
    return aligned.view(dtype).reshape(shape, order=order)


def accumulating_product(matrix: csr_array, n_columns: int = 1) -> Callable[[Array, Array], None]:
    """Return f(x, out) that does ``out += matrix @ x`` for x with that many columns.

    It calls the kernel behind SciPy's ``@``, which saves an allocation and several microseconds
    of dispatch a step. Both arrays must be C-contiguous and have the matrix's dtype.
    """
    parts = (matrix.indptr, matrix.indices, matrix.data)
    if n_columns == 1:
        return partial(_sparsetools.csr_matvec, *matrix.shape, *parts)
    return partial(_sparsetools.csr_matvecs, *matrix.shape, n_columns, *parts)
