"""The Kuramoto reservoir, written from section 3.1 of Park 2020, with the N × N sum."""

import numpy as np


def velocities(phases, frequencies, gains, links=None):
    pulls = np.sin(phases[None, :] - phases[:, None])
    if links is None:
        return frequencies + gains * pulls.mean(axis=1)
    return frequencies + gains * (links * pulls).sum(axis=1) / np.maximum(links.sum(axis=1), 1)


def advance(phases, step, *network):
    first = velocities(phases, *network)
    second = velocities(phases + step / 2 * first, *network)
    third = velocities(phases + step / 2 * second, *network)
    fourth = velocities(phases + step * third, *network)
    return phases + step / 6 * (first + 2 * second + 2 * third + fourth)


def features(reservoir, inputs):
    """Return what a drawn reservoir's `drive` should, one network after another."""
    model, networks = reservoir.model, reservoir.networks
    interval = model.response_time / model.n_readings
    n_steps = int(np.ceil(round(interval / model.max_step, 6)))
    parts = []
    for index, (frequencies, gains) in enumerate(
        zip(networks.frequencies, networks.gains, strict=True)
    ):
        own = slice(index * model.n_units, (index + 1) * model.n_units)
        links = None if networks.links is None else networks.links[own, own].toarray()
        phases, increments = reservoir.locked_phases[own], []
        for sample in inputs:
            phases = phases + reservoir.kicks[own] @ sample
            for _ in range(model.n_readings):
                before = phases
                for _ in range(n_steps):
                    phases = advance(phases, interval / n_steps, frequencies, gains, links)
                increments.append(phases - before)
        parts.append(np.reshape(increments, (len(inputs), -1)))
    return np.hstack(parts)
