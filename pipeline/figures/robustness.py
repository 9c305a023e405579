"""A sweep of a figure: each claim against the swept settings, as a table and a picture."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D

from pipeline.claims.statistics import Verdict
from pipeline.experiment.export import csv_bytes, in_prose
from pipeline.experiment.results import table_value
from pipeline.figures.expansion import ExpandedFigure
from pipeline.plots.page import journal_style, new_page, saved
from pipeline.plots.style import MUTED, VERDICT_MARKS, literal

N_COLUMNS, MAX_PANELS = 3, 60
LOG_AXIS_RATIO = 50
MAX_LEVEL_LETTERS = 24  # of an axis's labels; more would touch, and are slanted
THRESHOLD_LINE: dict[str, Any] = {"color": MUTED, "ls": "--", "lw": 0.8}


@dataclass(frozen=True)
class Outcome:
    """One claim at one setting. A number that is unknown, or a bound that is open, is NaN."""

    settings: dict[str, Any]
    measured: float
    low: float
    high: float
    at_least: float
    at_most: float
    n: int
    verdict: str  # the one that it would get
    quantity: str
    unit: str

    @classmethod
    def of(cls, claim: Mapping[str, Any], settings: dict[str, Any]) -> "Outcome":
        # The deciding check is the one whose values and threshold the claim repeats.
        deciding = (
            check
            for check in claim["checks"]
            if check["values"] == claim["values"]
            and claim["threshold"] in (check["bounds"], *check["bounds"])
        )
        bounds = next((check["bounds"] for check in deciding), (None, None))
        numbers = [claim["measured"], *(claim["interval"] or (None, None)), *bounds]
        measured, low, high, at_least, at_most = np.array(numbers, float).tolist()
        verdict = claim["would_be"] or claim["verdict"]
        about = claim["n"], verdict, claim["quantity"], claim["unit"]
        return cls(settings, measured, low, high, at_least, at_most, *about)

    @property
    def settings_text(self) -> str:
        return ", ".join(map(str, self.settings.values()))

    @property
    def requirement(self) -> str:
        least, most = in_prose(self.at_least), in_prose(self.at_most)
        if math.isnan(self.at_least):
            return "" if math.isnan(self.at_most) else f"below {most}"
        return f"above {least}" if math.isnan(self.at_most) else f"{least} to {most}"


@dataclass(frozen=True, eq=False)
class Robustness:
    figures: list[ExpandedFigure]
    keys: list[str]  # those that are swept
    by_claim: dict[str, list[Outcome]]

    @property
    def caveat(self) -> str:
        profiles = " and ".join(dict.fromkeys(f.options.profile.name for f in self.figures))
        return (
            "Exploratory: each verdict is the one that the claim would get with that setting, at "
            f"the {profiles} profile. None counts on a scoreboard."
        )

    def files(self, command: str) -> dict[str, bytes]:
        rows = [
            {"claim": name, **outcome.settings, **vars(outcome), "standing": "exploratory"}
            for name, outcomes in self.by_claim.items()
            for outcome in outcomes
        ]
        table = pd.DataFrame(rows).drop(columns="settings")
        return {"claims.csv": csv_bytes(table), **self._picture(command)}

    def _picture(self, command: str) -> dict[str, bytes]:
        shown = list(self.by_claim.items())[:MAX_PANELS]
        n_columns = 2 if len(shown) == 4 else min(N_COLUMNS, len(shown))
        n_rows, is_map = math.ceil(len(shown) / n_columns), len(self.keys) == 2
        sentences = [
            self.caveat,
            "Each number is what the claim's deciding check measures, such as a difference"
            + ("." if is_map else "; each bar is its 95% interval, or its range over the seeds."),
        ]
        if len(shown) < len(self.by_claim):
            sentences.append(f"These are the first {len(shown)} claims; claims.csv has them all.")
        items = ", ".join(dict.fromkeys(figure.id for figure in self.figures))
        title = literal(f"Claims of {items} against {' and '.join(self.keys)}")
        with journal_style():
            size_in = 7.0 if n_columns > 1 else 4.5, 0.4 + 2.1 * n_rows
            page = new_page(title, size_in, " ".join([*sentences, command]))
            grid = page.add_gridspec(n_rows + 1, n_columns, height_ratios=[0.01, *[1] * n_rows])
            for place, (name, outcomes) in enumerate(shown, n_columns):
                axes = page.add_subplot(grid[place])
                axes.set_title(literal(textwrap.fill(name, 96 // n_columns)), loc="left", size=7.5)
                (_draw_map if is_map else _draw_curve)(axes, outcomes, self.keys)
            verdicts = {outcome.verdict for _, outcomes in shown for outcome in outcomes}
            keys = [_legend_key(verdict) for verdict in Verdict if verdict in verdicts]
            keys += [] if is_map else [Line2D([], [], label="threshold", **THRESHOLD_LINE)]
            above = page.add_subplot(grid[0, :])
            above.set_axis_off()
            above.legend(handles=keys, loc="lower left", ncols=2 * n_columns, borderaxespad=0)
            return saved(page)


def robustness_of(claims: Mapping[ExpandedFigure, list[dict[str, Any]]]) -> Robustness | None:
    """Return None unless a figure with claims was drawn with several settings."""
    versions: dict[str, dict[ExpandedFigure, dict[str, Any]]] = defaultdict(dict)
    for figure in filter(claims.get, claims):
        versions[figure.label.run_name][figure] = {"seed": figure.options.seed, **figure.variant}
    keys_by_item = {item: _differing([*settings.values()]) for item, settings in versions.items()}
    if not (swept := [item for item, keys in keys_by_item.items() if keys]):
        return None
    keys = list(dict.fromkeys(key for item in swept for key in keys_by_item[item]))
    by_claim: dict[str, dict[str, Outcome]] = defaultdict(dict)
    for item in swept:
        for figure, settings in versions[item].items():
            shown = {key: _shown(settings.get(key)) for key in keys}
            for claim in claims[figure]:
                name = claim["id"] if len(swept) == 1 else f"{item} {claim['id']}"
                by_claim[name][repr(shown)] = Outcome.of(claim, shown)
    figures = [figure for item in swept for figure in versions[item]]
    return Robustness(figures, keys, {name: [*at.values()] for name, at in by_claim.items()})


def _differing(settings: list[dict[str, Any]]) -> list[str]:
    return [key for key in settings[0] if any(s.get(key) != settings[0][key] for s in settings)]


def _shown(value: Any) -> Any:
    return "null" if value is None else table_value(value)


def _legend_key(verdict: str) -> Line2D:
    marker, color = VERDICT_MARKS[verdict]
    label = verdict if verdict == Verdict.NOT_JUDGED else f"would be {verdict}"
    return Line2D([], [], marker=marker, color=color, ls="none", label=label)


def _draw_curve(axes: Axes, outcomes: list[Outcome], keys: list[str]) -> None:
    values = [outcome.settings[keys[0]] for outcome in outcomes]
    is_numeric = len(keys) == 1 and all(type(value) in (int, float) for value in values)
    places = np.array(values if is_numeric else range(len(values)), float)
    if is_numeric and 0 < LOG_AXIS_RATIO * places.min() < places.max():
        axes.set_xscale("log")
    if not is_numeric:
        labels = [literal(outcome.settings_text) for outcome in outcomes]
        if sum(map(len, labels)) > MAX_LEVEL_LETTERS:
            axes.set_xticks(places, labels, rotation=40, ha="right")
        else:
            axes.set_xticks(places, labels)
    order = places.argsort()
    bounds = np.array([(outcome.at_least, outcome.at_most) for outcome in outcomes])
    axes.plot(places[order], bounds[order], **THRESHOLD_LINE)
    for place, outcome in zip(places, outcomes, strict=True):
        marker, color = VERDICT_MARKS[outcome.verdict]
        axes.plot([place, place], [outcome.low, outcome.high], color=color, lw=1)
        if math.isnan(outcome.measured):  # its verdict is shown all the same, on the axis
            on_axis = axes.get_xaxis_transform()
            axes.plot(place, 0, marker, color=color, mfc="w", transform=on_axis, clip_on=False)
        else:
            axes.plot(place, outcome.measured, marker, color=color, ms=5)
    axes.margins(0.1)
    axes.set(xlabel=literal(", ".join(keys)), ylabel="Measured")


def _draw_map(axes: Axes, outcomes: list[Outcome], keys: list[str]) -> None:
    columns, rows = (list(dict.fromkeys(str(o.settings[key]) for o in outcomes)) for key in keys)
    colors = np.zeros((len(rows), len(columns), 4))
    for outcome in outcomes:
        across, up = map(str, outcome.settings.values())
        x, y, (marker, color) = (
            columns.index(across),
            rows.index(up),
            VERDICT_MARKS[outcome.verdict],
        )
        colors[y, x] = to_rgba(color, 0.2)
        has_room = max(colors.shape[:2]) <= 4
        axes.plot(x, y + 0.15 * has_room, marker, color=color, ms=5)
        if has_room:
            axes.text(x, y - 0.17, in_prose(outcome.measured), ha="center", va="center", size=6)
    axes.imshow(colors, origin="lower", aspect="auto", interpolation="nearest")
    axes.set_xticks(range(len(columns)), map(literal, columns))
    axes.set_yticks(range(len(rows)), map(literal, rows))
    axes.set(xlabel=literal(keys[0]), ylabel=literal(keys[1]))
    if len(requirements := {outcome.requirement for outcome in outcomes} - {""}) == 1:
        axes.set_title(
            f"{axes.get_title('left')}\nMust be {requirements.pop()}", loc="left", size=7.5
        )
