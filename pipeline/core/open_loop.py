"""The capability of models without feedback, whose activity does not depend on what they learn.

One simulation can then train many readouts, each on its own pattern and for its own duration.
Time is counted as in `pipeline.core.pattern`.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from pipeline.core.series import Array
from pipeline.core.streams import Streams

Targets = Callable[[int, int], Array]
"""f(start, stop) gives those rows of the patterns, as (time, pattern)."""


class OpenLoopGenerator(Protocol):
    """A network with one trained readout for each pattern."""

    def stream_outputs(self, n_steps: int, n_trials: int) -> Iterator[Array]:
        """Run test trials, and yield consecutive blocks of outputs (time, trial, pattern)."""


class OpenLoopLearner(Protocol):
    """A model without feedback, which learns many patterns from one simulation."""

    def learn_patterns(
        self, targets: Targets, lengths: Sequence[int], n_trials: int, streams: Streams
    ) -> OpenLoopGenerator:
        """Draw a network, and train readout k on the first `lengths[k]` rows of pattern k."""
