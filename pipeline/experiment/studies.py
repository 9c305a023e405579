"""Studies: grids of cells."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from operator import itemgetter
from typing import Annotated, Any, Self

from pydantic import Field, PositiveInt, model_validator

from pipeline.config.catalog import Catalog, Settings
from pipeline.config.options import Tuning
from pipeline.config.overrides import ranges_in, with_ranges
from pipeline.config.spec import Spec
from pipeline.core.errors import InputError, unknown_name
from pipeline.experiment.cells import CellKey, Setup, build_setup
from pipeline.experiment.points import EndCurves, Ending, GridPoint, describe_settings
from pipeline.experiment.search import Search


class Study(Spec):
    """Every condition, at every point of the sweep, on every seed.

    Settings are written as on the command line. A condition's win over `set`, and the sweep's over
    both. Without conditions there is one, named by `label` or after the study.

    Parameters
    ----------
    first_seed : mapping
        By condition, further settings for the first seed, such as metrics that keep its traces.
        With those of an example, the two are one cell, and a long simulation is not run twice.
    end_curves : mapping
        As in ``{along: task.interval_s, value: r_squared, below: 0.05}``.
    search : mapping
        Tunes the settings that are ranges, such as ``interval(0.1, 1)``, on pilot seeds: for each
        condition, at each point of the sweep.
    """

    set: dict[str, Any] = Field(default_factory=dict)
    conditions: dict[str, dict[str, Any]] = Field(default_factory=dict)
    label: str | None = None
    sweep: dict[str, Annotated[list[Any], Field(min_length=1)]] = Field(default_factory=dict)
    seeds: PositiveInt
    first_seed: dict[str, dict[str, Any]] = Field(default_factory=dict)
    end_curves: EndCurves | None = None
    search: Tuning | None = None
    is_example: bool = False  # it has one seed even at the paper's scale, so seeds=N adds none

    @model_validator(mode="after")
    def _ends_along_a_sweep(self) -> Self:
        if self.end_curves and self.end_curves.along not in self.sweep:
            raise unknown_name("swept key in end_curves", self.end_curves.along, self.sweep)
        return self


class Change(Spec):
    """Settings for every cell whose own match `where`, as in ``{model: [esn, kuramoto]}``.

    What a study sweeps stays as it is. `items` keeps the change to some of a paper's items.
    """

    where: dict[str, Any] = Field(default_factory=dict)
    set: dict[str, Any] = Field(min_length=1)
    items: list[str] | None = None

    def fits(self, setup: Setup) -> bool:
        parameters = setup.parameters
        return all(
            key in parameters
            and parameters[key] in (wanted if isinstance(wanted, list) else [wanted])
            for key, wanted in self.where.items()
        )


def expand(
    name: str,
    study: Study,
    seeds: range,
    catalog: Catalog,
    variant: Settings,
    changes: Sequence[Change] = (),
) -> Iterator[GridPoint | Search]:
    """Yield a study's points, and a search in place of each that has ranges.

    A variant's settings apply wherever the setup has that key.
    """
    sweep = {key: [variant[key]] if key in variant else grid for key, grid in study.sweep.items()}
    conditions = study.conditions or {study.label or name: {}}
    for unknown in study.first_seed.keys() - conditions.keys():
        raise unknown_name("condition in first_seed", unknown, conditions)

    def point_at(condition: str, swept: dict[str, Any], chosen: Settings) -> GridPoint:
        settings, more = {**study.set, **conditions[condition]}, study.first_seed.get(condition)
        varied = {**chosen, **swept}
        reread = _changed(catalog, {**settings, **varied}, changes)
        setup = _varied(catalog, {**settings, **reread, **varied}, variant)
        first = more and _varied(catalog, {**settings, **more, **reread, **varied}, variant)
        named = [condition] if study.conditions else []
        label = ", ".join([*named, *describe_settings(varied)])
        return GridPoint(
            name, condition, swept, setup, seeds, label, first or None, bool(reread),
            study.end_curves,
        )  # fmt: skip

    written = {
        c: ranges_in(with_ranges(study.set | settings)) for c, settings in conditions.items()
    }
    if study.search and not any(written.values()):
        raise InputError("'search' needs a setting that is a range, such as interval(0.1, 1).")
    for condition, ranges in written.items():
        pinned = {key: variant[key] for key in ranges if key in variant}
        free = {key: span for key, span in ranges.items() if key not in {*variant, *sweep}}
        for values in product(*sweep.values()):
            at = partial(point_at, condition, dict(zip(sweep, values, strict=True)))
            if not free:
                yield at(pinned)
            elif study.search is None:
                raise InputError(f"{min(free)} is a range, which needs 'search' with a 'metric'.")
            else:
                yield Search([free | pinned], at, study.search)


def endings_of(*figures: Sequence[GridPoint]) -> dict[CellKey, Ending]:
    """Return the cells that a rule may end. One that any study needs in full is not among them."""
    curves, needed = defaultdict(list), set()
    for figure, point in ((n, point) for n, points in enumerate(figures) for point in points):
        if (rule := point.end_curves) is None:
            needed |= {cell.key for cell in point.cells}
            continue
        across = repr([item for item in point.swept.items() if item[0] != rule.along])
        for cell in point.cells:
            curve = figure, point.study, point.condition, across, cell.seed
            curves[rule, curve].append((point.swept[rule.along], cell))
    endings: dict[CellKey, Ending] = {}
    for (rule, _), placed in curves.items():
        cells = tuple(cell for _, cell in sorted(placed, key=itemgetter(0)))
        needed.add(cells[0].key)
        endings |= {cell.key: Ending(rule, cells[:place]) for place, cell in enumerate(cells)}
    return {key: ending for key, ending in endings.items() if key not in needed}


def has_setting(setup: Setup, key: str) -> bool:
    """Whether the key names one of the setup's parameters or parts."""
    return key in setup.parameters or f"{key.replace('/', '.')}._target_" in setup.parameters


def _changed(catalog: Catalog, settings: Settings, changes: Sequence[Change]) -> Settings:
    """Return the settings of those changes that fit the cell as it is written."""
    if not changes:
        return {}
    setup = build_setup(catalog, settings)
    return {
        key: value for change in changes if change.fits(setup) for key, value in change.set.items()
    }


def _varied(catalog: Catalog, settings: Settings, variant: Settings) -> Setup:
    setup = build_setup(catalog, settings)
    for is_choice in (True, False):  # another part first, and then that part's own keys
        changes = {
            key: value
            for key, value in variant.items()
            if catalog.is_group(key) == is_choice and has_setting(setup, key)
        }
        replaced = tuple(f"{key.replace('/', '.')}." for key in changes if is_choice)
        if changes:
            settings = {k: v for k, v in settings.items() if not k.startswith(replaced)} | changes
            setup = build_setup(catalog, settings)
    return setup
