"""Motor timing."""

from dataclasses import replace
from functools import singledispatch

from pipeline.costs.work import Work, arrays, pattern_work, task_work
from pipeline.tasks.timing import MotorTiming


@singledispatch
def curve_work(model: object, task: MotorTiming) -> Work:
    """Return the work of all the task's intervals; by default, each is trained apart."""
    *others, longest = (_one_interval(model, task, length) for length in sorted(task.lengths))
    return sum((replace(work, memory_bytes=0) for work in others), longest)


@task_work.register
def _timing(task: MotorTiming, model: object) -> Work:
    return curve_work(model, task) if task.is_curve else _one_interval(model, task, *task.lengths)


def _one_interval(model: object, task: MotorTiming, n_steps: int) -> Work:
    work = pattern_work(model, 1, n_steps, task.n_train_trials, n_steps, task.n_test_trials)
    return work + arrays(n_steps * task.n_test_trials * (5 + 2 * task.n_traced_units))
