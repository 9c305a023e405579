import numpy as np
import pytest

from pipeline.core.errors import InputError
from pipeline.signals.mackey_glass import MackeyGlass


def test_the_first_delay_follows_the_closed_form():
    level = 0.2 * 1.2 / (1 + 1.2**10) / 0.1  # the delayed term is constant until then
    expected = level + (1.2 - level) * np.exp(-0.1 * np.arange(18))
    np.testing.assert_allclose(MackeyGlass().sample(18)[:, 0], expected, atol=1e-7)


def test_the_integration_stays_of_fourth_order_over_several_delays():
    coarse, fine, finest = (
        MackeyGlass(step=1 / n, steps_per_sample=n).sample(100) for n in (2, 4, 16)
    )
    assert 12 < np.abs(coarse - finest).max() / np.abs(fine - finest).max() < 24  # about 2⁴


def test_a_step_that_does_not_divide_the_delay_is_refused():
    with pytest.raises(InputError, match=r"step=0\.3: must divide delay=17"):
        MackeyGlass(step=0.3)
