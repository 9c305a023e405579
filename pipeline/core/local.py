"""The capability of predicting each part of a field from the features of that part alone."""

from typing import Protocol, runtime_checkable

ReadoutGroup = tuple[slice, slice]  # some features, and the channels that they predict


@runtime_checkable
class LocallyRead(Protocol):
    """A model whose readout is made of separate local ones."""

    def readout_groups(self, n_channels: int) -> list[ReadoutGroup]:
        """Return groups that cover every channel once."""
