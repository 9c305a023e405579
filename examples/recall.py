"""A task and a metric of your own: short-term memory, after Jaeger 2002."""

from dataclasses import dataclass

import numpy as np

from pipeline.extending import (
    InputDriven,
    Measurements,
    Observations,
    Series,
    Streams,
    require_capability,
)


@dataclass(frozen=True)
class Recall:
    """Learn to repeat white noise after each delay, on one half, and test on the other."""

    n_steps: int = 2000
    max_delay: int = 100

    observes = ("output", "target")

    def check(self, model: object) -> None:
        require_capability(model, InputDriven)

    def run(self, model: InputDriven, streams: Streams) -> Observations:
        noise = streams.rng("input").uniform(-1, 1, self.max_delay + self.n_steps)
        delays = np.arange(1, self.max_delay + 1)
        features = model.reservoir(1, streams).drive(noise[:, None])[self.max_delay :]
        targets = noise[np.arange(self.max_delay, len(noise))[:, None] - delays]
        half = self.n_steps // 2
        weights = np.linalg.lstsq(features[:half], targets[:half])[0]
        axes = {"step": None, "delay": delays}
        output = features[half:] @ weights
        return {"output": Series(output, axes), "target": Series(targets[half:], axes)}


@dataclass(frozen=True)
class Memory:
    needs = ("output", "target")

    def measure(self, observations: Observations) -> Measurements:
        output, target = observations["output"], observations["target"]
        pairs = zip(output.values.T, target.values.T, strict=True)
        recall = [np.corrcoef(ours, true)[0, 1] ** 2 for ours, true in pairs]
        return {"recall": Series(recall, {"delay": output.axes["delay"]}), "memory": sum(recall)}
