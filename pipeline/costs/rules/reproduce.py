"""Reproduction and continuation of a series."""

from pipeline.costs.work import Work, arrays, pattern_work, signal_work, task_work
from pipeline.signals.kuramoto_sivashinsky import KuramotoSivashinsky
from pipeline.tasks.reproduce import Reproduction


def _n_channels(task: Reproduction) -> int:
    if isinstance(task.signal, KuramotoSivashinsky):
        return task.signal.n_points
    return 3  # most other signals have as many, and a few more or fewer cost nothing


@task_work.register
def _reproduce(task: Reproduction, model: object) -> Work:
    n_channels, n_test_steps = _n_channels(task), task.n_steps + task.n_later_steps
    work = pattern_work(
        model, n_channels, task.n_steps, task.n_train_trials, n_test_steps, task.n_test_trials
    )
    traces = arrays(n_test_steps * task.n_test_trials * (2 * n_channels + 2 * task.n_traced_units))
    return signal_work(task.signal, task.n_samples) + work + traces
