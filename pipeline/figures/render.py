"""From a figure's stored cells to its files and verdicts."""

import math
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
from pipeline.figures.plan import FigurePlan
from pipeline.figures.tuning import tuning_sentences, tuning_table
from pipeline.plots.style import literal
from pipeline.runner.cells import Cell
from pipeline.runner.endings import ENDED
from pipeline.runner.fingerprint import digest
from pipeline.runner.points import GridPoint
from pipeline.runner.studies import endings_of
from pipeline.store.drawn_figure import DrawnFigure, caveats
from pipeline.store.runs import Store, StoredCell
from pipeline.tables.export import csv_bytes, json_text
from pipeline.tables.markup import TextTable, table_files
from pipeline.tables.results import Entry, Results

DRAWING_PACKAGES = ("claims", "figures", "plots", "tables")
DRAWING_LIBRARIES = ("matplotlib", "pandas", "scipy")


def load_results(
    points: list[GridPoint], stored: Mapping[Any, StoredCell], store: Store
) -> Results:
    """Read the points' cells from the store. Those that it lacks are entered as missing."""
    return results_of(points, lambda c: store.load(stored[c.key]) if c.key in stored else None)


def results_of(points: list[GridPoint], result_of: Callable[[Cell], Result | None]) -> Results:
    found = {cell.key: result_of(cell) for point in points for cell in point.cells}
    scores = {key: result.scalars for key, result in found.items() if result}
    for key, ending in endings_of(points).items():
        if found[key] is None and ending.has_come(scores):
            found[key] = ending.rule.stand_in
    entries = []
    for point in points:
        for cell in point.cells:
            place = point.study, point.condition, cell.seed, list(point.swept)
            entries.append(Entry(*place, {**point.swept, **cell.setup.parameters}, found[cell.key]))
    return Results(entries)


def judge(plan: FigurePlan, results: Results, *, has_older_cells: bool) -> list[Judgement]:
    profile, reading, excuse = plan.options.profile, plan.reading, None
    if not profile.judges_claims:
        excuse = f"{profile.name} profile"
    elif plan.variant:
        excuse = A_VARIANT
    context = Context(
        results, Glossary(plan.spec.glossary), reading.repeats if reading else Context.repeats
    )
    occasion = Occasion(
        item=plan.id,
        profile=profile.name,
        scales=plan.scales,
        reading=plan.options.reading,
        reading_description=reading.description if reading else "",
        excuse=excuse,
        amended=plan.amended,
        has_older_cells=has_older_cells,
    )
    return [claim.judge(context, occasion) for claim in plan.spec.claim_instances]


def count_cells(results: Results) -> dict[str, int]:
    """Count all cells, and those with something that a reader must be told."""
    return {
        "cells": len(results.entries),
        "missing": sum(entry.result is None for entry in results.entries),
        "diverged": sum(entry.flag("diverged") for entry in results.entries),
        "unusable": sum(entry.flag("unusable") for entry in results.entries),
        ENDED: sum(entry.flag(ENDED) for entry in results.entries),
    }


def drawing_key(plan: FigurePlan, stored: Mapping[Any, StoredCell]) -> str:
    """Hash all that a figure's files depend on: its YAML, its cells and the code that draws."""
    cells = [
        (cell.key, found and (found.run.data.tags["result_digest"], found.origin))
        for cell in plan.cells
        for found in [stored.get(cell.key)]
    ]
    about = [plan.name, plan.spec, plan.reading, plan.scales, plan.amended, plan.options.profile]
    return digest(repr([*about, cells, _drawing_code()]))


@cache
def _drawing_code() -> list[str]:
    folders = [Path(__file__).parents[1] / name for name in DRAWING_PACKAGES]
    files = sorted(f for d in folders for f in d.rglob("*") if f.suffix in (".py", ".mplstyle"))
    return [*(digest(file.read_bytes()) for file in files), *map(version, DRAWING_LIBRARIES)]


def render_figure(
    plan: FigurePlan, stored: Mapping[Any, StoredCell], store: Store, look: Draw | None = None
) -> DrawnFigure:
    """Draw and judge from the store alone."""
    results = load_results(plan.points, stored, store)
    cells = (cell for point in plan.points for cell in point.cells)
    # Studies may share a cell, which counts once.
    distinct = {cell.key: entry for cell, entry in zip(cells, results.entries, strict=True)}
    counted = Results(list(distinct.values()))
    counts = count_cells(counted) | _scale(plan, counted)
    counts |= Counter(stored[key].origin for key in distinct if key in stored)
    pilots = (stored.get(cell.key) for point in plan.pilots for cell in point.cells)
    counts |= Counter("older pilots" for found in pilots if found and found.origin == "older")
    counts |= Counter("unfinished searches" for own in plan.histories if not own.is_finished)
    spec, run = plan.spec, _about_the_run(plan, counts)
    footer = _sentences(spec.caption, _credit(plan), *run)
    captions = {"caption.txt": _caption(spec.title, footer)}
    second_footer = ""
    if spec.companion:
        second_footer = _sentences(spec.companion.caption, f"Our addition to {spec.source}.", *run)
        captions["companion.txt"] = _caption(spec.companion.title, second_footer)
    try:
        judgements = judge(plan, results, has_older_cells=bool(counts.get("older")))
        drawing = spec.draw(results, footer, second_footer, look)
    except InputError as error:
        raise InputError(f"figure {plan.id}: {error}") from error
    files = drawing.files | captions
    if plan.points:
        files["data.csv"] = csv_bytes(drawing.data)
        files["claims.json"] = f"{json_text([j.document() for j in judgements])}\n".encode()
        files |= table_files("claims", [_verdict_table(judgements)] * bool(judgements))
    if plan.histories:
        files["tuning.csv"] = csv_bytes(tuning_table(plan.histories))
    counts |= Counter(f"claims {judgement.verdict}" for judgement in judgements)
    remarks = {judgement.id: judgement.remark for judgement in judgements if judgement.remark}
    return DrawnFigure(files, counts, remarks)


def _scale(plan: FigurePlan, results: Results) -> dict[str, int]:
    # A study that has more seeds than the others does not speak for the figure.
    most = [len(p.seeds) for p in plan.points if p.study not in plan.options.study_seeds]
    return {
        "seeds": max(most or [len(point.seeds) for point in plan.points], default=0),
        "profile seeds": max((study.seeds for study in plan.spec.studies.values()), default=0),
        # Readers of records know a league by this count, so a tuned study's stay out of it.
        "pilot cells": sum(len(point.seeds) for point in plan.pilots if plan.spec.league),
        "cpu_s": math.ceil(sum(e.result.cpu_s for e in results.entries if e.result)),
    }


def _verdict_table(judgements: list[Judgement]) -> TextTable:
    rows = [
        [j.says, j.sentence, j.verdict + f": {j.direction}" * (j.direction in ("better", "worse"))]
        for j in judgements
    ]
    return TextTable(
        header=["The paper says", "We found", "Verdict"],
        rows=[list(map(literal, row)) for row in rows],
        widths=[0.3, 0.52, 0.18],
    )


def _sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def _caption(title: str, footer: str) -> bytes:
    return f"{title}{'.' * (not title.endswith(('.', '?', '!')))} {footer}\n".encode()


def _credit(plan: FigurePlan) -> str:
    if not plan.points:
        return f"Schematic: our own drawing, after {plan.spec.source}."
    return f"{'Source:' if plan.spec.league else 'After'} {plan.spec.source}."


def _about_the_run(plan: FigurePlan, counts: Mapping[str, int]) -> list[str]:
    if not plan.points:
        return []
    repeated = [point for point in plan.points if not plan.spec.studies[point.study].is_example]
    sizes = sorted({len(point.seeds) for point in repeated or plan.points})
    seeds = " or ".join(map(str, sizes)) + (" seed" if sizes == [1] else " seeds")
    parts = [f"Profile: {plan.options.profile.name}; {seeds}."]
    n_full = counts["profile seeds"]
    parts += [f"Partial: the profile has {n_full} seeds."] * (counts["seeds"] < n_full)
    parts += [f"Reading: {plan.reading.description}."] if plan.reading else []
    for rule in dict.fromkeys(point.end_curves for point in plan.points if point.end_curves):
        words = Glossary(plan.spec.glossary).term(rule.value).words
        parts.append(
            f"Once a seed's {words} is below {rule.below:g}, the rest of its curve counts as 0 "
            "unless it is stored" + " (open marks)" * bool(counts[ENDED]) + "."
        )
    parts += [] if plan.spec.league else tuning_sentences(plan.histories, plan.spec.glossary)
    parts += [f"Variant: {plan.variant_text}."] * bool(plan.variant)
    return [*parts, *caveats(counts)]
