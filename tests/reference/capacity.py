"""Information processing capacity, written from Dambre et al. 2012: one fit for each target."""

from collections import Counter
from itertools import combinations_with_replacement

import numpy as np
from scipy.special import eval_legendre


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
