# What the sheets of a model and of recorded states share. All our choice.
defaults:
  - fit@narma.fit: ridge
  - _self_

_metrics_: [character]
n_delays: [500, 24, 14, 10, 8]   # for the degrees 1 to 5, from delay 0
rank_tolerance: 1.0e-10
narma:
  _target_: pipeline.tasks.narma.Narma
  order: 10
  coefficients: null
  form: null
  n_train_steps: 4000
  n_test_steps: 1000
