"""A league: every model on every task, at one size and with one tuning budget."""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Annotated, Any

from pydantic import Field, PositiveInt

from pipeline.config.catalog import Catalog, Settings
from pipeline.config.options import Tuning
from pipeline.config.overrides import with_ranges
from pipeline.config.spec import Spec, parse
from pipeline.core.capabilities import CapabilityError
from pipeline.core.errors import InputError, unknown_name
from pipeline.experiment.cells import MismatchError, build_model, build_setup
from pipeline.experiment.points import GridPoint, describe_settings
from pipeline.experiment.search import Search
from pipeline.experiment.studies import Study

Candidates = Annotated[list[dict[str, Any]], Field(min_length=1)]


class Entrant(Spec):
    """How one model takes part. Keys are the model's own, without ``model.``.

    Parameters
    ----------
    size : str
        The key that is set so that the model has the league's number of features.
    candidates : list of mapping
        The settings to choose from on the pilot seeds. They may have keys of ``task.`` too. The
        last may hold ranges, such as ``interval(0.1, 1)``, and takes the trials that are left.
    candidates_for : mapping
        By task, those that take their place there.
    """

    set: dict[str, Any] = Field(default_factory=dict)
    size: str = "n_units"
    candidates: Candidates = Field(default=[{}])
    candidates_for: dict[str, Candidates] = Field(default_factory=dict)


class League(Spec):
    """Each of the figure's studies is a task. `scores` names its measurement; higher is better."""

    n_features: PositiveInt
    n_pilot_seeds: PositiveInt
    n_candidates: PositiveInt
    scores: dict[str, str]
    models: dict[str, Entrant]

    def joined_by(self, settings: Settings, catalog: Catalog) -> "League":
        """Add the model that the settings name, as its own YAML asks under ``_league_``."""
        name = settings["model"]
        written = catalog.league_entry(name) or self.models.get(name, {})
        entrant = parse(Entrant, written, f"model {name}, _league_")
        chosen = {
            key.removeprefix("model."): value for key, value in settings.items() if "." in key
        }
        entrant = entrant.model_copy(update={"set": entrant.set | chosen})
        build_model(catalog, _settings(name, entrant.set))
        return self.model_copy(update={"models": {**self.models, name: entrant}})

    def searches(
        self,
        studies: Mapping[str, Study],
        seeds: Mapping[str, range],
        catalog: Catalog,
        variant: Settings,
    ) -> tuple[list[Search], dict[str, dict[str, str]]]:
        """Return each pairing's search, and by model and task the reason for each without one."""
        searches: list[Search] = []
        absences: dict[str, dict[str, str]] = {name: {} for name in self.models}
        for name, entrant in self.models.items():
            for unknown in entrant.candidates_for.keys() - studies.keys():
                raise unknown_name(f"task in the candidates of {name}", unknown, studies)
            for task, study in studies.items():
                task_settings = study.set | {k: v for k, v in variant.items() if k in study.set}
                at = partial(self._point, name, task, task_settings, seeds[task], catalog)
                written = entrant.candidates_for.get(task, entrant.candidates)
                tuning = Tuning(
                    metric=self.scores[task],
                    goal="max",
                    trials=self.n_candidates,
                    seeds=self.n_pilot_seeds,
                )
                try:
                    searches.append(Search(list(map(with_ranges, written)), at, tuning))
                except _CannotCompeteError as error:
                    absences[name][task] = str(error)
        return searches, absences

    def _point(
        self,
        name: str,
        task: str,
        task_settings: Settings,
        seeds: range,
        catalog: Catalog,
        candidate: Settings,
    ) -> GridPoint:
        entrant = self.models[name]
        of_task = {key: value for key, value in candidate.items() if key.startswith("task.")}
        of_model = {key: value for key, value in candidate.items() if key not in of_task}
        model = self._sized(name, entrant.set | of_model, entrant.size, catalog)
        try:
            setup = build_setup(catalog, {**task_settings, **of_task, **model})
        except MismatchError as error:
            raise _CannotCompeteError(_plain_reason(error.__cause__)) from error
        label = ", ".join(describe_settings(candidate)) or "as configured"
        return GridPoint(task, name, {"settings": label}, setup, seeds, label)

    def _sized(self, name: str, model_settings: Settings, key: str, catalog: Catalog) -> Settings:
        wanted = self.n_features
        for size in (wanted, math.isqrt(wanted), wanted // 2, wanted // 4, wanted - 1, None):
            settings = _settings(name, {**model_settings, key: size} if size else model_settings)
            with suppress(InputError):
                if build_model(catalog, settings).instance.n_features == wanted:
                    return settings
        build_model(catalog, _settings(name, model_settings))  # a faulty candidate is an error
        raise _CannotCompeteError(f"no value of {key} gives it {wanted} features")


class _CannotCompeteError(InputError):
    pass


def _settings(name: str, model_settings: Settings) -> dict[str, Any]:
    return {"model": name, **{f"model.{key}": value for key, value in model_settings.items()}}


def _plain_reason(refusal: BaseException | None) -> str:
    return (
        f"the task needs {refusal.needed}" if isinstance(refusal, CapabilityError) else str(refusal)
    )
