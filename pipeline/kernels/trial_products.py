"""W r for many trials at once, in the form that suits the wiring. Arrays are (trial, unit).

Each product has a buffer `rates`, and adds W `rates` to an array of that shape, in its `order`.

A locally wired network is also cut into tiles, each of which can run ahead by itself.
A step of a large network is bound by the memory traffic of its weights. A tile that fits in the
cache reads them once for `TILE_STEPS` steps. It also simulates a halo of its neighbours' units.
Those at its edge lack inputs and go wrong, but the error moves inwards by only one connection a
step, and never gets to the tile's own units.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.sparse import _sparsetools, coo_array, csr_array, eye_array, kron

from pipeline.core.series import Array
from pipeline.kernels.arrays import CACHE_LINE_BYTES, Order, accumulating_product, aligned_zeros

MIN_DIAGONAL_FILL = 0.4  # below this share of entries, a diagonal is slower than a list of them
DIAGONAL_UNITS = 4096  # so many units' weights stay in the cache from one trial to the next
_INSTRUCTIONS = np.show_config("dicts").get("SIMD Extensions", {}).get("found", [])
HAS_AVX512 = not {"AVX512_SKX", "X86_V4"}.isdisjoint(_INSTRUCTIONS)
TILE_STEPS = 8
BAND_BLOCK_UNITS = 12
# BLAS multiplies small blocks fastest along the trials. Only a module's, with AVX-512, are faster
# along the units, in smaller tiles.
MODULE_ORDER: Order = "C" if HAS_AVX512 else "F"
TILE_BYTES = {"F": 3_000_000, "C": 750_000}
# BLAS does about this many multiply-adds in the time of one sparse entry.
DENSE_SPEEDUP = 12 if HAS_AVX512 else 6
MIN_DENSE_TRIALS = 3  # fewer do not repay the reading of a block's zeros


class Product(Protocol):
    rates: Array
    order: Order

    def add_to(self, sums: Array) -> None: ...


class BlockProduct:
    """Dense blocks of `size` units, each hearing itself and `margin` units on either side."""

    def __init__(
        self, weights: coo_array, size: int, margin: int, n_trials: int, order: Order
    ) -> None:
        n_units, dtype, self.order = weights.shape[0], weights.dtype, order
        n_blocks, width = n_units // size, size + 2 * margin
        flat = aligned_zeros((n_blocks, width * size), dtype)
        self._blocks = flat.reshape((n_blocks, width, size), order=self.order)
        block, place = np.divmod(weights.row, size)
        self._blocks[block, weights.col - block * size + margin, place] = weights.data
        per_line = CACHE_LINE_BYTES // dtype.itemsize
        room = per_line * math.ceil(margin / per_line)
        padded = aligned_zeros((n_trials, n_units + 2 * room), dtype, self.order)
        self.rates, heard = (padded[:, room - m : room + n_units + m] for m in (0, margin))
        self._windows = sliding_window_view(heard, size + 2 * margin, 1)[:, ::size].swapaxes(0, 1)
        self._product = aligned_zeros((n_trials, n_units), dtype, self.order)
        self._by_block = self._product.reshape(n_trials, -1, size).swapaxes(0, 1)

    def add_to(self, sums: Array) -> None:
        np.matmul(self._windows, self._blocks, self._by_block)
        sums += self._product


class DiagonalProduct:
    """The well-filled diagonals, as of a lattice, and a list of the few entries beside them."""

    order: Order = "C"

    def __init__(self, weights: coo_array, offsets: Array, n_trials: int) -> None:
        n_units, own_offsets = weights.shape[0], weights.col - weights.row
        self.rates = aligned_zeros((n_trials, n_units), weights.dtype)
        is_on = np.isin(own_offsets, offsets)
        diagonals = np.zeros((len(offsets), n_units), weights.dtype)
        places = np.searchsorted(offsets, own_offsets[is_on]), weights.col[is_on]
        diagonals[places] = weights.data[is_on]
        self._runs = []
        for start in range(0, n_units, DIAGONAL_UNITS):
            stop = min(start + DIAGONAL_UNITS, n_units)
            sizes, shifted = (stop - start, n_units, *diagonals.shape), offsets + start
            add = partial(_sparsetools.dia_matvec, *sizes, shifted.astype(np.int32), diagonals)
            self._runs.append((add, slice(start, stop)))
        beside = weights.data[~is_on], (weights.row[~is_on], weights.col[~is_on])
        rest = kron(eye_array(n_trials), coo_array(beside, weights.shape), "coo")
        entries = rest.row, rest.col, rest.data.astype(weights.dtype)
        self._add_rest = partial(_sparsetools.coo_matvec, rest.nnz, *entries)

    def add_to(self, sums: Array) -> None:
        for add, units in self._runs:
            for rates, own_sums in zip(self.rates, sums[:, units], strict=True):
                add(rates, own_sums)
        self._add_rest(self.rates, sums)


class SparseProduct:
    order: Order = "F"

    def __init__(self, weights: csr_array, n_trials: int) -> None:
        self._add = accumulating_product(weights, n_trials)
        self.rates = aligned_zeros((n_trials, weights.shape[0]), weights.dtype, self.order)

    def add_to(self, sums: Array) -> None:
        self._add(self.rates.T, sums.T)


def whole_product(weights: coo_array, n_trials: int) -> Product:
    """Return the product by diagonals if they hold nearly all weights, and otherwise by rows."""
    offsets, counts = np.unique(weights.col - weights.row, return_counts=True)
    is_filled = counts >= MIN_DIAGONAL_FILL * weights.shape[0]
    if counts[is_filled].sum() > 0.9 * weights.nnz:
        return DiagonalProduct(weights, offsets[is_filled], n_trials)
    return SparseProduct(weights.tocsr(), n_trials)


@dataclass(frozen=True, eq=False)
class Tile:
    units: Array  # consecutive around the ring: the halo, its own, and the halo again
    core: slice  # of the network's units
    halo: int
    product: Product


def tiles_of(weights: csr_array, n_trials: int) -> list[Tile]:
    """Return tiles of dense blocks for modules or a ring. Any other network is one tile."""
    n_units, entries = weights.shape[0], weights.tocoo()
    widest = DENSE_SPEEDUP * weights.nnz // n_units if n_trials >= MIN_DENSE_TRIALS else 0
    if size := _module_size(entries, widest):
        return _tiles(weights, size, 0, n_trials, MODULE_ORDER)
    reach = int(np.abs(_ring_offsets(entries.col - entries.row, n_units)).max(initial=0))
    if BAND_BLOCK_UNITS + 2 * reach <= widest:
        return _tiles(weights, BAND_BLOCK_UNITS, reach, n_trials, "F")
    return [Tile(np.arange(n_units), slice(0, n_units), 0, whole_product(entries, n_trials))]


def _module_size(entries: coo_array, largest: int) -> int | None:
    """Return the size of equal runs of units that no connection leaves."""
    longest = int(np.abs(entries.col - entries.row).max(initial=0))
    sizes = (size for size in range(longest + 1, largest + 1) if entries.shape[0] % size == 0)
    return next((n for n in sizes if np.array_equal(entries.row // n, entries.col // n)), None)


def _ring_offsets(differences: Array, n_units: int) -> Array:
    return (differences + n_units // 2) % n_units - n_units // 2


def _tiles(
    weights: csr_array, block_units: int, reach: int, n_trials: int, order: Order
) -> list[Tile]:
    n_units, halo = weights.shape[0], TILE_STEPS * reach
    unit_bytes = weights.dtype.itemsize * (block_units + 2 * reach + 3 * n_trials)
    n_tiles = math.ceil(n_units * unit_bytes / TILE_BYTES[order])
    n_core = block_units * math.ceil(n_units / (n_tiles * block_units))
    tiles = []
    for start in range(0, n_units, n_core):
        core = slice(start, min(start + n_core, n_units))
        size = block_units * math.ceil((core.stop - start + 2 * halo) / block_units)
        units = (start - halo + np.arange(size)) % n_units
        heard = weights[units].tocoo()
        offsets = heard.col - units[heard.row]
        sources = heard.row + (_ring_offsets(offsets, n_units) if reach else offsets)
        is_inside = (sources >= 0) & (sources < size)
        inside = heard.data[is_inside], (heard.row[is_inside], sources[is_inside])
        product = BlockProduct(coo_array(inside, (size, size)), block_units, reach, n_trials, order)
        tiles.append(Tile(units, core, halo, product))
    return tiles
