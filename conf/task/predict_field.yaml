# Closed-loop prediction of the whole Kuramoto–Sivashinsky field. The values are our choice.
defaults:
  - predict
  - override signal: kuramoto_sivashinsky_coarse
  - _self_

n_train_steps: 10000
n_test_steps: 600
input_noise: 0.0
scaling: standard
fit:
  penalty: 1.0e-4
  solver: gram
