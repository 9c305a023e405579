"""Our models by name, without Hydra."""

from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from pipeline.core.errors import unknown_name

_PACKAGE = Path(__file__).parents[1]
# A wheel carries conf/ inside the package; a checkout has it beside the package.
CONF_DIR = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"


def model_config(name: str, settings: dict[str, Any]) -> Any:
    """Return what ``model=name`` composes, with these settings, as plain data."""
    known = [path.stem for path in (CONF_DIR / "model").glob("[!_]*.yaml")]
    if name not in known:
        raise unknown_name("model", name, known)
    config = OmegaConf.create({"model": _with_defaults(CONF_DIR / "model" / f"{name}.yaml")})
    for key, value in settings.items():
        OmegaConf.update(config.model, key, value, merge=False, force_add=True)
    return OmegaConf.to_container(config.model, resolve=True)


def _with_defaults(path: Path) -> Any:
    """Follow the few forms of defaults list that our models use."""
    own = OmegaConf.load(path)
    assert isinstance(own, DictConfig)
    bases = []
    for entry in own.pop("defaults", []):
        if not isinstance(entry, str):
            bases += [{k: _with_defaults(path.parent / k / f"{v}.yaml")} for k, v in entry.items()]
        elif entry != "_self_":
            folder = CONF_DIR if entry.startswith("/") else path.parent
            bases.append(_with_defaults(folder / f"{entry.strip('/').partition('@')[0]}.yaml"))
    return OmegaConf.merge(*bases, own)
