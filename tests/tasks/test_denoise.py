import numpy as np
import pytest

from pipeline.config.catalog import Catalog
from pipeline.experiment.cells import build_setup
from pipeline.experiment.compute import compute

LINEAR = {"model": "esn_dense", "model.n_units": 10, "model.activation": "identity"}


def error(**task):
    settings = {"task": "denoise", **{f"task.{k}": v for k, v in {"n_steps": 600, **task}.items()}}
    setup = build_setup(Catalog(), LINEAR | settings)
    return compute(setup.model, setup.task, setup.metrics, 1000)["rrmse"].values


@pytest.mark.parametrize("kind", ["kalman", "stationary", "error_feedback"])
def test_each_filter_removes_noise(kind):
    assert error(filter=kind) < 0.7 * error(filter="none")


def test_a_curve_over_noise_equals_its_single_cells():
    single = [error(test_noise=level) for level in (0.1, 2.0)]
    np.testing.assert_allclose(error(test_noise=[0.1, 2.0]), single, rtol=1e-3)


def test_noise_may_be_read_as_a_variance():
    as_variance = error(noise_is="variance", test_noise=0.25, train_noise=1e-4, filter="none")
    assert as_variance == pytest.approx(error(test_noise=0.5, filter="none"))
