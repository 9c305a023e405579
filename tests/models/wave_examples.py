"""Small wave reservoirs and short beat tasks, from the shipped settings."""

from dataclasses import replace
from functools import cache

from pipeline.config.catalog import Catalog
from pipeline.config.components import build


@cache
def shipped(model="wave", task="beats"):
    """Return the model, the task and its metrics by name."""
    configs = Catalog().components({"model": model, "task": task})
    metrics = {name: build(config, name).instance for name, config in configs["metric"].items()}
    return *(build(configs[part], part).instance for part in ("model", "task")), metrics


def small_wave(**changes):
    return replace(shipped()[0], **{"grid_size": 6, **changes})


def short_task(n_samples=3, sample_s=3.0, **changes):
    task = shipped()[1]
    training = replace(task.training, n_samples=n_samples, duration_s=sample_s)
    short = {"intervals_ms": (500.0, 800.0), "test_duration_s": 5.0, "settling_s": 1.0}
    return replace(task, **{"training": training, **short, **changes})


def beat_scores(observations):
    return shipped()[2]["beat_scores"].measure(observations)
