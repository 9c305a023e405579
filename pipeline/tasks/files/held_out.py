"""What all tasks on a recorded series observe."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipeline.core.errors import InputError
from pipeline.core.recording import FILE_ROW, Recording, Recordings, each, std_of
from pipeline.core.series import Array, Series
from pipeline.readouts.tuning import MIN_ROWS, MIN_ROWS_EACH

OBSERVED = ("target", "is_scored", "training_std", "output", "baseline", "prediction")
TEST_SHARE_REMEDY = "choose a share between 0 and 1"


@dataclass(frozen=True, eq=False)
class Split:
    """Recordings, each with the row at which its held-out rows start."""

    recordings: tuple[Recording, ...]
    starts: tuple[int, ...]

    @staticmethod
    def at(data: Recordings, start_of: Callable[[int], int]) -> "Split":
        """`start_of` takes a recording's length."""
        return Split(each(data), tuple(start_of(len(recording)) for recording in each(data)))

    @staticmethod
    def by_share(data: Recordings, test_share: float) -> "Split":
        return Split.at(data, lambda n_rows: int(n_rows * (1 - test_share)))

    @property
    def training(self) -> list[Array]:
        return [recording.until(start or len(recording)) for recording, start in self.pairs]

    @property
    def test(self) -> list[Array]:
        return [recording.values[start:] for recording, start in self.pairs]

    @property
    def pairs(self) -> list[tuple[Recording, int]]:
        return list(zip(self.recordings, self.starts, strict=True))

    def require_training(self, rows_needed: Callable[[int], int], purpose: str) -> None:
        """`rows_needed` gives the length that leaves so many rows of a recording to train on."""
        if len(self.recordings) == 1:
            self.recordings[0].require_rows(rows_needed(MIN_ROWS), purpose)
            self.recordings[0].require_variation(self.starts[0])
            return
        for number, recording in enumerate(self.recordings, 1):
            if len(recording) < (n_needed := rows_needed(MIN_ROWS_EACH)):
                raise InputError(
                    f"recording {number} of {len(self.recordings)} has {len(recording)} rows, and "
                    f"{purpose} needs at least {n_needed} in each."
                )
        if sum(self.starts) < MIN_ROWS:
            raise InputError(
                f"the recordings leave {sum(self.starts)} rows to train on, and {MIN_ROWS} are "
                "needed."
            )
        training = np.concatenate(self.training)
        Recording.without_gaps(training).require_variation(len(training))

    def observations(self, output: Array, baselines: Mapping[str, Array]) -> dict[str, Series]:
        """Set the output and the baselines against the held-out rows.

        A task adds its `prediction`: the rows that it has to offer beyond these, if any.
        """
        is_held_out = np.concatenate(
            [np.arange(len(recording)) >= start for recording, start in self.pairs]
        )
        is_scored = np.concatenate(
            [~recording.is_filled[start:] for recording, start in self.pairs]
        )
        axes = {FILE_ROW: np.flatnonzero(is_held_out), "channel": None}
        by_rival = {FILE_ROW: axes[FILE_ROW], "baseline": np.array([*baselines]), "channel": None}
        return {
            "target": Series(np.concatenate(self.test), axes),
            "is_scored": Series(is_scored, axes),
            "training_std": Series(std_of(np.concatenate(self.training)), {"channel": None}),
            "output": Series(output, axes),
            "baseline": Series(np.stack(list(baselines.values()), axis=1), by_rival),
            "prediction": by_row(output[:0], 0),
        }


def without_held_out_rows(task: Any) -> Any:
    """Return the task on the rows that its `split` trains on, of which it holds out the last."""
    field = "train_data" if hasattr(task, "train_data") else "data"
    shortened = {}
    for name in (field, "inputs", "states"):
        if (data := getattr(task, name, None)) is not None:
            heads = tuple(
                replace(
                    recording, values=recording.until(stop), is_filled=recording.is_filled[:stop]
                )
                for recording, stop in zip(each(data), task.split.starts, strict=True)
            )
            shortened[name] = heads if isinstance(data, tuple) else heads[0]
    return replace(task, **shortened)


def by_row(values: Array, start: int) -> Series:
    return Series(values, {FILE_ROW: start + np.arange(len(values)), "channel": None})


def rows_for(n_training: int, test_share: float) -> int:
    """Return the fewest rows of which so many remain, when that share is held out."""
    n_rows = math.floor(n_training / (1 - test_share))
    return n_rows + (int(n_rows * (1 - test_share)) < n_training)
