"""Any model as a scikit-learn estimator. But for the classifier, X has consecutive times."""

import copy
import inspect
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import (
    BaseEstimator,
    ClassifierMixin,
    ClassNamePrefixFeaturesOutMixin,
    MultiOutputMixin,
    RegressorMixin,
    TransformerMixin,
)
from sklearn.utils.validation import check_array, check_is_fitted, check_X_y, validate_data

from pipeline.api import fit_classifier
from pipeline.config import components
from pipeline.core.capabilities import Reservoir
from pipeline.core.errors import InputError, unknown_name
from pipeline.core.recording import as_rows
from pipeline.core.series import Array
from pipeline.data.arguments import named_model, reservoir_of
from pipeline.readouts.driven import blocks
from pipeline.readouts.observer import trained_observer
from pipeline.readouts.tuning import MIN_ROWS_EACH

PREFIX = "model__"


@dataclass(frozen=True)
class _RefusedChanges:
    """Stands in for a model whose new settings are at fault, until `fit` says why."""

    model: Any
    changes: dict[str, Any]


class _ReservoirEstimator(BaseEstimator):  # type: ignore[misc]
    """A model is frozen settings. So ``model__leak=0.3`` replaces it, and changes no other's."""

    def __init__(self, model: Any = "esn", *, seed: int = 0, random_state: Any = None) -> None:
        self.model, self.seed, self.random_state = model, seed, random_state

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        model, changes = _with_changes(self.model)
        settings = _settings(model) | changes if deep else {}
        return super().get_params(deep=False) | {PREFIX + k: v for k, v in settings.items()}

    def set_params(self, **params: Any) -> Self:
        """A wrong name is refused here. A wrong value is left to `fit`, so a search can go on."""
        plain = {key: value for key, value in params.items() if not key.startswith(PREFIX)}
        for key in plain.keys() - (known := self.get_params()).keys():
            raise unknown_name("parameter", key, known)
        if changes := {k.removeprefix(PREFIX): v for k, v in params.items() if k not in plain}:
            model, earlier = _with_changes(plain.get("model", self.model))
            model, changes = _built(model), earlier | changes
            for key in changes:
                _require_setting(model, key, changes)
            try:
                plain["model"] = _changed(model, changes)
            except (ValueError, TypeError):
                plain["model"] = _RefusedChanges(model, changes)
        return super().set_params(**plain)

    def _seed(self) -> Any:
        seed = self.seed if self.random_state is None else self.random_state
        if isinstance(seed, np.random.RandomState):
            return seed.randint(np.iinfo(np.int32).max)
        return seed

    def _drawn(self, n_inputs: int) -> Reservoir:
        return reservoir_of(_built(self.model), n_inputs, self._seed())

    def _rows(self, X: ArrayLike) -> Array:
        check_is_fitted(self)
        with _refusing_bad_input(X):
            return as_rows(validate_data(self, X, reset=False), self.n_features_in_)


class ReservoirTransformer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, _ReservoirEstimator):  # type: ignore[misc]
    """Turns inputs into a reservoir's features, unscaled.

    Each `transform` goes on from the last training row, so that a test fold meets no start-up
    transient. An X that begins with all the training rows is heard from the initial state.

    Parameters
    ----------
    model : a model, or the name of one of ours
    seed : int
        Draws the network.
    random_state : int, RandomState or None
        scikit-learn's name for the seed. It wins, unless it is None.
    """

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        with _refusing_bad_input(X):
            rows = as_rows(check_array(X, estimator=self))
        initial = self._drawn(rows.shape[1])
        trained = copy.deepcopy(initial)
        for block in blocks(0, len(rows)):
            n_features = trained.drive(rows[block]).shape[1]
        self.reservoir_, self._after_training, self._training_rows = initial, trained, rows.copy()
        self._n_features_out = n_features
        validate_data(self, X, skip_check_array=True)
        return self

    def transform(self, X: ArrayLike) -> Array:
        rows = self._rows(X)
        is_from_start = np.array_equal(rows[: len(self._training_rows)], self._training_rows)
        reservoir = self.reservoir_ if is_from_start else self._after_training
        return np.asarray(copy.deepcopy(reservoir).drive(rows), float)


class ReservoirRegressor(MultiOutputMixin, RegressorMixin, _ReservoirEstimator):  # type: ignore[misc]
    """Learns as `pipeline.api.fit` does. Each `predict` goes on from the last training row.

    The parameters are those of `ReservoirTransformer`. `trained_` is what `fit` would return.
    """

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        with _refusing_bad_input(X, y):
            rows, targets = check_X_y(
                X,
                y,
                multi_output=True,
                y_numeric=True,
                ensure_min_samples=MIN_ROWS_EACH,
                estimator=self,
            )
        rows, wanted = as_rows(rows), as_rows(targets, name="y")
        self.trained_ = trained_observer([self._drawn(rows.shape[1])], [rows], [wanted])
        self._output_shape = targets.shape[1:]
        validate_data(self, X, skip_check_array=True)
        return self

    def predict(self, X: ArrayLike) -> Array:
        rows = self._rows(X)
        return copy.deepcopy(self.trained_).predict(rows).reshape(-1, *self._output_shape)


class ReservoirClassifier(ClassifierMixin, _ReservoirEstimator):  # type: ignore[misc]
    """Learns as `pipeline.api.fit_classifier` does. X is a list of sequences (time, channel).

    The parameters are those of `ReservoirTransformer`. `trained_` is what `fit_classifier` returns.
    """

    def fit(self, X: Any, y: ArrayLike) -> Self:
        self.trained_ = fit_classifier(_built(self.model), X, y, seed=self._seed())
        self.classes_ = self.trained_.classes
        return self

    def predict(self, X: Any) -> Array:
        check_is_fitted(self)
        return self.trained_.predict(X)

    def decision_function(self, X: Any) -> Array:
        """Return (sequence, class); or with two classes, by how much the second leads."""
        check_is_fitted(self)
        scores = self.trained_.scores(X)
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores


@contextmanager
def _refusing_bad_input(*arrays: Any) -> Iterator[None]:
    """scikit-learn takes masked values for measured ones. Its checks insist on its TypeErrors."""
    if any(map(np.ma.is_masked, arrays)):
        raise InputError("The input has masked values. Fill its gaps first.")
    try:
        yield
    except ValueError as error:
        raise InputError(str(error)) from error


def _built(model: Any) -> Any:
    if isinstance(model, _RefusedChanges):
        return _changed(model.model, model.changes)
    return named_model(model, {}) if isinstance(model, str) else model


def _with_changes(model: Any) -> tuple[Any, dict[str, Any]]:
    return (model.model, model.changes) if isinstance(model, _RefusedChanges) else (model, {})


def _require_setting(model: Any, key: str, changes: Mapping[str, Any]) -> None:
    """A part's settings are those of the part that `changes` put in its place, if they do."""
    name, _, inner = key.partition("__")
    if name not in (settings := _settings(model)):
        raise unknown_name("setting of the model", name, settings)
    if inner:
        _require_setting(changes.get(name, settings[name]), inner, {})


def _settings(model: Any) -> dict[str, Any]:
    """Return its constructor's arguments, as far as it keeps them under their names."""
    if not hasattr(model, "reservoir"):
        return {}
    names = inspect.signature(type(model)).parameters
    return {name: getattr(model, name) for name in names if hasattr(model, name)}


def _changed(model: Any, changes: Mapping[str, Any]) -> Any:
    settings, of_parts = _settings(model), dict[str, dict[str, Any]]()
    for key, value in changes.items():
        name, _, inner = key.partition("__")
        if inner:
            of_parts.setdefault(name, {})[inner] = value
        else:
            settings[name] = value
    parts = {name: _changed(settings[name], of_part) for name, of_part in of_parts.items()}
    return components.checked(type(model), settings | parts, "model")
