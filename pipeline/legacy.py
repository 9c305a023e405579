"""The names that modules of the numerical core had in earlier releases. They still import."""

import importlib
from importlib.machinery import ModuleSpec
from types import ModuleType

_IN_CAPABILITIES = "batches driven free_running local open_loop pattern phases tapping"
MOVED = {
    **{f"core.{name}": ["core.capabilities"] for name in _IN_CAPABILITIES.split()},
    "core.protocols": ["core.components", "core.capabilities"],
    "core.sparse": ["kernels.sparse"],
    "core.state_map": ["kernels.state_map", "core.capabilities"],
    "metrics.accuracy": ["metrics.scores"],
    "metrics.errors": ["metrics.scores"],
    "metrics.identities": ["metrics.inverses"],
    "models.basis": ["models.rebasics_base"],
    "models.leaky": ["models.wave_base", "kernels.leaky_units"],
    "models.open_loop_network": ["kernels.batched_rates"],
    "models.oscillators": ["models.odrc_oscillators"],
    "models.phase_networks": ["kernels.phase_networks"],
    "models.pulsed_esn": ["models.rebasics_esn"],
    "models.pulsed_network": ["models.odrc_base", "models.pulsed"],
    "models.rate_network": ["kernels.fed_back_rates"],
    "models.topologies": ["models.rebasics_wiring"],
    "readouts.forecaster": ["forecasting.reservoir"],
    "tasks.copies": ["readouts.copies"],
}


def successors(module: str) -> list[str]:
    """Return the modules that now hold what an old one did; none for any other name."""
    package, _, name = module.partition(".")
    return [f"{package}.{new}" for new in MOVED.get(name, [])] if package == __package__ else []


class OldNames:
    """Finds and loads an old module, as one with all the names of its successors."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if successors(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for successor in map(importlib.import_module, successors(module.__name__)):
            vars(module).update({k: v for k, v in vars(successor).items() if k[:2] != "__"})
