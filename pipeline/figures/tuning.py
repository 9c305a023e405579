"""What searches have tried, as tables and in words."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import pandas as pd

from pipeline.claims.glossary import Glossary, Term
from pipeline.experiment.cells import CellKey
from pipeline.experiment.export import counted
from pipeline.experiment.points import GridPoint
from pipeline.experiment.results import Results, plain_numbers, table_value
from pipeline.experiment.search import History, Numbers, Search


def numbers_of(points: Sequence[GridPoint], results: Results) -> dict[CellKey, Numbers]:
    cells = (cell for point in points for cell in point.cells)
    pairs = zip(cells, results.entries, strict=True)
    return {cell.key: plain_numbers(entry.result) for cell, entry in pairs if entry.result}


def trials_table(history: History) -> pd.DataFrame:
    """Return one row for each trial, with its settings and its mean score on the pilot seeds."""
    best = history.best
    return pd.DataFrame(
        {"trial": number}
        | {
            key: "null" if value is None else table_value(value)
            for key, value in trial.settings.items()
        }
        | {"score": trial.score, "best": int(trial is best), "refusal": trial.refusal}
        for number, trial in enumerate(history.trials, 1)
    ).astype({"score": float})


def tuning_table(histories: Sequence[History]) -> pd.DataFrame:
    """Return the trials of all of a figure's searches, each after its place in the figure."""
    tables = []
    for history in histories:
        point = history.winner
        swept = {key: table_value(value) for key, value in point.swept.items() if key != "settings"}
        place = {"study": point.study, "condition": point.condition, **swept}
        tables.append(trials_table(history).assign(**place, metric=history.search.tuning.metric))
    table = pd.concat(tables, ignore_index=True)
    first = ["study", "condition", "trial", "metric", "score", "best"]
    return table[[*first, *table.columns.drop([*first, "refusal"]), "refusal"]]


def pilot_seeds_text(search: Search) -> str:
    return counted(search.tuning.seeds, "pilot seed")


def tuning_sentences(histories: Sequence[History], terms: Mapping[str, Term]) -> list[str]:
    """Name the conditions that were tuned, so that a reader can tell which were not."""
    conditions = defaultdict(list)
    for history in histories:
        search, words = history.search, Glossary(terms).term(history.search.objective.metric).words
        how = f"Tuned for {words}, by {search.n_trials} trials on {pilot_seeds_text(search)}"
        conditions[how].append(history.winner.condition)
    return [f"{how}: {', '.join(dict.fromkeys(names))}." for how, names in conditions.items()]
