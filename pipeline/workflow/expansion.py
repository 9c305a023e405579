"""Expanding requests into cells. Everything is checked here, and nothing is simulated."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from pipeline.claims.glossary import Glossary, terms_of
from pipeline.config.catalog import DEFAULT_READING, Settings
from pipeline.config.overrides import ranges_in
from pipeline.core.errors import InputError, unknown_name
from pipeline.experiment.cells import Cell, Setup, build_setup, require_few_cells
from pipeline.experiment.points import GridPoint, describe_settings
from pipeline.experiment.search import History, Search, retest_settings
from pipeline.figures.expansion import ExpandedFigure, expand_figure, require_settings_used
from pipeline.workflow.command import Request

N_RETEST_SEEDS = 10


def cell_of(request: Request) -> Cell:
    changed = {key: value for key, value in request.settings.items() if "." in key}
    setup = build_setup(request.catalog, request.settings)
    return Cell(setup, request.options.seed, ", ".join(describe_settings(changed)))


def sweep_points(requests: Sequence[Request]) -> list[GridPoint]:
    """Return one point for each distinct cell of the jobs."""
    require_few_cells(sum(request.options.seeds or 1 for request in requests))
    first = requests[0].settings
    keys = [key for key in first if any(r.settings[key] != first[key] for r in requests)]
    setups: dict[str, Setup] = {}
    points = {}
    for request in requests:
        swept, options = {key: request.settings[key] for key in keys}, request.options
        if repr(swept) not in setups:
            setups[repr(swept)] = build_setup(request.catalog, request.settings)
        setup, label = setups[repr(swept)], ", ".join(describe_settings(swept))
        for seed in range(options.seed, options.seed + (options.seeds or 1)):
            point = GridPoint("sweep", "sweep", swept, setup, range(seed, seed + 1), label)
            points[setup.config_key, seed] = point
    return list(points.values())


def search_of(request: Request) -> Search:
    options, ranges = request.options, ranges_in(request.settings)
    seeds = range(options.seed, options.seed + (options.seeds or N_RETEST_SEEDS))
    require_few_cells(2 * len(seeds))

    def point_at(chosen: Settings) -> GridPoint:
        setup = build_setup(request.catalog, _settings(request, chosen))
        label = ", ".join(describe_settings(chosen)) or "defaults"
        return GridPoint("search", "search", dict(chosen), setup, seeds, label)

    return Search([ranges], point_at, Glossary(terms_of(request.catalog)).with_goal(options.search))


def retest_points(request: Request, history: History) -> list[GridPoint]:
    """Return the best point, and that without the searched settings, if their defaults fit.

    Of several models or tasks, the first counts as the default.
    """
    search, points = history.search, [history.winner]
    named = {
        key: span.extremes[0] for key, span in search.ranges.items() if key in ("model", "task")
    }
    with suppress(InputError):
        points.append(search.point(named))
    for place, point in enumerate(points):
        if changes := retest_settings(point.setup, search.objective.metric):
            setup = build_setup(request.catalog, {**_settings(request, point.swept), **changes})
            points[place] = replace(point, setup=setup)
    return points


def _settings(request: Request, chosen: Settings) -> Settings:
    """Return a search's settings with these values for its ranges, and without the other ranges."""
    ranges = ranges_in(request.settings)
    return {
        **{k: v for k, v in request.settings.items() if k in chosen or k not in ranges},
        **chosen,
    }


def figures_of(requests: Sequence[Request]) -> list[ExpandedFigure]:
    figures: list[ExpandedFigure] = []
    for request in requests:
        of_request = [
            expand_figure(
                name, request.settings, replace(request.options, reading=reading), request.catalog
            )
            for name, reading in _figures_under_readings(request)
        ]
        require_settings_used(of_request, request.settings)
        known = {name for figure in of_request for name in figure.spec.studies}
        for name in request.options.study_seeds.keys() - known:
            raise unknown_name("study", name, known)
        figures += of_request
        require_few_cells(sum(len(point.seeds) for figure in figures for point in figure.points))
    return figures


def _figures_under_readings(request: Request) -> list[tuple[str, str]]:
    """Of a paper, a named reading takes only the items that it bears on."""
    names, chosen, catalog = request.figure_ids(), request.options.reading, request.catalog
    if chosen == DEFAULT_READING or (request.figure and chosen != "all"):
        return [(name, chosen) for name in names]
    pairs = [
        (name, reading) for name in names for reading in (DEFAULT_READING, *catalog.readings(name))
    ]
    if chosen != "all" and chosen not in (known := {reading for _, reading in pairs}):
        raise unknown_name("reading", chosen, known)
    return [(name, reading) for name, reading in pairs if chosen in ("all", reading)]
