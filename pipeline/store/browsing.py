"""What MLflow's browser shows of a run: its name, its numbers, its curves and its description."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from urllib.parse import urlencode

import numpy as np

from pipeline.config.catalog import DEFAULT_READING
from pipeline.core.series import Array, Result, Series
from pipeline.experiment.markup import markdown_text
from pipeline.store.drawn_figure import DrawnFigure, FigureLabel, caveats, qualifiers, verdict_text

MAX_CURVES = 4  # of one series
MAX_CURVE_POINTS = 200  # MLflow's charts thin out long curves, and so lose their peaks

Curve = list[tuple[int, float]]  # steps and values
DESCRIPTION_TAG = "mlflow.note.content"
MAX_LENGTH = 8000  # of any tag
MAX_LINE = 500  # of a user's title or a caveat, before it is escaped
OF_CURVES = (
    "A curve's steps are positions. To see it against its x values, open *Model metrics*, "
    "and choose the gear, *Metric*, and the name that starts with `x/`."
)


def at_step_zero(values: Mapping[str, float]) -> dict[str, Curve]:
    return {name: [(0, float(value))] for name, value in values.items()}


def browsable(result: Result) -> dict[str, Curve]:
    """MLflow's steps are whole numbers. So they are positions, and x is a metric, ``x/<axis>``."""
    curves = at_step_zero({**result.scalars, "cpu_s": result.cpu_s})
    x_values: dict[str, dict[str, Curve]] = defaultdict(dict)  # by axis, and then by series
    for name, series in result.values.items():
        if not _is_browsable(series):
            continue
        (axis, first), *others = series.axes.items()
        if first.dtype.kind == "U":  # named items, not a curve
            curves |= at_step_zero(
                {f"{name}/{k}": v for k, v in zip(first, series.values, strict=True)}
            )
            continue
        for index in np.ndindex(series.values.shape[1:]):
            parts = [
                str(coordinates[i])
                for (_, coordinates), i in zip(others, index, strict=True)
                if len(coordinates) > 1
            ]
            curves["/".join([name, *parts])] = _by_step(series.values[:, *index])
        if first.dtype.kind in "iuf":
            x_values[axis][name] = _by_step(first)
    for axis, by_name in x_values.items():
        is_shared = len(set(map(tuple, by_name.values()))) == 1
        for name, x in by_name.items():
            curves[f"x/{axis}" if is_shared else f"x/{axis}/{name}"] = x
    # MLflow would store infinity as the largest float, which looks like a measurement.
    return {
        name: [(step, value if math.isfinite(value) else math.nan) for step, value in curve]
        for name, curve in curves.items()
    }


def _is_browsable(series: Series) -> bool:
    if not series.axes:
        return False
    if (first := next(iter(series.axes.values()))).dtype.kind == "U":
        return len(series.axes) == 1
    return len(first) <= MAX_CURVE_POINTS and 0 < math.prod(series.values.shape[1:]) <= MAX_CURVES


def _by_step(values: Array) -> Curve:
    return list(enumerate(map(float, values)))


def cell_run_name(name: str, tags: Mapping[str, str]) -> str:
    """Add what a cell was computed for: its label is the same in other studies and readings."""
    places = [json.loads(text) for key, text in tags.items() if key.startswith("places/")]
    if "figure" not in tags:  # a search's cell has its trial for a condition
        return f"{places[0][0][1]}: {name}" if places else name
    words = [tags["figure"].partition("/")[2]]
    if tags.get("reading", DEFAULT_READING) != DEFAULT_READING:
        words.append(tags["reading"])
    words += [study for stands in places[:1] for study, _ in stands[:1]]
    scale = ", ".join(filter(None, [tags["profile"], tags.get("variant")]))
    return f"{' '.join(words)}: {name} ({scale})"


def describe_cell(result: Result, curves: Mapping[str, Curve]) -> str:
    sentences = []
    if any(len(curve) > 1 for curve in curves.values()):
        sentences.append(OF_CURVES)
    if names := [n for n, s in result.values.items() if s.axes and not _is_browsable(s)]:
        sentences.append(f"Too large to chart, and so only in `result.npz`: {_line(names)}.")
    return " ".join(sentences)


def figure_run_name(label: FigureLabel, name: str, *, is_variant: bool) -> str:
    """What is no evidence says so first, where a narrow column still shows it."""
    if is_variant:
        return f"Variant {name}"
    if label.is_default:
        return f"Figure {name}"
    return f"{'After the fact:' if label.basis == 'search' else 'Reading'} {name}"


def describe_figure(
    figure: DrawnFigure, label: FigureLabel, variant: str, links: Sequence[str]
) -> str:
    """Return Markdown. MLflow folds all but the first lines away."""
    claims, warnings = figure.claims, []
    if variant:
        warnings.append(f"**A variant, which judges nothing:** {_line([variant])}.")
    if not label.is_default:
        reading = _line([f"{label.reading}: {label.description}"])
        warnings.append(f"**Not the default, but the reading** {reading}.")
    votes = Counter(verdict_text(c) if c["votes"] else "without a vote" for c in claims)
    opening = [
        " · ".join([*warnings, *links, *(f"{n} {verdict}" for verdict, n in votes.items())]),
        _line([label.title, label.source]),
        " ".join(caveats(figure.counts)),
    ]
    brief = [
        f"- **{', '.join([verdict_text(c), *qualifiers(c)])}** ({markdown_text(c['id'])})"
        for c in claims
    ]
    full = [
        f"{start}: {markdown_text(claim['says'])} {markdown_text(claim['sentence'])}"
        for start, claim in zip(brief, claims, strict=True)
    ]
    rest = "`claims.json` has the rest."
    for parts in (["\n".join(full)], ["\n".join(brief), rest], [rest]):
        if len(text := "\n\n".join(filter(None, [*opening, *parts]))) <= MAX_LENGTH:
            break
    return text


def describe_sweep(sentences: Sequence[str], links: Sequence[str]) -> str:
    """The first sentence tells how it ended."""
    first, *others = (_line([sentence]) for sentence in sentences)
    return "\n\n".join([" · ".join([f"**{first}**", *links]), *others])


def link_to_runs(text: str, experiment_id: str, query: str) -> str:
    view = urlencode({"searchFilter": query, "workflowType": "machine_learning"})
    return f"[{markdown_text(text)}](#/experiments/{experiment_id}/runs?{view})"


def _line(texts: Sequence[str]) -> str:
    line = ", ".join(filter(None, texts))
    return markdown_text(line if len(line) <= MAX_LINE else f"{line[:MAX_LINE]}…")
