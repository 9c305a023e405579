"""The keys of the command line, as a structured config."""

from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from hydra.core.config_store import ConfigStore
from omegaconf import MISSING

from pipeline.core.errors import require, require_non_negative, require_positive, unknown_name

Stage = Literal["all", "list", "run", "plot", "ui"]
Reuse = Literal["current", "any", "none"]
Format = Literal["text", "json"]


@dataclass
class Profile:
    name: str = MISSING
    judges_claims: bool = MISSING


@dataclass
class Executor:
    name: str = MISSING
    workers: int | None = None


@dataclass
class Options:
    """`conf/config.yaml` has the defaults, and says what each key means."""

    stage: str = MISSING
    paper: str | None = None
    out: str = MISSING
    seed: int = MISSING
    seeds: int | None = None
    reuse: str = MISSING
    format: str = MISSING
    port: int = MISSING
    profile: Profile = field(default_factory=Profile)
    executor: Executor = field(default_factory=Executor)
    # These are typed by the classes that they name.
    figure: Any = field(default_factory=dict)
    model: Any = field(default_factory=dict)
    task: Any = field(default_factory=dict)
    metric: Any = field(default_factory=dict)


def check_options(options: Options) -> None:
    """Refuse values that have the right type but no meaning."""
    for key, choices in (("stage", Stage), ("reuse", Reuse), ("format", Format)):
        if getattr(options, key) not in get_args(choices):
            raise unknown_name(key, getattr(options, key), get_args(choices))
    require_non_negative(options, "seed")
    require_positive(options, "seeds")
    require_positive(options.executor, "workers")
    require(options.out != "", options, "out", "name a folder")
    require(0 < options.port < 2**16, options, "port", "choose from 1 to 65535")


ConfigStore.instance().store(name="options", node=Options)
