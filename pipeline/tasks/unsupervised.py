"""The tasks of Yamada et al. 2025: reconstructing an input, replicating it, and filtering it."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np

from pipeline.core.capabilities import Invertible, require_capability
from pipeline.core.components import Observations, Signal
from pipeline.core.cost import Cost, sampling, work
from pipeline.core.errors import (
    Bounded,
    Bounds,
    NonNegative,
    Positive,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams
from pipeline.readouts.driven import closed_loop
from pipeline.readouts.unsupervised import (
    StateFilter,
    filtering_cost,
    fit_readout,
    fit_readout_online,
    fitting_cost,
    process_covariance,
)

RULES = ("supervised", "unsupervised")
LEVEL_AXIS = "task.test_noise"


@lasting("pipeline.tasks.reconstruct.OnlineReconstruction")
@dataclass(frozen=True, kw_only=True)
class OnlineReconstruction(Bounded):
    """Section 2.3.3 of Yamada et al. 2025.

    The output at a step uses the state and the readout from before that step's input, so it is
    a prediction. Recursive least squares starts from P = I / `rls_penalty`.
    """

    signal: Signal
    n_steps: Annotated[int, Bounds(at_least=2)]
    rls_penalty: Positive[float]

    observes = ("target", "output", "states", "update_size", "readout")
    is_stable = True  # no chaos amplifies its rounding, so every processor must agree

    def check(self, model: object) -> None:
        require_capability(model, Invertible)

    def run_cost(self, model: Any) -> Cost:
        return fitting_cost(model, self.n_steps)

    def run(self, model: Invertible, streams: Streams) -> Observations:
        inputs = self.signal.sample(self.n_steps)
        network = model.state_map(inputs.shape[1], streams)
        states = network.trajectory(inputs)
        readouts = fit_readout_online(states, network, self.rls_penalty)
        output = (readouts[:-1] @ states[:-1, :, None])[..., 0]
        time = {"step": np.arange(1, self.n_steps + 1)}
        return {
            "target": Series(inputs, {**time, "channel": None}),
            "output": Series(output, {**time, "channel": None}),
            "states": Series(states[:-1], {**time, "unit": None}),
            "update_size": Series(np.linalg.matrix_norm(np.diff(readouts, axis=0)), time),
            "readout": Series(readouts[-1], {"channel": None, "unit": None}),
        }


@lasting("pipeline.tasks.replicate.Replication")
@dataclass(frozen=True, kw_only=True)
class Replication(Bounded):
    """Section 3.1.3 of Yamada et al. 2025: fit both readouts, then close the loop on each.

    `n_reference_stretches` further stretches of the true orbit, each as long as the test, show
    how much true stretches differ from one another.
    """

    signal: Signal
    n_train_steps: int
    n_test_steps: Positive[int]
    n_reference_stretches: int

    observes = (
        *("training_input", "target", "output", "reference"),
        *("states", "input_weights", "readout", "readout_one_sample_fewer"),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for field in ("n_train_steps", "n_reference_stretches"):
            require(getattr(self, field) >= 2, self, field, "must be at least 2")

    def check(self, model: object) -> None:
        require_capability(model, Invertible)

    def run_cost(self, model: Any) -> Cost:
        n_tested = self.n_test_steps * (1 + self.n_reference_stretches)
        comparing = work(calls=5 * n_tested * self.n_reference_stretches)  # by the metrics
        return (
            sampling(self.signal, self.n_train_steps + n_tested)
            + 3 * fitting_cost(model, self.n_train_steps)
            + comparing
        )

    def run(self, model: Invertible, streams: Streams) -> Observations:
        n_train, n_test = self.n_train_steps, self.n_test_steps
        orbit = self.signal.sample(n_train + n_test * (1 + self.n_reference_stretches))
        training, target, reference = np.split(orbit, [n_train, n_train + n_test])
        network = model.state_map(orbit.shape[1], streams)
        states = network.trajectory(training)
        readouts = [training.T @ np.linalg.pinv(states[:-1].T), fit_readout(states, network)]
        outputs = [
            closed_loop(states[-1], readout.__matmul__, network.step, n_test)
            for readout in readouts
        ]

        time = np.arange(n_train + n_test) * self.signal.sample_interval
        training_time, test_time = {"time": time[:n_train]}, {"time": time[n_train:]}
        by_unit = {"channel": None, "unit": None}
        return {
            "training_input": Series(training, {**training_time, "channel": None}),
            "target": Series(target, {**test_time, "channel": None}),
            "output": Series(np.stack(outputs, 1), {**test_time, "rule": RULES, "channel": None}),
            "reference": Series(
                reference.reshape(self.n_reference_stretches, n_test, -1).swapaxes(0, 1),
                {**test_time, "stretch": None, "channel": None},
            ),
            "states": Series(states[:-1], {**training_time, "unit": None}),
            "input_weights": Series(network.input_weights, {"unit": None, "channel": None}),
            "readout": Series(readouts, {"rule": RULES, **by_unit}),
            "readout_one_sample_fewer": Series(fit_readout(states[:-1], network), by_unit),
        }


@lasting("pipeline.tasks.denoise.Denoising")
@dataclass(frozen=True, kw_only=True)
class Denoising(Bounded):
    """Section 3.2.3 of Yamada et al. 2025: learn under weak noise, then filter stronger noise.

    Parameters
    ----------
    test_noise : float or tuple of float
        Several levels give a curve from one training. They scale the same draws.
    noise_is : {"std", "variance"}
        What the two noise settings are.
    filter : str
        "none"; "kalman" (Algorithm 3); "stationary" (equation 17) or "error_feedback"
        (equation 19), whose fixed gain uses the mean R of a Kalman pass over the same record.
    adaptation_rate : float
        α_R; 0 keeps R at Q.
    """

    signal: Signal
    n_steps: Annotated[int, Bounds(at_least=2)]
    train_noise: NonNegative[float]
    test_noise: NonNegative[float | tuple[float, ...]]
    noise_is: Literal["std", "variance"]
    filter: Literal["none", "kalman", "stationary", "error_feedback"]
    adaptation_rate: Annotated[float, Bounds(at_least=0, at_most=1)]

    observes = ("target", "output", "training_input", "test_input")
    is_stable = True  # no chaos amplifies its rounding, so every processor must agree

    def check(self, model: object) -> None:
        require_capability(model, Invertible)

    def run_cost(self, model: Any) -> Cost:
        filtering = filtering_cost(model.n_features, self.n_steps, np.size(self.test_noise))
        return 2 * fitting_cost(model, self.n_steps) + (self.filter != "none") * filtering

    def run(self, model: Invertible, streams: Streams) -> Observations:
        clean = self.signal.sample(self.n_steps)
        levels = np.atleast_1d(self.test_noise)
        training = self._noisy(clean, np.array([self.train_noise]), streams.rng("training noise"))
        test = self._noisy(clean, levels, streams.rng("test noise"))

        network = model.state_map(clean.shape[1], streams)
        states = network.trajectory(training[:, 0])
        readout = fit_readout(states, network)
        state_filter = StateFilter(network, readout, process_covariance(states, network, readout))
        output = state_filter.states(test, self.filter, self.adaptation_rate)[:-1] @ readout.T

        time = {"step": np.arange(1, self.n_steps + 1)}

        def by_level(values: Array) -> Series:
            series = Series(values, {**time, LEVEL_AXIS: levels, "channel": None})
            return series if isinstance(self.test_noise, tuple) else series.take(LEVEL_AXIS, 0)

        return {
            "target": Series(clean, {**time, "channel": None}),
            "training_input": Series(training[:, 0], {**time, "channel": None}),
            "test_input": by_level(test),
            "output": by_level(output),
        }

    def _noisy(self, clean: Array, levels: Array, rng: np.random.Generator) -> Array:
        std = levels if self.noise_is == "std" else np.sqrt(levels)
        return clean[:, None] + std[:, None] * rng.standard_normal(clean.shape)[:, None]
