"""Any model as a scikit-learn estimator. The rows of X are consecutive times."""

import copy
import inspect
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import (
    BaseEstimator,
    ClassNamePrefixFeaturesOutMixin,
    MultiOutputMixin,
    RegressorMixin,
    TransformerMixin,
)
from sklearn.utils.validation import check_array, check_is_fitted, check_X_y, validate_data

from pipeline.config import components
from pipeline.core.errors import InputError, unknown_name
from pipeline.core.recording import as_rows
from pipeline.core.series import Array
from pipeline.data.arguments import named_model, reservoir_of
from pipeline.readouts.observer import trained_observer
from pipeline.readouts.tuning import MIN_ROWS_EACH

PREFIX = "model__"


class _ReservoirEstimator(BaseEstimator):  # type: ignore[misc]
    """A model is frozen settings. So ``model__leak=0.3`` replaces it, and changes no other's."""

    def __init__(self, model: Any = "esn", *, seed: int = 0) -> None:
        self.model, self.seed = model, seed

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        settings = _settings(self.model) if deep else {}
        return super().get_params(deep=False) | {PREFIX + k: v for k, v in settings.items()}

    def set_params(self, **params: Any) -> Self:
        own = {key: value for key, value in params.items() if not key.startswith(PREFIX)}
        for key in own.keys() - (known := self.get_params()).keys():
            raise unknown_name("parameter", key, known)
        if changes := {k.removeprefix(PREFIX): v for k, v in params.items() if k not in own}:
            own["model"] = _changed(_built(own.get("model", self.model)), changes)
        return super().set_params(**own)

    def _rows(self, X: ArrayLike) -> Array:
        check_is_fitted(self)
        with _refusing_bad_input(X):
            return as_rows(validate_data(self, X, reset=False), self.n_features_in_)


class ReservoirTransformer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, _ReservoirEstimator):  # type: ignore[misc]
    """Turns inputs into a reservoir's features, unscaled. Each call starts from its initial state.

    Parameters
    ----------
    model : a model, or the name of one of ours
    seed : int
        Draws the network.
    """

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        with _refusing_bad_input(X):
            rows = as_rows(check_array(X, estimator=self))
        self.reservoir_ = reservoir_of(_built(self.model), rows.shape[1], self.seed)
        self._n_features_out = copy.deepcopy(self.reservoir_).drive(rows[:1]).shape[1]
        validate_data(self, X, skip_check_array=True)
        return self

    def transform(self, X: ArrayLike) -> Array:
        rows = self._rows(X)
        return np.asarray(copy.deepcopy(self.reservoir_).drive(rows), float)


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
        reservoir = reservoir_of(_built(self.model), rows.shape[1], self.seed)
        self.trained_ = trained_observer([reservoir], [rows], [wanted])
        self._output_shape = targets.shape[1:]
        validate_data(self, X, skip_check_array=True)
        return self

    def predict(self, X: ArrayLike) -> Array:
        rows = self._rows(X)
        return copy.deepcopy(self.trained_).predict(rows).reshape(-1, *self._output_shape)


@contextmanager
def _refusing_bad_input(*given: Any) -> Iterator[None]:
    """scikit-learn takes masked values for measured ones. Its checks insist on its TypeErrors."""
    if any(map(np.ma.is_masked, given)):
        raise InputError("The input has masked values. Fill its gaps first.")
    try:
        yield
    except ValueError as error:
        raise InputError(str(error)) from error


def _built(model: Any) -> Any:
    return named_model(model, {}) if isinstance(model, str) else model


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
        if name not in settings:
            raise unknown_name("setting of the model", name, settings)
        if inner:
            of_parts.setdefault(name, {})[inner] = value
        else:
            settings[name] = value
    parts = {name: _changed(settings[name], own) for name, own in of_parts.items()}
    return components.checked(type(model), settings | parts, "model")
