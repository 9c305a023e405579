"""Information processing capacity, written from Dambre et al. 2012: one fit for each target."""

from collections import Counter
from itertools import combinations_with_replacement

import numpy as np
from scipy.special import eval_legendre
from scipy.stats import beta


def all_targets(n_delays):
    """Return each target as the degree of its factor at each delay."""
    return [
        Counter(delays)
        for degree, count in enumerate(n_delays, 1)
        for delays in combinations_with_replacement(range(count), degree)
    ]


def explained_shares(features, inputs, targets):
    """The features are those after the last inputs; the earlier ones are the washout."""
    design = np.column_stack([features, np.ones(len(features))])
    times = np.arange(len(inputs) - len(features), len(inputs))
    shares = []
    for factors in targets:
        target = np.prod([eval_legendre(d, inputs[times - k]) for k, d in factors.items()], axis=0)
        weights = np.linalg.lstsq(design, target)[0]
        shares.append(1 - np.mean((design @ weights - target) ** 2) / target.var())
    return np.array(shares)


def distinct_targets(features, inputs, targets, false_alarm=0.01):
    """Return the places of those that still stand out as residuals on the stronger such ones."""
    n_samples, rank = features.shape
    times = np.arange(len(inputs) - n_samples, len(inputs))
    per_degree = Counter(factors.total() for factors in targets)

    def residual(values, columns):
        design = np.column_stack([np.ones(n_samples), *columns])
        return values - design @ np.linalg.lstsq(design, values)[0]

    shares, chosen, unexplained = explained_shares(features, inputs, targets), {}, rank
    for place in np.argsort(-shares):
        factors = targets[place]
        chance = false_alarm / per_degree[factors.total()]
        if shares[place] <= beta.isf(chance, rank / 2, (n_samples - 1 - rank) / 2):
            continue
        target = np.prod([eval_legendre(d, inputs[times - k]) for k, d in factors.items()], axis=0)
        rest = residual(target, chosen.values())
        share, left = 1 - residual(rest, features.T).var() / rest.var(), max(unexplained, 1)
        if share > beta.isf(chance, left / 2, (n_samples - len(chosen) - 1 - left) / 2):
            chosen[place], unexplained = target, unexplained - share
    return list(chosen)
