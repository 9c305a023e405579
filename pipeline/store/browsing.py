"""What MLflow's browser shows of a run: its numbers, its curves and its description."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from urllib.parse import urlencode

import numpy as np

from pipeline.core.series import Array, Result
from pipeline.store.drawn_figure import DrawnFigure, caveats

MAX_CURVES = 4  # of one series
MAX_CURVE_POINTS = 50  # enough to browse; the artifact has every point

Curve = list[tuple[int, float]]  # steps and values
DESCRIPTION_TAG = "mlflow.note.content"
MAX_LENGTH = 8000  # of any tag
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
        if not series.axes or not 0 < math.prod(series.values.shape[1:]) <= MAX_CURVES:
            continue
        (axis, first), others = next(iter(series.axes.items())), list(series.axes.values())[1:]
        if first.dtype.kind == "U":  # named items, not a curve
            if not others:
                curves |= at_step_zero(
                    {f"{name}/{k}": v for k, v in zip(first, series.values, strict=True)}
                )
            continue
        for index in np.ndindex(series.values.shape[1:]):
            parts = [
                str(coordinates[i])
                for coordinates, i in zip(others, index, strict=True)
                if len(coordinates) > 1
            ]
            curves["/".join([name, *parts])] = _thinned(series.values[:, *index])
        if first.dtype.kind in "iuf":
            x_values[axis][name] = _thinned(first)
    for axis, by_name in x_values.items():
        is_shared = len(set(map(tuple, by_name.values()))) == 1
        for name, x in by_name.items():
            curves[f"x/{axis}" if is_shared else f"x/{axis}/{name}"] = x
    # MLflow would store infinity as the largest float, which looks like a measurement.
    return {
        name: [(step, value if math.isfinite(value) else math.nan) for step, value in curve]
        for name, curve in curves.items()
    }


def _thinned(values: Array) -> Curve:
    steps = np.linspace(0, len(values) - 1, min(len(values), MAX_CURVE_POINTS)).round()
    return [(step, float(values[step])) for step in map(int, steps)]


def describe(figure: DrawnFigure, title: str, query: str, experiments: Mapping[str, str]) -> str:
    """Return Markdown. `query` finds its cells, in the experiments, given as IDs by name."""
    view = urlencode({"searchFilter": query, "workflowType": "machine_learning"})
    links = [
        f"[Its cells in {_as_text(name)}](#/experiments/{id}/runs?{view})"
        for name, id in experiments.items()
    ]
    claims = figure.claims
    tally = [f"{n} {verdict}" for verdict, n in Counter(c["verdict"] for c in claims).items()]
    # MLflow folds all but the first lines away.
    opening = [" · ".join(links + tally), _as_text(title[:500]), " ".join(caveats(figure.counts))]
    brief = [f"- **{claim['verdict']}** ({_as_text(claim['id'])})" for claim in claims]
    full = [
        f"{start}: {_as_text(claim['says'])} {_as_text(claim['sentence'])}"
        for start, claim in zip(brief, claims, strict=True)
    ]
    rest = "`claims.json` has the rest."
    for parts in (["\n".join(full)], ["\n".join(brief), rest], [rest]):
        if len(text := "\n\n".join(filter(None, [*opening, *parts]))) <= MAX_LENGTH:
            break
    return text


def _as_text(text: str) -> str:
    """Write as entities whatever Markdown or HTML would act on."""
    markup = r"[\\`*_\[\]<>|~&#]|^[-+]|:(?=\S)"
    return re.sub(markup, lambda match: f"&#{ord(match[0])};", " ".join(text.split()))
