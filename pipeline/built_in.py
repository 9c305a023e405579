"""Our models, for a user's variation of one.

They are apart from `pipeline.extending` because all that a class imports is part of its cells'
keys: a new revision of one of these must not outdate a model that owes them nothing.
"""

from pipeline.models.connectivity import with_spectral_radius
from pipeline.models.esn import EchoStateNetwork
from pipeline.models.kuramoto import KuramotoReservoir
from pipeline.models.odrc import NeuralODRC, SineODRC
from pipeline.models.rebasics import ModularReBasics, RingReBasics, TorusReBasics
from pipeline.models.wave import WaveReservoir

__all__ = [
    "EchoStateNetwork",
    "KuramotoReservoir",
    "ModularReBasics",
    "NeuralODRC",
    "RingReBasics",
    "SineODRC",
    "TorusReBasics",
    "WaveReservoir",
    "with_spectral_radius",
]
