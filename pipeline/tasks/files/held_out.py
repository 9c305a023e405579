"""What all tasks on a recorded series observe."""

from collections.abc import Mapping

import numpy as np

from pipeline.core.recording import FILE_ROW, Recording
from pipeline.core.series import Array, Series

OBSERVED = ("target", "is_scored", "training_std", "output", "baseline", "prediction")
TEST_SHARE_REMEDY = "choose a share between 0 and 1"


def by_row(values: Array, start: int) -> Series:
    return Series(values, {FILE_ROW: start + np.arange(len(values)), "channel": None})


def held_out(
    data: Recording, start: int, output: Array, baselines: Mapping[str, Array]
) -> dict[str, Series]:
    """Set the output and the baselines against the recording's rows from `start`.

    A task adds its `prediction`: the rows that it has to offer beyond these, if any.
    """
    target = by_row(data.values[start:], start)
    axes = {FILE_ROW: target.axes[FILE_ROW], "baseline": np.array([*baselines]), "channel": None}
    return {
        "target": target,
        "is_scored": by_row(~data.is_filled[start:], start),
        "training_std": Series(data.until(start or len(data)).std(axis=0), {"channel": None}),
        "output": by_row(output, start),
        "baseline": Series(np.stack(list(baselines.values()), axis=1), axes),
        "prediction": by_row(output[:0], 0),
    }
