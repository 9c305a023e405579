"""Small made-up results, for the tests of tables, claims and panels."""

from pipeline.core.series import Result, Series
from pipeline.experiment.results import Entry, Results


def entry(seed, condition="a", swept=None, **values):
    series = {k: v if isinstance(v, Series) else Series(float(v)) for k, v in values.items()}
    return Entry("study", condition, seed, list(swept or {}), swept or {}, Result(series, 0.0))


def by_condition(**scores):
    """Results from each condition's list of scores over seeds."""
    return Results(
        [entry(seed, name, score=v) for name, own in scores.items() for seed, v in enumerate(own)]
    )


def over_gain(scores):
    """Results from each gain's list of scores over seeds."""
    return Results(
        [
            entry(seed, swept={"g": gain}, score=v)
            for gain, own in scores.items()
            for seed, v in enumerate(own)
        ]
    )
