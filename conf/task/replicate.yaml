# Replication of a dynamical system, as in Yamada et al. 2025, section 3.1.3.
defaults:
  - signal: lorenz
  - _self_

_target_: pipeline.tasks.unsupervised.Replication
_metrics_: [attractor, end_point_gap, rounding_errors]
n_train_steps: 5000         # paper
n_test_steps: 2000          # paper
n_reference_stretches: 5    # our choice
