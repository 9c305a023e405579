"""Optuna's sampler of Parzen estimators, asked and told in batches."""

import random
import warnings
from collections.abc import Iterable, Mapping
from itertools import count
from typing import Any

import optuna
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)

from pipeline.config.overrides import Choice, Range

MAX_ROUNDED_REDRAWS = 1000  # then an interval's rounded values are taken to be used up

Draw = dict[str, Any]  # Optuna's parameters. A choice is its position, since it may be a list.


class Sampler:
    """It proposes no settings twice, nor any of `tried`. The ranges must have enough others.

    What it proposes depends on nothing but its ranges, and what it was asked and told.
    """

    def __init__(self, ranges: Mapping[str, Range], tried: Iterable[Mapping[str, Any]]) -> None:
        self._ranges = dict(sorted(ranges.items()))  # the order of typing must not matter
        self._distributions = {key: _distribution(span) for key, span in self._ranges.items()}
        self._tried = set(map(self._name, tried))
        self._open: list[optuna.Trial] = []
        self._rng = random.Random(0)
        verbosity = optuna.logging.get_verbosity()
        optuna.logging.set_verbosity(optuna.logging.WARNING)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            # The lie, that an open trial is bad, keeps the trials of one batch apart.
            sampler = optuna.samplers.TPESampler(seed=0, multivariate=True, constant_liar=True)
            self._study = optuna.create_study(sampler=sampler)
        optuna.logging.set_verbosity(verbosity)

    def ask(self) -> dict[str, Any]:
        trial = self._study.ask(self._distributions)
        settings = self._settings(trial.params)
        if self._name(settings) in self._tried:
            self._study.tell(trial, state=optuna.trial.TrialState.FAIL)  # which Optuna ignores
            draw, settings = self._untried_near(trial.params)
            self._study.enqueue_trial(draw)
            trial = self._study.ask(self._distributions)
        self._tried.add(self._name(settings))
        self._open.append(trial)
        return settings

    def tell(self, loss: float) -> None:
        """Close the oldest open trial."""
        self._study.tell(self._open.pop(0), loss)

    def _untried_near(self, draw: Draw) -> tuple[Draw, dict[str, Any]]:
        """Draw one setting after another afresh, until together they are new."""
        n_redraws = count()
        while True:
            key, span = self._rng.choice(list(self._ranges.items()))
            if isinstance(span, Choice):
                draw = draw | {key: self._rng.randrange(len(span.members))}
            elif span.is_whole:
                draw = draw | {key: self._rng.randint(int(span.low), int(span.high))}
            else:
                draw = draw | {key: self._rng.uniform(span.low, span.high)}
            settings = self._settings(draw, is_rounded=next(n_redraws) < MAX_ROUNDED_REDRAWS)
            if self._name(settings) not in self._tried:
                return draw, settings

    def _settings(self, draw: Draw, *, is_rounded: bool = True) -> dict[str, Any]:
        settings = {}
        for key, span in self._ranges.items():
            if isinstance(span, Choice):
                settings[key] = span.members[draw[key]]
            elif is_rounded and not span.is_whole:
                settings[key] = span.rounded(draw[key])
            else:
                settings[key] = draw[key]
        return settings

    def _name(self, settings: Mapping[str, Any]) -> str:
        return repr([settings[key] for key in self._ranges])


def _distribution(span: Range) -> BaseDistribution:
    if isinstance(span, Choice):
        if span.is_ordered:
            return IntDistribution(0, len(span.members) - 1)
        return CategoricalDistribution(range(len(span.members)))
    if span.is_whole:
        return IntDistribution(int(span.low), int(span.high), log=span.is_log)
    return FloatDistribution(span.low, span.high, log=span.is_log)
