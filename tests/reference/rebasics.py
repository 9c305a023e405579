"""reBASICS as Kawai, Park and Asada 2023 write it: one trial, one step and one update at a time."""

import numpy as np


def trial(model, weights, input_weights, state, n_steps, rng):
    """Yield the rates at 1, 2, … ms, by equation 1."""
    rates = np.tanh(state)
    for time_ms in range(-model.lead_in_ms, n_steps):
        current = weights @ rates + model.noise_std * rng.standard_normal(len(state))
        if -model.pulse_ms <= time_ms < 0:
            current += model.pulse_height * input_weights
        state = state + (current - state) / model.tau_ms
        rates = np.tanh(state)
        if time_ms >= 0:
            yield rates


def train(model, weights, input_weights, outputs, initial_states, target, rng):
    """Return W_out (channel, output) for a target (time, channel), by equations 3 to 5."""
    readout = np.zeros((target.shape[1], len(outputs)))
    inverse = np.eye(len(outputs)) / model.rls_penalty
    for state in initial_states:
        steps = trial(model, weights, input_weights, state, len(target), rng)
        for time_ms, all_rates in enumerate(steps, 1):
            if time_ms % model.rls_every_ms == 0:
                rates = all_rates[outputs]
                spread = inverse @ rates
                gain = spread / (1 + rates @ spread)
                inverse -= np.outer(gain, spread)
                readout -= np.outer(readout @ rates - target[time_ms - 1], gain)
    return readout


def timing_score(model, task, interval_s, weights, input_weights, outputs, states, rng):
    """Return the mean R² of one interval; `states` are those of the training and test trials."""
    time_ms = np.arange(1, round(1000 * interval_s) + task.tail_ms + 1)
    peak = np.exp(-((time_ms - 1000 * interval_s) ** 2) / (2 * task.peak_std_ms**2))
    target = task.baseline + (1 - task.baseline) * peak
    readout = train(model, weights, input_weights, outputs, states[0], target[:, None], rng)[0]
    scores = []
    for state in states[1]:
        steps = trial(model, weights, input_weights, state, len(target), rng)
        scores.append(np.corrcoef([readout @ rates[outputs] for rates in steps], target)[0, 1] ** 2)
    return np.mean(scores)


def drawn_parts(model, streams):
    """Return the W, w_in and output units that the model draws, in double precision."""
    basis = model.draw_free_network(streams)
    network = basis.network
    return (
        network.weights.astype(float),
        network.pulse_drive / model.pulse_height,
        basis.output_units,
    )


def initial_states(model, n_trials, streams):
    """Return the states (trial, unit) from which the model starts trials on these streams."""
    return streams.rng("initial state").uniform(-1, 1, (n_trials, model.n_units))


def timing_curve(model, task, streams, rng):
    """Return R² for each interval, on the model's own network and from its initial states."""
    parts = drawn_parts(model, streams)
    states = (
        initial_states(model, task.n_train_trials, streams.child("training")),
        initial_states(model, task.n_test_trials, streams.child("test")),
    )
    return np.array([timing_score(model, task, s, *parts, states, rng) for s in task.intervals_s])
