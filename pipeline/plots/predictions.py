"""A user's series, with what was predicted for it."""

from collections.abc import Mapping

import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes

from pipeline.plots.page import journal_style, new_page, saved
from pipeline.plots.style import MARKERS, literal

MAX_CHANNELS = 6
RIVAL_STYLES = [("C7", "dotted"), ("C2", "dashdot"), ("C4", "dashed")]


def draw_series(
    title: str, panels: Mapping[str, pd.DataFrame], time_name: str, footer: str
) -> dict[str, bytes]:
    """One row of axes for each channel, and one column for each table.

    A table has `time`, `column`, `actual` and `predicted`; anything else in it is a rival.
    """
    channels = next(iter(panels.values()))["column"].unique()
    footer += f" The first {MAX_CHANNELS} columns are drawn." * (len(channels) > MAX_CHANNELS)
    channels = channels[:MAX_CHANNELS]
    with journal_style():
        figure = new_page(literal(title), (7.0, 1.1 + 1.8 * len(channels)), footer)
        grid = figure.subplots(len(channels), len(panels), squeeze=False, sharex="col")
        for stack, (name, rows) in zip(grid.T, panels.items(), strict=True):
            for axes, channel in zip(stack, range(len(channels)), strict=True):
                _draw_channel(axes, rows.iloc[channel :: rows["column"].nunique()])
            stack[0].set_title(literal(name), loc="left")
            stack[-1].set_xlabel(literal(time_name))
        for axes, channel in zip(grid[:, 0], channels, strict=True):
            axes.set_ylabel(literal(channel))
        grid[0, -1].legend(
            *grid[0, 0].get_legend_handles_labels(), loc="upper left", bbox_to_anchor=(1, 1)
        )
        return saved(figure)


def draw_beats(title: str, rows: pd.DataFrame, footer: str) -> dict[str, bytes]:
    with journal_style():
        figure = new_page(literal(title), (7.0, 3.8), footer)
        above, below = figure.subplots(2, sharex=True, height_ratios=[1, 2])
        beats_s = rows["beat_s"].drop_duplicates()
        above.plot(beats_s, 1e3 * beats_s.diff(), "k", lw=0.8)
        above.set_ylabel("Interval (ms)")
        above.ticklabel_format(useOffset=False)
        below.axhline(0, color="k", lw=0.5)
        for marker, (name, own) in zip(MARKERS, rows.groupby("tuning", sort=False), strict=False):
            label = f"{name} ({own['offset_ms'].isna().sum()} of {len(own)} beats missed)"
            below.plot(own["beat_s"], own["offset_ms"], marker, ms=2.5, mew=0, label=label)
        below.set(xlabel="Time (s)", ylabel="Beat − predicted peak (ms)")
        below.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0)
        return saved(figure)


def _draw_channel(axes: Axes, rows: pd.DataFrame) -> None:
    time = rows["time"]
    if time.dtype.kind == "M":
        time = time.dt.tz_localize(None)
        axes.xaxis.set_major_locator(locator := dates.AutoDateLocator(minticks=2, maxticks=5))
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    axes.plot(time, rows["actual"], color="k", lw=0.8, label="Your data")
    marker = "." if rows["predicted"].count() < 10 else None
    axes.plot(time, rows["predicted"], color="C1", lw=1.1, marker=marker, label="Model", zorder=3)
    rivals = rows.columns.drop(["time", "column", "actual", "predicted"])
    for name, (color, style) in zip(rivals, RIVAL_STYLES, strict=False):
        label = literal(name.replace("_", " ").capitalize())
        axes.plot(time, rows[name], color=color, ls=style, lw=0.8, label=label, zorder=1)
