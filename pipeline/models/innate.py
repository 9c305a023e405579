"""Innate training (Laje and Buonomano 2013)."""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.core.cost import Cost, TrialSize, work
from pipeline.core.errors import (
    NonNegative,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.fed_back_rates import RateNetwork
from pipeline.models.odrc import (
    PulsedGenerator,
    PulsedNetwork,
    named_trials,
    recurrent_weights,
)
from pipeline.models.pulsed import RateReservoir, dense_weights
from pipeline.readouts.rls import UPDATES_PER_FOLD, SparseRecursiveLeastSquares


@lasting("pipeline.models.innate.InnateTraining")
@dataclass(frozen=True, kw_only=True)
class InnateTraining(PulsedNetwork):
    """A chaotic rate network that learns to stay on one of its own trajectories.

        τ dx/dt = −x + W tanh x + w_in s(t) + noise;    y = W_out tanh x

    One trial without noise gives the innate trajectory. For `n_innate_trials` with noise, each of
    the first `plastic_share` of the units then trains its incoming weights by recursive least
    squares, on the error of its own rate. The readout is trained last.

    Parameters
    ----------
    driven_innate_ms : int
        The length of the innate trajectory, where the task has an input series and no pattern.
    """

    plastic_share: float
    n_innate_trials: NonNegative[int]
    driven_innate_ms: int = 500

    def __post_init__(self) -> None:
        super().__post_init__()
        remedy = "must be at least rls_every_ms"
        require(self.driven_innate_ms >= self.rls_every_ms, self, "driven_innate_ms", remedy)
        is_share = self.n_plastic_units >= 1 and self.plastic_share <= 1
        require(is_share, self, "plastic_share", "must cover at least one unit, and be at most 1")

    @property
    def n_plastic_units(self) -> int:
        return round(self.plastic_share * self.n_units)

    def draw_network(self, n_outputs: int, streams: Streams) -> RateNetwork:
        """Draw the untrained weights."""
        return RateNetwork.from_weights(
            weights=recurrent_weights(self.n_units, self.density, self.g, streams),
            input_weights=dense_weights("pulse", self.n_units, 1, self.g_pulse, streams),
            feedback_weights=np.zeros((self.n_units, n_outputs)),
            dt_over_tau=1 / self.tau_ms,
            noise_std=self.noise_std,
            precision=self.precision,
        )

    def stabilised(self, n_steps: int, n_outputs: int, streams: Streams) -> PulsedGenerator:
        """Draw a network, and train its recurrent weights. Its readout is still 0."""
        network, n_plastic = self.draw_network(n_outputs, streams), self.n_plastic_units
        readout = np.zeros((n_outputs, self.n_units), self.precision)
        generator = PulsedGenerator(self, network, None, readout, streams)
        steps = self.learning_steps(n_steps)
        quiet = replace(generator, network=replace(network, noise_std=0.0))
        times_ms = range(self.rls_every_ms, n_steps + 1, self.rls_every_ms)
        blocks = quiet.sample([streams.child("innate trajectory")], times_ms, n_plastic)
        innate = np.concatenate([block.activity[:, 0].copy() for block in blocks])

        places, sources = zip(*map(network.recurrent_entries, range(n_plastic)), strict=True)
        rule = SparseRecursiveLeastSquares(sources, self.n_units, self.rls_penalty, self.precision)
        plastic, scaled_weights = np.concatenate(places), network.step_matrix.data

        def learn(step: int, rates: Array, output: Array) -> None:
            if step in steps:
                # The step matrix holds W dt/τ, and the changes are linear in the errors.
                errors = network.dt_over_tau * (rates[:n_plastic] - innate[steps.index(step)])
                np.add.at(scaled_weights, plastic, rule.weight_changes(rates, errors))

        for trial in named_trials("innate", self.n_innate_trials, streams):
            network.learn_in_trial(trial, self.pulse, steps.stop, readout, learn)
        return generator

    def stabilising_cost(self, n_steps: int) -> Cost:
        n_updates, n_plastic = n_steps / self.rls_every_ms, self.n_plastic_units
        n_entries = n_plastic * (self.density * self.n_units + UPDATES_PER_FOLD) ** 2
        update = work(
            calls=100, elements=1.6 * n_entries, held=2 * (n_entries + n_updates * n_plastic)
        )
        return (1 + self.n_innate_trials) * (
            self.trials_cost(TrialSize(1, n_steps)) + n_updates * update
        )

    def pattern_cost(self, n_outputs: int, training: TrialSize, test: TrialSize) -> Cost:
        learning = self.readout_cost(n_outputs, training, is_fed_back=False)
        return self.stabilising_cost(training.n_steps) + learning + self.trials_cost(test)

    def drive_cost(self, n_steps: float) -> Cost:
        return self.stabilising_cost(self.driven_innate_ms) + super().drive_cost(n_steps)

    def learn_pattern(self, target: Array, n_trials: int, streams: Streams) -> PulsedGenerator:
        generator = self.stabilised(*target.shape, streams)  # type: ignore[call-arg]
        generator.train_readout(target, n_trials, is_fed_back=False)
        return generator

    def reservoir(self, n_inputs: int, streams: Streams) -> RateReservoir:
        weights = self.stabilised(self.driven_innate_ms, 1, streams).network.weights
        return self.driven(weights, np.arange(self.n_units), n_inputs, streams)
