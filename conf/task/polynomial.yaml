# A moving average of a polynomial of the input: equation 17 of Park 2020.
defaults:
  - signal: mackey_glass
  - fit: ridge   # the paper's is pseudo_inverse
  - _self_

_target_: pipeline.tasks.narma.PolynomialAverage
_metrics_: [errors]
coefficients: [1.0, 2.0, 5.0]     # paper
windows: [1, 5, 10, 15, 20]       # our choice
n_train_steps: 6000               # our choice
n_test_steps: 1000                # our choice
