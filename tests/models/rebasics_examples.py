"""Small networks of each kind, with short probes."""

from pipeline.models.rebasics import (
    ModularReBasics,
    PulsedEchoStateNetwork,
    RingReBasics,
    TorusReBasics,
)

PULSED = {
    "tau_ms": 10.0,
    "noise_std": 0.0,
    "lead_in_ms": 70,
    "pulse_ms": 50,
    "pulse_height": 5.0,
    "rls_penalty": 1.0,
    "rls_every_ms": 2,
    "precision": "float64",
}
PROBED = {**PULSED, "g": 1.4, "min_activity": 0.01, "probe_window_ms": (200, 300), "max_draws": 3}


def ring(**changes):
    sizes = {"n_units": 203, "n_outputs": 20, "n_neighbours": 20, "n_connections": 10}
    return RingReBasics(**{**PROBED, **sizes, **changes})


def torus(**changes):
    return TorusReBasics(
        **{**PROBED, "n_units": 225, "n_outputs": 20, "n_neighbours": 8, **changes}
    )


def modular(**changes):
    sizes = {"n_units": 300, "n_outputs": 12, "module_size": 50, "n_connections": 10}
    return ModularReBasics(**{**PROBED, **sizes, "max_draws": 20, **changes})


def esn(**changes):
    sizes = {"n_units": 80, "n_outputs": 20, "n_connections": 10, "spectral_radius": 1.0}
    return PulsedEchoStateNetwork(**{**PULSED, **sizes, **changes})
