"""Motor timing."""

from pipeline.core.pattern import STEP_S
from pipeline.costs.work import Work, arrays, pattern_work, task_work
from pipeline.tasks.timing import MotorTiming


@task_work.register
def _timing(task: MotorTiming, model: object) -> Work:
    n_steps = round(task.interval_s / STEP_S) + task.tail_ms
    work = pattern_work(model, 1, n_steps, task.n_train_trials, n_steps, task.n_test_trials)
    return work + arrays(n_steps * task.n_test_trials * (5 + 2 * task.n_traced_units))
