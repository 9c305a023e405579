"""JAX's kernels against NumPy's, on whichever device JAX has: in CI, the CPU."""

from dataclasses import replace

import numpy as np
import pytest

from pipeline.core.errors import DeviceError, DeviceMemoryError
from pipeline.core.saving import save_bytes
from pipeline.core.streams import Streams
from pipeline.kernels import batched_rates
from tests.golden.cells import CELLS, pinned_cells, run_afresh
from tests.models.odrc_examples import configured
from tests.models.rebasics_examples import modular, ring, torus

jax = pytest.importorskip("jax")

from pipeline.accelerated import batched_rates as open_loop_twins  # noqa: E402
from pipeline.accelerated import fed_back_rates as fed_back_twins  # noqa: E402
from pipeline.accelerated import on_device  # noqa: E402

# A reservoir that hears a series is stepped by NumPy alone, unless its drawing takes trials.
WITH_TWINS = [
    name
    for name, settings in CELLS.items()
    if settings["model"].startswith(("odrc", "innate", "rebasics")) and name != "sine, driven"
]


def on_both(compute):
    with on_device() as tags:
        by_twins = compute()
    assert tags["device"]
    return compute(), by_twins


@pytest.mark.parametrize("name", WITH_TWINS)
def test_a_golden_cell_is_the_same_with_the_twins(name):
    with on_device() as tags:
        cell = run_afresh(name)
    assert tags["device"]
    assert cell.drifted(pinned_cells()[name]) == []


@pytest.mark.parametrize(("every_ms", "lead_in_ms"), [(1, 50), (3, 131)])
def test_force_is_the_same_across_chunks_and_their_padding(monkeypatch, every_ms, lead_in_ms):
    monkeypatch.setattr(fed_back_twins, "CHUNK_STEPS", 100)
    settings = {"rls_every_ms": every_ms, "lead_in_ms": lead_in_ms, "noise_std": 0.01}
    model = configured("odrc_sine", n_units=40, g=0.9, g_feedback=0.5, **settings)
    target = 0.5 * np.sin(np.arange(431)[:, None] / [30, 70])

    def learn_and_replay():
        generator = model.learn_pattern(target, 2, Streams(0))
        return generator, generator.replay(250, 3, n_traced_units=2)

    (plain, expected), (twin, replay) = on_both(learn_and_replay)
    np.testing.assert_allclose(twin.readout, plain.readout, atol=1e-10)
    for part in ("output", "activity", "drive"):
        np.testing.assert_allclose(getattr(replay, part), getattr(expected, part), atol=1e-10)
    # It is saved as NumPy's is, and holds nothing of JAX.
    assert save_bytes(replace(twin, readout=plain.readout)) == save_bytes(plain)
    assert type(twin.readout) is np.ndarray


@pytest.mark.parametrize("model", [ring, torus, modular])
def test_trials_get_the_same_noise_across_segments_and_chunks(monkeypatch, model):
    monkeypatch.setattr(batched_rates, "SEGMENT_BYTES", 700)
    monkeypatch.setattr(open_loop_twins, "CHUNK_STEPS", 16)
    network = model(noise_std=0.1).draw_free_network(Streams(0)).network

    def sample():
        trials = network.start_trials(3, Streams(0))
        return np.array(trials.sample(range(3, 40, 6), np.array([7, 2, 11]))), trials.states

    for expected, actual in zip(*on_both(sample), strict=True):
        np.testing.assert_allclose(actual, expected, atol=1e-11)


def test_a_readout_whose_inverse_loses_its_definiteness_diverges_visibly():
    model = configured("odrc_sine", n_units=40, rls_penalty=1e-12, precision="float32")
    target = np.sin(np.arange(300)[:, None] / 30)
    with np.errstate(all="ignore"):
        for readout in on_both(lambda: model.learn_pattern(target, 1, Streams(0)).readout):
            assert np.isnan(readout).all()


@pytest.mark.parametrize("is_fed_back", [True, False], ids=["FORCE", "ring"])
def test_the_device_holds_no_more_for_a_longer_target(monkeypatch, is_fed_back):
    monkeypatch.setattr(fed_back_twins, "CHUNK_STEPS", 64)
    model = configured("odrc_sine", n_units=40, noise_std=0.01) if is_fed_back else ring()
    held_bytes = []
    for module, name in ((fed_back_twins, "_train"), (open_loop_twins, "_steps")):

        def watched(*arguments, loop=getattr(module, name)):  # noqa: B008
            held_bytes.append(sum(array.nbytes for array in jax.live_arrays()))
            return loop(*arguments)

        monkeypatch.setattr(module, name, watched)

    def peak_bytes(n_steps):
        held_bytes.clear()
        with on_device():
            model.learn_pattern(np.sin(np.arange(n_steps)[:, None] / 30), 2, Streams(0))
        return max(held_bytes)

    assert peak_bytes(7680) <= 1.1 * peak_bytes(768)


def test_jax_keeps_its_own_settings_outside_a_cell():
    with on_device():
        assert jax.numpy.zeros(1).dtype == np.float64
        assert jax.config.jax_default_matmul_precision == "highest"
    assert jax.numpy.zeros(1).dtype == np.float32


def test_the_errors_of_a_device_become_ours():
    with pytest.raises(DeviceMemoryError), on_device():
        jax.numpy.zeros(10**16).block_until_ready()
    with pytest.raises(DeviceError, match="illegal address") as caught, on_device():
        raise jax.errors.JaxRuntimeError("INTERNAL: illegal address")
    assert caught.type is DeviceError
