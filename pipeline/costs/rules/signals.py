"""Signals that take time to make."""

from pipeline.costs.work import Work, arrays, signal_work
from pipeline.signals.flows import Flow


@signal_work.register
def _flow(signal: Flow, n_steps: int) -> Work:
    n_samples = signal.burn_in_samples + n_steps
    return Work(calls=4 * n_samples * signal.steps_per_sample) + arrays(6 * n_samples)
