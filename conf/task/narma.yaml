# NARMA-10 (Atiya and Parlos 2000), and the other members of its family.
defaults:
  - fit: ridge
  - _self_

_target_: pipeline.tasks.narma.Narma
_metrics_: [normalised_errors]
order: 10
coefficients: null
form: null
n_train_steps: 4000   # our choice
n_test_steps: 1000    # our choice
