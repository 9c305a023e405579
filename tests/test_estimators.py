import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import FitFailedWarning
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

from pipeline import api as rc
from pipeline.models.esn import EchoStateNetwork

MODEL = EchoStateNetwork(n_units=20, spectral_radius=0.1, input_scale=0.3)
X = np.random.default_rng(0).uniform(-1, 1, (300, 1))
Y = np.roll(X[:, 0], 6)
ASSUME_INDEPENDENT_ROWS = {
    "check_methods_sample_order_invariance": "a reservoir remembers the rows before",
    "check_methods_subset_invariance": "a reservoir remembers the rows before",
}


@parametrize_with_checks(
    [rc.ReservoirTransformer(MODEL), rc.ReservoirRegressor(MODEL)],
    expected_failed_checks=lambda _: ASSUME_INDEPENDENT_ROWS,
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_they_give_what_the_functions_give_however_often_they_are_called():
    transformer = rc.ReservoirTransformer(MODEL, seed=3).fit(X)
    regressor = rc.ReservoirRegressor(MODEL, seed=3).fit(X[:200], Y[:200])
    expected = rc.fit(MODEL, X[:200], Y[:200], seed=3).predict(X[200:])[:, 0]
    for _ in range(2):
        np.testing.assert_array_equal(transformer.transform(X), rc.states(MODEL, X, seed=3))
        np.testing.assert_array_equal(regressor.predict(X[200:]), expected)


def test_a_search_through_a_pipeline_finds_the_setting_that_remembers():
    steps = make_pipeline(rc.ReservoirTransformer(MODEL), Ridge(1e-3))
    key = "reservoirtransformer__model__spectral_radius"
    search = GridSearchCV(steps, {key: np.array([0, 0.8])}, cv=TimeSeriesSplit(2)).fit(X, Y)
    assert search.best_params_ == {key: 0.8}
    assert steps.get_params()[key] == 0.1


@pytest.mark.parametrize("gap", [0, 3])
def test_a_test_fold_meets_no_start_up_transient(gap):
    # An input far from 0 holds the states far from where they start.
    model = EchoStateNetwork(n_units=40, spectral_radius=0.9, input_scale=0.3, leak=0.5)
    inputs = 3 + np.random.default_rng(0).uniform(-0.3, 0.3, (1500, 1))
    targets, folds = np.roll(inputs[:, 0], 2), TimeSeriesSplit(4, gap=gap)
    steps = make_pipeline(rc.ReservoirTransformer(model), Ridge(1e-4))
    unbroken = cross_val_score(Ridge(1e-4), rc.states(model, inputs), targets, cv=folds)
    assert unbroken.min() > 0.3
    np.testing.assert_allclose(
        cross_val_score(steps, inputs, targets, cv=folds), unbroken, atol=0.05 if gap else 1e-6
    )


def test_training_rows_and_later_ones_get_the_states_of_one_run():
    transformer, states = rc.ReservoirTransformer(MODEL).fit(X[:200]), rc.states(MODEL, X)
    np.testing.assert_allclose(transformer.transform(X[200:]), states[200:])
    np.testing.assert_allclose(transformer.transform(X), states)


@pytest.mark.filterwarnings("ignore:One or more of the test scores are non-finite")
def test_a_wrong_value_fails_its_own_fits_and_not_the_search():
    search = GridSearchCV(
        rc.ReservoirRegressor(MODEL), {"model__leak": [3, 1.0]}, cv=TimeSeriesSplit(2)
    )
    with pytest.warns(FitFailedWarning, match="leak=3"):
        assert search.fit(X, Y).best_params_ == {"model__leak": 1.0}

    transformer = clone(rc.ReservoirTransformer(MODEL).set_params(model__leak=3))
    assert transformer.get_params()["model__leak"] == 3
    with pytest.raises(rc.InputError, match="leak=3"):
        transformer.fit(X)
    assert transformer.set_params(model__leak=0.5).fit(X).model.leak == 0.5


def test_random_state_draws_the_network():
    def states(random_state):
        return rc.ReservoirTransformer(MODEL, random_state=random_state).fit_transform(X)

    np.testing.assert_array_equal(states(3), rc.states(MODEL, X, seed=3))
    first, again, other = (states(np.random.RandomState(seed)) for seed in (0, 0, 1))
    np.testing.assert_array_equal(first, again)
    assert not np.allclose(first, other)


def test_settings_reach_a_named_model_a_part_and_a_plain_class():
    class Plain:
        def __init__(self, gain=1.0):
            self.gain = gain

        def reservoir(self, n_inputs, streams):
            raise NotImplementedError

    assert rc.ReservoirRegressor().set_params(model__n_units=np.int64(7)).model.n_features == 7
    joined = rc.ReservoirRegressor("concatenation").set_params(model__part__kick=0.2)
    assert clone(joined).model.part.kick == 0.2
    assert clone(rc.ReservoirRegressor(Plain()).set_params(model__gain=2)).model.gain == 2


@pytest.mark.parametrize(
    "call",
    [
        lambda own: own.fit(np.ma.masked_less(X, 0), Y),
        lambda own: own.fit(np.hstack([X, X]), Y[1:]),
        lambda own: own.predict(X * np.nan),
        lambda own: own.predict(np.hstack([X, X])),
        lambda own: own.set_params(seed=1, model__leek=0.5),
        lambda own: clone(own).set_params(model__n_units=2.5).fit(X, Y),
        lambda own: clone(own).set_params(random_state="now").fit(X, Y),
    ],
)
def test_bad_input_leaves_an_estimator_as_it_was(call):
    regressor = rc.ReservoirRegressor(MODEL).fit(X, Y)
    settings, output = regressor.get_params(), regressor.predict(X)
    with pytest.raises(rc.InputError):
        call(regressor)
    assert regressor.get_params() == settings
    np.testing.assert_array_equal(regressor.predict(X), output)
