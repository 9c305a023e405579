"""Rate networks trained by FORCE."""

from pipeline.costs.work import Work, arrays, pattern_work
from pipeline.models.odrc import OscillationDrivenReservoir


@pattern_work.register
def _odrc(
    model: OscillationDrivenReservoir,
    n_outputs: int,
    n_steps: int,
    n_trials: int,
    n_test_steps: int,
    n_test_trials: int,
) -> Work:
    units = model.n_units
    entries = units * (model.density * units + n_outputs + 1)
    step = Work(sparse_entries=entries, tanh_values=units, normal_draws=units, elements=6 * units)
    update = Work(calls=20, elements=units**2 / 2, matrix_entries=units**2 / 2)
    training = (model.lead_in_ms + n_steps) * (step + Work(calls=8))
    training += n_steps / model.rls_every_ms * update
    test = (model.lead_in_ms + n_test_steps) * n_test_trials * step
    return n_trials * training + test + arrays(units**2 + 6 * entries)
