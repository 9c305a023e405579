"""The two calls of Hydra: composing files, and answering its own flags."""

import json
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import hydra
from hydra.core.global_hydra import GlobalHydra
from omegaconf import DictConfig, OmegaConf

_PACKAGE = Path(__file__).parents[1]
# A wheel carries conf/ inside the package; a checkout has it beside the package.
CONF_DIR = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"


def compose(name: str, overrides: Sequence[str], user_dirs: Sequence[Path]) -> Any:
    """Return one of our primary configs as plain data, with its interpolations unresolved."""
    with _apart(), hydra.initialize_config_dir(str(CONF_DIR), version_base="1.3"):
        return OmegaConf.to_container(hydra.compose(name, [_search_path(user_dirs), *overrides]))


def run_hydra(
    job: Callable[[DictConfig], None],
    arguments: Sequence[str],
    user_dirs: Sequence[Path],
    scratch: Path,
) -> None:
    """Call `job` with each config that the arguments compose. Hydra writes only to `scratch`."""
    flags = [word for word in arguments if word.startswith("-") or "=" not in word]
    overrides = [word for word in arguments if word not in flags]  # Hydra wants them in one run
    if user_dirs:
        flags.append(f"--config-dir={user_dirs[-1]}")
    if earlier := user_dirs[:-1]:  # the flag holds only one
        overrides.insert(0, _search_path(earlier))
    own_arguments, sys.argv = sys.argv, ["rc-repro", *overrides, *flags]
    try:
        # Without HYDRA_FULL_ERROR, Hydra would print a traceback of its own and exit.
        with _apart(), environment(HYDRA_FULL_ERROR="1", RC_REPRO_SCRATCH=str(scratch)):
            hydra.main(str(CONF_DIR), "config", version_base="1.3")(job)()
    finally:
        sys.argv = own_arguments


def _search_path(folders: Sequence[Path]) -> str:
    return f"hydra.searchpath={json.dumps([f'file://{f}' for f in folders], ensure_ascii=False)}"


@contextmanager
def _apart() -> Iterator[None]:
    """Hydra allows one instance in a process, and a notebook may have its own."""
    theirs = GlobalHydra.instance().hydra
    GlobalHydra.instance().clear()
    try:
        yield
    finally:
        GlobalHydra.instance().hydra = theirs


@contextmanager
def environment(**variables: str) -> Iterator[None]:
    """Set these variables for the length of a block."""
    previous = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            del os.environ[name]
        os.environ.update(previous)
