"""A figure at one profile, expanded into cells."""

import json
import math
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pipeline.claims.claim import Amended, Scale, amended_claims
from pipeline.claims.glossary import Glossary, terms_of
from pipeline.config.catalog import DEFAULT_READING, Catalog, Settings
from pipeline.config.options import Options, at_profile
from pipeline.config.spec import parse
from pipeline.core.errors import InputError, unknown_name
from pipeline.experiment.cells import Cell, CellKey, require_few_cells
from pipeline.experiment.points import GridPoint
from pipeline.experiment.search import History, Measure, Search, run_searches
from pipeline.experiment.sources import digest
from pipeline.experiment.studies import Change, Study, expand, has_setting
from pipeline.figures.added_model import AddedModel
from pipeline.figures.spec import FigureSpec, Reading
from pipeline.store.drawn_figure import FigureLabel


@dataclass(frozen=True, eq=False)
class ExpandedFigure:
    id: str
    spec: FigureSpec
    grid: list[GridPoint | Search]  # a search stands for the point that it chooses
    options: Options
    variant: Settings  # how it differs from the figure as written; empty if it does not
    reading: Reading | None = None  # the one that `options` names; None for the default
    full_sizes: dict[str, Study] = field(default_factory=dict)  # the studies at the paper profile
    amended: dict[str, Amended] = field(default_factory=dict)  # by claim
    config_dirs: list[str] = field(default_factory=list)
    histories: list[History] = field(default_factory=list)  # of the searches, as far as known

    @cached_property
    def points(self) -> list[GridPoint]:
        winners = {history.search: history.winner for history in self.histories}
        return [winners[point] if isinstance(point, Search) else point for point in self.grid]

    @property
    def pilots(self) -> list[GridPoint]:
        return [pilot for history in self.histories for pilot in history.pilots]

    @property
    def cells(self) -> list[Cell]:
        return [cell for point in [*self.pilots, *self.points] for cell in point.cells]

    @property
    def places(self) -> dict[CellKey, list[tuple[str, str]]]:
        """The studies and conditions in which each cell stands."""
        places = defaultdict(list)
        for point in [*self.pilots, *self.points]:
            for cell in point.cells:
                places[cell.key].append((point.study, point.condition))
        return {key: list(dict.fromkeys(stands)) for key, stands in places.items()}

    @property
    def variant_text(self) -> str:
        return " ".join(f"{key}={value}" for key, value in self.variant.items())

    @property
    def name(self) -> str:
        """The figure and its profile, as a relative path. Each variant has its own."""
        name = self.label.run_name
        if not self.variant:
            return name
        readable = re.sub(r"[^A-Za-z0-9.]+", "-", self.variant_text)[:50].strip("-.")
        return f"{name}-{readable}-{digest(json.dumps(self.variant))[:6]}"

    @property
    def folder(self) -> Path:
        return Path(self.options.out, "figures", self.name)

    @property
    def label(self) -> FigureLabel:
        options, reading = self.options, self.reading
        return FigureLabel(
            id=self.id,
            title=self.spec.title,
            source=self.spec.source,
            profile=options.profile.name,
            reading=options.reading,
            basis=reading.basis if reading else FigureLabel.basis,
            description=reading.description if reading else "",
            studies=options.studies,
            study_seeds={k: n for k, n in options.study_seeds.items() if k in self.spec.studies},
            config_dirs=self.config_dirs,
        )

    @property
    def scales(self) -> dict[str, Scale]:
        def sizes(study: Study) -> list[dict[str, Any]]:
            shared = study.sweep | {"search": study.search}
            return [
                study.set | condition | shared for condition in study.conditions.values() or [{}]
            ]

        return {
            name: Scale(
                len(_seeds(name, study, self.options)), full.seeds, sizes(study) == sizes(full)
            )
            for name, study in self.spec.studies.items()
            if (full := self.full_sizes.get(name))
        }

    def tuned(self, measure: Measure) -> "ExpandedFigure":
        """Return the figure with the settings that do best on the pilot seeds."""
        searches = [point for point in self.grid if isinstance(point, Search)]
        return replace(self, histories=run_searches(searches, measure))


def expand_figure(
    figure_id: str, settings: Settings, options: Options, catalog: Catalog
) -> ExpandedFigure:
    """Check a figure's YAML and all of its setups. Nothing is simulated."""
    for group in settings.keys() & {"task", "metric"}:
        raise InputError(
            f"{group}={settings[group]} does not go with a figure, which names its own. "
            f"A variant changes settings, as in +model.n_units=100, or adds a model."
        )
    edits = {key: value for key, value in settings.items() if key.startswith("figure.")}
    added_model = {
        k: v for k, v in settings.items() if "model" in settings and k.startswith("model")
    }
    changes = {key: value for key, value in settings.items() if key not in edits | added_model}
    spec, full_sizes = _spec(figure_id, catalog.figure(figure_id, edits), options, catalog)
    reading = _reading(figure_id, options, catalog)
    grid: list[GridPoint | Search]
    if spec.league is None:
        spec = AddedModel(added_model, catalog).added_to(spec) if added_model else spec
        of_reading = reading.changes_of(figure_id) if reading else []
        grid = _grid(figure_id, spec, options, catalog, changes, of_reading)
    else:
        league = spec.league.joined_by(added_model, catalog) if added_model else spec.league
        seeds = {name: _seeds(name, study, options) for name, study in spec.studies.items()}
        searches, absences = league.searches(spec.studies, seeds, catalog, changes)
        grid, spec = [*searches], spec.with_league(league, absences)
    amended = amended_claims(catalog, figure_id, options.reading)
    figure = ExpandedFigure(
        figure_id, spec, grid, options, {}, reading, full_sizes, amended, catalog.config_dirs
    )
    figure = figure.tuned(lambda _: {})
    if spec.league is None:
        if of_reading and not any(point.is_reread for point in figure.points):
            raise InputError(
                f"No 'where' of reading {options.reading} matches a cell of {figure_id}."
            )
        used = [key for key in changes if any(has_setting(p.setup, key) for p in figure.points)]
    else:
        used = [key for key in changes if any(key in study.set for study in spec.studies.values())]
    variant = {key: changes[key] for key in used} | edits | added_model
    variant |= {"seed": options.seed} if options.seed and spec.studies else {}
    return replace(figure, variant=dict(sorted(variant.items())))


def require_settings_used(figures: list[ExpandedFigure], settings: Settings) -> None:
    """Refuse a setting that changes none of the figures, since it must be misspelt."""
    for key in settings:
        if not any(key in figure.variant for figure in figures):
            if any(figure.spec.league for figure in figures):
                raise InputError(
                    f"{key}: a league tunes its own models, and takes only the tasks' keys that "
                    "its YAML sets. For a model's keys, name it with model=."
                )
            known = {name for p in figures for point in p.points for name in point.setup.parameters}
            raise unknown_name("key", key, (name for name in known if "_target_" not in name))


def _spec(
    figure_id: str, written: dict[str, Any], options: Options, catalog: Catalog
) -> tuple[FigureSpec, dict[str, Study]]:
    """Return the figure at the profile, and its studies at the paper's."""
    origin = f"figure {figure_id}"
    spec = parse(FigureSpec, at_profile(written, options.profile.name), origin)
    in_full = at_profile(written.get("studies", {}), "paper")
    full_sizes = {name: parse(Study, study, origin) for name, study in in_full.items()}
    in_whole = {} if options.end_curves else {"end_curves": None}
    studies = {
        name: study.model_copy(
            update={"is_example": full_sizes.get(name, study).seeds == 1, **in_whole}
        )
        for name, study in spec.studies.items()
    }
    spec = spec.model_copy(
        update={"studies": studies, "glossary": terms_of(catalog) | spec.glossary}
    )
    return spec.only(options.studies) if options.studies else spec, full_sizes


def _reading(figure_id: str, options: Options, catalog: Catalog) -> Reading | None:
    if options.reading == DEFAULT_READING:
        return None
    if options.reading not in (known := catalog.readings(figure_id)):
        raise unknown_name(f"reading of {figure_id}", options.reading, [DEFAULT_READING, *known])
    written = catalog.reading(figure_id.partition("/")[0], options.reading)
    return parse(Reading, at_profile(written, options.profile.name), f"reading {options.reading}")


def _grid(
    figure_id: str,
    spec: FigureSpec,
    options: Options,
    catalog: Catalog,
    variant: Settings,
    changes: list[Change],
) -> list[GridPoint | Search]:
    grid: list[GridPoint | Search] = []
    n_cells, glossary = 0, Glossary(spec.glossary)
    for name, study in spec.studies.items():
        seeds, tuning = _seeds(name, study, options), study.search
        n_points = max(1, len(study.conditions)) * math.prod(map(len, study.sweep.values()))
        n_cells += n_points * (len(seeds) + (tuning.trials * tuning.seeds if tuning else 0))
        require_few_cells(n_cells)
        try:
            aimed = study.model_copy(update={"search": tuning and glossary.with_goal(tuning)})
            grid += expand(name, aimed, seeds, catalog, variant, changes)
        except InputError as error:
            raise InputError(f"figure {figure_id}, study '{name}': {error}") from error
    return grid


def _seeds(name: str, study: Study, options: Options) -> range:
    chosen = options.study_seeds.get(name, options.seeds)
    count = study.seeds if study.is_example else chosen or study.seeds
    return range(options.seed, options.seed + count)
