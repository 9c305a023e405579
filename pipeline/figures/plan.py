"""A figure at one profile, expanded into cells."""

import json
import math
import re
from dataclasses import dataclass
from pathlib import Path

from pipeline.config.catalog import COMPONENT_ROOTS, Catalog, Settings
from pipeline.config.options import Options
from pipeline.config.spec import parse
from pipeline.core.errors import InputError, unknown_name
from pipeline.figures.scale import at_profile
from pipeline.figures.spec import FigureSpec
from pipeline.runner.cells import Cell, require_few_cells
from pipeline.runner.fingerprint import digest
from pipeline.runner.studies import GridPoint, expand, has_setting


@dataclass(frozen=True, eq=False)
class FigurePlan:
    id: str
    spec: FigureSpec
    points: list[GridPoint]
    options: Options
    variant: Settings  # how it differs from the figure as written; empty if it does not

    @property
    def cells(self) -> list[Cell]:
        return [cell for point in self.points for cell in point.cells]

    @property
    def variant_text(self) -> str:
        return " ".join(f"{key}={value}" for key, value in self.variant.items())

    @property
    def name(self) -> str:
        """The figure and its profile, as a relative path. Each variant has its own."""
        name = f"{self.id}/{self.options.profile.name}"
        if not self.variant:
            return name
        readable = re.sub(r"[^A-Za-z0-9.]+", "-", self.variant_text)[:50].strip("-.")
        return f"{name}-{readable}-{digest(json.dumps(self.variant))[:6]}"

    @property
    def folder(self) -> Path:
        return Path(self.options.out, "figures", self.name)


def plan_figure(
    figure_id: str, settings: Settings, options: Options, catalog: Catalog
) -> FigurePlan:
    """Check a figure's YAML and all of its setups. Nothing is simulated."""
    for group in settings.keys() & COMPONENT_ROOTS:
        raise InputError(
            f"{group}={settings[group]} does not go with a figure, which names its own. "
            f"A variant changes settings, as in +model.n_units=100."
        )
    edits = {key: value for key, value in settings.items() if key.startswith("figure.")}
    changes = {key: value for key, value in settings.items() if key not in edits}
    written = at_profile(catalog.figure(figure_id, edits), options.profile.name)
    spec = parse(FigureSpec, written, f"figure {figure_id}")
    points: list[GridPoint] = []
    for name, study in spec.studies.items():
        # A study of one seed is an example to draw, and has no repeats to add.
        count = options.seeds if options.seeds and study.seeds > 1 else study.seeds
        n_points = max(1, len(study.conditions)) * math.prod(map(len, study.sweep.values()))
        require_few_cells(sum(len(point.seeds) for point in points) + n_points * count)
        try:
            points += expand(
                name, study, range(options.seed, options.seed + count), catalog, changes
            )
        except InputError as error:
            raise InputError(f"figure {figure_id}, study '{name}': {error}") from error
    variant = {k: v for k, v in changes.items() if any(has_setting(p.setup, k) for p in points)}
    variant |= edits | ({"seed": options.seed} if options.seed and points else {})
    return FigurePlan(figure_id, spec, points, options, dict(sorted(variant.items())))


def require_settings_used(plans: list[FigurePlan], settings: Settings) -> None:
    """Refuse a setting that changes none of the figures, since it must be misspelt."""
    for key in settings:
        if not any(key in plan.variant for plan in plans):
            known = {name for p in plans for point in p.points for name in point.setup.parameters}
            raise unknown_name("key", key, (name for name in known if "_target_" not in name))
