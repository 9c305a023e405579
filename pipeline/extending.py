"""What a user's own model, task or metric needs.

It is apart from `pipeline.api` because all that a model imports is part of its cells' keys.
"""

from pipeline.core.capabilities import InputDriven, PatternLearner, Replay, require_capability
from pipeline.core.components import Measurements, Observations, TrainedObservations
from pipeline.core.errors import InputError
from pipeline.core.recording import Recording
from pipeline.core.series import Series
from pipeline.core.streams import Streams
from pipeline.readouts.force import LearnsByForce, pattern_learner
from pipeline.readouts.solvers import RidgeRegression

__all__ = [
    "InputDriven",
    "InputError",
    "LearnsByForce",
    "Measurements",
    "Observations",
    "PatternLearner",
    "Recording",
    "Replay",
    "RidgeRegression",
    "Series",
    "Streams",
    "TrainedObservations",
    "pattern_learner",
    "require_capability",
]
