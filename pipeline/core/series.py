"""Arrays with named axes: what tasks observe and metrics return."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


class Series:
    """An array, and for each of its axes a name and coordinates.

    Each axis becomes a column of the tidy table. An axis named after a setting, such as
    ``task.interval_s``, lines up with cells that sweep that setting. A number has no axes.

    Parameters
    ----------
    axes : mapping
        One entry for each axis, in order: its coordinates (numbers or text), or None for 0, 1, ….
    """

    def __init__(
        self, values: ArrayLike, axes: Mapping[str, ArrayLike | None] | None = None
    ) -> None:
        self.values: Array = np.asarray(values)
        axes = axes or {}
        if len(axes) != self.values.ndim:
            raise ValueError(f"axes {list(axes)} do not fit the shape {self.values.shape}")
        self.axes: dict[str, Array] = {}
        for (name, coordinates), size in zip(axes.items(), self.values.shape, strict=True):
            self.axes[name] = np.arange(size) if coordinates is None else np.asarray(coordinates)
            if self.axes[name].shape != (size,):
                raise ValueError(f"axis '{name}' needs {size} coordinates")

    def take(self, axis: str, index: int | slice) -> "Series":
        """Return a part along one axis; an integer index drops the axis."""
        position = list(self.axes).index(axis)
        axes = {**self.axes, axis: self.axes[axis][index]}
        if isinstance(index, int):
            del axes[axis]
        return Series(self.values[(slice(None),) * position + (index,)], axes)

    def aligned_to(self, other: "Series") -> Array:
        """Return the values, broadcast over the axes that only `other` has."""
        if [name for name in other.axes if name in self.axes] != list(self.axes):
            raise ValueError(f"axes {list(self.axes)} are not among {list(other.axes)}, in order")
        shape = [len(self.axes[name]) if name in self.axes else 1 for name in other.axes]
        return np.broadcast_to(self.values.reshape(shape), other.values.shape)


@dataclass(frozen=True, eq=False)
class Result:
    """What one cell measured, and what that cost."""

    values: dict[str, Series]
    cpu_s: float
    saved_model: bytes | None = None
    machine: dict[str, str] = field(default_factory=dict)  # the processor and libraries that did it

    @property
    def scalars(self) -> dict[str, float]:
        return {name: float(s.values) for name, s in self.values.items() if not s.axes}
