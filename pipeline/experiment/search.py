"""Choosing settings on pilot seeds: for the command line, a figure's study and the league.

A search keeps no state of its own. Its trials follow from the scores of the earlier ones, so
running it again over stored cells retraces it, and that is how it is resumed, planned and verified.
"""

import math
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Any

from pipeline.config.catalog import Settings
from pipeline.config.options import Goal, Tuning
from pipeline.config.overrides import Range, ranges_in
from pipeline.core.errors import InputError, unknown_name
from pipeline.experiment.cells import CellKey, Setup, require_few_cells
from pipeline.experiment.points import GridPoint, describe_settings
from pipeline.tasks.beats import PredictRecordedBeats
from pipeline.tasks.files.classify import ClassifySequences
from pipeline.tasks.files.held_out import Split, without_held_out_rows

FIRST_PILOT_SEED = 1000

Numbers = Mapping[str, float]  # what one cell measured; nothing, if it failed
# Of these points' cells. One that is left out is not computed yet, and its search stops there.
Measure = Callable[[list[GridPoint]], Mapping[CellKey, Numbers]]


@dataclass(frozen=True)
class Objective:
    metric: str
    goal: Goal

    def score(self, numbers: Numbers) -> float:
        """Return a cell's score, which is the worst if it has none."""
        is_sound = numbers and not (numbers.get("unusable") or numbers.get("diverged"))
        if is_sound and self.metric not in numbers:
            raise unknown_name("metric to rank by", self.metric, numbers.keys() - {"diverged"})
        score = numbers.get(self.metric, math.nan)
        return self.worst if math.isnan(score) else score

    def mean_score(self, cells: Sequence[Numbers]) -> float:
        scores = list(map(self.score, cells))
        return self.worst if self.worst in scores else math.fsum(scores) / len(scores)

    def loss(self, score: float) -> float:
        return score if self.goal == "min" else -score

    @property
    def worst(self) -> float:
        return self.loss(math.inf)


@dataclass(frozen=True, eq=False)
class SearchTrial:
    settings: Settings
    pilot: GridPoint | None  # None if its settings are each in range, but do not go together
    score: float | None = None  # the mean over the pilot seeds, once all are computed
    refusal: str = ""


@dataclass(frozen=True, eq=False)
class Search:
    """Tries the candidates in turn. The last may hold ranges, and takes the trials that are left.

    No settings are tried twice, and ranges that have no more values than that are tried in full.
    `point_at` builds the point that some settings would give, on the seeds that are reported.
    """

    candidates: Sequence[Settings]
    point_at: Callable[[Settings], GridPoint]
    tuning: Tuning  # with its metric and its goal
    _points: dict[str, GridPoint] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        """Refuse faulty settings before anything is computed."""
        if any(map(ranges_in, self.candidates[:-1])):
            raise InputError("Only the last candidate may hold ranges.")
        require_few_cells(self.n_trials * self.tuning.seeds)
        for candidate in self._listed:
            self.point(candidate)
        for key, span in self.ranges.items():
            for value in span.extremes:
                self._require_possible(key, value)
        first = next(iter(self._points.values()))
        _pilot_setup(first.setup)
        seeds, pilots = first.seeds, self.pilot_seeds
        if seeds.start < pilots.stop and pilots.start < seeds.stop:
            raise InputError(
                f"Seeds {pilots[0]} to {pilots[-1]} choose the settings, so they cannot also test "
                "them. Choose another seed, or fewer seeds."
            )

    @property
    def objective(self) -> Objective:
        assert self.tuning.metric
        assert self.tuning.goal
        return Objective(self.tuning.metric, self.tuning.goal)

    @property
    def ranges(self) -> dict[str, Range]:
        is_reached = len(self.candidates) <= self.tuning.trials
        return ranges_in(self.candidates[-1]) if is_reached else {}

    @property
    def n_trials(self) -> int:
        return self.tuning.trials if self._is_sampled else len(self._first_round)

    @property
    def n_cells_a_round(self) -> int:
        n_sampled = self.tuning.batch if self._is_sampled else 0
        return max(len(self._first_round), n_sampled) * self.tuning.seeds

    @property
    def pilot_seeds(self) -> range:
        return range(FIRST_PILOT_SEED, FIRST_PILOT_SEED + self.tuning.seeds)

    def point(self, settings: Settings) -> GridPoint:
        if (key := repr(settings)) not in self._points:
            self._points[key] = self.point_at(settings)
        return self._points[key]

    def rounds(self) -> Generator[list[SearchTrial], list[SearchTrial], None]:
        """Yield the trials that can run together, and take them back with their scores."""
        if self._first_round:
            yield [self._trial(candidate) for candidate in self._first_round]
        if not self._is_sampled:
            return
        from pipeline.experiment.sampler import Sampler  # Optuna is slow to load

        last, free = self.candidates[-1], dict.fromkeys(self.ranges)
        alike = [settings for settings in self._listed if {**settings, **free} == {**last, **free}]
        sampler = Sampler(self.ranges, [tried for tried in alike if tried.keys() == last.keys()])
        for n_done in range(len(self._listed), self.n_trials, self.tuning.batch):
            n_next = min(self.tuning.batch, self.n_trials - n_done)
            for trial in (yield [self._trial({**last, **sampler.ask()}) for _ in range(n_next)]):
                assert trial.score is not None
                sampler.tell(self.objective.loss(trial.score))

    def scored(self, trial: SearchTrial, measured: Mapping[CellKey, Numbers]) -> SearchTrial:
        if trial.pilot is None:
            return replace(trial, score=self.objective.worst)
        keys = [cell.key for cell in trial.pilot.cells]
        if not all(key in measured for key in keys):
            return trial
        return replace(trial, score=self.objective.mean_score([measured[key] for key in keys]))

    @property
    def _listed(self) -> list[Settings]:
        return [
            settings
            for settings in self.candidates[: self.tuning.trials]
            if not ranges_in(settings)
        ]

    @cached_property
    def _enumerated(self) -> list[Settings] | None:
        """The ranges' settings that are not listed, if the trials suffice for them all."""
        members = {key: span.members or () for key, span in sorted(self.ranges.items())}
        if not members or not 0 < math.prod(map(len, members.values())) <= self.tuning.trials:
            return None
        last, listed = self.candidates[-1], self._listed
        grid = (
            {**last, **dict(zip(members, at, strict=True))} for at in product(*members.values())
        )
        unlisted: list[Settings] = [settings for settings in grid if settings not in listed]
        return unlisted if len(listed) + len(unlisted) <= self.tuning.trials else None

    @property
    def _is_sampled(self) -> bool:
        return bool(self.ranges) and self._enumerated is None

    @property
    def _first_round(self) -> list[Settings]:
        return self._listed + (self._enumerated or [])

    def _trial(self, settings: Settings) -> SearchTrial:
        try:
            point = self.point(settings)
            setup = _pilot_setup(point.setup)
        except InputError as error:
            return SearchTrial(settings, None, refusal=str(error))
        pilot = replace(point, setup=setup, first_setup=None, end_curves=None)
        return SearchTrial(settings, replace(pilot, seeds=self.pilot_seeds))

    def _require_possible(self, key: str, value: Any) -> None:
        """One setting may limit another, so the others may stand at either of their ends."""

        def refusal(end: int, as_whole: bool = False) -> InputError | None:
            ends = {name: span.extremes[end] for name, span in self.ranges.items()} | {key: value}
            whole = {k: int(v) for k, v in ends.items() if isinstance(v, float) and v.is_integer()}
            try:
                self.point({**self.candidates[-1], **ends, **(whole if as_whole else {})})
            except InputError as error:
                return error
            return None

        if refusal(-1) and (error := refusal(0)):
            remedy = (
                "" if refusal(0, as_whole=True) else ". For whole numbers, write int(interval(…))."
            )
            raise InputError(f"{error}{remedy}") from error


def holds_out_rows(setup: Setup) -> bool:
    """Whether the task is tested on some rows of a file, which pilots then never see."""
    has_split = isinstance(getattr(setup.task, "split", None), Split)
    return has_split or isinstance(setup.task, ClassifySequences | PredictRecordedBeats)


def retest_settings(setup: Setup, metric: str) -> Settings:
    """Return what makes a retest score only what no pilot saw, and allow for its luck."""
    task: Any = setup.task
    if isinstance(task, PredictRecordedBeats):
        times_s = task.data.times_s
        last_heard_s, first_new_s = times_s[len(times_s) // 2 - 1 :][:2] - times_s[0]
        return {"task.settling_s": round(float(last_heard_s + first_new_s) / 2, 4)}
    if not holds_out_rows(setup) or "is_scored" not in task.observes:
        return {}
    metrics = list(dict.fromkeys([*setup.config["metric"], "without_stretch"]))
    return {"metric": metrics, "metric.without_stretch.score": metric}


def _pilot_setup(setup: Setup) -> Setup:
    if not holds_out_rows(setup):
        return setup
    task: Any = setup.task
    try:
        if isinstance(task, ClassifySequences):
            n_rows = sum(map(len, task.training.values))
            shortened: Any = task.on_training_data()
        elif isinstance(task, PredictRecordedBeats):
            n_rows = len(task.data.times_s) // 2
            shortened = replace(task, n_beats=n_rows)
        else:
            n_rows = sum(task.split.starts)
            shortened = without_held_out_rows(task)
    except InputError as error:
        raise InputError(
            f"A search keeps the held-out rows back for its retest, which leaves its trials "
            f"{n_rows}: {error}"
        ) from error
    config = {**setup.config, "task": {**setup.config["task"], "n_pilot_rows": n_rows}}
    return replace(setup, task=shortened, config=config)


@dataclass(frozen=True, eq=False)
class History:
    search: Search
    trials: list[SearchTrial] = field(default_factory=list)

    @property
    def pilots(self) -> list[GridPoint]:
        return [trial.pilot for trial in self.trials if trial.pilot]

    @property
    def n_scored(self) -> int:
        return sum(trial.score is not None for trial in self.trials)

    @property
    def is_finished(self) -> bool:
        return self.n_scored == self.search.n_trials

    @property
    def best(self) -> SearchTrial | None:
        """The earliest of the best trials; None for as long as none has a score worth the name."""
        objective = self.search.objective
        scored = [trial for trial in self.trials if trial.score not in (None, objective.worst)]
        return min(scored, key=lambda trial: objective.loss(trial.score or 0.0), default=None)

    @property
    def winner(self) -> GridPoint:
        """The best trial on the reported seeds. Until there is one, the first stands in for it."""
        if trial := self.best or next((trial for trial in self.trials if trial.pilot), None):
            return self.search.point(trial.settings)
        first = self.trials[0]
        raise InputError(f"{', '.join(describe_settings(first.settings))}: {first.refusal}")


def run_searches(searches: Sequence[Search], measure: Measure) -> list[History]:
    """Run them side by side, so that each round has work for many workers."""
    histories = [History(search) for search in searches]
    rounds = {history: history.search.rounds() for history in histories}
    batches = {history: next(batches_of) for history, batches_of in rounds.items()}
    while batches:
        pilots = [
            replace(trial.pilot, trial=number)
            for history, batch in batches.items()
            for number, trial in enumerate(batch, len(history.trials) + 1)
            if trial.pilot
        ]
        measured = measure(pilots)
        asked, batches = batches, {}
        for history, batch in asked.items():
            scored = [history.search.scored(trial, measured) for trial in batch]
            history.trials.extend(scored)
            if all(trial.score is not None for trial in scored):
                with suppress(StopIteration):
                    batches[history] = rounds[history].send(scored)
    return histories
