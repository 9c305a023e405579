"""The keys of the command line, typed, and the values that depend on the profile."""

from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from pydantic import ConfigDict, PositiveInt, with_config

from pipeline.config.spec import Spec, parse
from pipeline.core.errors import (
    InputError,
    require,
    require_non_negative,
    require_positive,
    unknown_name,
)

Stage = Literal[
    "all", "list", "plan", "run", "plot", "report", "record", "keep", "restore", "verify", "ui",
    "new",
]  # fmt: skip
Reuse = Literal["current", "recorded", "any", "none"]
Backend = Literal["numpy", "jax"]
Format = Literal["text", "json"]
Goal = Literal["min", "max"]
PICTURE_FORMATS = ("png", "pdf", "svg")
WIDTH_RANGE_IN = (2, 40)
PROFILES = ("smoke", "quick", "paper")


KNOWN_KEYS = ConfigDict(extra="forbid")


@with_config(KNOWN_KEYS)
@dataclass
class Profile:
    name: str
    judges_claims: bool


@with_config(KNOWN_KEYS)
@dataclass
class Executor:
    name: str
    workers: int | None = None
    gpus: int | None = None
    memory_gb: float | None = None
    address: str | None = None
    wait_minutes: float = 10.0
    queue: str | None = None
    gpu_queue: str | None = None
    account: str | None = None
    walltime: str | None = None
    interface: str | None = None
    options: dict[str, Any] = field(default_factory=dict)


@with_config(KNOWN_KEYS)
@dataclass
class Draw:
    """The look of a figure's files. It changes no cell and no verdict."""

    bare: bool = False
    formats: list[str] = field(default_factory=lambda: ["png", "pdf"])
    width_in: float | None = None
    style: str | None = None

    @property
    def is_restyled(self) -> bool:
        return self != Draw()


@with_config(KNOWN_KEYS)
@dataclass
class Publisher:
    """What a published report says of where to get rc-repro, and of whom to answer."""

    address: str | None = None
    contact: str | None = None


class Tuning(Spec):
    """How a search chooses among ranges.

    Parameters
    ----------
    metric : str
        The measurement whose mean over the pilot seeds is a trial's score.
    goal : {"min", "max"}
        By default, what the glossary calls `better` for that measurement.
    trials : int
        How many settings are tried.
    seeds : int
        How many pilot seeds each trial runs on.
    batch : int
        How many trials run together, before the sampler hears their scores.
    """

    metric: str | None = None
    goal: Goal | None = None
    trials: PositiveInt = 40
    seeds: PositiveInt = 3
    batch: PositiveInt = 4


EXECUTOR_KEYS = {
    "local": (),
    "dask": ("address", "options"),
    "slurm": ("queue", "gpu_queue", "account", "walltime", "interface", "options"),
}


@with_config(KNOWN_KEYS)
@dataclass(kw_only=True)
class Options:
    """`conf/config.yaml` has the defaults, and says what each key means."""

    stage: str
    paper: str | None = None
    out: str
    seed: int
    seeds: int | None = None
    study_seeds: dict[str, int] = field(default_factory=dict)
    studies: list[str] | None = None
    reading: str
    end_curves: bool
    reuse: str
    backend: str
    format: str
    port: int
    budget_minutes: float | None = None
    store_wait_minutes: float
    folder: str | None = None
    evidence: str | None = None
    sample: int
    stable_tasks: list[str]
    profile: Profile
    executor: Executor
    draw: Draw = field(default_factory=Draw)
    report: Publisher = field(default_factory=Publisher)
    search: Tuning = field(default_factory=Tuning)
    # These are typed by the classes that they name.
    figure: Any = field(default_factory=dict)
    model: Any = field(default_factory=dict)
    task: Any = field(default_factory=dict)
    metric: Any = field(default_factory=dict)


def checked_options(written: Any) -> Options:
    """Refuse values of the wrong type, and those that have the right one but no meaning."""
    options = parse(Options, written, "")
    literals = {"stage": Stage, "reuse": Reuse, "backend": Backend, "format": Format}
    for key, choices in literals.items():
        if getattr(options, key) not in get_args(choices):
            raise unknown_name(key, getattr(options, key), get_args(choices))
    require_non_negative(options, "seed", "store_wait_minutes", "sample")
    require_positive(options, "seeds", "budget_minutes")
    is_positive = all(count > 0 for count in options.study_seeds.values())
    require(is_positive, options, "study_seeds", "each must be above 0")
    require(options.studies != [], options, "studies", "name at least one")
    if options.reuse == "none" and options.stage in ("plot", "record"):
        raise InputError(
            f"reuse=none leaves stage={options.stage} nothing to draw. Drop one of them."
        )
    if (options.stage == "new") != bool(options.folder):
        raise InputError("stage=new and folder go together, as in stage=new folder=mylab.")
    _check_executor(options.executor)
    if options.executor.gpus and options.backend == "numpy":
        raise InputError("executor.gpus goes with backend=jax.")
    _check_draw(options.draw, options.stage)
    if (address := options.report.address) and not address.startswith(("http://", "https://")):
        raise InputError(f"report.address={address}: give one that starts with https://.")
    require(options.out != "", options, "out", "name a folder")
    require(0 < options.port < 2**16, options, "port", "choose from 1 to 65535")
    return options


def _check_draw(draw: Draw, stage: str) -> None:
    if not draw.formats:
        raise InputError(f"draw.formats=[]: name at least one of {', '.join(PICTURE_FORMATS)}.")
    for name in draw.formats:
        if name not in PICTURE_FORMATS:
            raise unknown_name("format in draw.formats", name, PICTURE_FORMATS)
    least_in, most_in = WIDTH_RANGE_IN
    if draw.width_in is not None and not least_in <= draw.width_in <= most_in:
        raise InputError(
            f"draw.width_in={draw.width_in:g}: choose from {least_in} to {most_in} inches."
        )
    if draw.is_restyled and stage in ("record", "report"):
        raise InputError(f"stage={stage} keeps the standard look. draw.* goes with stage=plot.")


def _check_executor(executor: Executor) -> None:
    if executor.name not in EXECUTOR_KEYS:
        raise unknown_name("executor", executor.name, EXECUTOR_KEYS)
    try:
        require_positive(executor, "workers", "memory_gb", "wait_minutes")
        require_non_negative(executor, "gpus")
    except InputError as error:
        raise InputError(f"executor.{error}") from error
    for name, keys in EXECUTOR_KEYS.items():
        for key in keys:
            if getattr(executor, key) and key not in EXECUTOR_KEYS[executor.name]:
                raise InputError(f"executor.{key} goes with executor={name}.")
    if executor.name == "slurm" and executor.memory_gb is None:
        raise InputError("executor=slurm needs executor.memory_gb, for each job.")


def at_profile(config: Any, profile: str) -> Any:
    """Replace each ``{paper: …, quick: …, smoke: …}`` by the profile's value.

    `paper` must be given. A profile that is left out takes the next larger one's value.
    """
    if isinstance(config, list):
        return [at_profile(item, profile) for item in config]
    if not isinstance(config, dict):
        return config
    if "paper" in config and config.keys() <= set(PROFILES):
        larger = PROFILES[PROFILES.index(profile) :] if profile in PROFILES else ("paper",)
        return at_profile(next(config[name] for name in larger if name in config), profile)
    return {key: at_profile(value, profile) for key, value in config.items()}


def scale_of(profile: str, n_seeds: float) -> tuple[int, float]:
    """Order runs by how much they can say."""
    return PROFILES.index(profile) if profile in PROFILES else len(PROFILES) - 1, n_seeds
