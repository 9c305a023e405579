"""Models made of several reservoirs of one kind."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipeline.core.capabilities import (
    ReadoutGroup,
    Reservoir,
    Stackable,
    own_way_or,
    require_capability,
)
from pipeline.core.cost import Cost, driving, stated
from pipeline.core.errors import (
    Bounded,
    InputError,
    NonNegative,
    Positive,
    require,
    require_fit,
    require_sizes,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.readouts.driven import DrivenModel


@lasting("pipeline.models.combined.SideBySide")
@dataclass(frozen=True, eq=False)
class SideBySide:
    """Separate reservoirs, each of which hears some channels. Their features follow one another."""

    reservoirs: list[Reservoir]
    heard_channels: list[Array]

    def __post_init__(self) -> None:
        require_fit(len(self.reservoirs) == len(self.heard_channels), self, "its lists differ")
        for reservoir, heard in zip(self.reservoirs, self.heard_channels, strict=True):
            require_fit(heard.ndim == 1 and heard.dtype.kind in "iu", self, "channels are numbers")
            require_sizes(self, reservoir, n_inputs=len(heard))

    @property
    def n_inputs(self) -> int:
        return 1 + int(np.concatenate(self.heard_channels).max())

    @property
    def n_features(self) -> int | None:
        sizes = [getattr(reservoir, "n_features", None) for reservoir in self.reservoirs]
        return None if None in sizes else sum(filter(None, sizes))

    def reset(self) -> None:
        for reservoir in self.reservoirs:
            reservoir.reset()

    def drive(self, inputs: Array) -> Array:
        pairs = zip(self.reservoirs, self.heard_channels, strict=True)
        return np.hstack([reservoir.drive(inputs[:, heard]) for reservoir, heard in pairs])


@dataclass(frozen=True)
class Apart:
    """The generic `Stackable`."""

    model: DrivenModel

    def stacked_cost(self, n_steps: float, n_networks: int) -> Cost:
        return n_networks * driving(self.model, n_steps)

    def stacked_reservoir(self, n_inputs: int, streams: Sequence[Streams]) -> SideBySide:
        reservoirs = [self.model.reservoir(n_inputs, of_part) for of_part in streams]
        return SideBySide(reservoirs, [np.arange(n_inputs)] * len(streams))


@lasting("pipeline.models.combined.Concatenation")
@dataclass(frozen=True, kw_only=True)
class Concatenation(Bounded):
    """Independent draws of a model that hear the same input and share one readout (Park 2020).

    Parameters
    ----------
    n_units : int or None
        The size of the whole, which the parts share equally. None leaves each its own size.
    """

    part: DrivenModel
    n_parts: Positive[int]
    n_units: Positive[int | None] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_driven(self.part)
        if self.n_units is not None:
            has_size = hasattr(self.part, "n_units")
            require(has_size, self, "n_units", "the part has no n_units to set; use null")
            is_shared = self.n_units % self.n_parts == 0
            require(is_shared, self, "n_units", f"must be a multiple of n_parts={self.n_parts}")
            _require_driven(self.sized_part)

    @property
    def sized_part(self) -> DrivenModel:
        if self.n_units is None:
            return self.part
        settings: Any = self.part
        resized: DrivenModel = replace(settings, n_units=self.n_units // self.n_parts)
        return resized

    @property
    def n_features(self) -> int:
        return self.n_parts * self.sized_part.n_features

    def drive_cost(self, n_steps: float) -> Cost:
        part = own_way_or(self.sized_part, Stackable, Apart)
        return stated(part, "stacked_cost", n_steps, self.n_parts)

    def reservoir(self, n_inputs: int, streams: Streams) -> Reservoir:
        part = own_way_or(self.sized_part, Stackable, Apart)
        return part.stacked_reservoir(n_inputs, _part_streams(streams, self.n_parts))


@lasting("pipeline.models.combined.ParallelReservoirs")
@dataclass(frozen=True, kw_only=True)
class ParallelReservoirs(Bounded):
    """One reservoir for each stretch of a periodic field (Pathak et al. 2018).

    The channels are split into `n_groups` (g) equal groups of neighbours. A reservoir hears its
    group and `overlap` (l) further channels on each side, and predicts its group alone.
    """

    part: DrivenModel
    n_groups: Positive[int]
    overlap: NonNegative[int]

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_driven(self.part)

    @property
    def n_features(self) -> int:
        return self.n_groups * self.part.n_features

    def readout_groups(self, n_channels: int) -> list[ReadoutGroup]:
        if n_channels % self.n_groups:
            raise InputError(
                f"model.n_groups={self.n_groups}: must divide the number of input channels, "
                f"which is {n_channels}"
            )
        remedy = f"must be at most the number of input channels, which is {n_channels}"
        require(self.overlap <= n_channels, self, "overlap", remedy)
        size, width = self.part.n_features, n_channels // self.n_groups
        return [
            (slice(group * size, (group + 1) * size), slice(group * width, (group + 1) * width))
            for group in range(self.n_groups)
        ]

    def drive_cost(self, n_steps: float) -> Cost:
        return self.n_groups * driving(self.part, n_steps)

    def reservoir(self, n_inputs: int, streams: Streams) -> SideBySide:
        heard = [
            np.arange(written.start - self.overlap, written.stop + self.overlap) % n_inputs
            for _, written in self.readout_groups(n_inputs)
        ]
        own_streams = _part_streams(streams, self.n_groups)
        return SideBySide(
            [self.part.reservoir(len(heard[0]), of_part) for of_part in own_streams], heard
        )


def _part_streams(streams: Streams, n_parts: int) -> list[Streams]:
    return [streams.child(f"part {index}") for index in range(n_parts)]


def _require_driven(part: object) -> None:
    try:
        require_capability(part, DrivenModel)
    except InputError as error:
        raise InputError(f"this cannot be a part: {error}") from error
