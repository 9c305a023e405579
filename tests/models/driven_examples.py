"""Small input-driven models, and whole cells as a user names them."""

from pipeline.config.catalog import Catalog
from pipeline.config.components import build
from pipeline.core.streams import Streams
from pipeline.experiment.compute import compute
from pipeline.models.esn import EchoStateNetwork
from pipeline.models.kuramoto import KuramotoReservoir

CATALOG = Catalog()


def esn(**changes):
    settings = {"n_units": 40, "spectral_radius": 0.9, "input_scale": 0.5, "mean_degree": 5}
    return EchoStateNetwork(**settings | changes)


def kuramoto(**changes):
    settings = {"n_units": 10, "coupling": 2.3, "kick": 0.1, "balanced_signs": True}
    return KuramotoReservoir(**settings | changes)


def noise(n_steps, n_channels=1):
    return Streams(7).rng("test inputs").uniform(-1, 1, (n_steps, n_channels))


def configured(settings):
    """Return the model, the task and the metrics."""
    configs = CATALOG.components(settings)
    model, task = (build(configs[name], name).instance for name in ("model", "task"))
    return model, task, [build(config, name).instance for name, config in configs["metric"].items()]


def measured(settings, seed=0):
    return {name: series.values for name, series in compute(*configured(settings), seed).items()}
