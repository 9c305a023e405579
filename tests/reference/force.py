"""FORCE learning and innate training, one step and one unit at a time, from the equations."""

import numpy as np


def rls_step(inverse, features):
    """Update P in place, and return the gain k."""
    spread = inverse @ features
    gain = spread / (1 + features @ spread)
    inverse -= np.outer(gain, spread)
    return gain


def trial(model, weights, drive, streams, feedback=None, readout=None, noise_std=None):
    """Yield the time in ms and the rates after each Euler step. The weights may change between."""
    noise_std = model.noise_std if noise_std is None else noise_std
    state = streams.rng("initial state").uniform(-1, 1, weights.shape[0])
    noise = streams.rng("noise")
    rates = np.tanh(state)
    fed_back = 0 if feedback is None else feedback @ (readout @ rates)
    for step, external in enumerate(drive):
        current = weights @ rates + external + fed_back
        if noise_std:
            current += noise_std * noise.standard_normal(len(state))
        state = state + (current - state) / model.tau_ms
        rates = np.tanh(state)
        fed_back = 0 if feedback is None else feedback @ (readout @ rates)
        yield step + 1 - model.lead_in_ms, rates


def pulse(model, n_steps):
    time_ms = np.arange(-model.lead_in_ms, n_steps)
    return model.pulse_height * ((-model.pulse_ms <= time_ms) & (time_ms < 0))


def sine_inputs(model, sines, n_steps):
    """Return o(t) and s(t), with shape (time, channel)."""
    time_s = np.arange(-model.lead_in_ms, n_steps)[:, None] / 1000
    waves = np.sin(2 * np.pi * sines.frequencies_hz * time_s + sines.phases)
    return np.column_stack([waves, pulse(model, n_steps)])


def train_readout(model, weights, feedback, drive, target, n_trials, streams):
    """Return W_out after RLS, by equations 4 to 7 of Kawai et al. 2024."""
    readout = np.zeros((target.shape[1], model.n_units))
    inverse = np.eye(model.n_units) / model.rls_penalty
    for number in range(n_trials):
        own = streams.child(f"training {number}")
        for time_ms, rates in trial(model, weights, drive, own, feedback, readout):
            if time_ms > 0 and time_ms % model.rls_every_ms == 0:
                error = readout @ rates - target[time_ms - 1]
                readout -= np.outer(error, rls_step(inverse, rates))
    return readout


def train_innate(model, n_steps, streams):
    """Return W after innate training, by Laje and Buonomano 2013."""
    network = model.draw_network(1, streams)
    weights = network.weights
    drive = np.outer(pulse(model, n_steps), network.input_weights)
    innate = dict(trial(model, weights, drive, streams.child("innate trajectory"), noise_std=0))
    rows = [slice(*weights.indptr[unit : unit + 2]) for unit in range(model.n_plastic_units)]
    sources = [weights.indices[row].astype(int) for row in rows]
    incoming = [weights.data[row] for row in rows]
    inverses = [np.eye(len(own)) / model.rls_penalty for own in sources]
    for number in range(model.n_innate_trials):
        for time_ms, rates in trial(model, weights, drive, streams.child(f"innate {number}")):
            if time_ms > 0 and time_ms % model.rls_every_ms == 0:
                errors = rates - innate[time_ms]
                for unit, inverse in enumerate(inverses):
                    incoming[unit] -= errors[unit] * rls_step(inverse, rates[sources[unit]])
    return weights
