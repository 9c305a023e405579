"""From a figure's stored cells to its files and verdicts."""

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from pipeline.claims.check import Context
from pipeline.claims.claim import A_VARIANT, Judgement, Occasion
from pipeline.claims.glossary import Glossary
from pipeline.config.options import Draw
from pipeline.core.errors import InputError
from pipeline.core.series import Result
from pipeline.experiment.cells import Cell
from pipeline.experiment.export import csv_bytes, json_text
from pipeline.experiment.markup import TextTable, table_files
from pipeline.experiment.points import ENDED, GridPoint
from pipeline.experiment.results import ADDED_MARK, Entry, Results
from pipeline.experiment.sources import digest
from pipeline.experiment.studies import endings_of
from pipeline.figures.expansion import ExpandedFigure
from pipeline.figures.tuning import tuning_sentences, tuning_table
from pipeline.plots.canvas import Picture
from pipeline.plots.panels.lines import Lines
from pipeline.plots.style import literal
from pipeline.store.drawn_figure import BY_JAX_ON, DrawnFigure, caveats, verdict_text
from pipeline.store.runs import Store, StoredCell

DRAWING_PACKAGES = ("claims", "experiment", "figures", "plots")
DRAWING_LIBRARIES = ("matplotlib", "pandas", "scipy")
# As in {model.n_units} or {model.n_units of ESN}. The dot tells it from a formula's {model}.
CAPTION_FIELD = re.compile(r"\{(\w+(?:\.\w+)+)(?: of ([^{}]+))?\}")


def load_results(
    points: list[GridPoint], stored: Mapping[Any, StoredCell], store: Store
) -> Results:
    """Read the points' cells from the store. Those that it lacks are entered as missing."""
    return results_of(points, lambda c: store.load(stored[c.key]) if c.key in stored else None)


def results_of(points: list[GridPoint], result_of: Callable[[Cell], Result | None]) -> Results:
    results = {cell.key: result_of(cell) for point in points for cell in point.cells}
    scores = {key: result.scalars for key, result in results.items() if result}
    for key, ending in endings_of(points).items():
        if results[key] is None and ending.has_come(scores):
            results[key] = ending.rule.stand_in
    entries = []
    for point in points:
        for cell in point.cells:
            place = point.study, point.condition, cell.seed, list(point.swept)
            entries.append(
                Entry(*place, {**point.swept, **cell.setup.parameters}, results[cell.key])
            )
    return Results(entries)


def judge(figure: ExpandedFigure, results: Results, *, has_older_cells: bool) -> list[Judgement]:
    profile, reading, excuse = figure.options.profile, figure.reading, None
    if not profile.judges_claims:
        excuse = f"{profile.name} profile"
    elif figure.variant:
        excuse = A_VARIANT
    context = Context(
        results, Glossary(figure.spec.glossary), reading.repeats if reading else Context.repeats
    )
    occasion = Occasion(
        item=figure.id,
        profile=profile.name,
        scales=figure.scales,
        reading=figure.options.reading,
        reading_description=reading.description if reading else "",
        excuse=excuse,
        amended=figure.amended,
        has_older_cells=has_older_cells,
        is_study=figure.label.is_study,
        tuned_keys={h.winner.study: list(h.search.ranges) for h in figure.histories},
    )
    return [claim.judge(context, occasion) for claim in figure.spec.claim_instances]


def count_cells(results: Results) -> dict[str, int]:
    """Count all cells, and those with something that a reader must be told."""
    return {
        "cells": len(results.entries),
        "missing": sum(entry.result is None for entry in results.entries),
        "diverged": sum(entry.flag("diverged") for entry in results.entries),
        "unusable": sum(entry.flag("unusable") for entry in results.entries),
        ENDED: sum(entry.flag(ENDED) for entry in results.entries),
    }


def drawing_key(figure: ExpandedFigure, stored: Mapping[Any, StoredCell]) -> str:
    """Hash all that a figure's files depend on: its YAML, its cells and the code that draws."""
    cells = [
        (key, key in stored and (stored[key].tags["result_digest"], stored[key].origin))
        for key in (cell.key for cell in figure.cells)
    ]
    about = [
        figure.name,
        figure.config_dirs,
        figure.spec,
        figure.reading,
        figure.scales,
        figure.amended,
        figure.options.profile,
    ]
    return digest(repr([*about, cells, _drawing_code()]))


@cache
def _drawing_code() -> list[str]:
    folders = [Path(__file__).parents[1] / name for name in DRAWING_PACKAGES]
    files = sorted(f for d in folders for f in d.rglob("*") if f.suffix in (".py", ".mplstyle"))
    return [*(digest(file.read_bytes()) for file in files), *map(version, DRAWING_LIBRARIES)]


def render_figure(
    figure: ExpandedFigure, stored: Mapping[Any, StoredCell], store: Store, look: Draw | None = None
) -> DrawnFigure:
    """Draw and judge from the store alone."""
    results = load_results(figure.points, stored, store)
    cells = (cell for point in figure.points for cell in point.cells)
    # Studies may share a cell, which counts once.
    distinct = {cell.key: entry for cell, entry in zip(cells, results.entries, strict=True)}
    counted = Results(list(distinct.values()))
    counts = count_cells(counted) | _scale(figure, counted)
    counts |= Counter(stored[key].origin for key in distinct if key in stored)
    devices = (stored[key].tags.get("device") for key in distinct if key in stored)
    counts |= Counter(f"{BY_JAX_ON}{device}" for device in devices if device)
    pilots = (stored.get(cell.key) for point in figure.pilots for cell in point.cells)
    counts |= Counter("older pilots" for pilot in pilots if pilot and pilot.origin == "older")
    counts |= Counter(
        "unfinished searches" for history in figure.histories if not history.is_finished
    )
    spec, run = figure.spec, _about_the_run(figure, counts, figure.spec)
    footer = _sentences(filled_caption(spec.caption, figure), _credit(figure), *run)
    captions = {"caption.txt": _caption(spec.title, footer)}
    second_footer = ""
    if spec.companion:
        second_caption = filled_caption(spec.companion.caption, figure)
        credit = f"Our addition to {spec.source}." if spec.source else ""
        run = _about_the_run(figure, counts, spec.companion)
        second_footer = _sentences(second_caption, credit, *run)
        captions["companion.txt"] = _caption(spec.companion.title, second_footer)
    try:
        judgements = judge(figure, results, has_older_cells=bool(counts.get("older")))
        drawing = spec.draw(results, footer, second_footer, look)
    except InputError as error:
        raise InputError(f"figure {figure.id}: {error}") from error
    files = drawing.files | captions
    if figure.points:
        files["data.csv"] = csv_bytes(drawing.data)
        files["claims.json"] = f"{json_text([j.document() for j in judgements])}\n".encode()
    if judgements:
        files |= table_files("claims", [_verdict_table(judgements, figure)])
    if figure.histories:
        files["tuning.csv"] = csv_bytes(tuning_table(figure.histories))
    counts |= Counter(f"claims {judgement.verdict}" for judgement in judgements)
    remarks = {judgement.id: judgement.remark for judgement in judgements if judgement.remark}
    return DrawnFigure(files, counts, remarks)


def filled_caption(caption: str, figure: ExpandedFigure) -> str:
    """Put the cells' values for each setting in braces. Other text in braces stays.

    A sentence about a study or a condition that ``studies=`` left out is dropped.
    """
    points = [point for point in figure.points if not point.study.startswith(ADDED_MARK)]
    left_out = {name for s, study in figure.full_sizes.items() for name in (s, *study.conditions)}
    left_out -= {name for point in points for name in (point.study, point.condition)}

    def words(field: re.Match[str]) -> str:
        key, owner = field.groups()
        setups = [point.setup for point in points if owner in (None, point.study, point.condition)]
        settings = [setup.parameters[key] for setup in setups if key in setup.parameters]
        return Glossary(figure.spec.glossary).term(key).span(settings) if settings else field[0]

    return " ".join(
        CAPTION_FIELD.sub(words, sentence)
        for sentence in re.split(r"(?<=\.) (?=[A-Z])(?![^{]*\})", caption)
        if not any(owner in left_out for _, owner in CAPTION_FIELD.findall(sentence))
    )


def _scale(figure: ExpandedFigure, results: Results) -> dict[str, int]:
    # A study that has more seeds than the others does not speak for the figure.
    most = [len(p.seeds) for p in figure.points if p.study not in figure.options.study_seeds]
    return {
        "seeds": max(most or [len(point.seeds) for point in figure.points], default=0),
        "profile seeds": max((study.seeds for study in figure.spec.studies.values()), default=0),
        # Readers of records know a league by this count, so a tuned study's stay out of it.
        "pilot cells": sum(len(point.seeds) for point in figure.pilots if figure.spec.league),
        "cpu_s": math.ceil(sum(e.result.cpu_s for e in results.entries if e.result)),
    }


def _verdict_table(judgements: list[Judgement], figure: ExpandedFigure) -> TextTable:
    rows = [[j.says, j.sentence, verdict_text(vars(j))] for j in judgements]
    return TextTable(
        header=["Hypothesis" if figure.label.is_study else "The paper says", "We found", "Verdict"],
        rows=[list(map(literal, row)) for row in rows],
        widths=[0.3, 0.52, 0.18],
    )


def _sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def _caption(title: str, footer: str) -> bytes:
    sentence = title if title.endswith((".", "?", "!")) else f"{title}."
    return f"{sentence} {footer}\n".encode()


def _credit(figure: ExpandedFigure) -> str:
    if figure.label.is_study:
        return ""
    if not figure.points:
        return f"Schematic: our own drawing, after {figure.spec.source}."
    return f"{'Source:' if figure.spec.league else 'After'} {figure.spec.source}."


def _about_the_run(
    figure: ExpandedFigure, counts: Mapping[str, int], picture: Picture
) -> list[str]:
    if not figure.points:
        return []
    repeated = [point for point in figure.points if not figure.spec.studies[point.study].is_example]
    sizes = sorted({len(point.seeds) for point in repeated or figure.points})
    seeds = " or ".join(map(str, sizes)) + (" seed" if sizes == [1] else " seeds")
    parts = [f"Profile: {figure.options.profile.name}; {seeds}."]
    n_full = counts["profile seeds"]
    if counts["seeds"] < n_full:
        parts.append(f"Partial: the profile has {n_full} seeds.")
    if figure.reading:
        parts.append(f"Reading: {figure.reading.description}.")
    shown = _studies_shown(figure, picture)
    rules = [p.end_curves for p in figure.points if p.end_curves and p.study in shown]
    for rule in dict.fromkeys(rules):
        words = Glossary(figure.spec.glossary).term(rule.value).words
        marks = " (open marks)" if counts[ENDED] and _draws_ending_curves(figure, picture) else ""
        parts.append(
            f"Once a seed's {words} is below {rule.below:g}, the rest of its curve counts as 0 "
            f"unless it is stored{marks}."
        )
    if not figure.spec.league:
        parts += tuning_sentences(figure.histories, figure.spec.glossary)
    if figure.variant:
        parts.append(f"Variant: {figure.variant_text}.")
    return [*parts, *caveats(counts if rules else {**counts, ENDED: 0})]


def _studies_shown(figure: ExpandedFigure, picture: Picture) -> set[str]:
    panels = (figure.spec.panels[name] for name in picture.placed)
    queries = (query.within(panel) for panel in panels for query in panel.queries())
    return {name for query in queries for name in query.study or figure.spec.studies}


def _draws_ending_curves(figure: ExpandedFigure, picture: Picture) -> bool:
    """Only a curve itself marks where it ended: a bar does not, nor does the area under it."""
    ending = {point.study for point in figure.points if point.end_curves}
    panels = (figure.spec.panels[name] for name in picture.placed)
    layers = (layer.within(p) for p in panels if isinstance(p, Lines) for layer in p.layers)
    return any(not layer.reduce and ending.intersection(layer.study or ending) for layer in layers)
