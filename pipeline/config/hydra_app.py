"""Running Hydra's own command line."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from unittest.mock import patch

import hydra
from omegaconf import DictConfig

from pipeline.config.presets import CONF_DIR


def run_hydra(job: Callable[[DictConfig], None], arguments: list[str], scratch: Path) -> None:
    """Call `job` with each config that the arguments compose. Hydra writes only to `scratch`."""
    # Without HYDRA_FULL_ERROR, Hydra would print a traceback of its own and exit.
    environment = {"HYDRA_FULL_ERROR": "1", "RC_REPRO_SCRATCH": str(scratch)}
    with patch.dict(os.environ, environment), patch.object(sys, "argv", ["rc-repro", *arguments]):
        hydra.main(str(CONF_DIR), "config", version_base="1.3")(job)()
