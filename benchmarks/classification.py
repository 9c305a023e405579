"""``make bench-classification``: accuracy on the Japanese vowels, beside reservoirpy's recipe.

The data are those of Kudo, Toyama and Shimbo 1999, as the aeon wheel has them: 270 utterances of
nine speakers to train on, and 370 to test. Our defaults were chosen on the training part alone.
"""

import os

os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

import sys
import time
from collections.abc import Sequence
from importlib.metadata import distribution
from pathlib import Path

import numpy as np
import pandas as pd

from pipeline import api
from pipeline.cli.terminal import Terminal
from pipeline.core.files import write_files
from pipeline.core.series import Array
from pipeline.tasks.files.classify import linear_classifier

SEEDS = range(20)
OUT = Path("outputs")
Labelled = tuple[list[Array], Array]


def parsed(text: str) -> Labelled:
    """A line of a .ts file has the channels and then the label, with colons between them."""
    lines = [line.split(":") for line in text.partition("@data")[2].split()]
    sequences = [np.array([cells.split(",") for cells in line[:-1]], float).T for line in lines]
    return sequences, np.array([line[-1] for line in lines])


def vowels(part: str) -> Labelled:
    file = f"aeon/datasets/data/JapaneseVowels/JapaneseVowels_{part}.ts"
    return parsed(Path(str(distribution("aeon").locate_file(file))).read_text("utf-8"))


def ours(training: Labelled, test: Sequence[Array], seed: int) -> Array:
    return api.fit_classifier(api.build("esn"), *training, seed=seed).predict(test)


def linear(training: Labelled, test: Sequence[Array], seed: int) -> Array:
    return linear_classifier(*training).predict(test)


def reservoirpy(training: Labelled, test: Sequence[Array], seed: int) -> Array:
    """Its tutorial's sequence-to-vector model: ridge regression on each sequence's last state."""
    from reservoirpy.nodes import Reservoir, Ridge

    reservoir = Reservoir(500, sr=0.9, lr=0.1, seed=seed)

    def last_state(sequence: Array) -> Array:
        state = reservoir.run(sequence)[-1]
        reservoir.reset()
        return state

    classes, codes = np.unique(training[1], return_inverse=True)
    learned, tested = (np.array([*map(last_state, part)]) for part in (training[0], test))
    readout = Ridge(ridge=1e-6).fit(learned, np.eye(len(classes))[codes])
    return classes[readout.run(tested).argmax(axis=1)]


METHODS = {
    "`model=esn`, with its defaults": ours,
    "The same readout without a reservoir": linear,
    "reservoirpy: the last state of 500 units": reservoirpy,
}


def summary(rows: pd.DataFrame) -> str:
    lines = ["| Method | Mean accuracy | Lowest | Highest |", "|---|---|---|---|"]
    for method, scores in rows.groupby("method", sort=False)["accuracy"]:
        lines.append(
            f"| {method} | {scores.mean():.3f} | {scores.min():.3f} | {scores.max():.3f} |"
        )
    return "\n".join(lines) + "\n"


def main() -> int:
    training, (test, truth), scored = vowels("TRAIN"), vowels("TEST"), []
    for method, classify in METHODS.items():
        for seed in SEEDS:
            start_s = time.process_time()
            accuracy = np.mean(classify(training, test, seed) == truth)
            cpu_s = time.process_time() - start_s
            scored.append({"method": method, "seed": seed, "accuracy": accuracy, "cpu_s": cpu_s})
    rows = pd.DataFrame(scored)
    write_files(OUT, {"classification.csv": rows.to_csv(index=False, float_format="%.6g").encode()})
    Terminal("text").say(f"{summary(rows)}\nEach seed is in {OUT / 'classification.csv'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
